/** The `lzw` kernel's two steps in each direction, over a stream that comes in chunks. */
import { KIB } from '../base/bytes';
import { checkData } from '../base/errors';
import type { Heap } from '../wasm/heap';
import { type LzwExports, lzwKernel } from './lzw-kernel/compiled';

/** A policy's index in this list is its number in the kernel and in stored data. */
export const LZW_POLICIES = ['freeze', 'reset', 'ratio', 'lru'] as const;
export type LzwPolicy = (typeof LZW_POLICIES)[number];

export const NARROWEST_CODE = 9;
export const WIDEST_CODE = 16;
const MOST_BYTES_PER_CODE = 16;

/** How much one call of the kernel takes on. None of these affects the output, and tests lower them. */
export const lzwSizes = {
  /** Of a .Z stream or its text. */
  chunkBytes: 128 * KIB,
  codesPerCall: 32 * KIB,
  /** At least the longest phrase, so that every call of the decoder advances. */
  decodedBytes: 256 * KIB,
};

export interface Dictionary {
  /** The size of the alphabet. */
  symbols: number;
  bits: number;
  policy: LzwPolicy;
  /** Whether there is a clear code. By default, only if the policy needs one. */
  clears?: boolean;
  /** Codes stay below this. Default 2^bits. */
  capacity?: number;
}

/** Whether the code after the alphabet is kept for emptying the dictionary. */
export function hasClearCode(policy: LzwPolicy): boolean {
  return policy === 'reset' || policy === 'ratio';
}

export class LzwCoder {
  private readonly kernel: LzwExports;
  /** The addresses of the kernel's two records. */
  private readonly dictionary: number;
  private readonly packer: number;

  constructor(
    private readonly heap: Heap,
    { symbols, bits, policy, clears = hasClearCode(policy), capacity = 2 ** bits }: Dictionary,
    widestCode = bits,
  ) {
    const kernel = (this.kernel = heap.use(lzwKernel));
    this.dictionary = heap.alloc(kernel.dictionaryBytes(bits));
    this.packer = heap.alloc(kernel.packerBytes());
    kernel.startDictionary(this.dictionary, bits, capacity, symbols, clears, LZW_POLICIES.indexOf(policy));
    kernel.startPacking(this.packer, symbols, clears, widestCode);
  }

  encode(symbols: Uint8Array, last: boolean): Uint16Array {
    const { heap, kernel, dictionary } = this;
    return heap.scope(() => {
      const codes = heap.reserve(4 * symbols.length + 2);
      const count = kernel.encode(dictionary, heap.put(symbols), symbols.length, codes);
      return heap.u16(codes, count + (last ? kernel.finishEncoding(dictionary, codes + 2 * count) : 0)).slice();
    });
  }

  pack(codes: Uint16Array, last: boolean): Uint8Array {
    const { heap, kernel, packer } = this;
    return heap.scope(() => {
      const output = heap.reserve(MOST_BYTES_PER_CODE * (codes.length + 1));
      const length = kernel.pack(packer, heap.put(codes), codes.length, output);
      return heap.u8(output, length + (last ? kernel.finishPacking(packer, output + length) : 0)).slice();
    });
  }

  unpack(bytes: Uint8Array, last: boolean): Uint16Array {
    const { heap, kernel, packer } = this;
    return heap.scope(() => {
      const codes = heap.reserve(2 * bytes.length);
      const count = kernel.unpack(packer, heap.put(bytes), bytes.length, codes);
      checkData(!last || kernel.bitsLeft(packer) < 8, 'the stream is cut short');
      return heap.u16(codes, count).slice();
    });
  }

  /** Fresh chunks of bounded size: a few codes can stand for a very long text. */
  *decode(codes: Uint16Array): Generator<Uint8Array> {
    const { heap, kernel, dictionary } = this;
    for (let done = 0; done < codes.length; ) {
      const chunk = heap.scope(() => {
        const group = codes.subarray(done, done + lzwSizes.codesPerCall);
        const symbols = heap.reserve(lzwSizes.decodedBytes);
        const taken = kernel.decode(dictionary, heap.put(group), group.length, symbols, lzwSizes.decodedBytes);
        checkData(taken >= 0, 'an LZW code names no phrase');
        done += taken;
        return heap.u8(symbols, kernel.bytesWritten(dictionary)).slice();
      });
      if (chunk.length > 0) yield chunk;
    }
  }
}

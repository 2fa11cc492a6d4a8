/** LZ78 phrases on a heap, as the kernel wants them: checked, measured, written and read back. */
import type { Bytes } from '../../base/bytes';
import { checkArgument, checkData } from '../../base/errors';
import { inRanges, runSteps, type Steps } from '../../base/steps';
import type { ByteReader, ByteWriter } from '../../coding/byte-stream';
import { type Heap, longLivedHeap, withScratch } from '../../wasm/heap';
import { BitWindow } from '../summaries/bit-window';
import { type Measured, measureSequence } from '../summaries/summary-index';
import { checkIndexLength, MOST_INDEX_BYTES } from '../text-index';
import { lz78Kernel } from './kernel/compiled';
import type { Lz78Factorization } from './trie';

/** A parent, a byte and a length. */
export const PHRASE_BYTES = 7;
/** The stored form opens with a bit for each byte value. */
const ALPHABET_BYTES = 256 / 8;
const MOST_STORED_PHRASE_BYTES = 5;

/** Entry 0 of each array is the empty phrase, whose parent is -1. */
interface Arrays {
  heap: Heap;
  count: number;
  /** Address of 32-bit phrase numbers. */
  parents: number;
  /** Address of bytes. */
  symbols: number;
  /** Address of 16-bit lengths. */
  lengths: number;
}

export type Phrases = Arrays & Measured;

function reserveArrays(heap: Heap, count: number): Arrays {
  const [parents, symbols, lengths] = [4, 1, 2].map((width) => heap.reserve(width * (count + 1)));
  heap.i32(parents, 1)[0] = -1;
  heap.u16(lengths, 1)[0] = 0;
  return { heap, count, parents, symbols, lengths };
}

function* measurePhrases(arrays: Arrays): Steps<Phrases> {
  const { heap, count, parents, lengths } = arrays;
  const kernel = heap.use(lz78Kernel);
  const measured = yield* measureSequence(heap, count, (from, to, start, samples) =>
    kernel.measurePhrases(parents, lengths, from, to, start, samples, MOST_INDEX_BYTES),
  );
  return { ...arrays, ...measured };
}

export function putPhrases(heap: Heap, { parents, symbols }: Lz78Factorization): Phrases {
  const arrays = reserveArrays(heap, parents.length);
  heap.u32(arrays.parents + 4, arrays.count).set(parents);
  heap.u8(arrays.symbols + 1, arrays.count).set(symbols);
  return runSteps(measurePhrases(arrays));
}

export function writePhrases(writer: ByteWriter, { heap, parents, symbols, count }: Phrases): void {
  heap.scope(() => {
    const output = heap.reserve(ALPHABET_BYTES + MOST_STORED_PHRASE_BYTES * count);
    const size = heap.use(lz78Kernel).encodePhrases(parents, symbols, count, heap.alloc(256), output);
    writer.varint(count).block(heap.u8(output, size));
  });
}

export function* readPhrases(reader: ByteReader, length: number): Steps<Phrases> {
  const count = reader.varint(length);
  const stored = reader.block();
  // Each phrase but the first takes a bit or more, and the alphabet more than makes up for that one.
  checkData(stored.length >= ALPHABET_BYTES && count <= 8 * stored.length, 'the LZ78 phrases end too soon');
  const alphabet = Uint8Array.from(Array(256).keys()).filter((byte) => (stored[byte >> 3] >> (byte & 7)) & 1);
  const heap = longLivedHeap(PHRASE_BYTES * count);
  const arrays = reserveArrays(heap, count);
  const kernel = heap.use(lz78Kernel);
  const input = new BitWindow(heap, stored.subarray(ALPHABET_BYTES));
  const problem = 'the LZ78 phrases do not fill their bytes';
  yield* inRanges(count, (from, to) => {
    const decode = (window: number, bit: number): number =>
      kernel.decodePhrases(window, bit, heap.put(alphabet), alphabet.length, from, to, arrays.parents, arrays.symbols);
    checkData(alphabet.length > 0 && input.advance(MOST_STORED_PHRASE_BYTES * (to - from), decode), problem);
  });
  checkData(input.isAtEnd, problem);
  const phrases = yield* measurePhrases(arrays);
  checkData(phrases.textLength === length, 'the LZ78 phrases do not add up to the length of the text');
  return phrases;
}

/** Runs `work` on a caller's phrases, once they have proved to stand for a text that an index could hold. */
export function withPhrases<Result>(factorization: Lz78Factorization, work: (phrases: Phrases) => Result): Result {
  checkArgument(
    ArrayBuffer.isView(factorization?.parents) &&
      ArrayBuffer.isView(factorization.symbols) &&
      factorization.parents.BYTES_PER_ELEMENT === 4 &&
      factorization.symbols.BYTES_PER_ELEMENT === 1 &&
      factorization.parents.length === factorization.symbols.length,
    'LZ78 phrases are a Uint32Array of parents and a Uint8Array of as many symbols',
  );
  return withScratch((heap) => {
    const phrases = putPhrases(heap, factorization);
    checkArgument(phrases.textLength >= 0, 'the parent of an LZ78 phrase must be an earlier phrase');
    checkIndexLength(phrases.textLength);
    return work(phrases);
  });
}

/** The text that LZ78 phrases stand for. */
export function decodeLz78(factorization: Lz78Factorization): Bytes {
  return withPhrases(factorization, ({ heap, parents, symbols, lengths, textLength }) => {
    const output = heap.reserve(textLength);
    heap.use(lz78Kernel).expandPhrases(parents, symbols, lengths, 1, 0, output, textLength);
    return heap.u8(output, textLength).slice();
  });
}

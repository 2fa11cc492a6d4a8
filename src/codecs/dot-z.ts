/**
 * The .Z files of Unix compress: three bytes of header, then LZW codes. There is no checksum and no end mark.
 *
 * Programs disagree on what follows once a 9-bit dictionary is full: some go on in 10 bits, some in 9, and some
 * write a code 512 as 0, which loses text. So the writer resets just before that point, and the reader works out
 * which kind it has and refuses what it cannot be sure of.
 */
import { EMPTY, holdsAt } from '../base/bytes';
import { checkData, LzindexError } from '../base/errors';
import { BYTE_VALUES } from '../coding/alphabet';
import { Heap } from '../wasm/heap';
import type { ChunkReader } from './chunk-reader';
import { type Dictionary, LzwCoder, lzwSizes, NARROWEST_CODE, WIDEST_CODE } from './lzw-coder';

const MAGIC = [0x1f, 0x9d];
const HEADER_BYTES = 3;
const BITS_MASK = 0x1f;
const RESERVED_FLAGS = 0x60;
const CLEARS_FLAG = 0x80;
const CLEAR_CODE = BYTE_VALUES;

const NARROW_CAPACITY = 2 ** NARROWEST_CODE;
/** The codes that fill a 9-bit dictionary, and the bytes that they take. */
const FILLING_CODES = NARROW_CAPACITY - BYTE_VALUES;
const FILLING_BYTES = (FILLING_CODES * NARROWEST_CODE) / 8;
/** This many 10-bit codes in a row, all below 512, do not come about by chance. */
const TELLING_CODES = 24;

export async function startsAsDotZ(input: ChunkReader): Promise<boolean> {
  return holdsAt(await input.peek(MAGIC.length), 0, MAGIC);
}

export async function* writeDotZ(input: ChunkReader, { bits, policy }: Dictionary): AsyncGenerator<Uint8Array> {
  // The header always promises a clear code, and old readers need it to: so `freeze` keeps one that it never sends.
  const dictionary: Dictionary = { symbols: BYTE_VALUES, bits, policy, clears: true };
  if (bits === NARROWEST_CODE) Object.assign(dictionary, { policy: 'reset', capacity: NARROW_CAPACITY - 1 });
  const coder = new LzwCoder(new Heap(), dictionary);
  yield Uint8Array.of(...MAGIC, CLEARS_FLAG | bits);
  for await (const text of input.chunks(lzwSizes.chunkBytes)) {
    const packed = coder.pack(coder.encode(text, false), false);
    if (packed.length > 0) yield packed;
  }
  const rest = coder.pack(coder.encode(EMPTY, true), true);
  if (rest.length > 0) yield rest;
}

function codeAt(bytes: Uint8Array, index: number, width: number): number {
  const bit = index * width;
  return ((bytes[bit >> 3] | (bytes[(bit >> 3) + 1] << 8)) >> (bit & 7)) & ((1 << width) - 1);
}

function doubtful(): LzindexError {
  const problem = 'this 9-bit .Z stream cannot be read for certain, as some versions of compress -b 9 lose text';
  return new LzindexError('UNSUPPORTED', problem);
}

/** The width of the codes that follow the first filling of a 9-bit dictionary. */
async function widthWhenFull(input: ChunkReader, clears: boolean): Promise<number> {
  const wider = NARROWEST_CODE + 1;
  // Without a clear code there is one more phrase to fill, and a wider code starts at the next group of eight.
  const filled = FILLING_BYTES + (clears ? 0 : NARROWEST_CODE);
  const start = await input.peek(filled + (2 * TELLING_CODES * wider) / 8);
  for (let i = 0; clears && i < FILLING_CODES; i++) {
    if (codeAt(start, i, NARROWEST_CODE) === CLEAR_CODE) return NARROWEST_CODE;
  }
  const after = start.subarray(filled);
  const count = Math.floor((8 * after.length) / wider);
  for (let i = 0; i < count; i++) if (codeAt(after, i, wider) >= NARROW_CAPACITY) return NARROWEST_CODE;
  if (count >= TELLING_CODES) return wider;
  const endsWell = (width: number): boolean => (8 * after.length) % width < 8;
  if (!endsWell(wider) || after.length === 0 || (clears && count === 1)) return NARROWEST_CODE;
  if (endsWell(NARROWEST_CODE)) throw doubtful();
  return wider;
}

/** Returns a check, for each group of codes in turn, that none could be a code 512 cut to nine bits. */
function lostCodeCheck(): (codes: Uint16Array) => void {
  let sinceClear = 0;
  return (codes) => {
    for (const code of codes) {
      if (code === 0 && sinceClear >= FILLING_CODES) throw doubtful();
      sinceClear = code === CLEAR_CODE ? 0 : sinceClear + 1;
    }
  };
}

export async function* readDotZ(input: ChunkReader): AsyncGenerator<Uint8Array> {
  const header = await input.read(HEADER_BYTES);
  checkData(header.length === HEADER_BYTES, 'the stream is cut short');
  const flags = header[MAGIC.length];
  const bits = flags & BITS_MASK;
  const clears = (flags & CLEARS_FLAG) !== 0;
  checkData(bits >= NARROWEST_CODE && bits <= WIDEST_CODE && !(flags & RESERVED_FLAGS), 'the .Z header is not valid');
  const widest = bits === NARROWEST_CODE ? await widthWhenFull(input, clears) : bits;
  const check = widest === NARROWEST_CODE ? lostCodeCheck() : undefined;
  const coder = new LzwCoder(new Heap(), { symbols: BYTE_VALUES, bits, policy: 'freeze', clears }, widest);
  for await (const chunk of input.chunks(lzwSizes.chunkBytes)) {
    const codes = coder.unpack(chunk, false);
    check?.(codes);
    yield* coder.decode(codes);
  }
  coder.unpack(EMPTY, true);
}

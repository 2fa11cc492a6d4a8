/**
 * LZ4 frames, and the legacy form that the Linux kernel uses. The decoders on npm that need no native code take a
 * whole file at once, and check neither offsets nor checksums.
 */
import { createXXHash32, type IHasher } from 'hash-wasm';
import { holdsAt, KIB, MIB } from '../../base/bytes';
import { ChunkCursor } from '../streams/chunk-cursor';
import {
  littleEndian,
  readBytes,
  readNumber,
  skipBytes,
  TRAILING_BYTES,
  WRONG_CHECKSUM,
  WRONG_LENGTH,
} from '../streams/framing';
import { isSkippableFrame, LEGACY_LZ4_MAGIC, LZ4_MAGIC } from './magic';

const Flag = { dictionary: 1, checksum: 4, size: 8, blockChecksums: 16, version: 0xc0 } as const;
const VERSION = 0x40;
const STORED_BLOCK = 2 ** 31;
const WINDOW = 64 * KIB;
const SHORTEST_COPY = 4;
const HADOOP_HEADER_BYTES = 8;
const LEGACY_BLOCK = 8 * MIB;
/** Any longer is the magic of what follows. */
const LONGEST_LEGACY_BLOCK = LEGACY_BLOCK + LEGACY_BLOCK / 255 + 16;

/** Decodes into `output` from `start` on, and returns where that ends. Copies may reach back before `start`. */
function decodeBlock(block: Uint8Array, output: Uint8Array, start: number): number {
  let at = 0;
  let to = start;
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more && at < block.length; more = block[at++] === 255) length += block[at];
    return length;
  };
  while (at < block.length) {
    const token = block[at++];
    const literals = lengthFrom(token >> 4);
    if (at + literals > block.length || to + literals > output.length) break;
    for (const end = at + literals; at < end; ) output[to++] = block[at++];
    if (at === block.length) return to;
    const distance = block[at++] | (block[at++] << 8);
    const end = to + SHORTEST_COPY + lengthFrom(token & 15);
    if (distance === 0 || distance > to || end > output.length) break;
    for (; to < end; to++) output[to] = output[to - distance];
  }
  throw new Error('a block is damaged');
}

/** A Parquet page is one block, or as Hadoop writes it, blocks that each follow their two lengths. Only those tell which. */
export function unlz4Page(page: Uint8Array, length: number): Uint8Array {
  const view = new DataView(page.buffer, page.byteOffset, page.length);
  let blocks: Uint8Array[] = [];
  let at = 0;
  let total = 0;
  while (at + HADOOP_HEADER_BYTES <= page.length) {
    const start = at + HADOOP_HEADER_BYTES;
    total += view.getUint32(at);
    at = start + view.getUint32(at + 4);
    blocks.push(page.subarray(start, at));
  }
  if (at !== page.length || total !== length) blocks = [page];
  const output = new Uint8Array(length);
  const end = blocks.reduce((start, block) => decodeBlock(block, output, start), 0);
  return output.subarray(0, end);
}

async function* readLegacyFrame(input: ChunkCursor): AsyncIterable<Uint8Array> {
  const output = new Uint8Array(LEGACY_BLOCK);
  while ((await input.fill(1)) && littleEndian(await input.peek(4)) <= LONGEST_LEGACY_BLOCK) {
    yield output.subarray(0, decodeBlock(await readBytes(input, await readNumber(input, 4)), output, 0));
  }
}

async function* readFrame(input: ChunkCursor, part: IHasher, whole: IHasher): AsyncIterable<Uint8Array> {
  const digestOf = (hasher: IHasher): number => Number.parseInt(hasher.digest('hex'), 16);
  const [flags = 0] = await input.peek(1);
  const header = (await readBytes(input, flags & Flag.size ? 10 : 2)).slice();
  if ((flags & Flag.version) !== VERSION) throw new Error('its header has unknown flags');
  if (flags & Flag.dictionary) throw new Error('it needs a dictionary');
  if ((await readNumber(input, 1)) !== ((digestOf(part.init().update(header)) >> 8) & 255))
    throw new Error(WRONG_CHECKSUM);
  const largest = 1 << (8 + 2 * ((header[1] >> 4) & 7));
  const output = new Uint8Array(WINDOW + largest);
  let kept = 0;
  let length = 0;
  whole.init();
  for (let size = await readNumber(input, 4); size !== 0; size = await readNumber(input, 4)) {
    const stored = size % STORED_BLOCK;
    if (stored > largest) throw new Error('a block is too large');
    const checked = await readBytes(input, stored + (flags & Flag.blockChecksums ? 4 : 0));
    const block = checked.subarray(0, stored);
    if (checked.length > stored && littleEndian(checked.subarray(stored)) !== digestOf(part.init().update(block))) {
      throw new Error(WRONG_CHECKSUM);
    }
    if (size >= STORED_BLOCK) output.set(block, kept);
    const end = size >= STORED_BLOCK ? kept + stored : decodeBlock(block, output, kept);
    whole.update(output.subarray(kept, end));
    length += end - kept;
    yield output.subarray(kept, end);
    kept = Math.min(end, WINDOW);
    output.copyWithin(0, end - kept, end);
  }
  if (flags & Flag.size && littleEndian(header.subarray(2)) !== length) throw new Error(WRONG_LENGTH);
  if (flags & Flag.checksum && (await readNumber(input, 4)) !== digestOf(whole)) throw new Error(WRONG_CHECKSUM);
}

export async function* unlz4(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  const input = new ChunkCursor(chunks);
  const [part, whole] = [await createXXHash32(), await createXXHash32()];
  try {
    while (await input.fill(1)) {
      const magic = await readBytes(input, LZ4_MAGIC.length);
      if (isSkippableFrame(magic, 0)) await skipBytes(input, await readNumber(input, 4));
      else if (holdsAt(magic, 0, LZ4_MAGIC)) yield* readFrame(input, part, whole);
      else if (holdsAt(magic, 0, LEGACY_LZ4_MAGIC)) yield* readLegacyFrame(input);
      else throw new Error(TRAILING_BYTES);
    }
  } finally {
    await input.close();
  }
}

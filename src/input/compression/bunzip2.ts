/**
 * bzip2, through all its streams. A block is undone in four steps: Huffman codes give move-to-front ranks, those give
 * the last column of the block's sorted rotations, a walk through that gives the block, and its runs are written out.
 *
 * Our `inverseBwt` does not serve here, as it sorts suffixes and so needs a sentinel, which rotations lack.
 */
import { holdsAt, MIB } from '../../base/bytes';
import { ByteWriter } from '../../coding/byte-stream';
import { moveToFrontDecode } from '../../coding/move-to-front';
import { ChunkCursor } from '../streams/chunk-cursor';
import { CUT_SHORT, DAMAGED, hasMoreStreams, TRAILING_BYTES, Unreadable, WRONG_CHECKSUM } from '../streams/framing';
import { BZIP2_BLOCK, BZIP2_END, BZIP2_MAGIC } from './magic';

const BYTES_PER_LEVEL = 100_000;
/** The decoder cannot wait for input, so the window must hold a whole block: 900,000 codes of 20 bits, and tables. */
const LARGEST_BLOCK = 2.5 * MIB;
const LONGEST_CODE = 20;
/** Codes up to this length are looked up in one step. */
const QUICK_CODE = 10;
const MOST_CODES = 6;
/** So many symbols in a row use the same code. */
const GROUP = 50;
/** After so many equal bytes comes the count of those that follow. */
const RUN = 4;
const POLYNOMIAL = 0x04c11db7;

/** Reads the window from each byte's highest bit down, which is bzip2's order and not that of `coding/bits.ts`. */
class BitReader {
  /** The bits of the byte at `input.at` that have been read. */
  private used = 0;

  constructor(private readonly input: ChunkCursor) {}

  /** Up to 24 bits, which are zeros past the end. */
  peek(count: number): number {
    const { bytes, at } = this.input;
    const word = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
    return (word << this.used) >>> (32 - count);
  }

  skip(count: number): void {
    const { input } = this;
    const bits = this.used + count;
    if (input.at + ((bits + 7) >> 3) > input.bytes.length) throw new RangeError(CUT_SHORT);
    input.at += bits >> 3;
    this.used = bits & 7;
  }

  read(count: number): number {
    const value = this.peek(count);
    this.skip(count);
    return value;
  }

  skipToByte(): void {
    this.skip(-this.used & 7);
  }
}

/** A canonical Huffman code. */
class Code {
  /** For the next `QUICK_CODE` bits: the symbol times 32 plus its length, or 0 if the code is longer. */
  private readonly quick = new Uint16Array(1 << QUICK_CODE);
  /** For each length: the first code past those that have it, and what to add to a code to get its place in `symbols`. */
  private readonly ends = new Int32Array(LONGEST_CODE + 1);
  private readonly offsets = new Int32Array(LONGEST_CODE + 1);
  private readonly symbols: number[] = [];

  /** Each length is stored as steps of one from the length before. */
  constructor(bits: BitReader, count: number) {
    const byLength = Array.from(this.ends, (): number[] => []);
    for (let symbol = 0, length = bits.read(5); symbol < count; symbol++) {
      while (bits.read(1)) length += bits.read(1) ? -1 : 1;
      if (length < 1 || length > LONGEST_CODE) throw new Error(DAMAGED);
      byLength[length].push(symbol);
    }
    for (let length = 1, code = 0; length <= LONGEST_CODE; length++, code *= 2) {
      const spare = QUICK_CODE - length;
      this.offsets[length] = this.symbols.length - code;
      for (const symbol of byLength[length]) {
        if (spare >= 0) this.quick.fill((symbol << 5) | length, code << spare, (code + 1) << spare);
        this.symbols.push(symbol);
        code++;
      }
      this.ends[length] = code;
    }
  }

  read(bits: BitReader): number {
    const ahead = bits.peek(LONGEST_CODE);
    const entry = this.quick[ahead >> (LONGEST_CODE - QUICK_CODE)];
    if (entry !== 0) {
      bits.skip(entry & 31);
      return entry >> 5;
    }
    for (let length = QUICK_CODE + 1; length <= LONGEST_CODE; length++) {
      const code = ahead >> (LONGEST_CODE - length);
      if (code >= this.ends[length]) continue;
      bits.skip(length);
      return this.symbols[code + this.offsets[length]];
    }
    throw new Error(DAMAGED);
  }
}

/** The bytes that a block uses, from a bit for each sixteen and then a bit for each. */
function readAlphabet(bits: BitReader): Uint8Array {
  const alphabet: number[] = [];
  const sixteens = bits.read(16);
  for (let byte = 0; byte < 256; byte++) if (sixteens & (0x8000 >> (byte >> 4)) && bits.read(1)) alphabet.push(byte);
  if (alphabet.length === 0) throw new Error(DAMAGED);
  return Uint8Array.from(alphabet);
}

/** The code of each group of symbols. The choices are move-to-front ranks, in unary. */
function readCodes(bits: BitReader, symbols: number): Code[] {
  const count = bits.read(3);
  if (count < 2 || count > MOST_CODES) throw new Error(DAMAGED);
  const ranks = new Uint8Array(bits.read(15));
  for (let group = 0; group < ranks.length; group++) {
    while (bits.read(1)) if (++ranks[group] === count) throw new Error(DAMAGED);
  }
  const codes = Array.from({ length: count }, () => new Code(bits, symbols));
  return Array.from(ranks, (rank) => {
    codes.unshift(...codes.splice(rank, 1));
    return codes[0];
  });
}

/** Returns how many there are. The symbols 0 and 1 are the digits of a run of zeros, and any other is a rank plus one. */
function readRanks(bits: BitReader, alphabetSize: number, ranks: Uint8Array): number {
  const endOfBlock = alphabetSize + 1;
  let length = 0;
  let weight = 1;
  for (const code of readCodes(bits, endOfBlock + 1)) {
    for (let left = GROUP; left > 0; left--) {
      const symbol = code.read(bits);
      if (symbol === endOfBlock) return length;
      const end = length + (symbol < 2 ? weight << symbol : 1);
      if (end > ranks.length) throw new Error(DAMAGED);
      const rank = symbol < 2 ? 0 : symbol - 1;
      while (length < end) ranks[length++] = rank;
      weight = symbol < 2 ? 2 * weight : 1;
    }
  }
  throw new Error(DAMAGED);
}

/** Overwrites the last column with the rotation in row `origin`. A link is a row's first byte, under the next row. */
function unsort(column: Uint8Array, origin: number, links: Int32Array): void {
  const { length } = column;
  const nextRows = new Int32Array(257);
  for (let row = 0; row < length; row++) nextRows[column[row] + 1]++;
  for (let byte = 1; byte < 256; byte++) nextRows[byte] += nextRows[byte - 1];
  for (let row = 0; row < length; row++) links[nextRows[column[row]]++] = (row << 8) | column[row];
  for (let at = 0, link = origin << 8; at < length; at++) column[at] = link = links[link >> 8];
}

function expandRuns(block: Uint8Array, output: ByteWriter): void {
  let copied = 0;
  for (let at = 1, run = 1; at < block.length - 1; at++) {
    run = block[at] === block[at - 1] ? run + 1 : 1;
    if (run < RUN) continue;
    const count = block[at + 1];
    output.append(block, copied, at + 1);
    output.reserve(count);
    output.bytes.fill(block[at], output.length, (output.length += count));
    copied = at += 2;
    run = 1;
  }
  output.append(block, copied);
}

let remainders: Int32Array | undefined;

/** CRC-32 with the highest bit first, unlike that of gzip. */
function checksumOf(bytes: Uint8Array): number {
  const table = (remainders ??= Int32Array.from({ length: 256 }, (_, byte) => {
    let value = byte << 24;
    for (let bit = 0; bit < 8; bit++) value = (value << 1) ^ (value < 0 ? POLYNOMIAL : 0);
    return value;
  }));
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = (crc << 8) ^ table[(crc >>> 24) ^ bytes[at]];
  return ~crc;
}

/** `ranks` and `links` are room to work in, as long as the stream's longest block. */
function readBlock(bits: BitReader, ranks: Uint8Array, links: Int32Array, output: ByteWriter): void {
  if (bits.read(1)) throw new Unreadable('it has a randomised block, as bzip2 wrote them before 0.9.5');
  const origin = bits.read(24);
  const alphabet = readAlphabet(bits);
  const length = readRanks(bits, alphabet.length, ranks);
  if (origin >= length) throw new Error(DAMAGED);
  const block = moveToFrontDecode(ranks.subarray(0, length), { alphabet });
  unsort(block, origin, links);
  expandRuns(block, output);
}

/** A block is given only once its checksum has been checked. */
export async function* bunzip2(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  const input = new ChunkCursor(chunks);
  const bits = new BitReader(input);
  const output = new ByteWriter();
  let ranks = new Uint8Array(0);
  let links = new Int32Array(0);
  try {
    do {
      const magic = await input.peek(BZIP2_MAGIC.length + 1);
      if (!holdsAt(magic, 0, BZIP2_MAGIC.slice(0, magic.length))) throw new Error(TRAILING_BYTES);
      bits.skip(8 * BZIP2_MAGIC.length);
      const size = BYTES_PER_LEVEL * Number(String.fromCharCode(bits.read(8)));
      if (!(size > 0)) throw new Error(DAMAGED);
      if (ranks.length !== size) [ranks, links] = [new Uint8Array(size), new Int32Array(size)];
      for (let combined = 0; ; output.length = 0) {
        if (input.available < LARGEST_BLOCK) await input.peek(2 * LARGEST_BLOCK);
        const mark = Uint8Array.from(BZIP2_BLOCK, () => bits.read(8));
        const checksum = (bits.read(16) << 16) | bits.read(16);
        if (holdsAt(mark, 0, BZIP2_END)) {
          if (checksum !== combined) throw new Error(WRONG_CHECKSUM);
          break;
        }
        if (!holdsAt(mark, 0, BZIP2_BLOCK)) throw new Error(DAMAGED);
        readBlock(bits, ranks, links, output);
        if (checksum !== checksumOf(output.view())) throw new Error(WRONG_CHECKSUM);
        combined = ((combined << 1) | (combined >>> 31)) ^ checksum;
        for (let at = 0; at < output.length; at += MIB) yield output.view().subarray(at, at + MIB);
      }
      bits.skipToByte();
    } while (await hasMoreStreams(input));
  } catch (error) {
    // Where the input ran out because its source failed, that failure is the one to tell.
    if (error instanceof RangeError) await input.fill(input.available + 1);
    throw error;
  } finally {
    await input.close();
  }
}

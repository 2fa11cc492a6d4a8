/**
 * Rank over run-length coded bits, in two cache misses. A wavelet tree of such bits over a BWT takes about the
 * text's high-order entropy (Grossi, Gupta and Vitter); blocks that runs do not shrink stay plain (Kärkkäinen,
 * Kempa and Puglisi).
 *
 * A block lists its runs as gamma codes, but for the last two, which follow from its count of ones. A table decodes
 * twelve bits of codes at a time. A block's entry is two 16-bit halves: the ones before it, and twice the bytes
 * before it plus its first bit. Both wrap around, and the totals of its superblock make them whole.
 */
import { gammaValue } from '../../../wasm/assembly/bit-stream';
import { lowMask, peek } from '../../../wasm/assembly/bits';
import {
  BIT_TOTALS_BYTES,
  BIT_TOTALS_DATA,
  BITS_PER_BLOCK,
  BLOCK_BYTES,
  BLOCK_ENTRY_BYTES,
  FIELD_BLOCK_ENTRIES,
  FIELD_RUN_TABLE,
  FIELD_TREE,
  FIELD_TREE_LENGTH,
  FIELD_TREE_TOTALS,
  RUN_TABLE_BYTES,
  SUPERBLOCK,
} from './layout';
import { check, field, found, foundDigit, noteScan, scanEntry, use } from './state';
import {
  headerOnes,
  headerSize,
  openStream,
  putBlockHeader,
  streamBytes,
  takeBlockHeader,
  WINDOW_BITS,
} from './stream';

const ONES_MASK: u32 = 0xffff;
const BYTES_MASK: u32 = 0x7fff;
const TABLE_MASK: u32 = RUN_TABLE_BYTES / 4 - 1;
/** A run is shorter than a block, so its code has at most this many leading zeros. */
const MOST_ZEROS: u32 = 8;
const LONGEST_CODE: u32 = 2 * MOST_ZEROS + 1;

/** Where this call's last scan, of `scanEntry`, stopped. The ends of a range mostly share a block and a scan. */
let scanCursor: u32 = 0;
let scanPosition: u32 = 0;
let scanOnes: u32 = 0;
let scanBit: u32 = 0;

/**
 * An entry of the table describes the whole codes in twelve bits: their bits (0 to 6), whether they are odd in number
 * (7), the sum of the first, third and further alternate runs (8 to 15), and the sum of all (16 up), which exceeds a
 * block if there is none.
 */
export function makeRunTable(address: usize): void {
  for (let window: u32 = 0; window <= TABLE_MASK; window++) {
    let used: u32 = 0;
    let isOdd: u32 = 0;
    let alternate: u32 = 0;
    let covered: u32 = 0;
    for (let zeros = ctz(window); used + 2 * zeros < popcnt(TABLE_MASK); zeros = ctz(window >> used)) {
      const run = gammaValue(window >> (used + zeros + 1), zeros);
      covered += run;
      isOdd ^= 1;
      alternate += isOdd * run;
      used += 2 * zeros + 1;
    }
    store<u32>(
      address + (window << 2),
      used | (isOdd << 7) | (alternate << 8) | ((used ? covered : BITS_PER_BLOCK) << 16),
    );
  }
}

// @inline
function entryAt(position: u32): usize {
  return field(FIELD_BLOCK_ENTRIES) + (position / BITS_PER_BLOCK) * BLOCK_ENTRY_BYTES;
}

// @inline
function totalsAt(position: u32): usize {
  return field(FIELD_TREE_TOTALS) + (position / SUPERBLOCK) * BIT_TOTALS_BYTES;
}

// @inline
function bytesField(entry: usize): u32 {
  return load<u32>(entry) >> 17;
}

// @inline
function firstBitOf(entry: usize): u32 {
  return (load<u32>(entry) >> 16) & 1;
}

// @inline
function onesIn(entry: usize): u32 {
  return (load<u32>(entry, BLOCK_ENTRY_BYTES) - load<u32>(entry)) & ONES_MASK;
}

// @inline
function sizeOf(entry: usize): u32 {
  return (bytesField(entry + BLOCK_ENTRY_BYTES) - bytesField(entry)) & BYTES_MASK;
}

/** The address of the block's data. Loading does not decode blocks, so damage may lead a position astray. */
// @inline
export function blockAt(position: u32): usize {
  check(position <= field(FIELD_TREE_LENGTH));
  const bytes = load<u32>(totalsAt(position), BIT_TOTALS_DATA);
  return field(FIELD_TREE) + bytes + ((bytesField(entryAt(position)) - bytes) & BYTES_MASK);
}

// @inline
function scanPlain(data: usize, offset: u32): u32 {
  const last = data + ((offset >> 6) << 3);
  let ones = popcnt(load<u64>(last) & lowMask(offset));
  for (let word = data; word < last; word += 8) ones += popcnt(load<u64>(word));
  found(<u32>(load<u64>(last) >> offset) & 1);
  return <u32>ones;
}

// @inline
function scanRuns(entry: usize, data: usize, codeBits: u32, offset: u32): u32 {
  let cursor: u32 = 0;
  let position: u32 = 0;
  let ones: u32 = 0;
  let bit = firstBitOf(entry);
  if (entry === scanEntry && scanPosition <= offset) {
    cursor = scanCursor;
    position = scanPosition;
    ones = scanOnes;
    bit = scanBit;
  }
  const table: usize = field(FIELD_RUN_TABLE);
  let window: u64 = 0;
  let refillAt = cursor;
  let run: u32 = 0;
  while (true) {
    if (cursor >= refillAt) {
      window = peek(data, cursor) & lowMask(min(codeBits - min(cursor, codeBits), WINDOW_BITS));
      refillAt = cursor + WINDOW_BITS - LONGEST_CODE;
    }
    const codes = load<u32>(table + ((<u32>window & TABLE_MASK) << 2));
    let used = codes & 127;
    const covered = codes >> 16;
    if (position + covered <= offset) {
      const alternate = (codes >> 8) & 255;
      ones += select(alternate, covered - alternate, bit);
      position += covered;
      bit ^= (codes >> 7) & 1;
    } else {
      const zeros = ctz(<u32>window);
      if (zeros > MOST_ZEROS) {
        const onesLeft = onesIn(entry) - ones;
        run = select(onesLeft, BITS_PER_BLOCK - position - onesLeft, bit);
        break;
      }
      run = gammaValue(<u32>window >> (zeros + 1), zeros);
      if (position + run > offset) break;
      ones += run * bit;
      position += run;
      bit ^= 1;
      used = 2 * zeros + 1;
    }
    window >>= used;
    cursor += used;
  }
  noteScan(entry);
  scanCursor = cursor;
  scanPosition = position;
  scanOnes = ones;
  scanBit = bit;
  // Only the block's last run can lie beyond `run`.
  const inRun = min(offset - position, run);
  found(bit ^ <u32>(inRun === run));
  return ones + select(inRun, offset - position - inRun, bit);
}

/** Also finds the bit at the position. */
function onesBefore(position: u32): u32 {
  const data = blockAt(position);
  const entry = entryAt(position);
  const total = load<u32>(totalsAt(position));
  const before = total + ((load<u32>(entry) - total) & ONES_MASK);
  const size = sizeOf(entry);
  const offset = position % BITS_PER_BLOCK;
  return before + (size === BLOCK_BYTES ? scanPlain(data, offset) : scanRuns(entry, data, size << 3, offset));
}

// @inline
export function rankBit(bit: u32, position: u32): u32 {
  const ones = onesBefore(position);
  return select(ones, position - ones, bit);
}

/** Finds the bit at a position, and returns its rank. */
// @inline
export function readBit(position: u32): u32 {
  const ones = onesBefore(position);
  return select(ones, position - ones, foundDigit);
}

/** Makes the entries and the totals from the stored headers. */
export function loadBlockHeaders(index: usize, headers: usize, headerBytes: u32, dataBytes: u32): void {
  use(index);
  openStream(headers, headerBytes);
  let ones: u32 = 0;
  let bytes: u32 = 0;
  let position: u32 = 0;
  for (; position <= field(FIELD_TREE_LENGTH); position += BITS_PER_BLOCK) {
    if (position % SUPERBLOCK === 0) {
      store<u32>(totalsAt(position), ones);
      store<u32>(totalsAt(position), bytes, BIT_TOTALS_DATA);
    }
    store<u32>(entryAt(position), (ones & ONES_MASK) | (takeBlockHeader() << 16) | (bytes << 17));
    ones += headerOnes;
    bytes += headerSize;
  }
  store<u32>(entryAt(position), (ones & ONES_MASK) | (bytes << 17));
  check(bytes === dataBytes && streamBytes() === headerBytes);
}

export function storeBlockHeaders(index: usize, headers: usize, headerBytes: u32): void {
  use(index);
  openStream(headers, headerBytes);
  for (let entry = entryAt(0); entry <= entryAt(field(FIELD_TREE_LENGTH)); entry += BLOCK_ENTRY_BYTES) {
    putBlockHeader(firstBitOf(entry), onesIn(entry), sizeOf(entry));
  }
}

/**
 * The arrays of an r-index, and their stored form. The coded runs, which are most of it, are stored as they are used.
 *
 * Row 0 is the empty suffix, at position n; rows 1 to n are the other suffixes in order.
 */
import { checkData } from '../../base/errors';
import type { Steps } from '../../base/steps';
import { BYTE_VALUES } from '../../coding/alphabet';
import type { ByteReader, ByteWriter } from '../../coding/byte-stream';
import { readCodeLengths, writeCodeLengths } from '../../coding/prefix-code';
import { BLOCK_BYTES, CLASSES } from './kernel/layout';
import { type List, readList, writeList } from './lists';

export const USUAL_SAMPLING = 64;
export const LARGEST_SAMPLING = 2 ** 16;
export const LARGEST_READ_SHIFT = 19;
export const BLOCK_WORDS = BLOCK_BYTES / 4;
export const RUN_SYMBOLS = CLASSES * CLASSES;
/** The decoding table then takes 16 KiB, and stays in the nearest cache. */
export const LONGEST_RUN_CODE = 12;

export interface Settings {
  /** No walk to a sample takes more steps. */
  sampling: number;
  /** `readRows` are 2^readShift positions apart. */
  readShift: number;
  /** The prefix code of the runs. */
  codeLengths: Uint8Array;
}

export interface Parts {
  settings: Settings;
  /** How many blocks hold the runs of each byte. */
  blocksByByte: Uint32Array;
  /** For each block, its first row, and one more than the last Ψ of its byte before it; then (n + 1, 0). */
  headers: Uint32Array;
  blocks: Uint32Array;
  /** (row, position) of the run ends that are kept, ascending by row. The first is (0, n). */
  samples: Uint32Array;
  /** (start, end) of the ranges of positions over which φ is kept, ascending. */
  intervals: Uint32Array;
  /** φ of each interval's start. */
  targets: Uint32Array;
  /** The rows of evenly spaced positions, from 0 up to n; none if the index only searches. */
  readRows: Uint32Array;
}

/** The parts that are taken from the suffix array. */
export type Samples = Pick<Parts, 'samples' | 'intervals' | 'targets' | 'readRows'>;

export const ARRAY_NAMES = [
  'blocksByByte',
  'headers',
  'blocks',
  'samples',
  'intervals',
  'targets',
  'readRows',
] as const;

export function readRowCount(length: number, readShift: number): number {
  return (length >> readShift) + 1;
}

function writeHeaders(writer: ByteWriter, { blocksByByte, headers }: Parts): void {
  let at = 0;
  for (const [byte, count] of blocksByByte.entries()) {
    if (count > 0) writer.varint(count).u8(byte);
    for (let block = 0; block < count; block++, at += 2) {
      writer.varint(headers[at + 2] - headers[at]);
      if (block > 0) writer.varint(headers[at + 1] - headers[at - 1]);
    }
  }
}

function readHeaders(reader: ByteReader, length: number, blockCount: number): Pick<Parts, 'blocksByByte' | 'headers'> {
  const blocksByByte = new Uint32Array(BYTE_VALUES);
  const headers = new Uint32Array(2 * (blockCount + 1));
  let row = 1;
  for (let at = 0, previous = -1; at < 2 * blockCount; ) {
    const count = reader.varint(blockCount - at / 2);
    const byte = reader.u8();
    checkData(byte > previous && count > 0, 'the bytes of an r-index are out of order');
    previous = byte;
    blocksByByte[byte] = count;
    for (let block = 0, value = 0; block < count; block++) {
      headers[at++] = row;
      row += reader.varint(length + 1 - row);
      if (block > 0) value += reader.varint(length - value);
      headers[at++] = value;
    }
  }
  checkData(row === length + 1, 'the runs of an r-index do not cover its text');
  headers[2 * blockCount] = row;
  return { blocksByByte, headers };
}

/** The stored lists in order, whose numbers go up to `most`. */
function listsOf({ samples, intervals, targets, readRows }: Samples, most: number): List[] {
  return [
    { words: samples, first: 0, step: 2, ascending: true, most },
    { words: samples, first: 1, step: 2, ascending: false, most },
    { words: intervals, first: 0, step: 1, ascending: true, most },
    { words: targets, first: 0, step: 1, ascending: false, most },
    { words: readRows, first: 0, step: 1, ascending: false, most },
  ];
}

export function writeParts(writer: ByteWriter, parts: Parts, length: number): void {
  const { sampling, readShift, codeLengths } = parts.settings;
  writer.varint(sampling).u8(readShift);
  writeCodeLengths(writer, codeLengths);
  writer.varint(parts.blocks.length / BLOCK_WORDS).raw(parts.blocks);
  writeHeaders(writer, parts);
  writer
    .varint(parts.samples.length / 2)
    .varint(parts.targets.length)
    .varint(parts.readRows.length);
  for (const list of listsOf(parts, length)) writeList(writer, list);
}

export function* readParts(reader: ByteReader, length: number): Steps<Parts> {
  const sampling = reader.varint(LARGEST_SAMPLING);
  const readShift = reader.u8();
  checkData(sampling > 0 && readShift <= LARGEST_READ_SHIFT, 'the sampling of an r-index is out of range');
  const codeLengths = readCodeLengths(reader, RUN_SYMBOLS, LONGEST_RUN_CODE).slice();
  const blockCount = reader.varint(length);
  const blocks = reader.words(BLOCK_WORDS * blockCount);
  yield;
  const runs = readHeaders(reader, length, blockCount);

  const readCount = (): number => reader.varint(Math.min(length + 1, 8 * reader.remaining));
  const [sampleCount, intervalCount, readRows] = [readCount(), readCount(), readCount()];
  const readsFit = readRows === 0 || readRows === readRowCount(length, readShift);
  checkData(sampleCount > 0 && readsFit, 'the samples of an r-index do not fit its text');
  const lists = {
    samples: new Uint32Array(2 * sampleCount),
    intervals: new Uint32Array(2 * intervalCount),
    targets: new Uint32Array(intervalCount),
    readRows: new Uint32Array(readRows),
  };
  for (const list of listsOf(lists, length)) {
    yield;
    readList(reader, list);
  }
  return { settings: { sampling, readShift, codeLengths }, ...runs, blocks, ...lists };
}

/** Sets the encoder's kernel to work on a window: text to copy from, followed by text to code. */

import { KIB, MIB, totalLength } from '../../base/bytes';
import { type Heap, withScratch } from '../../wasm/heap';
import { ROW_BYTES } from './decoder-kernel/layout';
import { type PackEncoderExports, packEncoderKernel } from './encoder-kernel/compiled';
import type { Level, OnShare } from './layout';

const ROW_ENTRIES = ROW_BYTES / 4;
/** Up to this size, a window that is all new text is served by the hash chains alone. */
const CHAINED_BYTES = 64 * KIB;
/** A window more than this many times as long as the text to code is indexed more thinly, so adding stays quick. */
const THIN_RATIO = 8;
const MOST_THINNING = 15;
/** So is a window longer than this, so that the tables stay well within what a heap can hold. */
const MOST_DENSE_BYTES = 128 * MIB;

/** A table of distant matches. */
interface Table {
  keyLength: number;
  /** One key in this many is kept. */
  stride: number;
  /** Room for each key that is kept. */
  entries: number;
  /** It indexes the slots, anew for each block, rather than the earlier text. */
  ofSlots?: boolean;
}

/** In ascending order of their keys' length. */
const TABLES: Record<Level, readonly Table[]> = {
  fast: [
    { keyLength: 8, stride: 4, entries: 1 },
    { keyLength: 12, stride: 16, entries: 1, ofSlots: true },
    { keyLength: 32, stride: 4, entries: 1 },
  ],
  best: [
    { keyLength: 6, stride: 1, entries: 0.6 },
    { keyLength: 7, stride: 3, entries: 1, ofSlots: true },
    { keyLength: 12, stride: 2, entries: 1 },
    { keyLength: 24, stride: 8, entries: 1, ofSlots: true },
    { keyLength: 32, stride: 4, entries: 1 },
  ],
};

/** The numbers are addresses. */
export interface Encoding {
  kernel: PackEncoderExports;
  encoder: number;
  /** Of the text to code. */
  start: number;
  /** Where code is written. */
  out: number;
}

export interface WindowShape {
  /** Text that copies may come from. */
  earlier: readonly Uint8Array[];
  /** How much is to be coded, and how much of it goes into one code. */
  length: number;
  unitSize: number;
  /**
   * If given, the text is coded as blocks, each put at `start` in turn, with `count` slots of 2^`bits` bytes between
   * the earlier text and it. Otherwise it is laid out whole and coded as chunks.
   */
  slots?: { bits: number; count: number };
  level: Level;
}

export function startEncoding(heap: Heap, { earlier, length, unitSize, slots, level }: WindowShape): Encoding {
  const kernel = heap.use(packEncoderKernel);
  const { bits = 0, count = 0 } = slots ?? {};
  const earlierLength = totalLength(earlier);
  const slotsLength = count * 2 ** bits;
  const windowLength = earlierLength + slotsLength + (slots ? unitSize : length);
  const window = heap.reserve(windowLength);
  let earlierEnd = window;
  for (const part of earlier) {
    heap.bytes.set(part, earlierEnd);
    earlierEnd += part.length;
  }
  const start = earlierEnd + slotsLength;
  const largest = Math.min(unitSize, length);
  const encoder = heap.reserve(kernel.encoderBytes(largest));
  kernel.startEncoder(encoder, window, windowLength, slots ? start : 0, bits, count, level === 'best');

  const distant = earlierLength > 0 || (!slots && length > Math.min(CHAINED_BYTES, unitSize));
  const indexedLength = distant ? windowLength - slotsLength : 0;
  const dense = Math.min(MOST_DENSE_BYTES, THIN_RATIO * Math.max(length, 8 * KIB));
  const thinning = Math.min(MOST_THINNING, Math.ceil(indexedLength / dense));
  for (const { keyLength, stride, entries, ofSlots = false } of TABLES[level]) {
    const [bytes, step] = ofSlots ? [slotsLength, stride] : [indexedLength, stride * thinning];
    if (bytes === 0) continue;
    const rows = Math.ceil((entries * bytes) / (step * ROW_ENTRIES));
    kernel.useTable(encoder, heap.alloc(rows * ROW_BYTES), rows, keyLength, step, ofSlots);
  }
  kernel.indexWindow(encoder, earlierEnd);
  return { kernel, encoder, start, out: heap.reserve(kernel.outputBytes(largest)) };
}

/** Codes text as chunks that may copy from all that precedes them. A chunk that does not shrink is left as it is. */
export function encodeChunks(
  earlier: readonly Uint8Array[],
  text: Uint8Array,
  chunkSize: number,
  level: Level,
  onShare?: OnShare,
): Uint8Array[] {
  return withScratch((heap) => {
    const shape = { earlier, length: text.length, unitSize: chunkSize, level };
    const { kernel, encoder, start, out } = startEncoding(heap, shape);
    heap.bytes.set(text, start);
    const chunks: Uint8Array[] = [];
    for (let at = 0; at < text.length; at += chunkSize) {
      const length = Math.min(chunkSize, text.length - at);
      const size = kernel.encodeChunk(encoder, start + at, length, out);
      chunks.push(heap.u8(size < length ? out : start + at, size).slice());
      onShare?.((at + length) / text.length);
    }
    return chunks;
  });
}

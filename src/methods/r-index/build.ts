/**
 * Builds the parts of an r-index in about 5.4n bytes: the text, its suffix array, and three bit sets. Samples are
 * taken first; then the BWT replaces the text, and the runs are coded where the suffix array was.
 */

import { BYTE_VALUES } from '../../coding/alphabet';
import { widthOf } from '../../coding/bits';
import { codeLengths, encodingTable } from '../../coding/prefix-code';
import { suffixArrayOnHeap } from '../../suffix/suffix-array';
import type { Heap } from '../../wasm/heap';
import { rIndexBuildKernel } from './build-kernel/compiled';
import * as layout from './kernel/layout';
import {
  BLOCK_WORDS,
  LONGEST_RUN_CODE,
  type Parts,
  RUN_SYMBOLS,
  readRowCount,
  type Samples,
  type Settings,
} from './parts';

/** Reading starts from a sample every this many times `sampling` positions, or rather the next power of two. */
const READ_FACTOR = 8;
/** Where runs are longer than `sampling`, those samples thin out with them, but only to this far apart. */
const SPARSEST_READS = 2 ** 12;

type Sampled = Samples & Pick<Settings, 'sampling' | 'readShift'>;

/** The results are copies. */
export function takeSamples(
  heap: Heap,
  text: number,
  sa: number,
  n: number,
  sampling: number,
  searchOnly: boolean,
): Sampled {
  const kernel = heap.use(rIndexBuildKernel);
  const bitSet = (): number => heap.alloc(Math.ceil((n + 1) / 8));
  const [endRows, endPositions, kept] = [bitSet(), bitSet(), bitSet()];
  kernel.markRunEnds(text, sa, n, heap.alloc(4 * BYTE_VALUES), endRows, endPositions);
  const chosen = heap.alloc(layout.CHOSEN_BYTES);
  kernel.chooseSamples(endPositions, n, sampling, kept, chosen);
  const [sampleCount, intervalCount] = [layout.CHOSEN_SAMPLES, layout.CHOSEN_INTERVALS].map(
    (field) => heap.u32(chosen + field, 1)[0],
  );

  const readGap = Math.max(READ_FACTOR * sampling, Math.min(SPARSEST_READS, n / sampleCount));
  const readShift = widthOf(Math.floor(readGap) - 1);
  const readCount = searchOnly ? 0 : readRowCount(n, readShift);
  const readRows = searchOnly ? 0 : heap.reserve(4 * readCount);
  const samples = heap.reserve(8 * sampleCount);
  const intervals = heap.reserve(8 * intervalCount);
  const targets = heap.reserve(4 * intervalCount);
  kernel.collectSamples(sa, n, sampling, endRows, endPositions, kept, samples, intervals, readRows, readShift);
  // As 64-bit numbers the pairs sort by their second word.
  new BigUint64Array(heap.bytes.buffer, intervals, intervalCount).sort();
  kernel.resolveIntervals(intervals, intervalCount, endPositions, targets);
  return {
    samples: heap.u32(samples, 2 * sampleCount).slice(),
    intervals: heap.u32(intervals, 2 * intervalCount).slice(),
    targets: heap.u32(targets, intervalCount).slice(),
    readRows: heap.u32(readRows, readCount).slice(),
    sampling,
    readShift,
  };
}

/** Completes the parts. Those that it adds are views of the heap. */
export function codeRuns(heap: Heap, bwt: number, n: number, sentinelRow: number, sampled: Sampled): Parts {
  const { sampling, readShift, ...samples } = sampled;
  const kernel = heap.use(rIndexBuildKernel);
  const newCursors = (): number => heap.alloc(layout.CURSOR_BYTES * BYTE_VALUES);
  const counts = heap.alloc(4 * RUN_SYMBOLS);
  kernel.countRuns(bwt, n, sentinelRow, newCursors(), counts, 0, n);
  const lengths = codeLengths(heap.u32(counts, RUN_SYMBOLS), LONGEST_RUN_CODE);
  const codes = heap.put(encodingTable(lengths));

  // A dry run gives each byte's rows and blocks, and so where its cursor starts.
  const cursors = newCursors();
  kernel.codeRuns(bwt, n, sentinelRow, cursors, codes, 0, 0, 0, n);
  const blocksByByte = new Uint32Array(BYTE_VALUES);
  let blockCount = 0;
  for (let byte = 0, row = 1; byte < BYTE_VALUES; byte++) {
    const cursor = heap.u32(cursors + layout.CURSOR_BYTES * byte, layout.CURSOR_BYTES / 4);
    const rows = cursor[layout.CURSOR_ROW / 4];
    blocksByByte[byte] = cursor[layout.CURSOR_BLOCK / 4];
    cursor.fill(0);
    cursor[layout.CURSOR_ROW / 4] = row;
    cursor[layout.CURSOR_BLOCK / 4] = blockCount;
    row += rows;
    blockCount += blocksByByte[byte];
  }

  const headersAt = heap.alloc(8 * (blockCount + 1));
  const blocks = heap.alloc(4 * BLOCK_WORDS * blockCount);
  kernel.codeRuns(bwt, n, sentinelRow, cursors, codes, headersAt, blocks, 0, n);
  const headers = heap.u32(headersAt, 2 * (blockCount + 1));
  headers[2 * blockCount] = n + 1;
  const settings = { sampling, readShift, codeLengths: lengths };
  return { settings, ...samples, blocksByByte, headers, blocks: heap.u32(blocks, BLOCK_WORDS * blockCount) };
}

/** Some of the parts are views of `heap`, valid until it next allocates. */
export function buildParts(heap: Heap, bytes: Uint8Array, sampling: number, searchOnly: boolean): Parts {
  const n = bytes.length;
  const text = heap.put(bytes);
  const { sampled, sentinelRow } = heap.scope(() => {
    const sa = suffixArrayOnHeap(heap, text, n);
    const taken = heap.scope(() => takeSamples(heap, text, sa, n, sampling, searchOnly));
    return { sampled: taken, sentinelRow: heap.use(rIndexBuildKernel).replaceByBwt(text, sa, n) };
  });
  return codeRuns(heap, text, n, sentinelRow, sampled);
}

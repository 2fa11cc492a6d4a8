/** The start that the quick parses share: the text on a heap, its suffix array, and each position's two best sources. */
import { MIB } from '../../base/bytes';
import { LzindexError } from '../../base/errors';
import { suffixArrayOnHeap } from '../../suffix/suffix-array';
import type { Heap } from '../../wasm/heap';
import { type Lz77Exports, lz77Kernel } from './kernel/compiled';

/** The parse takes 13 bytes for each, of the 4 GiB that WebAssembly has. */
const MOST_BYTES = 256 * MIB;

export function checkLz77Length(length: number, most = MOST_BYTES): void {
  if (length > most) throw new LzindexError('LIMIT', `an LZ77 parse covers at most ${most} bytes, not ${length}`);
}

export interface Sorted {
  kernel: Lz77Exports;
  text: number;
  suffixes: number;
}

export function sortOnHeap(heap: Heap, bytes: Uint8Array): Sorted {
  checkLz77Length(bytes.length);
  const text = heap.put(bytes);
  return { kernel: heap.use(lz77Kernel), text, suffixes: suffixArrayOnHeap(heap, text, bytes.length) };
}

/** Spoils the suffix array. The results are views of the heap. */
export function parseBySmallerValues(
  heap: Heap,
  { kernel, text, suffixes }: Sorted,
  length: number,
  triples: boolean,
): { distances: Uint32Array; lengths: Uint32Array } {
  const neighbours = heap.reserve(8 * length);
  kernel.findSmallerValues(suffixes, length, neighbours);
  const count = kernel.parseGreedily(text, length, neighbours, suffixes, Number(triples));
  return { distances: heap.u32(neighbours, count), lengths: heap.u32(suffixes, count) };
}

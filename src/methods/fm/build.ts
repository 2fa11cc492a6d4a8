/** Makes the stored parts of an FM-index. The peak is the text, its suffix array and the samples: about 5.2n bytes. */

import { runSteps } from '../../base/steps';
import { BYTE_VALUES } from '../../coding/alphabet';
import { suffixArrayOnHeap } from '../../suffix/suffix-array';
import type { Heap } from '../../wasm/heap';
import { fmBuildKernel } from './build-kernel/compiled';
import type { Parts } from './parts';
import { allocateSamples, TreeWriter } from './tree-writer';

export function countBytes(heap: Heap, text: number, length: number): Uint32Array {
  return heap.scope(() => {
    const counters = heap.alloc(4 * BYTE_VALUES);
    heap.use(fmBuildKernel).countBytes(text, length, counters);
    return heap.u32(counters, BYTE_VALUES).slice();
  });
}

/** The sections are views of the heap. */
export function buildParts(heap: Heap, text: Uint8Array, sampling: number, compact: boolean): Parts {
  const { length } = text;
  const kernel = heap.use(fmBuildKernel);
  // The text gives way to the last column.
  const column = heap.put(text);
  const counts = countBytes(heap, column, length);
  const { samples, marks } = allocateSamples(heap, length, sampling);
  const sentinelRow = heap.scope(() => {
    const suffixes = suffixArrayOnHeap(heap, column, length);
    marks.bytes = kernel.takeSamples(suffixes, length, sampling, samples.address, marks.address, marks.bytes);
    return kernel.replaceByBwt(column, suffixes, length);
  });
  const writer = new TreeWriter(heap, kernel, { length, sampling, sentinelRow, counts }, compact);
  writer.add(column, length);
  return runSteps(writer.finish(marks, samples));
}

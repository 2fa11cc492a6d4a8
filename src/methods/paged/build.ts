/**
 * Builds the pages of an index. Where the choice is open, both indexes come from one suffix array and the smaller is
 * kept. The peak is the text, its suffix array and the samples: about 5.2n bytes, or 5.6n with an r-index.
 */

import { totalLength } from '../../base/bytes';
import { checkArgument, checkInteger } from '../../base/errors';
import type { SectionData } from '../../base/section';
import { suffixArrayOnHeap } from '../../suffix/suffix-array';
import { withScratch } from '../../wasm/heap';
import { countBytes } from '../fm/build';
import { fmBuildKernel } from '../fm/build-kernel/compiled';
import { fourLettersOf } from '../fm/dna-share';
import { FmPageWriter } from '../fm/paged/writer';
import { DEFAULT_SAMPLING, MOST_SAMPLING } from '../fm/parts';
import { codeRuns, takeSamples } from '../r-index/build';
import { rIndexMayBeSmaller } from '../r-index/estimate';
import { writeRIndexPages } from '../r-index/paged/format';
import { USUAL_SAMPLING } from '../r-index/parts';
import { checkIndexLength } from '../text-index';
import type { PagedMethodName } from './structure';

export interface PagedOptions {
  /** By default, whichever is smaller. */
  method?: PagedMethodName;
  sampling?: number;
  /** Whether an FM-index is entropy-compressed when it is loaded whole. By default all but DNA is. */
  compact?: boolean;
  /** The index is a store too: it has the rows from which reading starts. */
  readable?: boolean;
  /** Lowers the rows of a page to about this many, so that tests cross every border. */
  blockSize?: number;
}

/** The text must not be empty. */
export function buildPagedIndex(text: Uint8Array, options: PagedOptions): SectionData & { method: PagedMethodName } {
  const { method, sampling, compact, readable = false, blockSize } = options;
  const { length } = text;
  checkIndexLength(length);
  checkInteger(sampling ?? 1, 'sampling', 1, MOST_SAMPLING);
  checkArgument(compact === undefined || typeof compact === 'boolean', 'compact must be true or false');
  const wantsRuns = method ? method === 'r-index' : rIndexMayBeSmaller(text);
  const runSampling = sampling ?? USUAL_SAMPLING;
  return withScratch((heap) => {
    // The text gives way to the last column.
    const column = heap.put(text);
    heap.u8(column, length).reverse();
    const counts = countBytes(heap, column, length);
    const settings = {
      length,
      counts,
      sampling: sampling ?? DEFAULT_SAMPLING,
      compact: compact ?? !fourLettersOf(counts),
    };
    const fm = method === 'r-index' ? undefined : new FmPageWriter(heap, settings, readable, blockSize);
    const { runSamples, sentinelRow } = heap.scope(() => {
      const suffixes = suffixArrayOnHeap(heap, column, length);
      const taken = wantsRuns && heap.scope(() => takeSamples(heap, column, suffixes, length, runSampling, !readable));
      fm?.takeSamples(column, suffixes);
      return { runSamples: taken, sentinelRow: heap.use(fmBuildKernel).replaceByBwt(column, suffixes, length) };
    });
    const built: (SectionData & { method: PagedMethodName })[] = [];
    if (fm) built.push({ method: 'fm', ...fm.finish(column, sentinelRow) });
    if (runSamples) {
      const parts = codeRuns(heap, column, length, sentinelRow, runSamples);
      built.push({ method: 'r-index', ...writeRIndexPages(parts, counts, length, blockSize) });
    }
    const sizeOf = ({ meta, pages }: SectionData): number => meta.length + totalLength(pages);
    return built.sort((a, b) => sizeOf(a) - sizeOf(b))[0];
  });
}

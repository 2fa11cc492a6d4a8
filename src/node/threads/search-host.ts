/** What Node adds to a search: threads, whose code is loaded only when one is wanted. */
import type { Contents } from '../../archive/contents';
import type { SearchHost } from '../../archive/queries/run-options';
import type { ByteSource } from '../../archive/sources/byte-source';
import type { StartThreads } from '../../search/run/threads';
import type { Helper } from './search-threads';

/** Each holds its own references and blocks, and beyond this many the thread that gathers the results is the limit. */
const MOST_THREADS = 16;

/** A symbol, as a user's own source may have any other property. */
export const DESCRIPTOR = /* @__PURE__ */ Symbol('descriptor');

/** Other threads read an open file by its descriptor, and ask this one for the bytes of any other source. */
export interface FileSource extends ByteSource {
  readonly [DESCRIPTOR]?: number;
}

/** One for each open archive. */
export class SearchThreads implements SearchHost {
  /** For each of its states that is open. */
  private readonly helpers = new Map<Contents, Helper[]>();

  async startThreads(contents: Contents, threads: number | undefined, until: AbortSignal): ReturnType<StartThreads> {
    const count = threads ?? Math.min(MOST_THREADS, (await import('node:os')).availableParallelism());
    if (count < 2) return [];
    const { useHelpers } = await import('./search-threads');
    if (until.aborted) return [];
    if (!this.helpers.has(contents)) {
      contents.onClose.push(() => {
        for (const helper of this.helpers.get(contents) ?? []) helper.stop();
        this.helpers.delete(contents);
      });
    }
    const helpers = this.helpers.get(contents)?.filter(({ ended }) => !ended) ?? [];
    this.helpers.set(contents, helpers);
    return useHelpers(helpers, contents, (contents.container.source as FileSource)[DESCRIPTOR], count - 1, until);
  }
}

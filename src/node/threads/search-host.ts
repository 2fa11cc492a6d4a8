/** What Node adds to a search: threads, whose code is loaded only when one is wanted. */
import type { SearchHost } from '../../archive/queries/scope';
import type { ByteSource } from '../../archive/sources/byte-source';

/** Each holds its own references and blocks, and beyond this many the thread that gathers the results is the limit. */
const MOST_THREADS = 16;

/** `descriptorOf` gives the file that a source reads, if it is one. */
export function searchHost(descriptorOf: (source: ByteSource) => number | undefined): SearchHost {
  return {
    async startThreads(contents, threads, until) {
      const count = threads ?? Math.min(MOST_THREADS, (await import('node:os')).availableParallelism());
      return count > 1
        ? (await import('./search-threads')).threadsOf(
            contents,
            descriptorOf(contents.container.source),
            count - 1,
            until,
          )
        : [];
    },
  };
}

/** Turns the options of a public query into what the search layer takes. */
import { checkInteger } from '../../base/errors';
import type { RunOptions } from '../../search/run/options';
import type { StartThreads } from '../../search/run/threads';
import type { Contents } from '../contents';
import type { QueryOptions } from '../search-types';
import type { LineFiles } from './line-files';
import { Selection } from './selection';
import type { Warn } from './warnings';

/** What the runtime adds to a search. */
export interface SearchHost {
  /** `threads` counts this one too. */
  startThreads(contents: Contents, threads: number | undefined, until: AbortSignal): ReturnType<StartThreads>;
}

/** One call of a query: what it runs on, and its options with the signal that ends the call. */
export interface Asked<Options extends QueryOptions> {
  contents: Contents;
  host: SearchHost | undefined;
  warn: Warn;
  options: Options;
}

export async function runOptionsOf<Options extends QueryOptions>(
  { contents, host, warn, options }: Asked<Options>,
  lineFiles?: LineFiles,
): Promise<Omit<Options, 'onProgress'> & RunOptions & { selection: Selection }> {
  const { onProgress, threads } = options;
  checkInteger(threads ?? 1, 'threads', 1);
  return {
    ...options,
    selection: await Selection.of(contents, options, warn, lineFiles),
    onProgress: onProgress && ((done: number, total: number) => onProgress({ done, total })),
    local: !contents.container.remote,
    startThreads: host && ((until) => host.startThreads(contents, threads, until)),
  };
}

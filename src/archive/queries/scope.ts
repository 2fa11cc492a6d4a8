/** Turns the options of a public query into what the search layer takes. */
import { checkInteger } from '../../base/errors';
import type { StartThreads } from '../../search/jobs/remote';
import type { Scope } from '../../search/scope';
import type { Contents } from '../contents';
import type { QueryOptions } from '../search-types';
import { Selection } from './selection';
import type { Warn } from './warnings';

/** What the runtime adds to a search. */
export interface SearchHost {
  /** `threads` counts this one too. */
  startThreads(contents: Contents, threads: number | undefined, until: AbortSignal): ReturnType<StartThreads>;
}

/** What a query runs on. */
export interface Setting {
  contents: Contents;
  host: SearchHost | undefined;
  warn: Warn;
}

export async function scopeOf<Options extends QueryOptions>(
  { contents, host, warn }: Setting,
  options: Options,
  given?: Selection,
): Promise<Omit<Options, 'onProgress'> & Scope> {
  const { onProgress, threads } = options;
  checkInteger(threads ?? 1, 'threads', 1);
  const selection = given ?? (await Selection.of(contents, options, warn));
  return {
    ...options,
    onProgress: onProgress && ((done: number, total: number) => onProgress({ done, total })),
    excludedIn: selection.narrows ? (start, end) => selection.excludedIn(start, end) : undefined,
    local: !contents.container.remote,
    startThreads: host && ((until) => host.startThreads(contents, threads, until)),
  };
}

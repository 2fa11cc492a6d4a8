/** Turns the options of a public query into what the search layer takes. */
import { checkInteger } from '../../base/errors';
import type { StartThreads } from '../../search/jobs/remote';
import type { Scope } from '../../search/scope';
import type { Contents } from '../contents';
import type { QueryOptions } from '../search-types';
import type { NameTest } from './globs';

/** What the runtime adds to a search. */
export interface SearchHost {
  /** `threads` counts this one too. */
  startThreads(contents: Contents, threads: number | undefined, until: AbortSignal): ReturnType<StartThreads>;
}

export async function nameTestFor({ glob }: QueryOptions): Promise<NameTest | undefined> {
  return glob === undefined || (Array.isArray(glob) && glob.length === 0)
    ? undefined
    : (await import('./globs')).nameTestOf(glob);
}

/** `isExcluded` takes the place of the options' globs. */
export async function scopeOf<Options extends QueryOptions>(
  contents: Contents,
  host: SearchHost | undefined,
  options: Options,
  isExcluded?: (name: string, document: number) => boolean,
): Promise<Omit<Options, 'onProgress'> & Scope> {
  const { onProgress, threads } = options;
  checkInteger(threads ?? 1, 'threads', 1);
  const fits = isExcluded ? undefined : await nameTestFor(options);
  const excludes = isExcluded ?? (fits && ((name: string) => !fits(name)));
  return {
    ...options,
    onProgress: onProgress && ((done: number, total: number) => onProgress({ done, total })),
    excludedIn:
      excludes && (async (start, end) => (await import('./globs')).excludedIn(contents, start, end, excludes)),
    local: !contents.container.remote,
    startThreads: host && ((until) => host.startThreads(contents, threads, until)),
  };
}

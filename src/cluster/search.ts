/** Counting and locating on the workers. The shards are shared out, and the patterns too when shards are few. */
import type { Contents } from '../archive/contents';
import { Selection } from '../archive/queries/selection';
import { LOCATE_OPTIONS, SEARCH_OPTIONS } from '../archive/search-options';
import type { Hit, LocateOptions, SearchOptions } from '../archive/types';
import { type Text, toPatterns } from '../base/bytes';
import { checkInteger } from '../base/errors';
import { checkOptions, warnThrough } from '../base/options';
import { openInNode } from '../node/files/file-source';
import { fingerprintOf, resultOfSearch, type SearchJob, storedHits } from '../node/steps/search-steps';
import { Coordinator } from './coordinator';
import { CLUSTER_OPTIONS, type ClusterOptions } from './redis';
import { toSharedPath } from './shared-folder';

const JOBS_PER_WORKER = 2;

/** Consecutive patterns, and the jobs that search for them, in the order of their shards. */
interface Share {
  firstPattern: number;
  patternCount: number;
  jobs: number[];
}

/** Cuts 0 to `length` into at most `parts` ranges. */
function ranges(length: number, parts: number): [number, number][] {
  const count = Math.min(length, parts);
  return Array.from({ length: count }, (_, i) => [
    Math.floor((i * length) / count),
    Math.floor(((i + 1) * length) / count),
  ]);
}

/** All that a local search takes and that can be sent. A worker stands for one core, unless `threads` says otherwise. */
function optionsOfJob(query: SearchJob['query'], options: LocateOptions): LocateOptions {
  const known = query === 'count' ? SEARCH_OPTIONS : LOCATE_OPTIONS;
  const sent = Object.entries(options).filter(
    ([key, value]) =>
      Object.hasOwn(known, key) && key !== 'signal' && key !== 'patternNames' && typeof value !== 'function',
  );
  return { ...Object.fromEntries(sent), threads: options.threads ?? 1 };
}

/** Runs the jobs, then yields what `gather` makes of their results. */
async function* fanOut<Row>(
  query: SearchJob['query'],
  path: string,
  patterns: readonly Text[],
  options: LocateOptions & ClusterOptions,
  gather: (share: Share, coordinator: Coordinator, contents: Contents) => AsyncIterable<Row> | Iterable<Row>,
): AsyncIterable<Row> {
  const all = toPatterns(patterns);
  const archive = await openInNode(path);
  let coordinator: Coordinator | undefined;
  try {
    const { contents } = archive;
    const warn = (message: string): void => warnThrough(options.onWarning, message);
    const { patternWarnings } = await import('../search/index');
    for (const warning of await patternWarnings(contents.text, all, options)) warn(warning);
    await Selection.of(contents, options, warn);
    coordinator = await Coordinator.start(options);
    const shared = toSharedPath(coordinator.root, path);
    const wanted = JOBS_PER_WORKER * (await coordinator.workers());
    const groups = ranges(contents.text.shards.length, wanted);
    const shares: Share[] = [];
    let total = 0;
    for (const [from, to] of ranges(all.length, Math.ceil(wanted / Math.max(1, groups.length)))) {
      const file = `patterns-${from}`;
      await coordinator.folder.write(file, all.slice(from, to));
      const jobs: number[] = [];
      for (const shards of groups) {
        const searching = { ...optionsOfJob(query, options), shards };
        const job: SearchJob = { query, patterns: file, options: searching, fingerprint: fingerprintOf(contents) };
        await coordinator.folder.write(`job-${total}`, job);
        await coordinator.submit(total, shared);
        jobs.push(total++);
      }
      shares.push({ firstPattern: from, patternCount: to - from, jobs });
    }
    await coordinator.settle(0, (job) => options.onProgress?.({ done: job + 1, total }));
    for (const share of shares) yield* gather(share, coordinator, contents);
  } finally {
    await coordinator?.close();
    await archive.close();
  }
}

/** As `archive.countMany`, for an archive that lies in the shared folder. */
export async function countOnCluster(
  path: string,
  patterns: readonly Text[],
  options: SearchOptions & ClusterOptions,
): Promise<number[]> {
  checkOptions('countOnCluster', options, { ...SEARCH_OPTIONS, ...CLUSTER_OPTIONS });
  const sums = fanOut('count', path, patterns, options, ({ patternCount, jobs }, { folder }) => {
    const counts = new Array<number>(patternCount).fill(0);
    for (const job of jobs) for (const [i, count] of resultOfSearch(folder, job).counts.entries()) counts[i] += count;
    return [counts];
  });
  const counts: number[][] = [];
  for await (const some of sums) counts.push(some);
  return counts.flat();
}

/** As `archive.locateMany`, for an archive that lies in the shared folder. */
export function locateOnCluster(
  path: string,
  patterns: readonly Text[],
  options: LocateOptions & ClusterOptions,
): AsyncIterable<Hit> {
  checkOptions('locateOnCluster', options, { ...LOCATE_OPTIONS, ...CLUSTER_OPTIONS });
  const { limit = Infinity } = options;
  if (limit !== Infinity) checkInteger(limit, 'limit', 0);
  return fanOut('locate', path, patterns, options, async function* (share, { folder }, { directory }) {
    const cursors = share.jobs.map((job) => storedHits(folder, job)).map((hits) => ({ hits, next: hits.next() }));
    let named = { number: -1, name: '' };
    for (let pattern = 0; pattern < share.patternCount; pattern++) {
      let given = 0;
      for (const cursor of cursors) {
        for (; !cursor.next.done && cursor.next.value.pattern === pattern; cursor.next = cursor.hits.next()) {
          const hit = cursor.next.value;
          if (given++ >= limit) continue;
          if (hit.document !== named.number) named = await directory.describe(hit.document);
          yield { name: named.name, ...hit, pattern: share.firstPattern + pattern };
        }
      }
    }
  });
}

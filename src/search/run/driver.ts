/**
 * The one driver of queries. It visits each shard, lets the cheapest strategy search that, adds the matches that cross
 * the cut to the next shard, and gives the results of all threads in order.
 */

import { lazy } from '../../base/lazy-cache';
import { Pace } from '../../base/pace';
import { type Corpus, documentAt, type ShardInfo, textLengthOf } from '../../corpus/corpus';
import type { PreparedQuery } from '../query/query';
import { sizesOf } from '../sizes';
import { cheapest, runCheapest } from '../strategies/cheapest';
import { makeStrategies } from '../strategies/strategies';
import type { Strategy } from '../strategies/strategy';
import type { RunOptions } from './options';
import type { Quota } from './quota';
import { Schedule, type ShardWork } from './schedule';
import { type Run, Visit, type Work } from './visit';

/** Strategies find the matches within a shard. This adds those that start in it and end in a later one. */
async function addWorkAtCut(
  work: Work[],
  query: PreparedQuery,
  visit: Visit,
  mayCross: () => Promise<boolean>,
): Promise<void> {
  const { corpus, shard, end: cut } = visit;
  const last = work.at(-1);
  const job = last && 'job' in last && last.job.query === query && !last.job.subtract ? last.job : undefined;
  const scanned = job?.ranges.at(-1);
  if (scanned?.end !== cut && !(await mayCross())) return;
  const { start: documentStart, end: limit } = await documentAt(corpus, cut - 1);
  const floor = Math.max(shard.start, documentStart);
  // A scan that comes up to the cut just runs on, and its thread alone decodes what lies there.
  if (job && scanned?.end === cut && scanned.start <= floor) {
    job.ranges = job.ranges.with(-1, { ...scanned, limit });
    return;
  }
  await visit.select();
  if ((visit.hidden.at(-1)?.end ?? 0) >= cut) return;
  const ranges = [{ start: await visit.startBefore(query, cut - 1, floor), end: cut, limit, endsAfter: cut }];
  work.push(visit.workOf(query, { shard: visit.number, ranges }));
}

async function workOf(strategies: readonly Strategy[], query: PreparedQuery, visit: Visit): Promise<Work[]> {
  const { corpus, shard, pace } = visit;
  if (!cheapest(strategies, query, visit).strategy.narrowsFirst) await visit.select();
  if (visit.hiddenBytes === shard.length) return [];
  const mayCross = lazy(() => query.mayCross(corpus, { ...visit.whole, limit: textLengthOf(corpus) }));
  // A remote source is asked for the shard's edges along with its index, which saves a round.
  if (shard.continues && shard.indexed && !visit.options.local) mayCross().catch(() => {});
  const work = await runCheapest(strategies, query, visit);
  if (shard.continues) await addWorkAtCut(work, query, visit, mayCross);
  // Another thread would have to load an index that is the store.
  return work.map((one) =>
    'job' in one && (shard.storeIsIndex || !one.job.query.spec)
      ? { run: () => one.job.query.scan(corpus, one.job, pace) }
      : one,
  );
}

/** Each result comes with the visit that it is from. `queryFor` is asked anew for each shard, and may leave one out. */
export function runQuery<Result extends object>(
  corpus: Corpus,
  queryFor: (shard: ShardInfo) => PreparedQuery<Result> | undefined,
  options: RunOptions,
  quota?: Quota,
): AsyncIterable<[Visit, Result]> {
  const run: Run = { corpus, options, sizes: sizesOf(options), pace: new Pace({ signal: options.signal }), quota };
  const strategies = makeStrategies();
  const [first, end] = options.shards ?? [0, Infinity];
  const shards: ShardWork[] = [];
  for (let number = Math.max(0, first); number < Math.min(end, corpus.shards.length); number++) {
    const visit = new Visit(run, number);
    shards.push({
      visit,
      isHeavy() {
        const query = queryFor(visit.shard);
        return !!query && !!cheapest(strategies, query, visit).strategy.isHeavy?.(query, visit);
      },
      async plan() {
        const query = queryFor(visit.shard);
        return query ? workOf(strategies, query, visit) : [];
      },
    });
  }
  // Each strategy gives the results of the query that it is given.
  return new Schedule(run, shards).results() as AsyncIterable<[Visit, Result]>;
}

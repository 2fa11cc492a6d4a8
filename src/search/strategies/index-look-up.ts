/** Counts and locates exact probes in the shard's full-text index. Patterns with too many hits are passed on. */
import { counted } from '../../base/figures';
import type { ShardIndex } from '../../corpus/shard-index';
import { type HitList, keysOf, sortedTogether } from '../query/strings/hit-list';
import { byPattern, type Probe } from '../query/strings/probes';
import { isStringQuery, type StringQuery } from '../query/strings/query';
import type { Visit, Work } from '../run/visit';
import { type IndexUse, nameOfIndex, openIndex, planLookUps } from './index-use';
import type { Fallback, Strategy } from './strategy';

/** An index gives a pattern's hits all at once, so no more than this many calls' worth. */
const MOST_CALLS_IN_ONE = 16;

/** The probes of one pattern, with how many hits they have in all, and how many of each are wanted. */
interface Wanted {
  group: Probe[];
  hits: number;
  limit: number;
}

async function* locate({ sizes, options }: Visit, index: ShardIndex, wanted: Wanted[]): AsyncIterable<HitList> {
  for (let from = 0, to = 0; from < wanted.length; from = to) {
    const { limit } = wanted[from];
    let hits = wanted[to++].hits;
    while (wanted[to]?.limit === limit && (hits += wanted[to].hits) <= sizes.hitsPerCall) to++;
    const groups = wanted.slice(from, to).map(({ group }) => group);
    const found = await index.find(
      groups.flat().map(({ bytes }) => bytes),
      limit,
      options.signal,
    );
    let next = 0;
    for (const group of groups) {
      yield {
        pattern: group[0].pattern,
        keys: sortedTogether(group.map(({ strand }) => keysOf(found[next++], strand))),
      };
    }
  }
}

function planOf({ probes, bytes }: StringQuery, visit: Visit): IndexUse {
  return planLookUps(visit, probes.length, bytes);
}

async function run(query: StringQuery, visit: Visit, fallback: () => Fallback): Promise<Work[]> {
  const { shard, options, hiddenBytes, quota, sizes } = visit;
  const { probes } = query;
  const use = planOf(query, visit);
  const index = await openIndex(visit, use);
  // If some of the hits may be dropped later, the first few would not do.
  const limitOf = (probe: Probe): number =>
    !quota || hiddenBytes > 0 || query.mayJoinDocuments(probe, shard) ? Infinity : quota.wanted(probe.pattern);
  const most = quota ? probes.reduce((max, probe) => Math.max(max, limitOf(probe)), 0) : Infinity;
  const counts = await index.count(
    probes.map(({ bytes }) => bytes),
    options.signal,
    most,
  );
  const total = counts.reduce((sum, count) => sum + count, 0);
  visit.note(() => `${nameOfIndex(index)}, counts ${most === Infinity ? '' : 'at least '}${counted(total, 'hit')}`);
  if (total === 0) return [];

  const work: Work[] = [];
  const [countable, others] = query.split(shard);
  const subtracting = visit.lessHiddenMicros(query);
  const takesCounts =
    countable.probes.length > 0 &&
    (subtracting === 0 || subtracting < Math.min(total * use.hitMicros, fallback().micros));
  const listed = new Set((takesCounts ? others : query).probes.map(({ pattern }) => pattern));
  if (takesCounts) {
    const sums = new Float64Array(probes[probes.length - 1].pattern + 1);
    for (const [i, { pattern }] of probes.entries()) if (!listed.has(pattern)) sums[pattern] += counts[i];
    work.push({ run: () => [{ counts: sums }] });
    const occurring = hiddenBytes > 0 ? countable.only(({ pattern }) => sums[pattern] > 0) : undefined;
    if (occurring?.probes.length) work.push(...visit.lessHidden(occurring));
  }
  if (listed.size === 0) return work;

  let next = 0;
  const all = byPattern(probes)
    .map((group): Wanted => {
      const limit = Math.max(...group.map(limitOf));
      return { group, limit, hits: group.reduce((sum) => sum + Math.min(counts[next++], limit), 0) };
    })
    .filter(({ group, hits }) => hits > 0 && listed.has(group[0].pattern));
  const otherwise = fallback();
  const affordable = otherwise.micros / use.hitMicros;
  // One pass over the store serves all the patterns that are left to it.
  const allHits = all.reduce((sum, { hits }) => sum + hits, 0);
  const mostHits = allHits > 2 * affordable ? 0 : Math.min(affordable, MOST_CALLS_IN_ONE * sizes.hitsPerCall);
  const wanted = all.filter(({ hits }) => hits <= mostHits);
  const left = new Set(all.filter(({ hits }) => hits > mostHits).map(({ group }) => group[0].pattern));
  if (wanted.length > 0) {
    visit.note(() => 'locates them there');
    work.push({ run: () => locate(visit, index, wanted) });
  }
  return left.size > 0 ? [...work, ...(await otherwise.run(query.only(({ pattern }) => left.has(pattern))))] : work;
}

export const indexLookUp: Strategy<StringQuery> = {
  name: 'index',
  serves: isStringQuery,
  estimate: (query, visit) => (query.matching === 'exact' ? planOf(query, visit).micros : Infinity),
  isHeavy: (query, visit) => planOf(query, visit).whole,
  run,
};

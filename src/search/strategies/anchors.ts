/** Lets another strategy find strings of which every match holds one, and scans only the text round their hits. */

import type { Span } from '../../corpus/corpus';
import type { ScanRange } from '../../corpus/spans';
import { SCATTERED_BLOCK_MICROS } from '../costs';
import type { PreparedQuery } from '../query/query';
import { isHitList, startOf } from '../query/strings/hit-list';
import { StringQuery } from '../query/strings/query';
import { Visit, type Work } from '../run/visit';
import { cheapest } from './cheapest';
import { planLookUps } from './index-use';
import { scan } from './scan';
import type { Fallback, Strategy } from './strategy';

/** Listing one hit. */
const HIT_MICROS = 0.05;

/** The ranges round some hits, those at most `gap` apart as one. Undefined as soon as there are more than `most` hits. */
export async function rangesRound(
  found: readonly Work[],
  query: PreparedQuery,
  visit: Visit,
  gap: number,
  most = Infinity,
): Promise<ScanRange[] | undefined> {
  const { shard } = visit;
  // The first and last hit in each stretch of `gap` bytes.
  const stretches = new Map<number, Span>();
  let left = most;
  for (const work of found) {
    for await (const result of 'run' in work ? work.run() : []) {
      for (const key of isHitList(result) ? result.keys : []) {
        if (--left < 0) return undefined;
        const start = startOf(key);
        const known = stretches.get(Math.floor(start / gap));
        if (known) [known.start, known.end] = [Math.min(known.start, start), Math.max(known.end, start + 1)];
        else stretches.set(Math.floor(start / gap), { start, end: start + 1 });
      }
    }
  }
  const ranges: ScanRange[] = [];
  for (const stretch of [...stretches.values()].sort((a, b) => a.start - b.start)) {
    const [first, end] = [shard.start + stretch.start, shard.start + stretch.end];
    const last = ranges.at(-1);
    if (last && first - last.end <= gap) last.end = end;
    else ranges.push({ start: await visit.startBefore(query, first, last?.end ?? shard.start), end, limit: visit.end });
  }
  return ranges;
}

export class Anchors implements Strategy {
  readonly name = 'anchors';
  private readonly queries = new Map<PreparedQuery, StringQuery | undefined>();

  /** `finders` are the strategies that find exact strings without a scan. */
  constructor(private readonly finders: readonly Strategy[]) {}

  estimate(query: PreparedQuery, visit: Visit, rival?: Strategy): number {
    // The line round a hit in a genome is a whole chromosome.
    const wholeSequences = query.longestMatch === Infinity && visit.shard.sequences && !visit.shard.indexed;
    const anchors = rival === scan && !wholeSequences ? this.anchorsOf(query, visit) : undefined;
    return anchors ? cheapest(this.finders, anchors, visit).micros / visit.sizes.bias : Infinity;
  }

  /** The anchors are found while the shard is planned. Only an index on pages can do that for many shards at once. */
  isHeavy(query: PreparedQuery, visit: Visit): boolean {
    const anchors = this.anchorsOf(query, visit) as StringQuery;
    return cheapest(this.finders, anchors, visit).strategy.isHeavy?.(anchors, visit) ?? true;
  }

  async run(query: PreparedQuery, visit: Visit, fallback: () => Fallback): Promise<Work[]> {
    const { sizes } = visit;
    const anchors = this.anchorsOf(query, visit) as StringQuery;
    const otherwise = fallback();
    // All hits are wanted, and each that an index locates costs the decoding of a block too.
    const finding = new Visit({ ...visit, quota: undefined }, visit.number);
    const { hitMicros } = planLookUps(visit, 0, 0);
    const share = visit.shard.indexed ? hitMicros / (hitMicros + sizes.bias * SCATTERED_BLOCK_MICROS) : 1;
    let tooMany = false;
    const found = await cheapest(this.finders, anchors, finding).strategy.run(anchors, finding, () => ({
      micros: share * otherwise.micros,
      run: async () => {
        tooMany = true;
        return [];
      },
    }));
    const most = otherwise.micros / (sizes.bias * HIT_MICROS);
    const ranges = tooMany ? undefined : await rangesRound(found, query, visit, sizes.seedGap, most);
    return ranges ? visit.scan(query, ranges) : otherwise.run(query);
  }

  private anchorsOf(query: PreparedQuery, { sizes }: Visit): StringQuery | undefined {
    if (!this.queries.has(query)) {
      const { anchors } = query;
      this.queries.set(query, anchors?.length ? StringQuery.exact(anchors, sizes) : undefined);
    }
    return this.queries.get(query);
  }
}

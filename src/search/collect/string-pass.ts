/** One pass over the shards for some fixed strings, which counts their hits or places them in their documents. */
import { lastAtMost } from '../../base/bytes';
import { checkData } from '../../base/errors';
import type { Corpus, DocumentRun, ShardInfo } from '../../corpus/corpus';
import { type HitList, keyOf, mismatchesOf, startOf, strandOf } from '../query/strings/hit-list';
import { makeProbes, upperCase } from '../query/strings/probes';
import { type Found, StringQuery } from '../query/strings/query';
import { runQuery } from '../run/driver';
import type { Quota } from '../run/quota';
import type { Visit } from '../run/visit';
import { sizesOf } from '../sizes';
import type { Hit, MatchOptions, Pass } from './pass';

export class StringPass implements Pass {
  private run: DocumentRun = { first: 0, starts: new Float64Array(1) };

  constructor(
    private readonly corpus: Corpus,
    private readonly patterns: readonly Uint8Array[],
    private readonly options: MatchOptions,
  ) {}

  async count(): Promise<number[]> {
    const counts = this.patterns.map(() => 0);
    for await (const [visit, found] of this.search(true)) {
      if ('counts' in found) for (let i = 0; i < found.counts.length; i++) counts[i] += found.counts[i];
      else for await (const hits of this.place(found, visit, false)) counts[found.pattern] += hits.length;
    }
    return counts;
  }

  async *hits(quota?: Quota, deciding?: number): AsyncIterable<Hit[]> {
    for await (const [visit, found] of this.search(false, quota, deciding)) {
      if ('counts' in found || quota?.wanted(found.pattern) === 0) continue;
      for await (const hits of this.place(found, visit, deciding !== undefined)) {
        yield hits;
        if (quota?.wanted(found.pattern) === 0) break;
      }
    }
  }

  private search(counting: boolean, quota?: Quota, deciding?: number): AsyncIterable<[Visit, Found]> {
    const { patterns, options } = this;
    const { mismatches = 0, ignoreCase = false } = options;
    /** For text, and for sequences, which are stored in upper case. */
    const queries: StringQuery[] = [];
    const queryFor = ({ sequences }: ShardInfo): StringQuery | undefined => {
      const query = (queries[Number(sequences)] ??= new StringQuery({
        kind: 'strings',
        probes: makeProbes(sequences ? patterns.map(upperCase) : patterns, options),
        mismatches,
        ignoreCase: ignoreCase && !sequences,
        counting,
        deciding,
        sizes: sizesOf(options),
      }));
      const wanted = quota ? query.only(({ pattern }) => quota.wanted(pattern) > 0) : query;
      return wanted.probes.length > 0 ? (queries[Number(sequences)] = wanted) : undefined;
    };
    return runQuery(this.corpus, queryFor, options, quota);
  }

  /** Leaves out the matches that run past the end of their document, or lie in a hidden one. */
  private async *place({ pattern, keys, ends }: HitList, visit: Visit, onlyFirsts: boolean): AsyncIterable<Hit[]> {
    const { length } = this.patterns[pattern];
    const { shard, hidden, pace, sizes } = visit;
    let hits: Hit[] = [];
    let slot = 0;
    let nextHidden = 0;
    let { first, starts } = this.run;
    for (let i = 0; i < keys.length; i++) {
      const position = shard.start + startOf(keys[i]);
      while (nextHidden < hidden.length && hidden[nextHidden].end <= position) nextHidden++;
      if (nextHidden < hidden.length && hidden[nextHidden].start <= position) continue;
      if (!(position >= starts[slot] && position < starts[slot + 1])) {
        if (position < starts[0] || position >= starts[starts.length - 1]) {
          ({ first, starts } = this.run = await this.corpus.documentsAt(position));
          await pace.step();
        }
        slot = lastAtMost(starts, position);
        checkData(slot >= 0 && slot < starts.length - 1, 'a hit lies outside the text');
      }
      const end = ends ? shard.start + ends[i] : position + length;
      if (end >= starts[slot + 1]) continue;
      hits.push({
        document: first + slot,
        start: position - starts[slot],
        end: end - starts[slot],
        strand: strandOf(keys[i]),
        mismatches: mismatchesOf(keys[i]),
        pattern,
      });
      if (onlyFirsts) i = lastAtMost(keys, keyOf(starts[slot + 1] - shard.start) - 1);
      if (hits.length < sizes.hitsPerArray) continue;
      yield hits;
      hits = [];
      await pace.step();
    }
    if (hits.length > 0) yield hits;
  }
}

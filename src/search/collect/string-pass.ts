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
import type { Hit, MatchOptions, Pass, PatternCount } from './pass';

/** The hits of a list from `from` up to `to`, which lie in one document. That starts at `base` in the shard. */
interface Placed {
  document: number;
  base: number;
  from: number;
  to: number;
}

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
      else
        for await (const placed of this.place(found, visit))
          for (const { from, to } of placed) counts[found.pattern] += to - from;
    }
    return counts;
  }

  async *countByDocument(deciding?: number): AsyncIterable<PatternCount[]> {
    for await (const [visit, found] of this.search(false, undefined, deciding)) {
      if ('counts' in found) continue;
      for await (const placed of this.place(found, visit)) {
        yield placed.map(({ document, from, to }) => ({ document, count: to - from, pattern: found.pattern }));
      }
    }
  }

  async *hits(quota?: Quota): AsyncIterable<Hit[]> {
    for await (const [visit, found] of this.search(false, quota)) {
      if ('counts' in found || quota?.wanted(found.pattern) === 0) continue;
      const { pattern, keys, ends } = found;
      const { length } = this.patterns[pattern];
      for await (const placed of this.place(found, visit)) {
        const hits: Hit[] = [];
        for (const { document, base, from, to } of placed) {
          for (let i = from; i < to; i++) {
            const start = startOf(keys[i]) - base;
            const end = ends ? ends[i] - base : start + length;
            hits.push({ document, start, end, strand: strandOf(keys[i]), mismatches: mismatchesOf(keys[i]), pattern });
          }
        }
        yield hits;
        if (quota?.wanted(pattern) === 0) break;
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
  private async *place(
    { pattern, keys, ends }: HitList,
    { shard, hidden, pace, sizes }: Visit,
  ): AsyncIterable<Placed[]> {
    const { length } = this.patterns[pattern];
    let nextHidden = 0;
    let { first, starts } = this.run;
    for (let taken = 0; taken < keys.length; taken += sizes.hitsPerArray) {
      const stop = Math.min(keys.length, taken + sizes.hitsPerArray);
      const placed: Placed[] = [];
      for (let from = taken, next = 0; from < stop; from = next) {
        const position = shard.start + startOf(keys[from]);
        if (position < starts[0] || position >= starts[starts.length - 1]) {
          ({ first, starts } = this.run = await this.corpus.documentsAt(position));
          await pace.step();
        }
        const slot = lastAtMost(starts, position);
        checkData(slot >= 0 && slot < starts.length - 1, 'a hit lies outside the text');
        const end = starts[slot + 1] - shard.start;
        for (next = from + 1; next < stop && keys[next] < keyOf(end); ) next++;
        while (nextHidden < hidden.length && hidden[nextHidden].end <= position) nextHidden++;
        if (nextHidden < hidden.length && hidden[nextHidden].start <= position) continue;
        let to = next;
        while (to > from && (ends ? ends[to - 1] : startOf(keys[to - 1]) + length) >= end) to--;
        if (to > from) placed.push({ document: first + slot, base: starts[slot] - shard.start, from, to });
      }
      if (placed.length > 0) yield placed;
      if (stop < keys.length) await pace.step();
    }
  }
}

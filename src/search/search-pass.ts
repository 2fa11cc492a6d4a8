/** One pass over the shards for some fixed patterns, which counts their hits or places them in their documents. */

import { lastAtMost, totalLength } from '../base/bytes';
import { checkData } from '../base/errors';
import type { Corpus, DocumentRun, ShardInfo, Span } from './corpus';
import { isGenomeShard } from './dna/genome-corpus';
import { trigramsIn } from './grep-index/formula';
import { inOrder, type ShardTasks, type Task } from './jobs/schedule';
import { Pace } from './pace';
import { planShard, type QueryTraits } from './plan/plan';
import { stateOf } from './plan/shard-state';
import { type Sizes, sizesOf } from './plan/sizes';
import { makeProbes, type Probe, upperCase } from './probes';
import { PER_START, PER_STRAND } from './scan/kernel/layout';
import type { Found } from './scan/probe-scan';
import type { QueryKeys } from './scan/scanner';
import type { MatchOptions } from './scope';
import { hiddenIn, shardsOf } from './scope';
import { acrossCut } from './steps/across-cut';
import { formulaOfProbes } from './steps/by-scan';
import { tasksOfPlan } from './steps/run-plan';
import { isExact, maySpan, type ShardQuery } from './steps/shard-query';

/** With more probes, reading their lists would take longer than any scan. */
const MOST_FILTERED_PROBES = 2000;

export interface Hit {
  document: number;
  start: number;
  end: number;
  strand: '+' | '-';
  mismatches: number;
  pattern: number;
}

/** One pass over the text for some patterns. */
export interface Pass {
  count(): Promise<number[]>;
  /**
   * Batches of one pattern's hits. Each pattern's come in order, but patterns take turns. With `deciding`, hits may be
   * left out once it is known that their document holds all of the patterns, or any.
   */
  locate(limit: number, deciding?: 'all' | 'any'): AsyncIterable<Hit[]>;
}

/** The same list if all pass, as what is made of a list is cached by it. */
function those(probes: readonly Probe[], passes: (probe: Probe) => boolean): readonly Probe[] {
  return probes.every(passes) ? probes : probes.filter(passes);
}

/** The patterns as one kind of shard is searched for them. */
class Probing {
  readonly probes: Probe[];
  readonly options: MatchOptions;
  private trigrams: number | undefined;

  constructor(patterns: readonly Uint8Array[], options: MatchOptions, sequences: boolean) {
    // Sequences are stored in upper case.
    this.options = sequences ? { ...options, ignoreCase: false } : options;
    this.probes = makeProbes(sequences ? patterns.map(upperCase) : patterns, options);
  }

  traitsOf(probes: readonly Probe[], shard: ShardInfo): QueryTraits {
    const { options } = this;
    const filters = shard.attached['grep index'] && this.probes.length <= MOST_FILTERED_PROBES;
    return {
      probes: probes.length,
      bytes: totalLength(probes.map(({ bytes }) => bytes)),
      matching: options.ignoreCase ? 'folded' : isExact(probes[0], options) ? 'exact' : 'inexact',
      mismatches: options.mismatches ?? 0,
      trigrams: filters ? (this.trigrams ??= trigramsIn(formulaOfProbes(this.probes, options)).size) : 0,
    };
  }
}

export class SearchPass implements Pass {
  private readonly pace: Pace;
  private readonly sizes: Sizes;
  private readonly numbers: number[];
  /** For text, and for sequences. */
  private readonly probings: (Probing | undefined)[] = [];
  /** By the shard's place in `numbers`. */
  private readonly hidden: (readonly Span[])[] = [];
  private deciding: number | undefined;
  private run: DocumentRun = { first: 0, starts: new Float64Array(1) };

  constructor(
    private readonly corpus: Corpus,
    private readonly patterns: readonly Uint8Array[],
    private readonly options: MatchOptions,
  ) {
    this.pace = new Pace({ signal: options.signal });
    this.sizes = sizesOf(options);
    this.numbers = shardsOf(corpus, options);
  }

  async count(): Promise<number[]> {
    const counts = this.patterns.map(() => 0);
    for await (const [shard, found] of this.search(true, () => Infinity, false)) {
      if ('counts' in found)
        for (let query = 0; query < found.counts.length; query++) counts[query] += found.counts[query];
      else for await (const hits of this.place(found, shard)) counts[found.query] += hits.length;
    }
    return counts;
  }

  async *locate(limit: number, deciding?: 'all' | 'any'): AsyncIterable<Hit[]> {
    this.deciding = deciding && (deciding === 'any' ? 1 : this.patterns.length);
    const wanted = this.patterns.map(() => limit);
    let unsatisfied = limit > 0 ? wanted.length : 0;
    if (unsatisfied === 0) return;
    for await (const [shard, found] of this.search(false, (query) => wanted[query], limit !== Infinity)) {
      if (!('query' in found) || wanted[found.query] === 0) continue;
      for await (const hits of this.place(found, shard)) {
        const kept = hits.length > wanted[found.query] ? hits.slice(0, wanted[found.query]) : hits;
        wanted[found.query] -= kept.length;
        yield kept;
        if (wanted[found.query] > 0) continue;
        if (--unsatisfied === 0) return;
        break;
      }
    }
  }

  private search(counting: boolean, wanted: (query: number) => number, lazy: boolean): AsyncIterable<[number, Found]> {
    const { corpus, pace, sizes } = this;
    const shards = this.numbers.map((number, place): ShardTasks<Found> => {
      const shard = corpus.shards[number];
      const probing = (this.probings[Number(shard.sequences)] ??= new Probing(
        this.patterns,
        this.options,
        shard.sequences,
      ));
      const { options } = probing;
      const note = (step: () => string): void => options.onStep?.(number, step());
      const planFor = (probes: readonly Probe[], hidden?: readonly Span[]) =>
        planShard(probing.traitsOf(probes, shard), shard, stateOf(corpus, number, options, hidden));
      return {
        shard,
        isHeavy: () => shard.indexed && !!planFor(probing.probes).index?.whole,
        plan: async () => {
          const hidden = (this.hidden[place] = await hiddenIn(corpus, number, options));
          if (hidden[0]?.start <= shard.start && hidden[0].end >= shard.start + shard.length) return [];
          const query: ShardQuery = {
            corpus,
            number,
            shard,
            options,
            sizes,
            pace,
            hidden,
            counting,
            wanted,
            note,
            deciding: this.deciding,
          };
          const probes = those(probing.probes, (probe) => wanted(probe.query) > 0);
          const forAll = isGenomeShard(shard) ? planFor(probing.probes, hidden) : undefined;
          const tasks: Promise<Task<Found>[]>[] = [];
          // What a search on edits keeps from shard to shard is of all the probes, and it knows where documents end.
          if (forAll?.store.way === 'edits') tasks.push(tasksOfPlan(query, probing.probes, forAll));
          else {
            const inside = those(probes, (probe) => canLieIn(probe, shard, options));
            const sure = counting ? those(inside, (probe) => !maySpan(probe, shard, options)) : inside;
            const doubtful = sure === inside ? [] : those(inside, (probe) => maySpan(probe, shard, options));
            if (sure.length > 0) tasks.push(tasksOfPlan(query, sure, planFor(sure, hidden)));
            if (doubtful.length > 0)
              tasks.push(tasksOfPlan({ ...query, counting: false }, doubtful, planFor(doubtful, hidden)));
          }
          if (shard.continues) tasks.push(acrossCut(query, probes));
          return tasks.length === 1 ? await tasks[0] : (await Promise.all(tasks)).flat();
        },
      };
    });
    return inOrder(corpus, shards, this.options, lazy);
  }

  /** Leaves out the matches that run past the end of their document, or lie in a hidden one. */
  private async *place({ query, keys, ends }: QueryKeys, place: number): AsyncIterable<Hit[]> {
    const { length } = this.patterns[query];
    const shardStart = this.corpus.shards[this.numbers[place]].start;
    const hidden = this.hidden[place];
    let hits: Hit[] = [];
    let slot = 0;
    let nextHidden = 0;
    let { first, starts } = this.run;
    for (let i = 0; i < keys.length; i++) {
      const position = shardStart + Math.floor(keys[i] / PER_START);
      while (nextHidden < hidden.length && hidden[nextHidden].end <= position) nextHidden++;
      if (nextHidden < hidden.length && hidden[nextHidden].start <= position) continue;
      if (!(position >= starts[slot] && position < starts[slot + 1])) {
        if (position < starts[0] || position >= starts[starts.length - 1]) {
          ({ first, starts } = this.run = await this.corpus.documentsAt(position));
          await this.pace.step();
        }
        slot = lastAtMost(starts, position);
        checkData(slot >= 0 && slot < starts.length - 1, 'a hit lies outside the text');
      }
      const end = ends ? shardStart + ends[i] : position + length;
      if (end >= starts[slot + 1]) continue;
      const tag = keys[i] % PER_START;
      hits.push({
        document: first + slot,
        start: position - starts[slot],
        end: end - starts[slot],
        strand: tag < PER_STRAND ? '+' : '-',
        mismatches: tag % PER_STRAND,
        pattern: query,
      });
      if (this.deciding) i = lastAtMost(keys, (starts[slot + 1] - shardStart) * PER_START - 1);
      if (hits.length < this.sizes.hitsPerBatch) continue;
      yield hits;
      hits = [];
      await this.pace.step();
    }
    if (hits.length > 0) yield hits;
  }
}

function canLieIn(probe: Probe, shard: ShardInfo, options: MatchOptions): boolean {
  if (options.ignoreCase) return true;
  if (probe.bytes.length > shard.length) return false;
  return shard.separatorInText || !isExact(probe, options) || !probe.bytes.includes(shard.separator);
}

/** Searches by lines, for `grep` and for regular expressions: it narrows each shard down to ranges, which are scanned. */
import { LINE_FEED, lastAtMost, totalLength } from '../../base/bytes';
import { counted } from '../../base/figures';
import type { Corpus, Span } from '../corpus';
import { allOf, type Formula, formulaOf, formulaOfCapitals, holdsIn, trigramsIn } from '../grep-index/formula';
import { inOrder, type ShardTasks, type Task } from '../jobs/schedule';
import { Pace } from '../pace';
import { SEED_HIT_MICROS } from '../plan/costs';
import { mayUseSeeds, type Plan, planLines, scanMicros } from '../plan/plan';
import { stateOf } from '../plan/shard-state';
import { sizesOf } from '../plan/sizes';
import { makeProbes, type Probe, upperCase } from '../probes';
import { readSpan } from '../read-spans';
import type { Matcher, MatcherSpec } from '../regex/matcher';
import { PER_START } from '../scan/kernel/layout';
import { hiddenIn, type Scope, shardsOf } from '../scope';
import { bytesIn, outside, type ScanRange } from '../spans';
import { candidateRanges } from '../steps/candidates';
import type { ShardQuery } from '../steps/shard-query';
import type { LineBatch, LineOutput } from './line-rows';
import { type LineJob, matcherOf, scanLines } from './line-scan';

/** What is sought in one kind of shard. */
class Sought {
  readonly formula: Formula;
  readonly trigrams: number;
  private seedProbes: Probe[] | undefined;

  /** `asAsked` gives the seeds, also for sequences, which are matched in any case and stored in upper case. */
  constructor(
    readonly spec: MatcherSpec,
    matcher: Matcher,
    private readonly asAsked: Matcher | undefined,
    private readonly sequences: boolean,
  ) {
    const exact = !spec.ignoreCase && spec.patterns.some((pattern) => pattern.some((byte) => byte >= 65 && byte <= 90));
    const seeds = exact ? asAsked?.seeds : undefined;
    this.formula = asAsked ? allOf([formulaOf(matcher.required), seeds ? formulaOfCapitals(seeds) : true]) : true;
    this.trigrams = trigramsIn(this.formula).size;
  }

  get seeds(): Probe[] {
    if (!this.seedProbes) {
      const seeds = (this.asAsked?.seeds ?? []).map((seed) => (this.sequences ? upperCase(seed) : seed));
      this.seedProbes = makeProbes([...new Map(seeds.map((seed) => [seed.join(), seed])).values()], {});
    }
    return this.seedProbes;
  }
}

/** Where a range must start to have the line that holds `position`, unless that belongs to what lies before `floor`. */
async function rangeStartFor({ corpus, sizes, pace }: ShardQuery, position: number, floor: number): Promise<number> {
  const { starts } = await corpus.documentsAt(position);
  const documentStart = starts[lastAtMost(starts, position)];
  const least = Math.max(floor, documentStart);
  for (let end = position + 1, reach = sizes.lineReach; end > least; reach = Math.min(4 * reach, sizes.window)) {
    const start = Math.max(least, end - reach);
    const lineFeed = (await readSpan(corpus, { start, end })).lastIndexOf(LINE_FEED);
    if (lineFeed >= 0) return start + lineFeed;
    await pace.step();
    end = start;
  }
  return documentStart >= floor ? documentStart : position;
}

/** The ranges round the seeds, or undefined if there are so many that a scan is quicker. */
async function rangesOfSeeds(
  query: ShardQuery,
  seeds: Probe[],
  { index, store }: Plan,
): Promise<ScanRange[] | undefined> {
  const { shard, sizes } = query;
  const fitting = seeds.filter(({ bytes }) => bytes.length <= shard.length);
  const left: Probe[] = [];
  if (fitting.length === 0) return [];
  const tasks = index
    ? await (await import('../steps/by-index')).byIndex(query, fitting, index, store, left)
    : await (await import('../steps/by-phrases')).byPhrases(query, fitting, store);
  if (left.length > 0) return undefined;
  // The first and last seed in each cell of the shard.
  const cells = new Map<number, Span>();
  let affordable = scanMicros(store, shard.length) / (sizes.bias * SEED_HIT_MICROS);
  for (const task of tasks) {
    for await (const found of 'run' in task ? task.run() : []) {
      for (const key of 'keys' in found ? found.keys : []) {
        if (--affordable < 0) return undefined;
        const start = Math.floor(key / PER_START);
        const cell = cells.get(Math.floor(start / sizes.seedGap));
        if (cell) [cell.start, cell.end] = [Math.min(cell.start, start), Math.max(cell.end, start + 1)];
        else cells.set(Math.floor(start / sizes.seedGap), { start, end: start + 1 });
      }
    }
  }
  const ranges: ScanRange[] = [];
  for (const cell of [...cells.values()].sort((a, b) => a.start - b.start)) {
    const [first, end] = [shard.start + cell.start, shard.start + cell.end];
    const last = ranges.at(-1);
    if (last && first - last.end <= sizes.seedGap) last.end = end;
    else ranges.push({ start: await rangeStartFor(query, first, last?.end ?? shard.start), end, limit: Infinity });
  }
  return ranges;
}

/** Whether the line that crosses the cut lies within the shards' edges, and lacks a trigram. Most do, and it is soon seen. */
async function isRuledOutAtCut({ corpus, number, shard, sizes }: ShardQuery, formula: Formula): Promise<boolean> {
  const next = corpus.shards[number + 1];
  if (!shard.attached['shard edges'] || !next?.attached['shard edges']) return false;
  const reach = Math.min(sizes.lineReach, shard.length, next.length);
  const text = await readSpan(corpus, { start: next.start - reach, end: next.start + reach });
  const [start, end] = [text.lastIndexOf(LINE_FEED, reach - 1), text.indexOf(LINE_FEED, reach)];
  return start >= 0 && end >= 0 && !holdsIn(formula, text.subarray(start, end));
}

async function rangesOf(query: ShardQuery, sought: Sought, plan: Plan): Promise<ScanRange[]> {
  const { shard } = query;
  const end = shard.start + shard.length;
  let ranges: ScanRange[] | undefined;
  if (plan.store.way === 'grep index') ranges = await candidateRanges(query, () => sought.formula, true);
  else if (plan.index || plan.store.way === 'phrases') ranges = await rangesOfSeeds(query, sought.seeds, plan);
  if (!ranges) return [{ start: shard.start, end, limit: Infinity }];
  if (!shard.continues || (await isRuledOutAtCut(query, sought.formula))) return ranges;
  // No index knows all of the line that crosses the cut.
  const last = await rangeStartFor(query, end - 1, shard.start);
  const before = ranges
    .filter(({ start }) => start < last)
    .map((range) => ({ ...range, end: Math.min(range.end, last) }));
  return [...before, { start: last, end: last + 1, limit: Infinity }];
}

/** Batches in the order of the text. With `lazy`, little is done ahead of the reader. */
export async function* searchLines(
  corpus: Corpus,
  spec: MatcherSpec,
  output: LineOutput,
  scope: Scope,
  lazy = false,
): AsyncIterable<LineBatch> {
  const pace = new Pace({ signal: scope.signal });
  const sizes = sizesOf(scope);
  const numbers = shardsOf(corpus, scope);
  const matcher = await matcherOf(spec);
  const narrowing = output.invert ? undefined : matcher;
  const inText = new Sought(spec, matcher, narrowing, false);
  let inSequences = inText;
  if (numbers.some((number) => corpus.shards[number].sequences)) {
    const anyCase = { ...spec, ignoreCase: true };
    inSequences = new Sought(anyCase, await matcherOf(anyCase), narrowing, true);
  }

  const shards = numbers.map((number): ShardTasks<LineBatch> => {
    const shard = corpus.shards[number];
    const sought = shard.sequences ? inSequences : inText;
    const state = stateOf(corpus, number, scope);
    const seeds = mayUseSeeds(shard, sought.trigrams, state) ? sought.seeds.map(({ bytes }) => bytes) : [];
    const plan = planLines(
      { trigrams: sought.trigrams, seeds: seeds.length, seedBytes: totalLength(seeds) },
      shard,
      state,
    );
    const note = (step: () => string): void => scope.onStep?.(number, step());
    const options = { signal: scope.signal, sizes };
    const query: ShardQuery = {
      corpus,
      number,
      shard,
      options,
      sizes,
      pace,
      hidden: [],
      counting: false,
      wanted: () => Infinity,
      note,
    };
    return {
      shard,
      isHeavy: () => !!plan.index?.whole || plan.store.way === 'phrases',
      async plan(): Promise<Task<LineBatch>[]> {
        const candidates = await rangesOf(query, sought, plan);
        const ranges = candidates.length > 0 ? outside(candidates, await hiddenIn(corpus, number, scope)) : [];
        if (ranges.length === 0) return [];
        note(() => `decodes and scans the lines in ${counted(bytesIn(ranges), 'byte')}`);
        const job: LineJob = { type: 'lines', shard: number, ranges, spec: sought.spec, output, sizes };
        if (shard.storeIsIndex) return [{ run: () => scanLines(corpus, job, pace) }];
        return [{ job, micros: scanMicros(plan.store, bytesIn(ranges), ranges.length) }];
      },
    };
  });
  for await (const [, batch] of inOrder(corpus, shards, scope, lazy)) yield batch;
}

/** Counting and locating any number of patterns, in bounded memory and few passes. */

import { checkInteger } from '../../base/errors';
import { Pace } from '../../base/pace';
import type { Corpus } from '../../corpus/corpus';
import { checkMatchOptions } from '../query/strings/probes';
import { Quota } from '../run/quota';
import { sizesOf } from '../sizes';
import type { Hit, MatchOptions, Pass } from './pass';
import { StringPass } from './string-pass';

const PATTERN_BYTES_PER_PASS = 2 ** 24;

export interface LocateOptions extends MatchOptions {
  limit?: number;
}

/** Cuts a list into consecutive ranges whose weights stay within a bound, unless one item alone passes it. */
function* rangesWithin(weights: readonly number[], most: number): Generator<[number, number]> {
  for (let from = 0, to = 0; from < weights.length; from = to) {
    let weight = weights[to++];
    while (to < weights.length && weight + weights[to] <= most) weight += weights[to++];
    yield [from, to];
  }
}

/** The ranges of the patterns that share a pass, and what makes the pass for a range. */
export async function passesOf(
  corpus: Corpus,
  patterns: readonly Uint8Array[],
  options: MatchOptions,
): Promise<{ ranges: Iterable<[number, number]>; passOf(from: number, to: number): Pass }> {
  checkMatchOptions(patterns, options);
  const expressions = options.regex ? await import('./expression-pass') : undefined;
  const least = PATTERN_BYTES_PER_PASS / sizesOf(options).patternsPerPass;
  const weights = expressions
    ? await expressions.sharesOfPass(patterns, options)
    : patterns.map(({ length }) => Math.max(length, least) / PATTERN_BYTES_PER_PASS);
  const Pass = expressions?.ExpressionPass ?? StringPass;
  return {
    ranges: rangesWithin(weights, 1),
    passOf: (from, to) => new Pass(corpus, patterns.slice(from, to), options),
  };
}

export async function countMany(
  corpus: Corpus,
  patterns: readonly Uint8Array[],
  options: MatchOptions,
): Promise<number[]> {
  const { ranges, passOf } = await passesOf(corpus, patterns, options);
  const counts: number[][] = [];
  for (const [from, to] of ranges) counts.push(await passOf(from, to).count());
  return counts.flat();
}

/** All arrays by pattern, or undefined as soon as they have more than `most` rows. */
async function gather<Row extends { pattern: number }>(
  found: AsyncIterable<Row[]>,
  most: number,
): Promise<Row[][] | undefined> {
  const arrays: Row[][] = [];
  let total = 0;
  for await (const rows of found) {
    if ((total += rows.length) > most) return undefined;
    arrays.push(rows);
  }
  return arrays.sort((a, b) => a[0].pattern - b[0].pattern);
}

/**
 * In a pass the patterns take turns, and this puts their arrays one pattern after the other. `rowsOf` gives a pattern
 * no more rows than it has hits, nor than `mostRows`.
 */
export async function* patternByPattern<Row extends { pattern: number }>(
  corpus: Corpus,
  patterns: readonly Uint8Array[],
  options: MatchOptions,
  rowsOf: (pass: Pass, patterns: number) => AsyncIterable<Row[]>,
  mostRows: number,
): AsyncIterable<Row[]> {
  const { ranges, passOf } = await passesOf(corpus, patterns, options);
  const pace = new Pace({ signal: options.signal });

  async function* rowsOfRange(from: number, to: number, most: number): AsyncIterable<Row[]> {
    const pass = passOf(from, to);
    const arrays = to - from === 1 ? rowsOf(pass, 1) : await gather(rowsOf(pass, to - from), most);
    if (!arrays) {
      // With the counts, the patterns can be grouped so that each group's rows fit.
      const weights = (await pass.count()).map((count) => Math.min(count, mostRows));
      for (const [start, end] of rangesWithin(weights, most)) yield* rowsOfRange(from + start, from + end, Infinity);
      return;
    }
    for await (const rows of arrays) {
      if (from > 0) for (const row of rows) row.pattern += from;
      yield rows;
      await pace.step();
    }
  }

  for (const [from, to] of ranges) yield* rowsOfRange(from, to, sizesOf(options).waitingHits);
}

async function* upToLimit(pass: Pass, quota: Quota): AsyncIterable<Hit[]> {
  for await (const hits of quota.unsatisfied > 0 ? pass.hits(quota) : []) {
    const taken = quota.take(hits[0].pattern, hits);
    if (taken.length > 0) yield taken;
    if (quota.unsatisfied === 0) return;
  }
}

/** Arrays of hits, pattern by pattern. `limit` is for each pattern. */
export function locateMany(
  corpus: Corpus,
  patterns: readonly Uint8Array[],
  options: LocateOptions,
): AsyncIterable<Hit[]> {
  const { limit = Infinity } = options;
  if (limit !== Infinity) checkInteger(limit, 'limit', 0);
  return patternByPattern(
    corpus,
    patterns,
    options,
    (pass, count) => (limit === Infinity ? pass.hits() : upToLimit(pass, new Quota(count, limit))),
    limit,
  );
}

/** Counting and locating any number of patterns, in bounded memory and few passes. */

import { checkInteger } from '../base/errors';
import type { Corpus } from './corpus';
import { Pace } from './pace';
import { sizesOf } from './plan/sizes';
import { checkMatchOptions } from './probes';
import type { MatchOptions } from './scope';
import { type Hit, type Pass, SearchPass } from './search-pass';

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
  const expressions = options.regex ? await import('./lines/matches') : undefined;
  const least = PATTERN_BYTES_PER_PASS / sizesOf(options).patternsPerPass;
  const weights = expressions
    ? await expressions.sharesOfPass(patterns, options)
    : patterns.map(({ length }) => Math.max(length, least) / PATTERN_BYTES_PER_PASS);
  const Pass = expressions?.ExpressionPass ?? SearchPass;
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

/** All batches by pattern, or undefined as soon as they have more than `most` rows. */
async function gather<Row extends { pattern: number }>(
  found: AsyncIterable<Row[]>,
  most: number,
): Promise<Row[][] | undefined> {
  const batches: Row[][] = [];
  let total = 0;
  for await (const rows of found) {
    if ((total += rows.length) > most) return undefined;
    batches.push(rows);
  }
  return batches.sort((a, b) => a[0].pattern - b[0].pattern);
}

/**
 * In a pass the patterns take turns, and this puts their batches one pattern after the other. `rowsOf` gives a pattern
 * no more rows than it has hits, nor than `mostRows`.
 */
export async function* patternByPattern<Row extends { pattern: number }>(
  corpus: Corpus,
  patterns: readonly Uint8Array[],
  options: MatchOptions,
  rowsOf: (pass: Pass) => AsyncIterable<Row[]>,
  mostRows: number,
): AsyncIterable<Row[]> {
  const { ranges, passOf } = await passesOf(corpus, patterns, options);
  const pace = new Pace({ signal: options.signal });

  async function* rowsOfRange(from: number, to: number, most: number): AsyncIterable<Row[]> {
    const pass = passOf(from, to);
    const batches = to - from === 1 ? rowsOf(pass) : await gather(rowsOf(pass), most);
    if (!batches) {
      // With the counts, the patterns can be grouped so that each group's rows fit.
      const weights = (await pass.count()).map((count) => Math.min(count, mostRows));
      for (const [start, end] of rangesWithin(weights, most)) yield* rowsOfRange(from + start, from + end, Infinity);
      return;
    }
    for await (const rows of batches) {
      if (from > 0) for (const row of rows) row.pattern += from;
      yield rows;
      await pace.step();
    }
  }

  for (const [from, to] of ranges) yield* rowsOfRange(from, to, sizesOf(options).waitingHits);
}

/** Batches of hits, pattern by pattern. `limit` is for each pattern. */
export function locateMany(
  corpus: Corpus,
  patterns: readonly Uint8Array[],
  options: LocateOptions,
): AsyncIterable<Hit[]> {
  const { limit = Infinity } = options;
  if (limit !== Infinity) checkInteger(limit, 'limit', 0);
  return patternByPattern(corpus, patterns, options, (pass) => pass.locate(limit), limit);
}

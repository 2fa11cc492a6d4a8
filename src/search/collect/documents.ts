/** Queries whose answers are documents. */

import Heap from 'mnemonist/heap';
import { checkArgument, checkInteger } from '../../base/errors';
import { Pace } from '../../base/pace';
import type { Corpus } from '../../corpus/corpus';
import { checkMatchOptions, decidingPatterns } from '../query/strings/probes';
import type * as Named from '../rows';
import { passesOf, patternByPattern } from './hits';
import type { MatchOptions, Pass, PatternCount } from './pass';

const GROUP = 1024;

export type DocumentCount = Omit<Named.DocumentCount, 'name'>;

async function* tally(pass: Pass): AsyncIterable<PatternCount[]> {
  const open: PatternCount[] = [];
  for await (const rows of pass.countByDocument()) {
    const closed: PatternCount[] = [];
    for (const row of rows) {
      const last: PatternCount | undefined = open[row.pattern];
      if (last?.document === row.document) last.count += row.count;
      else open[row.pattern] = row;
      if (last && last !== open[row.pattern]) closed.push(last);
    }
    if (closed.length > 0) yield closed;
  }
  for (const last of open) if (last) yield [last];
}

/** Each pattern's `k` highest counts, the earlier document first among equals. */
async function* highest(arrays: AsyncIterable<PatternCount[]>, k: number): AsyncIterable<PatternCount[]> {
  const worstFirst = new Heap<PatternCount>((a, b) => a.count - b.count || b.document - a.document);
  for await (const counts of arrays) {
    if (worstFirst.size > 0 && worstFirst.peek()?.pattern !== counts[0].pattern) yield worstFirst.consume().reverse();
    for (const count of counts) if (worstFirst.push(count) > k) worstFirst.pop();
  }
  yield worstFirst.consume().reverse();
}

/** Pattern by pattern, in document order, or with `top` only so many, from the highest count down. */
export function countByDocument(
  corpus: Corpus,
  patterns: readonly Uint8Array[],
  { top, ...options }: MatchOptions & { top?: number },
): AsyncIterable<PatternCount[]> {
  if (top !== undefined) checkInteger(top, 'the number of documents', 0);
  const counts = patternByPattern(corpus, patterns, options, tally, corpus.documentCount);
  return top === undefined ? counts : highest(counts, top);
}

export async function* documentsWith(
  corpus: Corpus,
  given: readonly Uint8Array[],
  { match, ...options }: MatchOptions & { match: 'all' | 'any' },
): AsyncIterable<number[]> {
  checkArgument(match === 'all' || match === 'any', `match must be all or any, not ${String(match)}`);
  checkArgument(given.length > 0, 'give at least one pattern');
  checkMatchOptions(given, options);
  const patterns = decidingPatterns(given, match, options);
  const { ranges, passOf } = await passesOf(corpus, patterns, options);
  // How many of the patterns each document holds. Groups of documents without a hit take no room.
  const groups: (Uint32Array | undefined)[] = [];
  for (const [from, to] of ranges) {
    const latest = new Float64Array(to - from).fill(-1);
    for await (const rows of passOf(from, to).countByDocument(match === 'any' ? 1 : to - from)) {
      for (const { document, pattern } of rows) {
        if (latest[pattern] === document) continue;
        latest[pattern] = document;
        (groups[Math.floor(document / GROUP)] ??= new Uint32Array(GROUP))[document % GROUP]++;
      }
    }
  }
  const needed = match === 'all' ? patterns.length : 1;
  const pace = new Pace({ signal: options.signal });
  for (const [number, held] of groups.entries()) {
    if (held) yield [...held.keys()].filter((i) => held[i] >= needed).map((i) => number * GROUP + i);
    await pace.step();
  }
}

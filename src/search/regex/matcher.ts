/**
 * Fixed strings and regular expressions, matched line by line in time linear in the text.
 *
 * Patterns become one tree. From that come an NFA, which a kernel runs as a lazy DFA, and the literals that a match
 * needs, which serve both the indexes and the kernel's prefilter. docs/regex.md has the syntax and the limits.
 */
import { LONGEST_CHARACTER, totalLength } from '../../base/bytes';
import { LzindexError } from '../../base/errors';
import { giveTurn } from '../../base/turns';
import type { Requirement } from '../../corpus/requirement';
import {
  assertion,
  CONDITIONS,
  choice,
  type Expression,
  isStray,
  longestMatch,
  reversed,
  sequence,
  sizeOf,
} from './expression';
import { fixedString, symbolsOf } from './fixed-strings';
import { findLiterals } from './literals';
import { TUNING, type Tuning } from './machine';
import { requirementOf, seedsOf } from './needs';
import { Nfa } from './nfa';
import { choosePrefilter } from './prefilter';
import { Searcher } from './search';

/** Plain data, so that it can be sent to a thread. */
export interface MatcherSpec {
  /** Alternatives, in order of preference. No pattern matches nothing; an empty one matches every line. */
  patterns: readonly Uint8Array[];
  regex: boolean;
  ignoreCase: boolean;
  wholeWord: boolean;
  wholeLine: boolean;
}

/**
 * A text is lines joined by LF, so it has one line more than it has LFs, and no match holds an LF. Both searches yield
 * flat [start, end) pairs, ascending, after a few milliseconds of work at most, so an array may be empty. Any number of
 * them may be under way at once, and one may be abandoned.
 */
export interface Matcher {
  /** What every line with a match holds, in any case. */
  readonly required: Requirement;
  /** For an exact index: every match holds one of these, which are at most 256. */
  readonly seeds: Uint8Array[] | undefined;
  /** The lines that match. */
  lines(text: Uint8Array): Iterable<Int32Array>;
  /** All matches, leftmost-first and not overlapping. Empty ones have start = end. */
  matches(text: Uint8Array): Iterable<Int32Array>;
}

/** In bytes as written, and in characters, classes and operators once counted repeats are written out. */
const LARGEST_EXPRESSION = 50_000;
const LARGEST_TOTAL = 2_000_000;

function checkSize(size: number, most: number, what: string): void {
  if (size <= most) return;
  throw new LzindexError('LIMIT', `${what} may have a size of at most ${most}, with counted repeats written out`);
}

/** Maps thousands of patterns without stalling the event loop. */
async function mapInSteps<From, To>(list: readonly From[], convert: (item: From) => To): Promise<To[]> {
  const results: To[] = [];
  for (const item of list) {
    const turn = results.push(convert(item)) > 1 && giveTurn();
    if (turn) await turn;
  }
  return results;
}

async function parseEach<Result>(
  strings: number[][],
  ignoreCase: boolean,
  use: (item: Expression, size: number) => Result,
): Promise<Result[]> {
  const { parseExpression } = await import('./parse');
  return mapInSteps(strings, (symbols) => {
    checkSize(symbols.length, LARGEST_EXPRESSION, 'a regular expression');
    const item = parseExpression(symbols, ignoreCase);
    const size = sizeOf(item);
    checkSize(size, LARGEST_EXPRESSION, 'a regular expression');
    return use(item, size);
  });
}

function parseAll(strings: number[][], ignoreCase: boolean): Promise<Expression[]> {
  let total = 0;
  return parseEach(strings, ignoreCase, (item, size) => {
    checkSize((total += size), LARGEST_TOTAL, 'all patterns together');
    return item;
  });
}

export async function sizesOfExpressions(patterns: readonly Uint8Array[], ignoreCase: boolean): Promise<number[]> {
  const sizes = await parseEach(await mapInSteps(patterns, symbolsOf), ignoreCase, (_, size) => size);
  return sizes.map((size, i) => Math.max(size, patterns[i].length));
}

function enclosed(body: Expression, { wholeLine, wholeWord }: MatcherSpec): Expression {
  if (wholeLine) return sequence([assertion(CONDITIONS.lineStart), body, assertion(CONDITIONS.lineEnd)]);
  return wholeWord ? sequence([assertion(CONDITIONS.apartBefore), body, assertion(CONDITIONS.apartAfter)]) : body;
}

export async function compileMatcher(spec: MatcherSpec, tuning: Tuning = TUNING): Promise<Matcher> {
  const { patterns, regex, ignoreCase, wholeWord } = spec;
  checkSize(totalLength(patterns) + patterns.length, LARGEST_TOTAL, 'all patterns together');
  const strings = await mapInSteps(patterns, symbolsOf);
  // A stray byte of a pattern may be part of a character in the text, though not in a whole word.
  const bytewise = !wholeWord && strings.some((symbols) => symbols.some(isStray));
  const items = await (regex
    ? parseAll(strings, ignoreCase)
    : mapInSteps(strings, (symbols) => fixedString(symbols, ignoreCase, bytewise)));
  const expression = enclosed(choice(items), spec);
  const nfa = new Nfa();
  const forwardEntry = await nfa.addUnanchored(expression);
  // What encloses the patterns reads the same from either end.
  const reverseEntry = await nfa.addAnchored(enclosed(choice(await mapInSteps(items, reversed)), spec));
  const literals = await findLiterals(items, spec.wholeWord || spec.wholeLine);
  // With a character to spare, since the DFA may be started in the middle of one.
  const reach = LONGEST_CHARACTER * (longestMatch(expression) + 1);
  const searcher = new Searcher({
    nfa,
    forwardEntry,
    reverseEntry,
    bytewise,
    reach,
    prefilter: choosePrefilter(literals),
    tuning,
  });
  let required: Requirement | undefined;
  let seeds: { list: Uint8Array[] | undefined } | undefined;
  return {
    get required() {
      return (required ??= requirementOf(literals.need));
    },
    get seeds() {
      return (seeds ??= { list: seedsOf(literals.need) }).list;
    },
    lines: (text) => searcher.search(text, true),
    matches: (text) => searcher.search(text, false),
  };
}

/**
 * Counting and locating the matches of regular expressions: those that `grep -o` prints.
 *
 * Many expressions share one search for the lines that any of them matches, and each is then matched in those alone.
 */
import { LINE_FEED, lastAtMost, MIB } from '../../base/bytes';
import { LzindexError } from '../../base/errors';
import { Pace } from '../../base/pace';
import { ByteWriter } from '../../coding/byte-stream';
import type { Corpus } from '../../corpus/corpus';
import { seeksMark } from '../query/lines/byte-order-mark';
import { type LineOutput, type PackedLines, ROW_NUMBERS } from '../query/lines/line-rows';
import { compileMatcher, type Matcher, type MatcherSpec, sizesOfExpressions } from '../regex/matcher';
import type { Quota } from '../run/quota';
import { searchLines } from './line-search';
import type { Hit, MatchOptions, Pass, PatternCount } from './pass';

/** Up to this many expressions get a search each, which runs on all threads. */
const FEW_EXPRESSIONS = 4;
/** The size of the expressions of one pass, and how many they may be. The DFA of more would seldom stay in its cache. */
const SIZE_PER_PASS = 50_000;
const EXPRESSIONS_PER_PASS = 1024;
/** By how much written-out repeats may lengthen an expression that shares a pass. */
const SHORT_REPEATS = 16;
/** Matchers take turns in a few memories, so each is given this much text at a time. */
const GATHERED_BYTES = 8 * MIB;

/**
 * How much of a pass each expression takes up. Long counted repeats would multiply the states of a shared DFA, and one
 * that seeks a byte-order mark would show it to the others, so those take all of one.
 */
export async function sharesOfPass(patterns: readonly Uint8Array[], { ignoreCase }: MatchOptions): Promise<number[]> {
  if (patterns.length <= FEW_EXPRESSIONS) return patterns.map(() => 1);
  const sizes = await sizesOfExpressions(patterns, !!ignoreCase);
  return patterns.map((pattern, i) =>
    sizes[i] > pattern.length + SHORT_REPEATS || seeksMark({ patterns: [pattern], regex: true })
      ? 1
      : Math.max(sizes[i] / SIZE_PER_PASS, 1 / EXPRESSIONS_PER_PASS),
  );
}

/** Lines of one kind of document, joined. */
class GatheredLines {
  readonly text = new ByteWriter();
  /** For each line: where it starts in `text`, its document, and where it starts in that. */
  readonly starts: number[] = [];
  readonly documents: number[] = [];
  readonly offsets: number[] = [];

  constructor(readonly sequences: boolean) {}

  add(line: Uint8Array, document: number, offset: number): void {
    if (this.starts.length > 0) this.text.u8(LINE_FEED);
    this.starts.push(this.text.length);
    this.documents.push(document);
    this.offsets.push(offset);
    this.text.raw(line);
  }
}

function hitOf(pattern: number, document: number, start: number, end: number): Hit {
  return { document, start, end, strand: '+', mismatches: 0, pattern };
}

export class ExpressionPass implements Pass {
  /** For text, and for sequences, which are matched in any case. */
  private readonly matchers: Matcher[][] = [[], []];

  constructor(
    private readonly corpus: Corpus,
    private readonly patterns: readonly Uint8Array[],
    private readonly options: MatchOptions,
  ) {}

  async count(): Promise<number[]> {
    const counts = this.patterns.map(() => 0);
    for await (const rows of this.countByDocument()) for (const { pattern, count } of rows) counts[pattern] += count;
    return counts;
  }

  hits(quota?: Quota): AsyncIterable<Hit[]> {
    return this.patterns.length > 1 ? this.hitsOfMany(quota) : this.hitsOfOne(quota);
  }

  async *countByDocument(deciding?: number): AsyncIterable<PatternCount[]> {
    if (this.patterns.length > 1) {
      for await (const hits of this.hitsOfMany(undefined, deciding !== undefined))
        yield hits.map(({ document, pattern }) => ({ document, count: 1, pattern }));
      return;
    }
    for await (const { rows } of this.search('match counts', deciding ?? Infinity)) {
      const counts: PatternCount[] = [];
      for (let row = 0; row < rows.length; row += ROW_NUMBERS.counts) {
        counts.push({ document: rows[row], count: rows[row + 1], pattern: 0 });
      }
      yield counts;
    }
  }

  private specOf(patterns: readonly Uint8Array[], anyCase = false): MatcherSpec {
    return {
      patterns,
      regex: true,
      ignoreCase: anyCase || !!this.options.ignoreCase,
      wholeWord: false,
      wholeLine: false,
    };
  }

  private search(what: LineOutput['what'], mostPerDocument: number, quota?: Quota): AsyncIterable<PackedLines> {
    const output = { what, invert: false, records: false, mostRanges: 0, mostPerDocument };
    return searchLines(this.corpus, this.specOf(this.patterns), output, this.options, quota);
  }

  private async *hitsOfOne(quota: Quota | undefined): AsyncIterable<Hit[]> {
    for await (const { rows } of this.search('matches', Infinity, quota)) {
      const hits: Hit[] = [];
      for (let row = 0; row < rows.length; row += ROW_NUMBERS.matches) {
        hits.push(hitOf(0, rows[row], rows[row + 1], rows[row + 2]));
      }
      yield hits;
    }
  }

  /** If matching them all at once passes a limit, each goes on by itself from where it had come to. */
  private async *hitsOfMany(quota: Quota | undefined, firstSuffices = false): AsyncIterable<Hit[]> {
    const latest: Hit[] = [];
    try {
      for await (const hits of this.sharedHits(quota, firstSuffices)) {
        latest[hits[0].pattern] = hits[hits.length - 1];
        yield hits;
      }
    } catch (error) {
      if (!(error instanceof LzindexError && error.code === 'LIMIT')) throw error;
      for (const [pattern, bytes] of this.patterns.entries()) {
        const { document = -1, start = 0 } = latest[pattern] ?? {};
        for await (const hits of new ExpressionPass(this.corpus, [bytes], this.options).hits()) {
          if (quota?.wanted(pattern) === 0) break;
          const fresh = hits.filter((hit) => (hit.document - document || hit.start - start) > 0);
          if (fresh.length > 0) yield fresh.map((hit) => ({ ...hit, pattern }));
        }
      }
    }
  }

  private async *sharedHits(quota: Quota | undefined, firstSuffices: boolean): AsyncIterable<Hit[]> {
    let lines = new GatheredLines(false);
    let span = { document: -1, start: 0, sequences: false };
    for await (const { rows, text } of this.search('lines', Infinity, quota)) {
      for (let row = 0, at = 0; row < rows.length; row += ROW_NUMBERS.lines) {
        const document = rows[row];
        if (document !== span.document) span = { document, ...(await this.corpus.spanOf(document)) };
        if (span.sequences !== lines.sequences || lines.text.length >= GATHERED_BYTES) {
          yield* this.hitsIn(lines, quota, firstSuffices);
          lines = new GatheredLines(span.sequences);
        }
        lines.add(text.subarray(at, (at += rows[row + 3])), document, rows[row + 2] - span.start);
      }
    }
    yield* this.hitsIn(lines, quota, firstSuffices);
  }

  /** With `firstSuffices`, the rest of a document that has a hit is passed over at the next chance. */
  private async *hitsIn(lines: GatheredLines, quota: Quota | undefined, firstSuffices: boolean): AsyncIterable<Hit[]> {
    const { starts, documents, offsets, sequences } = lines;
    const pace = new Pace({ signal: this.options.signal });
    const matchers = this.matchers[Number(sequences)];
    for (const [pattern, bytes] of this.patterns.entries()) {
      for (let first = 0; first < starts.length && quota?.wanted(pattern) !== 0; ) {
        matchers[pattern] ??= await compileMatcher(this.specOf([bytes], sequences));
        const from = starts[first];
        first = starts.length;
        for (const found of matchers[pattern].matches(lines.text.view().subarray(from))) {
          const hits: Hit[] = [];
          for (let i = 0; i < found.length; i += 2) {
            const line = lastAtMost(starts, from + found[i]);
            const shift = from + offsets[line] - starts[line];
            if (found[i] < found[i + 1])
              hits.push(hitOf(pattern, documents[line], found[i] + shift, found[i + 1] + shift));
          }
          if (hits.length > 0) yield hits;
          await pace.step();
          if (quota?.wanted(pattern) === 0) break;
          if (!firstSuffices || hits.length === 0) continue;
          first = lastAtMost(documents, hits[hits.length - 1].document) + 1;
          break;
        }
      }
    }
  }
}

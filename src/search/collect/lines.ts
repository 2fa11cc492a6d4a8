/** The lines that match, with their numbers and their context, or how many of them each document has. */

import { type Bytes, LINE_FEED } from '../../base/bytes';
import { checkInteger } from '../../base/errors';
import { Pace } from '../../base/pace';
import type { Corpus, Span } from '../../corpus/corpus';
import { withoutMark } from '../query/lines/byte-order-mark';
import { type LineOutput, ROW_NUMBERS } from '../query/lines/line-rows';
import type { MatcherSpec } from '../regex/matcher';
import type * as Named from '../rows';
import type { RunOptions } from '../run/options';
import type { DocumentCount } from './documents';
import { searchLines } from './line-search';
import { LineWindow } from './line-window';

export const MOST_RANGES = 10_000;
const CONTEXT_PER_ARRAY = 1024;

/** Documents that are the lines of one file. */
export interface Records {
  first: number;
  count: number;
}

export interface LineOptions extends RunOptions {
  regex?: boolean;
  ignoreCase?: boolean;
  wholeWord?: boolean;
  wholeLine?: boolean;
  invert?: boolean;
  maxCount?: number;
  /** Makes such a file take the place of its documents, under the number of the first. */
  recordsOf?: (document: number) => Promise<Records | undefined>;
}

export interface GrepOptions extends LineOptions {
  before?: number;
  after?: number;
  mostRanges?: number;
  positions?: boolean;
}

export type GrepLine = Omit<Named.GrepLine, 'name'>;

/** A document, or a file of records. */
interface Unit {
  first: number;
  end: number;
  records: boolean;
  /** How many more of its lines are wanted. */
  wanted: number;
}

/** As in grep, a pattern with line feeds is several patterns. */
export function specOf(patterns: readonly Uint8Array[], options: Partial<LineOptions>): MatcherSpec {
  const lines: Uint8Array[] = [];
  for (const pattern of patterns) {
    for (let start = 0, end = 0; start <= pattern.length; start = end + 1) {
      end = pattern.indexOf(LINE_FEED, start);
      lines.push(pattern.subarray(start, (end = end < 0 ? pattern.length : end)));
    }
  }
  const { regex = false, ignoreCase = false, wholeWord = false, wholeLine = false } = options;
  // Of fixed strings that start together, the longest is the match.
  return {
    patterns: regex ? lines : lines.sort((a, b) => b.length - a.length),
    regex,
    ignoreCase,
    wholeWord,
    wholeLine,
  };
}

function outputOf(what: LineOutput['what'], options: GrepOptions): LineOutput {
  const { invert = false, maxCount = Infinity, mostRanges = MOST_RANGES, recordsOf } = options;
  if (maxCount !== Infinity) checkInteger(maxCount, 'maxCount', 0);
  return { what, invert, records: !!recordsOf, mostRanges, mostPerDocument: maxCount };
}

async function unitOf(
  corpus: Corpus,
  document: number,
  { recordsOf, maxCount = Infinity }: LineOptions,
): Promise<Unit> {
  const records = await recordsOf?.(document);
  if (records) return { first: records.first, end: records.first + records.count, records: true, wanted: maxCount };
  const span = recordsOf && (await corpus.spanOf(document));
  return { first: document, end: document + 1, records: false, wanted: span && span.start === span.end ? 0 : maxCount };
}

export async function* countLines(
  corpus: Corpus,
  patterns: readonly Uint8Array[],
  options: LineOptions,
): AsyncIterable<DocumentCount[]> {
  let unit: Unit | undefined;
  let count = 0;
  for await (const { rows } of searchLines(
    corpus,
    specOf(patterns, options),
    outputOf('line counts', options),
    options,
  )) {
    const closed: DocumentCount[] = [];
    for (let row = 0; row < rows.length; row += ROW_NUMBERS.counts) {
      if (!unit || rows[row] >= unit.end) {
        if (unit && count > 0) closed.push({ document: unit.first, count });
        [unit, count] = [await unitOf(corpus, rows[row], options), 0];
      }
      const more = Math.min(rows[row + 1], unit.wanted);
      unit.wanted -= more;
      count += more;
      // A count that can grow no more is given at once, as the reader may want no other.
      if (unit.wanted === 0 && count > 0) closed.push({ document: unit.first, count });
      if (unit.wanted === 0) count = 0;
    }
    if (closed.length > 0) yield closed;
  }
  if (unit && count > 0) yield [{ document: unit.first, count }];
}

/** Reads the lines round the matching ones of a unit. */
class Context {
  /** The line after the last one given, and how many lines of context are still due from there on. */
  private next: { start: number; line: number; due: number };

  constructor(
    private readonly window: LineWindow,
    private readonly document: number,
    private readonly span: Span,
    private readonly pace: Pace,
  ) {
    this.next = { start: span.start, line: 1, due: 0 };
  }

  /** What is due after the last match, up to a position. */
  after(stop = this.span.end): AsyncIterable<GrepLine[]> {
    return this.lines(this.next.due, stop);
  }

  /** What is due before a match, which the caller then gives. */
  async *before(match: Span, line: number, before: number, after: number): AsyncIterable<GrepLine[]> {
    if (this.next.due > 0) yield* this.after(match.start);
    if (line - this.next.line > before) {
      this.next = { start: match.start, line, due: 0 };
      for (; this.next.line > line - before && this.next.start > this.span.start; this.next.line--) {
        this.next.start = (await this.window.lineAt(this.next.start - 1, this.span)).start;
      }
    }
    if (before > 0) yield* this.lines(line - this.next.line, match.start);
    this.next = { start: match.end + 1, line: line + 1, due: after };
  }

  private async *lines(count: number, stop: number): AsyncIterable<GrepLine[]> {
    const { window, next, document } = this;
    for (let left = count; left > 0 && next.start < stop; await this.pace.step()) {
      const lines: GrepLine[] = [];
      for (; left > 0 && next.start < stop && lines.length < CONTEXT_PER_ARRAY; left--) {
        const span = await window.lineAt(next.start, this.span);
        next.start = span.end + 1;
        const text = window.bytesOf(span).slice();
        lines.push({
          document,
          line: next.line,
          text: next.line++ === 1 ? withoutMark(text) : text,
          match: false,
          ranges: [],
        });
      }
      yield lines;
    }
  }
}

export async function* grep(
  corpus: Corpus,
  patterns: readonly Uint8Array[],
  options: GrepOptions,
): AsyncIterable<GrepLine[]> {
  const { before = 0, after = 0 } = options;
  checkInteger(before, 'the lines before', 0);
  checkInteger(after, 'the lines after', 0);
  const pace = new Pace({ signal: options.signal });
  const window = new LineWindow(corpus);
  let unit: Unit | undefined;
  let context: Context | undefined;
  const contextOf = async ({ first, end, records }: Unit): Promise<Context> => {
    // The separator after the last record is that line's line feed.
    const span = {
      start: (await corpus.spanOf(first)).start,
      end: (await corpus.spanOf(end - 1)).end + Number(records),
    };
    return new Context(window, first, span, pace);
  };

  for await (const packed of searchLines(corpus, specOf(patterns, options), outputOf('lines', options), options)) {
    const { rows } = packed;
    const lines: GrepLine[] = [];
    for (let row = 0, textAt = 0, rangeAt = 0; row < rows.length; row += ROW_NUMBERS.lines) {
      const [document, start] = [rows[row], rows[row + 2]];
      const text = packed.text.subarray(textAt, (textAt += rows[row + 3])) as Bytes;
      const ranges: [number, number][] = [];
      for (let i = 0; i < rows[row + 4]; i++) ranges.push([packed.ranges[rangeAt++], packed.ranges[rangeAt++]]);
      if (!unit || document >= unit.end) {
        if (context) yield* context.after();
        unit = await unitOf(corpus, document, options);
        context = before + after > 0 ? await contextOf(unit) : undefined;
      }
      if (unit.wanted-- <= 0) continue;
      const line = unit.records ? document - unit.first + 1 : rows[row + 1];
      if (context) yield* context.before({ start, end: start + text.length }, line, before, after);
      lines.push({ document: unit.first, line, text, match: true, ranges });
      if (options.positions) lines[lines.length - 1].position = start;
      if (context) yield lines.splice(0);
    }
    if (lines.length > 0) yield lines;
    await pace.step();
  }
  if (context) yield* context.after();
}

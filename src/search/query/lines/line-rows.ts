/** What a scan of lines gives, packed so that it passes quickly between threads. */

import { KIB, LINE_FEED } from '../../../base/bytes';
import { ByteWriter } from '../../../coding/byte-stream';
import type { Matcher } from '../../regex/matcher';

/** Rows are given once they hold this many numbers or bytes of text, or the first has waited this long. */
const FULL = { numbers: 16 * KIB, bytes: 256 * KIB, milliseconds: 20 };
const INVERTED_PER_STEP = 8 * KIB;

export interface LineOutput {
  /**
   * The numbers of a row. `lines`: its document, its number, its position in the whole text, its length and how many
   * ranges it has. `matches`: the document, and the start and end in that. The counts: a document and its count,
   * of which there may be several rows in turn.
   */
  what: 'lines' | 'line counts' | 'matches' | 'match counts';
  /** The lines without a match. */
  invert: boolean;
  /** An empty document is a line. */
  records: boolean;
  /** For each line. */
  mostRanges: number;
  /** A job may leave out what a document has beyond this many. */
  mostPerDocument: number;
}

export const ROW_NUMBERS = { lines: 5, matches: 3, counts: 2 };

export interface PackedLines {
  rows: Float64Array;
  /** Of the lines, joined. */
  text: Uint8Array;
  /** The start and end of each match within its line. */
  ranges: Int32Array;
}

export class LineRows {
  private readonly rows: number[] = [];
  private readonly text = new ByteWriter();
  private readonly ranges: number[] = [];
  private since = 0;
  private document = -1;
  private inDocument = 0;

  constructor(private readonly output: LineOutput) {}

  /** Counts a line or a match of a document, or returns false if that has had enough. */
  admit(document: number): boolean {
    const { rows, output } = this;
    if (document !== this.document) [this.document, this.inDocument] = [document, 0];
    if (++this.inDocument > output.mostPerDocument) return false;
    if (rows.length === 0) this.since = Date.now();
    if (output.what === 'lines' || output.what === 'matches') return true;
    if (rows[rows.length - ROW_NUMBERS.counts] === document) rows[rows.length - 1]++;
    else rows.push(document, 1);
    return true;
  }

  addMatch(start: number, end: number): void {
    this.rows.push(this.document, start, end);
  }

  addLine(number: number, position: number, text: Uint8Array): void {
    this.rows.push(this.document, number, position, text.length, 0);
    this.text.raw(text);
  }

  /** Adds to the last line those that are not empty. False once it has enough. */
  addRanges(found: Int32Array): boolean {
    const { rows, output } = this;
    for (let i = 0; i < found.length; i += 2) {
      if (found[i] === found[i + 1]) continue;
      this.ranges.push(found[i], found[i + 1]);
      if (++rows[rows.length - 1] >= output.mostRanges) return false;
    }
    return true;
  }

  isEmpty(): boolean {
    return this.rows.length === 0;
  }

  isDue(): boolean {
    const { rows, text, since } = this;
    return (
      rows.length > 0 &&
      (rows.length >= FULL.numbers || text.length >= FULL.bytes || Date.now() - since >= FULL.milliseconds)
    );
  }

  take(): PackedLines {
    const packed = { rows: new Float64Array(this.rows), text: this.text.take(), ranges: new Int32Array(this.ranges) };
    this.rows.length = this.ranges.length = 0;
    return packed;
  }
}

/** As `matcher.lines`, or with `invert` all the other lines. */
export function selectedLines(matcher: Matcher, text: Uint8Array, invert: boolean): Iterable<ArrayLike<number>> {
  return invert ? otherLines(matcher, text) : matcher.lines(text);
}

function* otherLines(matcher: Matcher, text: Uint8Array): Generator<number[]> {
  let lines: number[] = [];
  let start = 0;
  function* upTo(stop: number): Generator<number[]> {
    while (start < stop) {
      const lineFeed = text.indexOf(LINE_FEED, start);
      const end = lineFeed < 0 ? text.length : lineFeed;
      if (lines.push(start, end) >= INVERTED_PER_STEP) yield lines.splice(0);
      start = end + 1;
    }
  }
  for (const found of matcher.lines(text)) {
    for (let i = 0; i < found.length; i += 2) {
      if (start < found[i]) yield* upTo(found[i]);
      start = found[i + 1] + 1;
    }
    yield lines;
    lines = [];
  }
  yield* upTo(text.length + 1);
  yield lines;
}

/**
 * Decodes ranges of a shard, and matches their lines.
 *
 * A line that opens a document belongs to the range that holds its first byte, and any other to the range that holds
 * the line feed before it. So ranges can be cut anywhere, and each is scanned without a look at what lies before it.
 * A line that does not end within its range's limit is left out.
 */
import { concatBytes, holdsAt, LINE_FEED, lastAtMost, MIB, totalLength, UTF8_MARK } from '../../../base/bytes';
import { LzindexError } from '../../../base/errors';
import type { Pace } from '../../../base/pace';
import { type Corpus, documentsIn, type Span, textLengthOf } from '../../../corpus/corpus';
import type { ScanRange } from '../../../corpus/spans';
import { lendSpans, readSpan } from '../../read-spans';
import type { Matcher, MatcherSpec } from '../../regex/matcher';
import type { Sizes } from '../../sizes';
import type { Scan } from '../query';
import { seeksMark } from './byte-order-mark';
import { LineNumbers, type Lines } from './line-numbers';
import { type LineOutput, LineRows, type PackedLines, selectedLines } from './line-rows';

export const LONGEST_LINE = 480 * MIB;

export interface LineSpec {
  kind: 'lines';
  matcher: MatcherSpec;
  output: LineOutput;
  sizes: Sizes;
}

interface Window extends Span {
  range: ScanRange;
}

export function lineTooLong(): LzindexError {
  return new LzindexError(
    'LIMIT',
    `a line may have at most ${LONGEST_LINE / MIB} MiB; locate finds fixed strings in longer ones`,
  );
}

/** Changes `text`, which starts at `start`. */
export async function asLines(corpus: Corpus, start: number, text: Uint8Array): Promise<Lines> {
  const documents = await documentsIn(corpus, start, start + text.length);
  const { starts } = documents;
  for (let i = 1; i < starts.length && starts[i] <= start + text.length; i++) text[starts[i] - 1 - start] = LINE_FEED;
  return { text, start, documents };
}

export class LineScan {
  private readonly rows: LineRows;
  private readonly numbers: LineNumbers;
  private readonly sequences: boolean;
  /** The line that is open at the end of the last window, if it belongs to the range. */
  private open: { start: number; parts: Uint8Array[] } | undefined;
  /** The end of the last document of which no more lines are wanted. */
  private wantedFrom = 0;
  private seeksMark: boolean | undefined;

  constructor(
    private readonly corpus: Corpus,
    private readonly scan: Scan,
    private readonly spec: LineSpec,
    private readonly matcher: Matcher,
    private readonly pace: Pace,
  ) {
    this.rows = new LineRows(spec.output);
    this.numbers = new LineNumbers(corpus, scan.shard);
    this.sequences = corpus.shards[scan.shard].sequences;
  }

  async *run(): AsyncIterable<PackedLines> {
    const { corpus, scan, spec, rows } = this;
    for await (const [window, text] of lendSpans(corpus, scan.shard, this.windows(), spec.sizes.window)) {
      const { start, end, range } = window;
      const lines = await asLines(corpus, start, text);
      const { starts } = lines.documents;
      if (start === starts[0]) this.open = { start, parts: [] };
      else if (start === range.start || (this.open && this.open.start + totalLength(this.open.parts) !== start))
        this.open = undefined;
      yield* this.take(lines, false);
      if (end < range.end) this.numbers.leave(lines);
      if (end === starts[starts.length - 1]) this.open = undefined;
      if (end === range.end && this.open && range.limit > end) yield* this.finishLine(end, range.limit);
      if (rows.isDue()) yield rows.take();
      await this.pace.step();
    }
    if (!rows.isEmpty()) yield rows.take();
  }

  private *windows(): Generator<Window> {
    const { window } = this.spec.sizes;
    for (const range of this.scan.ranges) {
      for (let start = range.start; (start = Math.max(start, this.wantedFrom)) < range.end; start += window) {
        yield { start, end: Math.min(start + window, range.end), range };
      }
    }
  }

  private async *finishLine(from: number, limit: number): AsyncIterable<PackedLines> {
    const { corpus, spec } = this;
    const stop = Math.min(limit, textLengthOf(corpus));
    for (
      let start = from, reach = spec.sizes.lineReach;
      this.open && start < stop;
      reach = Math.min(4 * reach, spec.sizes.window)
    ) {
      const end = Math.min(start + reach, stop);
      yield* this.take(await asLines(corpus, start, await readSpan(corpus, { start, end }, this.sequences)), true);
      await this.pace.step();
      start = end;
    }
  }

  /** Matches the lines that end in this text, or only the first of them. */
  private async *take(lines: Lines, onlyOpen: boolean): AsyncIterable<PackedLines> {
    const { text, start } = lines;
    const { open } = this;
    const first = text.indexOf(LINE_FEED);
    if (open) {
      open.parts.push(first < 0 ? text.slice() : text.subarray(0, first));
      if (start + (first < 0 ? text.length : first) - open.start > LONGEST_LINE) throw lineTooLong();
    }
    if (first < 0) return;
    const last = onlyOpen ? first : text.lastIndexOf(LINE_FEED);
    this.open = onlyOpen ? undefined : { start: start + last + 1, parts: [text.slice(last + 1)] };
    if (open?.start === start) return yield* this.match(text.subarray(0, last), start, lines);
    if (open) yield* this.match(await this.joined(open.parts), open.start, lines);
    if (first < last) yield* this.match(text.subarray(first + 1, last), start + first + 1, lines);
  }

  private async joined(parts: Uint8Array[]): Promise<Uint8Array> {
    if (parts.length <= 2) return concatBytes(parts);
    const line = new Uint8Array(totalLength(parts));
    for (let i = 0, at = 0; i < parts.length; at += parts[i++].length) {
      line.set(parts[i], at);
      await this.pace.step();
    }
    return line;
  }

  /** `text` is whole lines from `start` on, the last of which ends in `window`. */
  private async *match(text: Uint8Array, start: number, window: Lines): AsyncIterable<PackedLines> {
    const { starts } = window.documents;
    let from = 0;
    for (let slot = 0; slot < starts.length; slot++) {
      const at = starts[slot] - start;
      if (!holdsAt(text, at, UTF8_MARK) || (this.seeksMark ??= seeksMark(this.spec.matcher))) continue;
      if (at > 0) yield* this.matchUnmarked(text.subarray(from, at - 1), start + from, window);
      from = at + UTF8_MARK.length;
    }
    yield* this.matchUnmarked(from > 0 ? text.subarray(from) : text, start + from, window);
  }

  private async *matchUnmarked(text: Uint8Array, start: number, window: Lines): AsyncIterable<PackedLines> {
    const { matcher, rows, pace } = this;
    const { what, invert, records, mostRanges } = this.spec.output;
    const { first, starts } = window.documents;
    const ofLines = what === 'lines' || what === 'line counts';
    for (const found of ofLines ? selectedLines(matcher, text, invert) : matcher.matches(text)) {
      for (let i = 0, slot = -1; i < found.length; i += 2) {
        const [from, to] = [start + found[i], start + found[i + 1]];
        if (slot < 0 || from >= starts[slot + 1]) slot = lastAtMost(starts, from);
        // What follows a document's last line feed is no line, though an empty record is one.
        if (ofLines ? from === starts[slot + 1] - 1 && !(records && from === starts[slot]) : from === to) continue;
        if (!rows.admit(first + slot)) this.wantedFrom = starts[slot + 1];
        else if (what === 'matches') rows.addMatch(from - starts[slot], to - starts[slot]);
        else if (what === 'lines') {
          const line = text.subarray(found[i], found[i + 1]);
          const number =
            this.numbers.known(from, starts[slot], window) ?? (await this.numbers.lookUp(from, starts[slot], window));
          rows.addLine(number, from, line);
          for (const ranges of mostRanges > 0 && !invert ? matcher.matches(line) : []) {
            if (!rows.addRanges(ranges)) break;
            const pause = pace.step();
            if (pause) await pause;
          }
        }
      }
      if (found.length > 0 && rows.isDue()) yield rows.take();
      if (this.wantedFrom > start + text.length) return;
      const pause = pace.step();
      if (pause) await pause;
    }
  }
}

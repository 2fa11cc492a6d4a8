/** Greps a stream from start to end, for text that an archive does not hold as it is. */
import { type Bytes, concatBytes, LINE_FEED, totalLength } from '../../base/bytes';
import { Pace } from '../../base/pace';
import { seeksMark, withoutMark } from '../query/lines/byte-order-mark';
import { selectedLines } from '../query/lines/line-rows';
import { LONGEST_LINE, lineTooLong } from '../query/lines/line-scan';
import { compileMatcher } from '../regex/matcher';
import { type GrepLine, type GrepOptions, MOST_RANGES, specOf } from './lines';

/** Whole lines, joined by line feeds. */
async function* wholeLines(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Bytes> {
  let open: Uint8Array[] = [];
  for await (const chunk of chunks) {
    const last = chunk.lastIndexOf(LINE_FEED);
    if (last >= 0) {
      yield concatBytes([...open, chunk.subarray(0, last)]);
      open = [];
    }
    open.push(chunk.slice(last + 1));
    if (totalLength(open) > LONGEST_LINE) throw lineTooLong();
  }
  if (totalLength(open) > 0) yield concatBytes(open);
}

export async function* grepStream(
  document: number,
  chunks: AsyncIterable<Uint8Array>,
  patterns: readonly Uint8Array[],
  options: GrepOptions,
): AsyncIterable<GrepLine[]> {
  const { before = 0, after = 0, invert = false, mostRanges = MOST_RANGES } = options;
  const spec = specOf(patterns, options);
  const matcher = await compileMatcher(spec);
  const pace = new Pace({ signal: options.signal });
  let { maxCount: wanted = Infinity } = options;
  let [line, due] = [0, 0];
  /** The latest lines that were not given, of which the last `before` may yet be. */
  let skipped: GrepLine[] = [];
  for await (const whole of wholeLines(chunks)) {
    const text = line === 0 && !seeksMark(spec) ? withoutMark(whole) : whole;
    const starts = new Set<number>();
    for (const found of selectedLines(matcher, text, invert)) {
      for (let i = 0; i < found.length; i += 2) starts.add(found[i]);
      await pace.step();
    }
    const lines: GrepLine[] = [];
    for (let start = 0, end = 0; start <= text.length && (wanted > 0 || due > 0); start = end + 1) {
      end = text.indexOf(LINE_FEED, start);
      if (end < 0) end = text.length;
      const match = wanted > 0 && starts.has(start);
      line++;
      if (!match && due === 0 && before === 0) continue;
      const row: GrepLine = { document, line, text: text.subarray(start, end), match, ranges: [] };
      if (match) {
        for (const found of mostRanges > 0 && !invert ? matcher.matches(row.text) : []) {
          for (let i = 0; i < found.length && row.ranges.length < mostRanges; i += 2) {
            if (found[i] < found[i + 1]) row.ranges.push([found[i], found[i + 1]]);
          }
        }
        for (const earlier of skipped.slice(-before)) lines.push(earlier);
        [skipped, wanted, due] = [[], wanted - 1, after + 1];
      }
      if (due > 0) {
        lines.push(row);
        due--;
      } else if (skipped.push(row) > 2 * before) skipped = skipped.slice(-before);
    }
    if (lines.length > 0) yield lines;
    if (wanted === 0 && due === 0) return;
  }
}

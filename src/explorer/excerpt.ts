/** Bytes with marked ranges, as strings for the page. */
import { fromUtf8, MOST_TRAILING } from '../base/bytes';

export type Range = [start: number, end: number];
/** Plain and marked text by turns, beginning with plain. */
export type Marked = string[];

/** A row shows this many bytes of its line. */
const ROW_BYTES = 240;
/** If the first match would end beyond this, the row begins only LEAD bytes before it. */
const SURELY_VISIBLE = 52;
const LEAD = 20;

/** The first border between characters from `at` on. */
export function borderFrom(bytes: Uint8Array, at: number): number {
  let border = Math.min(at, bytes.length);
  while (border < at + MOST_TRAILING && (bytes[border] & 0xc0) === 0x80) border++;
  return border;
}

/** The bytes in [from, to). The ranges ascend, and may reach outside. */
export function mark(bytes: Uint8Array, ranges: Range[], from: number, to: number): Marked {
  const inside = ranges.filter(([start, end]) => end > from && start < to);
  const borders = [from, ...inside.flat().map((at) => Math.max(from, Math.min(to, at))), to];
  return borders.slice(1).map((end, i) => fromUtf8(bytes.subarray(borders[i], end)));
}

/** A line without its indentation, cut down to what lies round its first match. */
export function excerpt(line: Uint8Array, ranges: Range[]): Marked {
  const [start, end] = ranges[0] ?? [Infinity, 0];
  let from = 0;
  while (from < start && (line[from] === 0x20 || line[from] === 0x09)) from++;
  const isCut = end - from > SURELY_VISIBLE && start - from > LEAD;
  if (isCut) from = borderFrom(line, start - LEAD);
  const marked = mark(line, ranges, from, borderFrom(line, from + ROW_BYTES));
  if (isCut) marked[0] = `…${marked[0]}`;
  return marked;
}

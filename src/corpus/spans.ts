/** Sets of positions, as ascending lists of disjoint ranges. */
import type { Span } from './corpus';

/** What starts in the range and ends by `limit` is searched. The text may be read up to there. */
export interface ScanRange extends Span {
  limit: number;
  /** If given, only what ends after this position is. */
  endsAfter?: number;
}

export function bytesIn(spans: readonly Span[]): number {
  return spans.reduce((sum, { start, end }) => sum + end - start, 0);
}

/** The union of ranges in any order. */
export function joinedSpans(spans: readonly Span[]): Span[] {
  const joined: Span[] = [];
  for (const { start, end } of [...spans].sort((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else joined.push({ start, end });
  }
  return joined;
}

/** The parts of the ranges that lie within the spans. */
export function within(ranges: readonly ScanRange[], spans: readonly Span[]): ScanRange[] {
  const parts: ScanRange[] = [];
  let first = 0;
  for (const { start, end, limit } of ranges) {
    while (first < spans.length && spans[first].end <= start) first++;
    for (let i = first; i < spans.length && spans[i].start < end; i++) {
      const span = spans[i];
      parts.push({
        start: Math.max(start, span.start),
        end: Math.min(end, span.end),
        limit: Math.min(limit, span.end),
      });
    }
  }
  return parts;
}

/** The parts of the ranges that lie outside the spans. */
export function outside(ranges: ScanRange[], spans: readonly Span[]): ScanRange[] {
  if (spans.length === 0) return ranges;
  const gaps = [...spans, undefined].map((span, i) => ({
    start: spans[i - 1]?.end ?? 0,
    end: span?.start ?? Infinity,
  }));
  return within(
    ranges,
    gaps.filter(({ start, end }) => start < end),
  );
}

/** Cuts the ranges in two, the first part with `bytes` of them. */
export function splitRanges(ranges: readonly ScanRange[], bytes: number): [ScanRange[], ScanRange[]] {
  let whole = 0;
  let left = bytes;
  for (; whole < ranges.length && left >= ranges[whole].end - ranges[whole].start; whole++) {
    left -= ranges[whole].end - ranges[whole].start;
  }
  const [first, rest] = [ranges.slice(0, whole), ranges.slice(whole)];
  if (left > 0 && rest.length > 0) {
    first.push({ ...rest[0], end: rest[0].start + left });
    rest[0] = { ...rest[0], start: rest[0].start + left };
  }
  return [first, rest];
}

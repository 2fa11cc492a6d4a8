/** The lines that hold fixed strings or regular expressions, or the matches in them. */
import { isUpper, LINE_FEED } from '../../../base/bytes';
import type { Pace } from '../../../base/pace';
import { type Corpus, documentAt } from '../../../corpus/corpus';
import { meets, type Requirement } from '../../../corpus/requirement';
import type { ScanRange } from '../../../corpus/spans';
import { readSpan } from '../../read-spans';
import { compileMatcher, type Matcher } from '../../regex/matcher';
import type { PreparedQuery, Scan } from '../query';
import { upperCase } from '../strings/probes';
import type { PackedLines } from './line-rows';
import { LineScan, type LineSpec } from './line-scan';

/** Between the time of a fixed string (0.1) and that of an expression without a literal (2). */
const MATCH_NANOS = 0.5;

export class LineQuery implements PreparedQuery<PackedLines> {
  readonly matchNanos = MATCH_NANOS;
  readonly longestMatch = Infinity;
  private strings: readonly Uint8Array[] | undefined;

  private constructor(
    readonly spec: LineSpec,
    private readonly matcher: Matcher,
    /** For sequences, the query as it was asked. */
    private readonly asked?: LineQuery,
  ) {}

  static async prepare(spec: LineSpec): Promise<LineQuery> {
    return new LineQuery(spec, await compileMatcher(spec.matcher));
  }

  /** The same query for sequences, which are matched in any case and stored in upper case. */
  async inSequences(): Promise<LineQuery> {
    const matcher = { ...this.spec.matcher, ignoreCase: true };
    return new LineQuery({ ...this.spec, matcher }, await compileMatcher(matcher), this);
  }

  get anchors(): readonly Uint8Array[] | undefined {
    if (this.spec.output.invert) return undefined;
    if (!this.asked) return this.matcher.seeds;
    const upper = this.strings ? undefined : this.asked.anchors?.map(upperCase);
    return (this.strings ??= upper && [...new Map(upper.map((seed) => [seed.join(), seed])).values()]);
  }

  required(): Requirement {
    const { output, matcher: spec } = this.spec;
    if (output.invert) return true;
    const hasCapitals = spec.patterns.some((pattern) => pattern.some(isUpper));
    const seeds = hasCapitals && !spec.ignoreCase ? this.matcher.seeds : undefined;
    return { all: [this.matcher.required, seeds ? { any: seeds.map((cased) => ({ cased })) } : true] };
  }

  /** A line belongs to the range that holds the line feed before it. If that lies before `floor`, any start will do. */
  async startBefore(corpus: Corpus, position: number, floor: number, pace: Pace): Promise<number> {
    const { lineReach, window } = this.spec.sizes;
    const document = await documentAt(corpus, position);
    const least = Math.max(floor, document.start);
    for (let end = position + 1, reach = lineReach; end > least; reach = Math.min(4 * reach, window)) {
      const start = Math.max(least, end - reach);
      const lineFeed = (await readSpan(corpus, { start, end })).lastIndexOf(LINE_FEED);
      if (lineFeed >= 0) return start + lineFeed;
      await pace.step();
      end = start;
    }
    return document.start >= floor ? document.start : position;
  }

  /** Most lines are short, and lack a string that a match needs. */
  async mayCross(corpus: Corpus, { start, end: cut, limit }: ScanRange): Promise<boolean> {
    const { lineReach } = this.spec.sizes;
    const from = Math.max(start, cut - lineReach);
    const text = await readSpan(corpus, { start: from, end: Math.min(cut + lineReach, limit) });
    const [first, last] = [text.lastIndexOf(LINE_FEED, cut - from - 1), text.indexOf(LINE_FEED, cut - from)];
    return first < 0 || last < 0 || meets(text.subarray(first, last), this.required());
  }

  scan(corpus: Corpus, scan: Scan, pace: Pace): AsyncIterable<PackedLines> {
    return new LineScan(corpus, scan, this.spec, this.matcher, pace).run();
  }
}

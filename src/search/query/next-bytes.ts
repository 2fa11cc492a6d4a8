/** The bytes that follow a pattern. A match is the pattern and one more byte, which may be its document's separator. */
import { lastAtMost } from '../../base/bytes';
import { Pace } from '../../base/pace';
import { BYTE_VALUES } from '../../coding/alphabet';
import { type Corpus, documentsIn } from '../../corpus/corpus';
import type { Requirement } from '../../corpus/requirement';
import type { ScanRange } from '../../corpus/spans';
import type { Sizes } from '../sizes';
import type { PreparedQuery, Scan } from './query';
import { startOf } from './strings/hit-list';
import { StringQuery } from './strings/query';
import { acrossEnd, readWindows } from './windows';

/** Among the counts, that of the hits which end their document. */
export const END = BYTE_VALUES;

/** What to add to the count of each byte, and of `END`. */
export interface ByteCounts {
  counts: Float64Array;
}

export class NextBytesQuery implements PreparedQuery<ByteCounts> {
  readonly matchNanos: number;
  readonly longestMatch: number;
  readonly anchors: Uint8Array[];
  /** Of the pattern alone. */
  readonly hits: StringQuery;

  constructor(readonly spec: { kind: 'next bytes'; pattern: Uint8Array; sizes: Sizes }) {
    this.anchors = [spec.pattern];
    this.hits = StringQuery.exact(this.anchors, spec.sizes);
    this.matchNanos = this.hits.matchNanos;
    this.longestMatch = spec.pattern.length + 1;
  }

  required(bytes: number): Requirement {
    return this.hits.required(bytes);
  }

  async mayCross(corpus: Corpus, range: ScanRange): Promise<boolean> {
    return (await this.count(corpus, { shard: 0, ranges: [acrossEnd(range, this.longestMatch)] }, new Pace({}))).some(
      Boolean,
    );
  }

  async *scan(corpus: Corpus, scan: Scan, pace: Pace): AsyncIterable<ByteCounts> {
    yield { counts: await this.count(corpus, scan, pace) };
  }

  private async count(corpus: Corpus, { ranges, subtract }: Scan, pace: Pace): Promise<Float64Array> {
    const { pattern, sizes } = this.spec;
    const search = await this.hits.windowSearch();
    const counts = new Float64Array(END + 1);
    const windowing = { windowBytes: search.windowBytes, reach: pattern.length, readBytes: sizes.window };
    for await (const [{ start, end, startsBefore, endsAfter }, text] of readWindows(corpus, ranges, windowing)) {
      for (const { keys } of search.find(text.subarray(0, -1), startsBefore, endsAfter - 1, 0)) {
        const { starts } = await documentsIn(corpus, start, end);
        for (let i = 0, separator = -1; i < keys.length; i++) {
          const hit = start + startOf(keys[i]);
          if (hit > separator) separator = starts[lastAtMost(starts, hit) + 1] - 1;
          const next = hit + pattern.length;
          if (next <= separator) counts[next < separator ? text[next - start] : END] += subtract ? -1 : 1;
        }
      }
      await pace.step();
    }
    return counts;
  }
}

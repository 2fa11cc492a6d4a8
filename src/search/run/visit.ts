/** One query's visit to one shard: all that a strategy is given, and the work that it returns. */

import { counted } from '../../base/figures';
import type { Pace } from '../../base/pace';
import type { Corpus, ShardInfo, Span } from '../../corpus/corpus';
import { bytesIn, outside, type ScanRange, within } from '../../corpus/spans';
import { decodeNanos, scanMicros } from '../costs';
import type { PreparedQuery, Scan } from '../query/query';
import type { Sizes } from '../sizes';
import type { RunOptions } from './options';
import type { Quota } from './quota';
import type { Job } from './threads';

/** A scan, which any thread may run, or else what this thread runs when its turn comes. */
export type Work<Result extends object = object> =
  { job: Job<Result>; micros: number } | { run(): AsyncIterable<Result> | Iterable<Result> };

/** What the visits of one query share. */
export type Run = Pick<Visit, 'corpus' | 'options' | 'sizes' | 'pace' | 'quota'>;

export class Visit {
  readonly corpus: Corpus;
  readonly options: RunOptions;
  readonly sizes: Sizes;
  readonly pace: Pace;
  /** A strategy may give more hits than this wants. */
  readonly quota: Quota | undefined;
  readonly shard: ShardInfo;
  /** Where the shard ends in the whole text. */
  readonly end: number;
  /** The documents that count for nothing, once `select` has run. Their matches may be listed, but not counted. */
  hidden: readonly Span[] = [];
  /** The parts of the shard that they take up. */
  hiddenRanges: ScanRange[] = [];
  hiddenBytes = 0;
  private selected: Promise<void> | undefined;

  constructor(
    run: Run,
    readonly number: number,
  ) {
    ({ corpus: this.corpus, options: this.options, sizes: this.sizes, pace: this.pace, quota: this.quota } = run);
    this.shard = run.corpus.shards[number];
    this.end = this.shard.start + this.shard.length;
  }

  /** All of the shard. */
  get whole(): ScanRange {
    return { start: this.shard.start, end: this.end, limit: this.end };
  }

  /** Finds the hidden documents, which may take reading all of the shard's names. */
  select(): Promise<void> {
    return (this.selected ??= this.options.selection.hiddenIn(this.shard.start, this.end).then((hidden) => {
      this.hidden = hidden;
      this.hiddenRanges = within([this.whole], hidden);
      this.hiddenBytes = bytesIn(this.hiddenRanges);
    }));
  }

  /** For `explain`. */
  note(step: () => string): void {
    this.options.onStep?.(this.number, step());
  }

  /** Of decoding a byte and matching it. */
  nanosPerByte(query: PreparedQuery): number {
    return decodeNanos(this.corpus, this.number) + query.matchNanos;
  }

  scanMicros(query: PreparedQuery, bytes: number, ranges = 1): number {
    return scanMicros(this.nanosPerByte(query), bytes, ranges);
  }

  /** Where a range must start, from `floor` on, so that its scan meets the matches that hold a position. */
  async startBefore(query: PreparedQuery, position: number, floor: number): Promise<number> {
    return (
      query.startBefore?.(this.corpus, position, floor, this.pace) ?? Math.max(floor, position - query.longestMatch + 1)
    );
  }

  /** Scans those parts of some ranges that are not hidden. */
  async scan<Result extends object>(query: PreparedQuery<Result>, given: ScanRange[]): Promise<Work<Result>[]> {
    if (given.length > 0) await this.select();
    const ranges = outside(given, this.hidden);
    if (ranges.length === 0) return [];
    const what = query.longestMatch === Infinity ? 'the lines in ' : '';
    this.note(() => `decodes and scans ${what}${counted(bytesIn(ranges), 'byte')}`);
    return [this.workOf(query, { shard: this.number, ranges })];
  }

  /** Takes the matches in hidden documents off counts that were made of the whole shard. */
  lessHidden<Result extends object>(query: PreparedQuery<Result>): Work<Result>[] {
    if (this.hiddenBytes === 0) return [];
    this.note(() => `decodes and scans ${counted(this.hiddenBytes, 'byte')} of documents that do not count`);
    return [this.workOf(query, { shard: this.number, ranges: this.hiddenRanges, subtract: true })];
  }

  /** Of `lessHidden`. */
  lessHiddenMicros(query: PreparedQuery): number {
    return this.hiddenBytes > 0 ? this.scanMicros(query, this.hiddenBytes, this.hiddenRanges.length) : 0;
  }

  workOf<Result extends object>(query: PreparedQuery<Result>, scan: Scan): Work<Result> {
    return { job: { query, ...scan }, micros: this.scanMicros(query, bytesIn(scan.ranges), scan.ranges.length) };
  }
}

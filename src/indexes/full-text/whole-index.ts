/** An index that is held whole in memory, as a shard's index. It takes many patterns in slices, and pauses between them. */
import { KIB } from '../../base/bytes';
import { checkNotAborted } from '../../base/errors';
import { runStepsInTurns, type Steps } from '../../base/steps';
import { giveTurn } from '../../base/turns';
import { BYTE_VALUES } from '../../coding/alphabet';
import { alphabetOf, appended, type IndexCosts, type Prefix, type ReadableIndex } from '../../corpus/shard-index';
import type { HeldIndex } from '../../methods/paged/reversed';
import type { MethodName } from '../../methods/text-index';

/** The estimated time of the work between two chances to pause. */
const SLICE_MICROS = 3000;
/** The slowest reader, lz77, takes about 13 ms for this much. */
const LONGEST_READ = 64 * KIB;

interface Query<Result> {
  /** For a pattern that is longer than the text. */
  none: Result;
  /** The most hits that a pattern will have located. */
  hitsOf(pattern: number): number;
  together(patterns: Uint8Array[]): Result[];
  /** For a pattern that would fill a slice by itself. */
  alone(pattern: Uint8Array): Steps<Result>;
}

export class WholeIndex implements ReadableIndex {
  readonly whole = true;
  readonly pagedMicros = 0;
  readonly method: MethodName;
  readonly length: number;
  readonly bytesHeld: number;
  private bytes: number[] | undefined;

  constructor(
    private readonly index: HeldIndex,
    readonly costs: IndexCosts,
  ) {
    ({ method: this.method, length: this.length, bytesHeld: this.bytesHeld } = index);
  }

  async count(patterns: readonly Uint8Array[], signal?: AbortSignal, most = Infinity): Promise<number[]> {
    const { index } = this;
    if (patterns.length === 1 && this.microsOf(patterns[0], 0) < SLICE_MICROS) {
      return [patterns[0].length > this.length ? 0 : index.countOne(patterns[0])];
    }
    return this.inSlices(patterns, signal, {
      none: 0,
      hitsOf: () => 0,
      together: (slice) => index.countGroup(slice),
      alone: (pattern) => index.countInSteps(pattern, most),
    });
  }

  async find(patterns: readonly Uint8Array[], limit: number, signal?: AbortSignal): Promise<Int32Array[]> {
    const { index } = this;
    const counts = this.costs.whole.step > 0 && patterns.length > 1 ? await this.count(patterns, signal) : undefined;
    return this.inSlices(patterns, signal, {
      none: new Int32Array(0),
      hitsOf: (i) => Math.min(counts?.[i] ?? this.length, limit),
      together: (slice) => index.findGroup(slice, limit),
      alone: (pattern) => index.findInSteps(pattern, limit),
    });
  }

  async read(start: number, end: number): Promise<Uint8Array> {
    const most = Math.min(LONGEST_READ, Math.ceil(SLICE_MICROS / this.costs.whole.byte));
    if (end - start <= most) return this.index.readRange(start, end);
    const text = new Uint8Array(end - start);
    for (let at = start; at < end; at += most) {
      text.set(this.index.readRange(at, Math.min(end, at + most)), at - start);
      await giveTurn();
    }
    return text;
  }

  /** An index of the text as it stands has no range for the bytes after a pattern, so each is counted. */
  async following(pattern: Uint8Array, signal?: AbortSignal): Promise<Float64Array> {
    if (pattern.length > 0 && (await this.count([pattern], signal))[0] === 0) return new Float64Array(BYTE_VALUES);
    const extended = Array.from({ length: BYTE_VALUES }, (_, byte) => appended(pattern, byte));
    return Float64Array.from(await this.count(extended, signal));
  }

  async alphabet(signal?: AbortSignal): Promise<number[]> {
    return (this.bytes ??= await alphabetOf(this, signal));
  }

  async extend(prefixes: readonly Prefix[], bytes: readonly number[], signal?: AbortSignal): Promise<Prefix[]> {
    const longer = prefixes.map((prefix, i) => appended(prefix.bytes, bytes[i]));
    return (await this.count(longer, signal)).map((count, i) => ({ bytes: longer[i], count }));
  }

  async loadWhole(): Promise<void> {}

  /** Infinity for a method whose search does not go by steps, as its time cannot be foreseen. */
  private microsOf(pattern: Uint8Array, hits: number): number {
    const costs = this.costs.whole;
    return costs.step > 0 ? costs.pattern + costs.step * pattern.length + costs.hit * hits : Infinity;
  }

  private async inSlices<Result>(
    patterns: readonly Uint8Array[],
    signal: AbortSignal | undefined,
    query: Query<Result>,
  ): Promise<Result[]> {
    const results = new Array<Result>(patterns.length).fill(query.none);
    for (let next = 0; next < patterns.length; ) {
      if (next > 0) await giveTurn();
      checkNotAborted(signal);
      const slice: number[] = [];
      for (let micros = 0; next < patterns.length && micros < SLICE_MICROS; next++) {
        if (patterns[next].length > this.length) continue;
        const own = this.microsOf(patterns[next], query.hitsOf(next));
        micros += own;
        if (own < SLICE_MICROS) slice.push(next);
        else results[next] = await runStepsInTurns(query.alone(patterns[next]), () => checkNotAborted(signal));
      }
      const found = slice.length > 0 ? query.together(slice.map((i) => patterns[i])) : [];
      for (let i = 0; i < slice.length; i++) results[slice[i]] = found[i];
    }
    return results;
  }
}

/** A shard's FM-index or r-index, which answers from a few of its pages until it is asked to load itself whole. */
import { checkData } from '../../base/errors';
import { BYTE_VALUES } from '../../coding/alphabet';
import {
  alphabetOf,
  appended,
  type IndexCosts,
  type Prefix,
  type QueryCosts,
  type ReadableIndex,
} from '../../corpus/shard-index';
import type { Pages, Walk } from '../../methods/paged/pages';
import { mirrorHits, ReversedIndex } from '../../methods/paged/reversed';
import type { PagedMethodName, PagedStructure, Range } from '../../methods/paged/structure';
import { WholeIndex } from './whole-index';

/** Where a source waits, loading whole is taken to be this much slower, as it reads at the pace of a network. */
const SLOW_SOURCE_FACTOR = 3;

/** Where the whole form is kept, for as long as the archive has the memory. */
export interface WholeSlot {
  get(): WholeIndex | undefined;
  /** Runs `load` unless the slot is full by then. */
  fill(load: () => Promise<WholeIndex>): Promise<WholeIndex>;
}

export interface PagedParts {
  method: PagedMethodName;
  length: number;
  pages: Pages;
  costs: IndexCosts;
  slot: WholeSlot;
}

export class PagedIndex implements ReadableIndex {
  readonly method: PagedMethodName;
  readonly length: number;
  readonly bytesHeld: number;
  /** It has no WebAssembly memory of its own, for which the archive's cache would add something. */
  readonly overhead = 0;
  readonly costs: IndexCosts;
  private readonly pages: Pages;
  private readonly slot: WholeSlot;
  private bytes: number[] | undefined;

  private constructor(
    private readonly structure: PagedStructure,
    parts: PagedParts,
  ) {
    ({ method: this.method, length: this.length, costs: this.costs, pages: this.pages, slot: this.slot } = parts);
    this.bytesHeld = structure.bytesHeld;
  }

  /** It reads nothing but the section's head. */
  static async open(parts: PagedParts): Promise<PagedIndex> {
    const Structure =
      parts.method === 'fm'
        ? (await import('../../methods/fm/paged/reader')).PagedFmIndex
        : (await import('../../methods/r-index/paged/reader')).PagedRIndex;
    return new PagedIndex(new Structure(parts.pages, parts.length), parts);
  }

  get whole(): boolean {
    return this.slot.get() !== undefined;
  }

  get pagedMicros(): number {
    return this.pages.uses * (this.costs.paged as QueryCosts).step + this.pages.waitedMicros / SLOW_SOURCE_FACTOR;
  }

  async count(patterns: readonly Uint8Array[], signal?: AbortSignal): Promise<number[]> {
    const whole = this.slot.get();
    if (whole) return whole.count(patterns, signal);
    return (await this.rangesOf(patterns, signal)).map(({ low, high }) => high - low);
  }

  async find(patterns: readonly Uint8Array[], limit: number, signal?: AbortSignal): Promise<Int32Array[]> {
    const whole = this.slot.get();
    if (whole) return whole.find(patterns, limit, signal);
    const { structure, length } = this;
    const ranges = await this.rangesOf(patterns, signal);
    const found = ranges.map(({ low, high }) => new Int32Array(Math.min(high - low, limit)));
    function* walks(): Iterable<Walk> {
      for (const [i, range] of ranges.entries()) if (found[i].length > 0) yield* structure.locate(range, found[i]);
    }
    await this.pages.run(walks(), signal);
    return found.map((hits, i) => {
      const last = length - patterns[i].length;
      checkData(
        hits.every((hit) => hit >= 0 && hit <= last),
        'a sample of an index is out of range',
      );
      return mirrorHits(hits, length, patterns[i].length);
    });
  }

  /** From pages even when the index is whole, as two of them hold the answer. */
  async following(pattern: Uint8Array, signal?: AbortSignal): Promise<Float64Array> {
    const [range] = await this.rangesOf([pattern], signal);
    const counts = new Float64Array(BYTE_VALUES);
    if (range.low < range.high) await this.pages.run(this.structure.countExtensions(range, counts), signal);
    checkData(
      counts.every((count) => count >= 0 && count <= range.high - range.low),
      'the counts of an index are out of range',
    );
    return counts;
  }

  async alphabet(signal?: AbortSignal): Promise<number[]> {
    return (this.bytes ??= await alphabetOf(this, signal));
  }

  async extend(prefixes: readonly Prefix[], bytes: readonly number[], signal?: AbortSignal): Promise<Prefix[]> {
    const whole = this.slot.get();
    if (whole) return whole.extend(prefixes, bytes, signal);
    const longer = prefixes.map((prefix, i) => appended(prefix.bytes, bytes[i]));
    // A prefix that the whole form gave, before it was dropped, has no rows.
    const ranges = prefixes.map(({ firstRow, count }) =>
      firstRow === undefined ? this.allRows() : rangeOf(firstRow, count),
    );
    await this.narrow(ranges, (i) => (prefixes[i].firstRow === undefined ? longer[i] : longer[i].subarray(-1)), signal);
    return ranges.map(({ low, high }, i) => ({ bytes: longer[i], count: high - low, firstRow: low }));
  }

  /**
   * Reading from pages takes a step for each byte, so the index is loaded whole as soon as that would have been
   * quicker.
   */
  async read(start: number, end: number): Promise<Uint8Array> {
    const { structure, pages, costs, length } = this;
    const micros = (end - start + structure.readStride / 2) * (costs.paged as QueryCosts).byte;
    const waiting = (structure.readStride * pages.cache.roundMicros) / SLOW_SOURCE_FACTOR;
    const repaysLoading = this.pagedMicros + micros + waiting > costs.loadMicros;
    const whole = this.slot.get() ?? (repaysLoading ? await this.loadWhole() : undefined);
    if (whole) return whole.read(start, end);
    const reversed = new Uint8Array(end - start);
    await pages.run(structure.extract(length - end, reversed));
    return reversed.reverse();
  }

  loadWhole(signal?: AbortSignal): Promise<WholeIndex> {
    return this.slot.fill(async () => {
      const whole = new WholeIndex(new ReversedIndex(await this.structure.load(signal)), this.costs);
      this.pages.uses = this.pages.waitedMicros = 0;
      return whole;
    });
  }

  private allRows(): Range {
    return rangeOf(0, this.length + 1);
  }

  private async rangesOf(patterns: readonly Uint8Array[], signal: AbortSignal | undefined): Promise<Range[]> {
    const ranges = patterns.map(() => this.allRows());
    await this.narrow(ranges, (i) => patterns[i], signal);
    return ranges;
  }

  private narrow(ranges: Range[], bytesOf: (i: number) => Uint8Array, signal: AbortSignal | undefined): Promise<void> {
    const { structure } = this;
    function* walks(): Iterable<Walk> {
      for (let i = 0; i < ranges.length; i++) yield structure.narrow(ranges[i], bytesOf(i));
    }
    return this.pages.run(walks(), signal);
  }
}

function rangeOf(firstRow: number, count: number): Range {
  return { low: firstRow, high: firstRow + count, toeRow: 0, toeSteps: 0 };
}

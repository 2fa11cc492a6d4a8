/**
 * Searches genomes by their differences from the reference. Each cell of the reference that is copied, and each distinct island, is decoded
 * and scanned once; its hits are then carried to wherever it stands. Time follows the reference, the differences and the
 * hits that are listed, and not the length of the collection. With an index, only the live cells and the islands in
 * them are looked at.
 */

import { checkData } from '../../../base/errors';
import { counted } from '../../../base/figures';
import type { Pace } from '../../../base/pace';
import { ByteWriter } from '../../../coding/byte-stream';
import type { Corpus, ShardInfo, Span } from '../../../corpus/corpus';
import { mayNarrow } from '../../../indexes/minimizer/kind';
import { cellCountOf } from '../../../stores/dna/cells';
import { CELL_BASES } from '../../../stores/dna/read-kernel/layout';
import {
  SEGMENT_OFFSET,
  SEGMENT_POSITION,
  SEGMENT_SOURCE,
  SEGMENT_STARTS,
  SEGMENT_WORDS,
} from '../../../stores/dna/segment-kernel/layout';
import { SegmentCutter, type SegmentGroup, tableBytesFor } from '../../../stores/dna/segments';
import { DnaShard } from '../../../stores/dna/shard';
import { type HitList, keyOf } from '../../query/strings/hit-list';
import { partsOf } from '../../query/strings/probes';
import type { Found, StringQuery } from '../../query/strings/query';
import type { WindowSearch } from '../../query/strings/window-search';
import type { Visit } from '../../run/visit';
import { SourceHits } from './source-hits';

/** A group's new text is sized to bring about so many hits, which are sorted in one step, within these bounds. */
const HITS_PER_GROUP = 2 ** 16;
const FIRST_NEW_BYTES = 4 * CELL_BASES;
const MOST_NEW_BYTES = 2 ** 19;
/** Of the archive's memory, the share for the islands that have been met; and what a hit may take of the whole. */
const ISLAND_SHARE = 1 / 4;
const MEMORY_PER_HIT = 256;

/** That of a search which has reached its last shard. A run of queries then needs no new WebAssembly memory. */
let spare: WeakRef<SegmentCutter> | undefined;

/** One for a query and the shards that share a reference and a separator. They are searched one at a time. */
export class DifferenceSearch {
  private readonly corpus: Corpus;
  private readonly pace: Pace;
  private readonly first: ShardInfo;
  /** The bytes of cells and of islands that have been scanned for the latest shard. */
  private scanned = { cells: 0, islands: 0 };
  private readonly hits: SourceHits;
  private readonly shards: ShardInfo[];
  private readonly texts = [new ByteWriter(), new ByteWriter()];
  private cutter: SegmentCutter | undefined;
  private readonly patternCount: number;
  private live: Promise<Uint8Array | undefined> | undefined;

  /** The probes are much shorter than a cell. */
  constructor(
    visit: Visit,
    private readonly query: StringQuery,
    private readonly search: WindowSearch,
  ) {
    ({ corpus: this.corpus, pace: this.pace, shard: this.first } = visit);
    const lengths: number[] = [];
    for (const probe of query.probes) lengths[probe.pattern] = probe.bytes.length;
    this.patternCount = lengths.length;
    this.hits = new SourceHits(search, lengths);
    this.shards = this.corpus.shards.filter(({ reference }) => reference === this.first.reference);
  }

  serves({ reference, separator }: ShardInfo): boolean {
    return reference === this.first.reference && separator === this.first.separator;
  }

  async *run(visit: Visit): AsyncIterable<Found> {
    const { number, hidden, shard } = visit;
    const scanned = (this.scanned = { cells: 0, islands: 0 });
    const live = await this.liveIn(shard);
    try {
      if (this.query.options.counting) yield { counts: await this.count(number, hidden) };
      else yield* this.find(number);
    } finally {
      const cells = (): string => counted(live?.filter(Boolean).length ?? 0, 'cell');
      if (live) visit.note(() => `the index of minimizers leaves ${cells()} of the reference`);
      const [ofReference, roundDifferences] = [counted(scanned.cells, 'byte'), counted(scanned.islands, 'byte')];
      visit.note(
        () =>
          `follows the differences, and scans ${ofReference} of the reference and ${roundDifferences} round new differences`,
      );
    }
  }

  /** The cells to which the index narrows the search of a shard, if it does. */
  private async liveIn(shard: ShardInfo): Promise<Uint8Array | undefined> {
    const { probes, bytes, options } = this.query;
    const { reference } = shard;
    if (!reference || !mayNarrow(shard, probes.length * (options.mismatches + 1), bytes)) return undefined;
    return (this.live ??= import('../../../indexes/minimizer/live-cells').then(({ liveCells }) =>
      liveCells(
        this.corpus,
        reference,
        probes.flatMap((probe) => partsOf(probe.bytes, options.mismatches + 1)),
      ),
    ));
  }

  /** The matches of each pattern that lie within the shard, and within a document that is not hidden. */
  private async count(number: number, hidden: readonly Span[]): Promise<Float64Array> {
    const { hits } = this;
    const shardStart = this.corpus.shards[number].start;
    const counts = new Float64Array(this.patternCount);
    let next = 0;
    for await (const segments of this.segmentsOf(number, () => hits.takeCounts(counts))) {
      for (let segment = 0; segment < segments.length; segment += SEGMENT_WORDS) {
        const source = segments[segment + SEGMENT_SOURCE];
        if (hits.isEmpty(source)) continue;
        const start = shardStart + segments[segment + SEGMENT_POSITION];
        const end = start + segments[segment + SEGMENT_STARTS];
        const shift = segments[segment + SEGMENT_OFFSET] - start;
        for (let from = start; from < end; ) {
          while (next < hidden.length && hidden[next].end <= from) next++;
          const to = next < hidden.length ? Math.min(end, hidden[next].start) : end;
          if (from < to) hits.countRange(hits.indexAt(source, from + shift), hits.indexAt(source, to + shift));
          from = to < end ? hidden[next].end : end;
        }
      }
    }
    hits.takeCounts(counts);
    return counts;
  }

  /** The matches that lie within the shard and within a document. Each pattern's keys ascend. */
  private async *find(number: number): AsyncIterable<HitList> {
    const { hits } = this;
    for await (const segments of this.segmentsOf(number, () => {})) {
      for (let segment = 0; segment < segments.length; ) {
        const found = new Map<number, number[]>();
        for (let listed = 0; segment < segments.length && listed < HITS_PER_GROUP; segment += SEGMENT_WORDS) {
          const [source, offset] = [segments[segment + SEGMENT_SOURCE], segments[segment + SEGMENT_OFFSET]];
          const shift = keyOf(segments[segment + SEGMENT_POSITION] - offset);
          const end = hits.indexAt(source, offset + segments[segment + SEGMENT_STARTS]);
          for (let index = hits.indexAt(source, offset); index < end; index++, listed++) {
            const pattern = hits.patternAt(index);
            const key = hits.keyAt(index) + shift;
            if (!found.get(pattern)?.push(key)) found.set(pattern, [key]);
          }
        }
        for (const [pattern, keys] of found) yield { pattern, keys: Float64Array.from(keys) };
        await this.pace.step();
      }
    }
  }

  /** The shard's segments in groups, each once its sources have been scanned. */
  private async *segmentsOf(number: number, beforeForgetting: () => void): AsyncIterable<Int32Array> {
    const { corpus, hits } = this;
    const info = corpus.shards[number];
    const live = await this.liveIn(info);
    if (live && !live.includes(1)) return;
    const shard = await corpus.store(number);
    checkData(shard instanceof DnaShard, 'a shard of genomes has another store');
    if (live && shard.excerpt?.every((cell) => !live[cell])) return;
    if (!this.cutter) hits.clear();
    const cutter = (this.cutter ??= this.takeCutter(shard.reference.length));
    for await (const group of cutter.groups(shard, live)) {
      await this.scanNew(group, cutter, shard);
      yield group.segments;
      if (!cutter.isFull && hits.count * MEMORY_PER_HIT <= corpus.memory) continue;
      beforeForgetting();
      cutter.forget();
      hits.clear();
    }
    if (info !== this.shards.at(-1)) return;
    spare = new WeakRef(cutter);
    this.cutter = undefined;
  }

  private takeCutter(referenceBytes: number): SegmentCutter {
    const storedBytes = this.shards.reduce((sum, { store }) => sum + store.pagesLength, 0);
    const tableBytes = tableBytesFor(storedBytes, ISLAND_SHARE * this.corpus.memory);
    const kept = spare?.deref();
    spare = undefined;
    const fits = kept?.tableBytes === tableBytes && kept.cellCount === cellCountOf(referenceBytes);
    const cutter = fits ? kept : new SegmentCutter(referenceBytes, tableBytes);
    cutter.mostNewBytes = FIRST_NEW_BYTES;
    return cutter.start(this.search.reach, true);
  }

  private async scanNew(group: SegmentGroup, cutter: SegmentCutter, shard: DnaShard): Promise<void> {
    const { hits, pace, scanned } = this;
    const { newCells, newIslands, newBytes } = group;
    const before = hits.count;
    const [cellText, islandText] = this.texts;
    cellText.length = islandText.length = 0;
    const [cells, islands] = await Promise.all([
      newCells.numbers.length > 0 && shard.reference.readRanges(newCells, shard.referenceBytes, cellText),
      newIslands.numbers.length > 0 && shard.readRanges(newIslands, islandText),
    ]);
    await pace.step();
    const inCells = cells ? await hits.scan(cells, newCells, this.first.separator, pace) : [];
    const inIslands = islands ? await hits.scan(islands, newIslands, this.first.separator, pace) : [];
    cutter.leaveOut(group, inCells.concat(inIslands));
    scanned.cells += cells ? cells.length : 0;
    scanned.islands += islands ? islands.length : 0;
    const affordable = (newBytes * HITS_PER_GROUP) / (hits.count - before + 1);
    if (newBytes > 0) cutter.mostNewBytes = Math.max(CELL_BASES, Math.min(affordable, MOST_NEW_BYTES));
  }
}

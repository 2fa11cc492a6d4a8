/** Opens a stored reference of genomes, and the shards that were coded against it. */

import { MIB } from '../../base/bytes';
import { checkData } from '../../base/errors';
import type { ByteWriter } from '../../coding/byte-stream';
import { type Heap, withScratch } from '../../wasm/heap';
import type { DecodedBytes, Reference, SectionReader, StoredPart } from '../store';
import { CELL_BYTES, cellOf, MOST_EXCERPT_BYTES, StoredCells } from './cells';
import { excerptBytes } from './excerpt';
import { readPageTable } from './format';
import { dnaReadKernel } from './read-kernel/compiled';
import { CELL_BASES } from './read-kernel/layout';
import { DnaShard, type Ranges } from './shard';
import { ARENA_BYTES, Workspace } from './workspace';

/** A search that reads more of the reference than this does not keep it. */
const MOST_KEPT_BYTES = 64 * MIB;

export class DnaReference implements Reference {
  readonly bytesHeld: number;
  /** In bytes. */
  readonly length: number;
  private readonly stored: StoredCells;
  /** For the shards without an excerpt, unless the reference has grown too large to share one. */
  private shared: Workspace | undefined;

  constructor(
    parts: readonly StoredPart[],
    private readonly traffic: DecodedBytes = { decoded: 0 },
  ) {
    this.stored = new StoredCells(parts);
    this.length = this.stored.length;
    this.bytesHeld = this.stored.length <= MOST_EXCERPT_BYTES ? this.stored.length + ARENA_BYTES : MIB;
  }

  async parts(): Promise<Uint8Array[]> {
    const { starts, length } = this.stored;
    const whole = new Uint8Array(length);
    await this.stored.readAll((bytes, offset) => whole.set(bytes, offset));
    return starts.slice(1).map((end, part) => whole.subarray(starts[part], end));
  }

  openShard(section: SectionReader, length: number, partCount: number, version: number): DnaShard {
    const { stored } = this;
    checkData(partCount < stored.starts.length, 'a shard copies from a part that its reference lacks');
    const referenceBytes = stored.starts[partCount];
    const table = readPageTable(section, version, length, referenceBytes);
    const { excerpt } = table;
    const bytes = excerpt ? excerptBytes(excerpt, referenceBytes) : referenceBytes;
    checkData(bytes <= MOST_EXCERPT_BYTES, 'a shard copies from too much of its reference');
    const shares = !excerpt && stored.length <= MOST_EXCERPT_BYTES;
    const space = shares
      ? this.sharedSpace()
      : (arenaBytes: number) => new Workspace(stored, bytes, arenaBytes, excerpt);
    return new DnaShard(this, space, section, table, referenceBytes, bytes, this.traffic);
  }

  /** The bases of ranges of cursors, joined in an empty buffer. Each lies on one strand, within the first `limit` bytes, which end a part. */
  async readRanges(ranges: Ranges, limit: number, into: ByteWriter): Promise<Uint8Array> {
    const wanted = new Set<number>();
    for (const [i, cursor] of ranges.starts.entries()) {
      const ends = [cellOf(cursor), cellOf(cursor + ranges.lengths[i] - 1)];
      for (let cell = Math.min(...ends); cell <= Math.max(...ends); cell++) wanted.add(cell);
    }
    const cells = [...wanted].sort((a, b) => a - b);
    const total = ranges.lengths.reduce((sum, length) => sum + length, 0);
    this.traffic.decoded += total;
    const expand = (heap: Heap, packed: number, cursors: Float64Array): Uint8Array => {
      const kernel = heap.use(dnaReadKernel);
      const text = heap.reserve(total);
      for (let i = 0, to = text; i < cursors.length; to += ranges.lengths[i++]) {
        kernel.expandCopy(packed, cursors[i], ranges.lengths[i], to);
      }
      return into.append(heap.bytes, text, text + total).view();
    };
    if (this.stored.length <= MOST_KEPT_BYTES) {
      const { heap, bases } = this.sharedSpace();
      await bases.load(cells, limit);
      return heap.scope(() => expand(heap, bases.packed, ranges.starts));
    }
    const joined = new Uint8Array(cells.length * CELL_BYTES);
    await this.stored.read(cells, limit, (bytes, index, offset) => joined.set(bytes, index * CELL_BYTES + offset));
    const shifts = new Map(cells.map((cell, index) => [cell, (cell - index) * CELL_BASES]));
    const cursors = ranges.starts.map(
      (cursor) => cursor - (cursor < 0 ? -1 : 1) * (shifts.get(cellOf(cursor)) as number),
    );
    return withScratch((heap) => expand(heap, heap.put(joined), cursors));
  }

  private sharedSpace(): Workspace {
    this.shared ??= new Workspace(this.stored, this.stored.length, ARENA_BYTES);
    return this.shared;
  }
}

export const openDnaReference = (parts: readonly StoredPart[], traffic?: DecodedBytes): Reference =>
  new DnaReference(parts, traffic);

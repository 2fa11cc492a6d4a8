/** Chooses reference text by how well it covers a text's k-mers. The algorithm is in `cover-kernel/segments.ts`. */
import { concatBytes } from '../../base/bytes';
import type { Heap } from '../../wasm/heap';
import { type RlzCoverExports, rlzCoverKernel } from './cover-kernel/compiled';

export interface CoverageShape {
  /** Text is taken in aligned segments of this size. */
  segmentSize: number;
  /** A multiple of that. Repeats within one block do not count. */
  blockSize: number;
  /** One k-mer in this many is looked at. */
  rate: number;
}

/** The k-mers of one text, and which of them are covered. It lives as long as the heap's current scope. */
export class Coverage {
  private readonly kernel: RlzCoverExports;
  private readonly cover: number;
  private readonly segments: number;

  constructor(
    private readonly heap: Heap,
    private readonly text: Uint8Array,
    private readonly shape: CoverageShape,
  ) {
    const { segmentSize, blockSize, rate } = shape;
    this.kernel = heap.use(rlzCoverKernel);
    this.segments = Math.ceil(text.length / segmentSize);
    const slotCount = 2 ** Math.ceil(Math.log2((1.5 * text.length) / rate + 16));
    const slots = heap.alloc(4 * slotCount);
    this.cover = heap.reserve(this.kernel.coverBytes(this.segments, segmentSize, rate));
    heap.scope(() =>
      this.kernel.countKmers(this.cover, heap.put(text), text.length, segmentSize, blockSize, rate, slots, slotCount),
    );
  }

  coverBy(reference: Uint8Array): void {
    this.heap.scope(() => this.kernel.coverBy(this.cover, this.heap.put(reference), reference.length));
  }

  uncoverAll(): void {
    this.kernel.uncoverAll(this.cover);
  }

  /** The share of the text whose k-mers occur in `least` to `most` blocks and are covered, or are not. */
  share(least: number, most: number, covered: boolean): number {
    return this.kernel.shareOfSamples(this.cover, least, Math.min(most, 2 ** 30), covered);
  }

  /**
   * The best segments in text order, as many as fit in `mostBytes`. A segment scores 1 if all of it is uncovered
   * and occurs in one other block. `futureUses` credits every k-mer with that many more.
   */
  take(mostBytes: number, leastScore: number, futureUses = 0): Uint8Array {
    const { segmentSize } = this.shape;
    const address = this.heap.alloc(this.segments);
    this.kernel.takeSegments(this.cover, address, Math.floor(mostBytes / segmentSize), leastScore, futureUses);
    const taken = this.heap.u8(address, this.segments + 1);
    const runs: Uint8Array[] = [];
    for (let first = taken.indexOf(1); first >= 0; ) {
      const end = taken.indexOf(0, first);
      runs.push(this.text.subarray(first * segmentSize, end * segmentSize));
      first = taken.indexOf(1, end);
    }
    return concatBytes(runs);
  }
}

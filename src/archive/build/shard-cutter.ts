/** Joins documents, each followed by a separator, and cuts the text into shards wherever one is full. */
import { EMPTY, KIB } from '../../base/bytes';

export interface FullShard {
  /** With a zero for each separator. */
  text: Uint8Array;
  /** Where those are. */
  separators: Int32Array;
  sequences: boolean;
  /** The input ends with it. */
  last: boolean;
  /** Hands the buffer back. */
  release(): void;
}

const FIRST_BUFFER = 64 * KIB;
const GROWTH = 16;
/** Below this, a loop copies faster than a view is made. */
const SHORT_COPY = 48;

export class ShardCutter {
  private buffer = EMPTY;
  private length = 0;
  private separators = new Int32Array(256);
  private separatorCount = 0;
  private sequences = false;
  /** Buffers of a whole shard's size that jobs have finished with. */
  private readonly spare: Uint8Array[] = [];
  private filledOne = false;

  constructor(
    private readonly shardSize: number,
    private readonly allocate: (length: number) => Uint8Array,
    private readonly onFull: (shard: FullShard) => void,
  ) {}

  /** Sequences never share a shard with other documents. */
  setSequences(sequences: boolean): void {
    if (sequences !== this.sequences) this.cut(false);
    this.sequences = sequences;
  }

  write(bytes: Uint8Array, start: number, end: number): void {
    for (let at = start; at < end; ) {
      if (this.length === this.buffer.length) this.makeRoom();
      const { buffer, length } = this;
      const count = Math.min(end - at, buffer.length - length);
      if (count < SHORT_COPY) for (let i = 0; i < count; i++) buffer[length + i] = bytes[at + i];
      else buffer.set(bytes.subarray(at, at + count), length);
      this.length += count;
      at += count;
    }
  }

  endDocument(): void {
    if (this.length === this.buffer.length) this.makeRoom();
    if (this.separatorCount === this.separators.length) {
      const full = this.separators;
      this.separators = new Int32Array(2 * full.length);
      this.separators.set(full);
    }
    this.separators[this.separatorCount++] = this.length;
    this.buffer[this.length++] = 0;
  }

  cut(last: boolean): void {
    const { buffer, length, sequences } = this;
    if (length === 0) return;
    this.onFull({
      text: buffer.subarray(0, length),
      separators: this.separators.slice(0, this.separatorCount),
      sequences,
      last,
      release: () => buffer.length === this.shardSize && this.spare.push(buffer),
    });
    this.filledOne = length === this.shardSize;
    this.buffer = EMPTY;
    this.length = this.separatorCount = 0;
  }

  private makeRoom(): void {
    if (this.length === this.shardSize) this.cut(false);
    const size = this.filledOne ? this.shardSize : Math.min(this.shardSize, this.length * GROWTH || FIRST_BUFFER);
    const larger = (size === this.shardSize && this.spare.pop()) || this.allocate(size);
    larger.set(this.buffer);
    this.buffer = larger;
  }
}

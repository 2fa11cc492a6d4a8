/** Goes through the blocks of a shard for what the format fixes: their keys, their line numbers and the long lines. */
import { LINE_FEED } from '../../base/bytes';
import { textKernel } from '../../corpus/text-kernel/compiled';
import type { Heap } from '../../wasm/heap';
import type { ShardText } from '../index-kind';
import { overlapOf } from './format';
import { trigramKernel } from './kernel/compiled';

export class BlockWalk {
  /** The first and last block of each long line, in turn. */
  readonly longLines: number[] = [];
  /** For each block, the line feeds between the start of its first document, or of the shard, and its own. */
  readonly lineFeeds: number[] = [];
  /** The words that `listKeys` may write. */
  readonly keyRoom: number;
  private readonly seenIn: number;
  private readonly window: number;
  private nextSeparator = 0;
  private lineFeedsInDocument = 0;
  /** The line that is open at the end of the last block: the block in which it began, and whether it is long so far. */
  private openLine = { first: 0, long: false };

  constructor(
    private readonly heap: Heap,
    private readonly shard: ShardText,
    private readonly blockSize: number,
    private readonly keyBits: number,
  ) {
    const windowBytes = blockSize + 2 * overlapOf(blockSize);
    this.keyRoom = 2 * windowBytes;
    this.window = heap.reserve(windowBytes);
    this.seenIn = heap.alloc(2 * (2 ** keyBits + 1));
  }

  /** Takes each block in turn. Writes its distinct keys at the address `keys`, and returns their number. */
  listKeys(block: number, keys: number): number {
    const { heap, window, blockSize } = this;
    const { text, separators } = this.shard;
    const overlap = overlapOf(blockSize);
    const start = block * blockSize;
    const end = Math.min(start + blockSize, text.length);
    const from = Math.max(0, start - overlap);
    const lines = heap.u8(window, Math.min(end + overlap, text.length) - from);
    lines.set(text.subarray(from, from + lines.length));
    while (separators[this.nextSeparator] < from) this.nextSeparator++;
    let documentStart = start;
    for (let i = this.nextSeparator; separators[i] < from + lines.length; i++) {
      lines[separators[i] - from] = LINE_FEED;
      if (separators[i] >= start && separators[i] < end) documentStart = separators[i] + 1;
    }

    this.lineFeeds.push(this.lineFeedsInDocument);
    if (documentStart > start) this.lineFeedsInDocument = 0;
    this.lineFeedsInDocument += heap.use(textKernel).countLineFeeds(window + documentStart - from, end - documentStart);
    this.followLines(block, lines.subarray(start - from, end - from), end === text.length);
    return heap.use(trigramKernel).listKeys(window, lines.length, this.keyBits, this.seenIn, block + 1, keys);
  }

  /** A line is long if it has more than the overlap on either side of a border. */
  private followLines(block: number, lines: Uint8Array, last: boolean): void {
    const overlap = overlapOf(this.blockSize);
    const { first, long } = this.openLine;
    const firstEnd = lines.indexOf(LINE_FEED);
    if (firstEnd < 0 && !last) {
      this.openLine.long = true;
      return;
    }
    if (first < block && (long || (firstEnd < 0 ? lines.length : firstEnd) > overlap))
      this.longLines.push(first, block);
    this.openLine = { first: block, long: lines.length - 1 - lines.lastIndexOf(LINE_FEED) > overlap };
  }
}

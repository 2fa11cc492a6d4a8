/** The numbers of lines that are met in ascending order, without decoding the text between them. */
import { countLineFeeds } from '../../../base/bytes';
import type { Corpus, DocumentRun } from '../../../corpus/corpus';
import { textKernel } from '../../../corpus/text-kernel/compiled';
import { openTrigramIndex } from '../../../indexes/trigram/kind';
import { withScratch } from '../../../wasm/heap';

/** From this length on, the kernel is quicker although the text is copied to it. */
const LEAST_FOR_KERNEL = 512;

/** Some text, with a line feed in place of each separator. */
export interface Lines {
  text: Uint8Array;
  start: number;
  documents: DocumentRun;
}

function lineFeedsIn(text: Uint8Array): number {
  if (text.length < LEAST_FOR_KERNEL) return countLineFeeds(text);
  return withScratch((heap) => heap.use(textKernel).countLineFeeds(heap.put(text), text.length));
}

export class LineNumbers {
  /** A position in the latest document, and the number of the line that holds it. */
  private position = -1;
  private line = 1;
  private lineFeedsBeforeShard: number | undefined;

  constructor(
    private readonly corpus: Corpus,
    private readonly shard: number,
  ) {}

  /** The number of the line that starts at `start` and ends in the window, unless more text must be consulted. */
  known(start: number, documentStart: number, window: Lines): number | undefined {
    if (this.position < documentStart) [this.position, this.line] = [documentStart, 1];
    if (this.position < Math.min(start, window.start)) return undefined;
    this.advance(window, start);
    return this.line;
  }

  async lookUp(start: number, documentStart: number, window: Lines): Promise<number> {
    const target = Math.min(start, window.start);
    this.line =
      (await this.fromIndex(documentStart, window.start)) ??
      this.line + (await this.corpus.countLineFeeds(this.position, target));
    this.position = target;
    this.advance(window, start);
    return this.line;
  }

  /** Keeps count through the rest of a window in which a line was numbered, if its document goes on. */
  leave(window: Lines): void {
    const { starts } = window.documents;
    const end = window.start + window.text.length;
    const numbered = this.position >= Math.max(starts[starts.length - 2], window.start);
    if (numbered && starts[starts.length - 1] > end) this.advance(window, end);
  }

  /** No line feed lies between `position` and the window, if that starts later. */
  private advance({ text, start }: Lines, to: number): void {
    if (to > start) this.line += lineFeedsIn(text.subarray(Math.max(0, this.position - start), to - start));
    this.position = to;
  }

  private async fromIndex(documentStart: number, position: number): Promise<number | undefined> {
    const { corpus, shard } = this;
    const { start, length } = corpus.shards[shard];
    const index = position < start + length ? await openTrigramIndex(corpus, shard) : undefined;
    if (!index || (position - start) % index.blockSize !== 0) return undefined;
    const earlier =
      documentStart < start ? (this.lineFeedsBeforeShard ??= await corpus.countLineFeeds(documentStart, start)) : 0;
    return 1 + earlier + (await index.lineFeedsBefore((position - start) / index.blockSize));
  }
}

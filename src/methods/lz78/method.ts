/**
 * The `lz78` index: the trie of z phrases, as each phrase's parent and last byte.
 *
 * The byte at a position takes a predecessor query, which finds its phrase and its depth d there, and a level-ancestor
 * query, as the phrase's ancestor at depth d ends with that byte. A range is decoded by climbing from each phrase.
 * A phrase inherits its inner hits from its parent, and KMP finds those that cross borders: O(zm) to count a pattern
 * of m bytes, but O(z) when few borders follow a prefix of it, and O(1) more for each hit listed.
 */
import { type Text, toBytes } from '../../base/bytes';
import { type Steps, stepSize } from '../../base/steps';
import type { ByteReader, ByteWriter } from '../../coding/byte-stream';
import { LevelAncestors } from '../../succinct/level-ancestor';
import { longLivedHeap } from '../../wasm/heap';
import { sizes } from '../sizes';
import { SUMMARY_BYTES } from '../summaries/assembly/layout';
import { SummaryIndex } from '../summaries/summary-index';
import { loadOnly, type Method, type TextIndex } from '../text-index';
import { type Lz78Exports, lz78Kernel } from './kernel/compiled';
import { PHRASE_BYTES, type Phrases, putPhrases, readPhrases, writePhrases } from './phrases';
import { factorizeLz78 } from './trie';

const VERSION = 1;
/** About what `LevelAncestors` holds for a node. */
const ANCESTOR_BYTES = 20;

class Lz78Index extends SummaryIndex {
  readonly method = 'lz78';
  readonly version = VERSION;
  readonly bytesHeld: number;
  private readonly kernel: Lz78Exports;
  /** Built by the first read that needs it. */
  private ancestors: LevelAncestors | undefined;
  /** The address of room for a summary of each phrase. */
  private readonly summaries: number;

  constructor(private readonly phrases: Phrases) {
    super(phrases.textLength, phrases.heap, phrases.heap.use(lz78Kernel), phrases.samples);
    this.kernel = this.heap.use(lz78Kernel);
    this.summaries = this.heap.reserve(SUMMARY_BYTES * (phrases.count + 1));
    this.bytesHeld = phrases.count * (PHRASE_BYTES + SUMMARY_BYTES + ANCESTOR_BYTES) + phrases.samples.byteLength;
  }

  override readByte(position: number): number {
    const { phrase, depth } = this.phraseAt(position);
    return this.heap.bytes[this.phrases.symbols + this.ancestor(phrase, depth)];
  }

  protected readInto(start: number, end: number, output: number): void {
    const { parents, symbols, lengths, count } = this.phrases;
    const first = this.phraseAt(start);
    const last = this.phraseAt(end - 1);
    const inLast = Math.min(last.depth, end - start);
    const beforeLast = end - start - inLast;
    this.kernel.expandPhrases(parents, symbols, lengths, first.phrase, first.depth - 1, output, beforeLast);
    const climb = this.lengthOf(last.phrase) - last.depth;
    // Making the level ancestors of a large trie would stall an archive's first read, so only `at` does that.
    const hasAncestors = this.ancestors !== undefined || count <= stepSize.items;
    const prefix =
      hasAncestors && climb > Math.max(sizes.shortClimb, end - start)
        ? this.ancestor(last.phrase, last.depth)
        : this.kernel.climb(parents, last.phrase, climb);
    this.kernel.expandEnd(parents, symbols, prefix, output + beforeLast, inLast);
  }

  protected countStep(search: number, items: number, most: number): number {
    const { parents, symbols, count } = this.phrases;
    return this.kernel.countInPhrases(search, parents, symbols, count, this.summaries, items, most);
  }

  protected findStep(search: number, items: number, most: number, output: number): number {
    const { parents, symbols, lengths, count } = this.phrases;
    return this.kernel.findInPhrases(search, parents, symbols, lengths, count, this.summaries, items, most, output);
  }

  write(writer: ByteWriter): void {
    writePhrases(writer, this.phrases);
  }

  private lengthOf(phrase: number): number {
    const at = this.phrases.lengths + 2 * phrase;
    return this.heap.bytes[at] | (this.heap.bytes[at + 1] << 8);
  }

  /** The phrase that holds a position, and the length of its prefix that ends there. */
  private phraseAt(position: number): { phrase: number; depth: number } {
    const { index, offset } = this.sampleBefore(position);
    let phrase = index + 1;
    let depth = offset + 1;
    while (depth > this.lengthOf(phrase)) depth -= this.lengthOf(phrase++);
    return { phrase, depth };
  }

  private ancestor(phrase: number, depth: number): number {
    this.ancestors ??= new LevelAncestors(this.heap.i32(this.phrases.parents, this.phrases.count + 1));
    return this.ancestors.ancestor(phrase, depth);
  }
}

function build(text: Uint8Array): Lz78Index {
  const factorization = factorizeLz78(text);
  return new Lz78Index(putPhrases(longLivedHeap(PHRASE_BYTES * factorization.parents.length), factorization));
}

function* read(reader: ByteReader, length: number): Steps<Lz78Index> {
  return new Lz78Index(yield* readPhrases(reader, length));
}

export const lz78Method: Method = {
  version: VERSION,
  build,
  read,
};

/** An `lz78` index, as `buildIndex` gives, without the code of the other methods. */
export function buildLz78Index(text: Text): TextIndex {
  return lz78Method.build(toBytes(text), {});
}

/** Loads what an `lz78` index's `toBytes` wrote, as `loadIndex` does, without the code of the other methods. */
export function loadLz78Index(stored: Uint8Array): TextIndex {
  return loadOnly('lz78', lz78Method, stored);
}

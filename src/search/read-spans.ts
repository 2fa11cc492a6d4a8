/** Reads the ranges that a scan goes through, many at a time, so that they share a round of requests. */
import { MIB } from '../base/bytes';
import type { Corpus, Span } from '../corpus/corpus';
import { readNearCut } from '../indexes/edges/kind';

const MOST_TOGETHER = 32;
/** Shorter ranges lie round a seed or a cut, where the next one may well need the same block. */
const LEAST_UNCACHED = 4096;
/** The text whose pages, and whose chunks of the reference, are fetched in one group. */
const GROUP_BYTES = 8 * MIB;

/** A fresh array. With `original`, sequences have the case that they came in. */
export function readSpan(corpus: Corpus, { start, end }: Span, original = false): Promise<Uint8Array> {
  if (original) return corpus.readOriginal(start, end);
  return end - start < LEAST_UNCACHED ? readNearCut(corpus, start, end) : corpus.scan(start, end);
}

/** Each range with its text. They may overlap. */
export async function* readSpans<Item extends Span>(
  corpus: Corpus,
  spans: Iterator<Item>,
  mostBytes: number,
  original = false,
): AsyncIterable<[Item, Uint8Array]> {
  for (let next = spans.next(); !next.done; ) {
    const group: Item[] = [];
    for (let bytes = 0; !next.done && bytes < mostBytes && group.length < MOST_TOGETHER; next = spans.next()) {
      group.push(next.value);
      bytes += next.value.end - next.value.start;
    }
    const texts = await Promise.all(group.map((span) => readSpan(corpus, span, original)));
    for (const [i, span] of group.entries()) yield [span, texts[i]];
  }
}

/**
 * As `readSpans`, for ascending ranges of one shard that do not overlap, and without a copy of the text where the store
 * can lend it. The text is then good until the next is asked for, and a range may come in several parts.
 */
export async function* lendSpans<Item extends Span>(
  corpus: Corpus,
  shard: number,
  spans: Iterator<Item>,
  mostBytes: number,
): AsyncIterable<[Item, Uint8Array]> {
  const { start: base, sequences, store: label } = corpus.shards[shard];
  if (sequences || label.kind !== 'text store') return yield* readSpans(corpus, spans, mostBytes, sequences);
  const isShort = ({ start, end }: Span): boolean => end - start < Math.min(LEAST_UNCACHED, mostBytes / 2);
  for (let next = spans.next(); !next.done; ) {
    const group: Item[] = [];
    const short = isShort(next.value);
    for (let bytes = 0; !next.done && bytes < GROUP_BYTES && isShort(next.value) === short; next = spans.next()) {
      group.push(next.value);
      bytes += next.value.end - next.value.start;
    }
    const store = short ? undefined : await corpus.store(shard);
    if (!store?.readBlocks) {
      yield* readSpans(corpus, group.values(), mostBytes);
      continue;
    }
    const { blockSize } = store;
    const blocks: number[] = [];
    for (const { start, end } of group) {
      const first = Math.max(Math.floor((start - base) / blockSize), (blocks.at(-1) ?? -1) + 1);
      for (let block = first; base + block * blockSize < end; block++) blocks.push(block);
    }
    let open = 0;
    for await (const { block, text } of store.readBlocks(blocks)) {
      const from = base + block * blockSize;
      for (; open < group.length && group[open].start < from + text.length; open++) {
        const [start, end] = [Math.max(group[open].start, from), Math.min(group[open].end, from + text.length)];
        yield [{ ...group[open], start, end }, text.subarray(start - from, end - from)];
        if (end < group[open].end) break;
      }
    }
  }
}

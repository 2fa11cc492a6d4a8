/**
 * The `lz77` index (Kärkkäinen and Ukkonen; Kreft and Navarro), on a parse of z phrases and height at most 64.
 *
 * A read finds its phrase by predecessor search and follows sources down. An occurrence is *primary* if it holds a
 * phrase's stored byte. Cut after the first such byte, the pattern's head ends a phrase and its tail starts the text
 * after it: two binary searches give two ranges, and a grid the phrases that lie in both. Every other occurrence is
 * a copy of an earlier one, and is found from it. A pattern of m bytes takes O(m^2 log z), and O(log z) for each hit.
 * Once that passes the cost of reading the whole text, the search decodes and scans the text instead.
 */

import { type Text, toBytes } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { inRanges, LazySteps, type Steps, stepSize } from '../../base/steps';
import { widthOf } from '../../coding/bits';
import type { ByteReader, ByteWriter } from '../../coding/byte-stream';
import { WaveletMatrix } from '../../succinct/wavelet-matrix';
import { findByKmp } from '../kmp';
import { sizes } from '../sizes';
import { type HitList, SteppedIndex } from '../stepped-index';
import { loadOnly, type Method, type TextIndex } from '../text-index';
import { Copies } from './copies';
import { COMPARE_BYTES, ENDING, FOLLOWING } from './kernel/layout';
import { PhraseTable, TABLE_BYTES_PER_PHRASE } from './phrase-table';
import { parsePhrases, readPhrases, writePhrases } from './phrases';

const VERSION = 1;
/** What the copies and the grid take. */
const SEARCH_BYTES_PER_PHRASE = 26;
/** A hit costs about as much as this many items of other work, as it misses the cache all along a search. */
const ITEMS_PER_HIT = 8;

const hitsPerStep = (): number => stepSize.items / ITEMS_PER_HIT;

/** One search's progress. */
interface Tally {
  readonly patternLength: number;
  readonly limit: number;
  readonly hits: HitList | undefined;
  count: number;
}

class Lz77Index extends SteppedIndex {
  readonly method = 'lz77';
  readonly version = VERSION;
  readonly bytesHeld: number;
  /** Both are made by the first search that needs them. */
  private readonly copies = new LazySteps(() => Copies.of(this.table));
  private readonly grid = new LazySteps(() => gridOf(this.table));

  constructor(private readonly table: PhraseTable) {
    super(table.textLength);
    this.bytesHeld = table.count * (TABLE_BYTES_PER_PHRASE + SEARCH_BYTES_PER_PHRASE) + COMPARE_BYTES;
  }

  readRange(start: number, end: number): Uint8Array {
    const text = new Uint8Array(end - start);
    this.table.read(start, text);
    return text;
  }

  write(writer: ByteWriter): void {
    writePhrases(writer, this.table.views());
  }

  protected *search(pattern: Uint8Array, limit: number, hits?: HitList): Steps<number> {
    const tally: Tally = { patternLength: pattern.length, limit, hits, count: 0 };
    if (pattern.length ** 2 > sizes.scanRatio * this.length) yield* this.scan(pattern, tally);
    else
      for (let cut = 1; cut <= pattern.length && tally.count < limit; cut++, yield)
        yield* this.searchAt(pattern, cut, tally);
    return tally.count;
  }

  /** Each window starts with the end of the one before: one byte less than the pattern, so no hit is lost or doubled. */
  private *scan(pattern: Uint8Array, tally: Tally): Steps<void> {
    const overlap = pattern.length - 1;
    const stride = Math.max(sizes.historyBytes, pattern.length);
    const buffer = new Uint8Array(Math.min(stride + overlap, this.length));
    for (let from = 0, known = 0; from + overlap < this.length && tally.count < tally.limit; from += stride) {
      const window = buffer.subarray(0, this.length - from);
      for (; known < window.length; known += sizes.scanStepBytes, yield) {
        this.table.readOn(from, window, known, Math.min(known + sizes.scanStepBytes, window.length));
      }
      this.take(
        findByKmp(window, pattern).map((start) => from + start),
        tally,
      );
      buffer.copyWithin(0, stride);
      known = overlap;
    }
  }

  /** Finds the primary hits whose first stored byte is the one before `cut`, and their copies. */
  private *searchAt(pattern: Uint8Array, cut: number, tally: Tally): Steps<void> {
    const { table } = this;
    const parts = [pattern.subarray(0, cut), pattern.subarray(cut)];
    // The longer part is the rarer, and most often not there at all.
    const first = parts[ENDING].length >= parts[FOLLOWING].length ? ENDING : FOLLOWING;
    const other = 1 - first;
    const [from, to] = table.rangeOf(first, parts[first]);
    if (from === to) return;
    const phrasesIn = (start: number, end: number): number[] => [...table.views().orders[first].subarray(start, end)];
    const groupSize = (): number => Math.min(hitsPerStep(), tally.limit - tally.count);
    if (parts[other].length === 0) {
      for (let at = from, size = 0; at < to && (size = groupSize()) > 0; at += size) {
        yield* this.follow(phrasesIn(at, Math.min(to, at + size)), cut, tally);
      }
    } else if (to - from <= sizes.fewPhrases) {
      yield* this.follow(table.filter(phrasesIn(from, to), other, parts[other]), cut, tally);
    } else {
      const otherRange = table.rangeOf(other, parts[other]);
      const [endings, [least, bound]] = first === ENDING ? [[from, to], otherRange] : [otherRange, [from, to]];
      for (let low = least; low < bound && tally.count < tally.limit; ) {
        const size = groupSize();
        const ranks = (yield* this.grid.get()).report(endings[0], endings[1], low, bound, size);
        // The ranks are distinct and ascend, so the next group starts above the last.
        low = ranks.length < size ? bound : ranks[size - 1] + 1;
        const order = table.views().orders[FOLLOWING];
        yield* this.follow(
          ranks.map((rank) => order[rank]),
          cut,
          tally,
        );
      }
    }
  }

  /** Takes the primary hits that are cut at the ends of some phrases, then their copies, and the copies of those. */
  private *follow(phrases: number[], cut: number, tally: Tally): Steps<void> {
    const { starts } = this.table.views();
    const primaries = phrases.map((phrase) => starts[phrase + 1] - cut);
    this.take(primaries, tally);
    if (primaries.length === 0 || tally.count === tally.limit) return;
    const copies = yield* this.copies.get();
    const stack: number[] = [];
    for (const start of primaries) copies.push(stack, start);
    for (; stack.length > 0 && tally.count < tally.limit; yield) this.take(nextCopies(copies, stack, tally), tally);
  }

  private take(starts: number[] | Int32Array, tally: Tally): void {
    const wanted = starts.length > tally.limit - tally.count ? starts.slice(0, tally.limit - tally.count) : starts;
    tally.count += wanted.length;
    let isSound = tally.count <= this.length;
    for (let i = 0; i < wanted.length; i++)
      isSound &&= wanted[i] >= 0 && wanted[i] + tally.patternLength <= this.length;
    checkData(isSound, 'the LZ77 phrases are out of order');
    tally.hits?.add(new Int32Array(wanted));
  }
}

/** One step's worth of the copies of the hits on a stack. Each goes on the stack in its turn. */
function nextCopies(copies: Copies, stack: number[], { patternLength, limit, count }: Tally): number[] {
  const starts: number[] = [];
  for (const most = Math.min(hitsPerStep(), limit - count); starts.length < most; ) {
    const start = copies.nextCopy(stack, patternLength);
    if (start < 0) break;
    starts.push(start);
    copies.push(stack, start);
  }
  return starts;
}

/** For each phrase in the first order, its rank in the second. */
function* gridOf(table: PhraseTable): Steps<WaveletMatrix> {
  const [ranks, points] = [new Uint32Array(table.count), new Uint32Array(table.count)];
  yield* inRanges(table.count, (from, to) => {
    const order = table.views().orders[FOLLOWING];
    for (let rank = from; rank < to; rank++) ranks[order[rank]] = rank;
  });
  yield* inRanges(table.count, (from, to) => {
    const order = table.views().orders[ENDING];
    for (let i = from; i < to; i++) points[i] = ranks[order[i]];
  });
  return yield* WaveletMatrix.inSteps(points, widthOf(table.count - 1));
}

function* read(reader: ByteReader, length: number): Steps<Lz77Index> {
  return new Lz77Index(yield* readPhrases(reader, length));
}

export const lz77Method: Method = {
  version: VERSION,
  build: (text) => new Lz77Index(PhraseTable.of(parsePhrases(text))),
  read,
};

/** An `lz77` index, as `buildIndex` gives, without the code of the other methods. */
export function buildLz77Index(text: Text): TextIndex {
  return lz77Method.build(toBytes(text), {});
}

/** Loads what an `lz77` index's `toBytes` wrote, as `loadIndex` does, without the code of the other methods. */
export function loadLz77Index(stored: Uint8Array): TextIndex {
  return loadOnly('lz77', lz77Method, stored);
}

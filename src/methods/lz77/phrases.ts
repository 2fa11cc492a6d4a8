/** The phrases of the `lz77` index: how they are made from a text, written, and read back. */

import { MIB } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { inRanges, type Steps } from '../../base/steps';
import { widthOf } from '../../coding/bits';
import type { ByteReader, ByteWriter } from '../../coding/byte-stream';
import { EliasFano } from '../../succinct/elias-fano';
import { PackedInts } from '../../succinct/packed-ints';
import { withScratch } from '../../wasm/heap';
import { ENDING, FOLLOWING } from './kernel/layout';
import { type Phrases, PhraseTable } from './phrase-table';
import { checkLz77Length, sortOnHeap } from './smaller-values';

/** The bounded parse takes 18 bytes for each. */
const MOST_BYTES = 192 * MIB;

export function parsePhrases(bytes: Uint8Array): Phrases {
  const { length } = bytes;
  checkLz77Length(length, MOST_BYTES);
  return withScratch((heap) => {
    const { kernel, text, suffixes } = sortOnHeap(heap, bytes);
    const starts = heap.reserve(4 * (length + 1));
    const { count, sources } = heap.scope(() => {
      const neighbours = heap.reserve(8 * length);
      heap.bytes.copyWithin(starts, suffixes, suffixes + 4 * length);
      kernel.findSmallerValues(starts, length, neighbours);
      const found = kernel.parseBounded(text, length, neighbours, heap.reserve(length), starts);
      return { count: found, sources: heap.u32(neighbours, found).slice() };
    });
    const order = heap.reserve(4 * count);
    kernel.sortByFollowing(suffixes, length, starts, count, heap.alloc(Math.ceil(length / 8)), order);
    const byFollowing = heap.u32(order, count).slice();
    kernel.sortByEnding(text, starts, count, suffixes, heap.reserve(6 * count), order);
    const startList = heap.u32(starts, count + 1).slice();
    const lastBytes = new Uint8Array(count).map((_, phrase) => bytes[startList[phrase + 1] - 1]);
    return { starts: startList, sources, lastBytes, orders: [heap.u32(order, count).slice(), byFollowing] };
  });
}

export function writePhrases(writer: ByteWriter, { starts, sources, lastBytes, orders }: Phrases): void {
  const count = lastBytes.length;
  writer.varint(count).raw(lastBytes);
  EliasFano.from(starts).write(writer);
  PackedInts.from(sources, widthOf(starts[count])).write(writer);
  for (const order of orders) PackedInts.from(order, widthOf(count)).write(writer);
}

/** Reads packed numbers a step at a time, and hands over each group with the index of its first. */
function readPacked(
  reader: ByteReader,
  count: number,
  width: number,
  take: (values: Uint32Array, from: number) => void,
): Steps<void> {
  // A step is a multiple of 8 numbers, so each group starts on a byte.
  return inRanges(count, (from, to) => take(PackedInts.read(reader, to - from, width).toArray(), from));
}

/** Heights are not checked here, as that would take time by the text's length: a read checks them as it goes. */
export function* readPhrases(reader: ByteReader, length: number): Steps<PhraseTable> {
  const lastBytes = reader.raw(reader.varint(Math.min(length, MOST_BYTES)));
  const count = lastBytes.length;
  const starts = EliasFano.read(reader, count + 1, length);
  const table = new PhraseTable(count, length);
  yield* inRanges(count, (from, to) => table.views().lastBytes.set(lastBytes.subarray(from, to), from));
  yield* inRanges(count + 1, (from, to) => table.views().starts.set(starts.slice(from, to), from));
  checkData(starts.get(0) === 0 && starts.get(count) === length, 'the LZ77 phrases do not cover the text');
  yield* readPacked(reader, count, widthOf(length), (sources, from) => {
    const lists = table.views();
    for (let i = 0; i < sources.length; i++) {
      const start = lists.starts[from + i];
      const copied = lists.starts[from + i + 1] - start - 1;
      checkData(
        copied === 0 || (copied > 0 && sources[i] < start),
        'an LZ77 phrase copies from outside the text before it',
      );
    }
    lists.sources.set(sources, from);
  });
  for (const side of [ENDING, FOLLOWING]) {
    const seen = new Uint8Array(count);
    yield* readPacked(reader, count, widthOf(count), (order, from) => {
      for (let i = 0; i < order.length; i++) {
        checkData(order[i] < count && seen[order[i]]++ === 0, 'an order of the LZ77 phrases is broken');
      }
      table.views().orders[side].set(order, from);
    });
  }
  yield* table.fillBuckets();
  return table;
}

/** Holds a shard's full-text index against its text. */
import { EMPTY } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { BYTE_VALUES } from '../../coding/alphabet';
import type { Corpus } from '../../corpus/corpus';
import type { ShardCheck } from '../index-kind';

/** Up to so many pieces of a shard are looked up in its index, each for a few hits. */
const PIECES = { count: 512, leastStride: 256, bytes: 32, hits: 8 };

/**
 * A proof that an FM-index or r-index is of this text would take as long as building it. So it must count each byte as
 * often as the text has it, and find pieces of the text where they are. The other methods search the text that they store.
 */
export async function checkFullTextIndex(
  corpus: Corpus,
  number: number,
  signal: AbortSignal | undefined,
): Promise<ShardCheck | undefined> {
  const shard = corpus.shards[number];
  const index = await corpus.searchIndex(number);
  await index.loadWhole(signal);
  if (shard.storeIsIndex && index.method !== 'fm' && index.method !== 'r-index') return undefined;
  const counts = new Int32Array(BYTE_VALUES);
  const stride = Math.max(PIECES.leastStride, Math.ceil(shard.length / PIECES.count));
  const pieces: { start: number; bytes: Uint8Array }[] = [];
  return {
    add(chunk, offset) {
      for (let at = 0; at < chunk.length; at++) counts[chunk[at]]++;
      for (let at = (stride - (offset % stride)) % stride; at < chunk.length; at += stride)
        pieces.push({ start: offset + at, bytes: chunk.slice(at, at + PIECES.bytes) });
    },
    async finish() {
      const totals = await index.following(EMPTY, signal);
      const found = await index.find(
        pieces.map(({ bytes }) => bytes),
        PIECES.hits,
        signal,
      );
      const fits =
        totals.every((total, byte) => total === counts[byte]) &&
        found.every((hits, i) => hits.length === PIECES.hits || hits.includes(pieces[i].start));
      checkData(fits, `the search index of shard ${number} does not fit its text`);
    },
  };
}

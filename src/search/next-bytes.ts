/** The distribution of the bytes that follow a pattern. */
import { KIB } from '../base/bytes';
import type { Corpus } from './corpus';
import { Pace, type Pacing } from './pace';
import { countMany, locateMany } from './patterns';
import { textLengthOf } from './search-pass';

/** Hits that are this near each other share a read. */
const READ_BYTES = 4 * KIB;
const LONGEST_EXTENDED = 4 * KIB;
const END = 256;

export interface NextBytes {
  bytes: { byte: number; count: number }[];
  ends: number;
}

/** Counts every extension of the pattern, whatever the number of hits. */
async function addByCounting(corpus: Corpus, pattern: Uint8Array, shard: number, counts: Float64Array): Promise<void> {
  const folds = (byte: number): boolean => corpus.shards[shard].sequences && byte >= 97 && byte <= 122;
  const bytes = Array.from({ length: 256 }, (_, byte) => byte).filter((byte) => !folds(byte));
  const patterns = [pattern, ...bytes.map((byte) => Uint8Array.of(...pattern, byte))];
  const [all, ...extended] = await countMany(corpus, patterns, { shards: [shard, shard + 1] });
  counts[END] += all;
  for (const [i, count] of extended.entries()) {
    counts[bytes[i]] += count;
    counts[END] -= count;
  }
}

async function addByReading(corpus: Corpus, pattern: Uint8Array, shard: number, counts: Float64Array): Promise<void> {
  let [text, textStart]: [Uint8Array, number] = [new Uint8Array(0), 0];
  let span = { document: -1, start: 0, end: 0 };
  for await (const hits of locateMany(corpus, [pattern], { shards: [shard, shard + 1] })) {
    for (const { document, end } of hits) {
      if (document !== span.document) span = { document, ...(await corpus.spanOf(document)) };
      const next = span.start + end;
      if (next < span.end && next >= textStart + text.length) {
        text = await corpus.read((textStart = next), Math.min(next + READ_BYTES, textLengthOf(corpus)));
      }
      counts[next < span.end ? text[next - textStart] : END]++;
    }
  }
}

export async function nextBytes(corpus: Corpus, pattern: Uint8Array, options: Pacing): Promise<NextBytes> {
  const pace = new Pace(options, textLengthOf(corpus));
  const counts = new Float64Array(END + 1);
  for (const [number, { indexed, start, length }] of corpus.shards.entries()) {
    await (indexed && pattern.length <= LONGEST_EXTENDED ? addByCounting : addByReading)(
      corpus,
      pattern,
      number,
      counts,
    );
    await pace.step(start + length);
  }
  const bytes = Array.from(counts.subarray(0, END), (count, byte) => ({ byte, count })).filter(
    ({ count }) => count > 0,
  );
  return { bytes: bytes.sort((a, b) => b.count - a.count), ends: counts[END] };
}

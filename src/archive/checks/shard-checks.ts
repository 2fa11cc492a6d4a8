/**
 * Holds all that is derived from a shard's text against that text. Searches trust these parts, and their checksums show
 * only that they are as they were written.
 */
import { countLineFeeds, EMPTY, sameBytes } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { BYTE_VALUES } from '../../coding/alphabet';
import { documentsIn } from '../../search/corpus';
import { EDGE_BYTES, edgesOf } from '../../search/edges';
import { fitsGrepIndex } from '../../search/grep-index/check';
import { Pace } from '../../search/pace';
import type { Contents } from '../contents';
import type { ShardEntry } from '../shards/catalog';
import { decodeLineCounts } from '../shards/line-counts';

/** Up to so many pieces of a shard are looked up in its index, each for a few hits. */
const PROBES = { count: 512, leastStride: 256, bytes: 32, hits: 8 };
const [LOWER_A, LOWER_Z] = [97, 122];

/** Is given the shard's text in order. Both throw if they find damage. */
export interface ShardCheck {
  add(chunk: Uint8Array, offset: number): unknown;
  finish?(): unknown;
}

export interface CheckedShard {
  contents: Contents;
  shard: ShardEntry;
  number: number;
  signal: AbortSignal | undefined;
}

/** The offsets within a range of the shard at which documents end. */
async function separatorsIn({ contents, shard }: CheckedShard, offset: number, length: number): Promise<Int32Array> {
  const start = shard.start + offset;
  const { starts } = await documentsIn(contents.text, start, start + length);
  return Int32Array.from(
    starts.subarray(1).filter((next) => next <= start + length),
    (next) => next - 1 - start,
  );
}

function countOf(byte: number, text: Uint8Array): number {
  let count = 0;
  for (let at = text.indexOf(byte); at >= 0; at = text.indexOf(byte, at + 1)) count++;
  return count;
}

function hasLowerCase(text: Uint8Array): boolean {
  for (let at = 0; at < text.length; at++) if (text[at] >= LOWER_A && text[at] <= LOWER_Z) return true;
  return false;
}

/** The flags and the separator, and with those the borders of the documents. */
function checkLabel(checked: CheckedShard): ShardCheck {
  const { shard, number } = checked;
  const { separator, sequences } = shard;
  checkData(sequences || !shard.attached['case mask'], `shard ${number} has a case mask and no sequences`);
  return {
    async add(chunk, offset) {
      const ends = await separatorsIn(checked, offset, chunk.length);
      checkData(
        ends.every((at) => chunk[at] === separator),
        `the lengths of the documents do not fit the text of shard ${number}`,
      );
      const flagsFit =
        (shard.separatorInText || countOf(separator, chunk) === ends.length) &&
        (offset + chunk.length < shard.length || shard.continues === (ends.at(-1) !== chunk.length - 1)) &&
        !(sequences && hasLowerCase(chunk));
      checkData(flagsFit, `the flags of shard ${number} do not fit its text`);
    },
  };
}

async function checkLineCounts({ contents, shard, number }: CheckedShard): Promise<ShardCheck | undefined> {
  const record = shard.attached['line counts'];
  if (!record) return undefined;
  const { interval, before } = decodeLineCounts((await contents.container.open(record)).meta, shard.length);
  let count = 0;
  return {
    add(chunk, offset) {
      for (let at = offset, end = offset + chunk.length; at < end; ) {
        const next = Math.floor(at / interval) + 1;
        const border = Math.min(next * interval, shard.length);
        count += countLineFeeds(chunk.subarray(at - offset, border - offset));
        checkData(border > end || count === before[next], `the line counts of shard ${number} do not fit its text`);
        at = border;
      }
    },
  };
}

async function checkEdges({ contents, shard, number }: CheckedShard): Promise<ShardCheck | undefined> {
  const record = shard.attached['shard edges'];
  if (!record) return undefined;
  const { first, last } = edgesOf((await contents.container.open(record)).meta, shard.length);
  const problem = `the edges of shard ${number} do not fit its text`;
  checkData(first.length > 0 && first.length <= EDGE_BYTES, problem);
  const fits = (edge: Uint8Array, start: number, chunk: Uint8Array, offset: number): boolean => {
    const from = Math.max(start, offset);
    const to = Math.max(from, Math.min(start + edge.length, offset + chunk.length));
    return sameBytes(edge.subarray(from - start, to - start), chunk.subarray(from - offset, to - offset));
  };
  return {
    add: (chunk, offset) =>
      checkData(fits(first, 0, chunk, offset) && fits(last, shard.length - last.length, chunk, offset), problem),
  };
}

function checkGrepIndex(checked: CheckedShard): ShardCheck | undefined {
  const { contents, shard, number, signal } = checked;
  const record = shard.attached['grep index'];
  if (!record) return undefined;
  const text = new Uint8Array(shard.length);
  return {
    add: (chunk, offset) => text.set(chunk, offset),
    async finish() {
      const [section, separators] = [
        await contents.container.open(record),
        await separatorsIn(checked, 0, text.length),
      ];
      const fits = await fitsGrepIndex(section, { text, separators }, new Pace({ signal }));
      checkData(fits, `the grep index of shard ${number} does not fit its text`);
    },
  };
}

/**
 * A proof that an FM-index or r-index is of this text would take as long as building it. So it must count each byte as
 * often as the text has it, and find pieces of the text where they are. The other methods search the text that they store.
 */
async function checkSearchIndex({ contents, shard, number, signal }: CheckedShard): Promise<ShardCheck | undefined> {
  if (!shard.indexed) return undefined;
  const index = await contents.text.searchIndex(number);
  await index.loadWhole(signal);
  if (shard.storeIsIndex && index.method !== 'fm' && index.method !== 'r-index') return undefined;
  const counts = new Int32Array(BYTE_VALUES);
  const stride = Math.max(PROBES.leastStride, Math.ceil(shard.length / PROBES.count));
  const probes: { start: number; bytes: Uint8Array }[] = [];
  return {
    add(chunk, offset) {
      for (let at = 0; at < chunk.length; at++) counts[chunk[at]]++;
      for (let at = (stride - (offset % stride)) % stride; at < chunk.length; at += stride)
        probes.push({ start: offset + at, bytes: chunk.slice(at, at + PROBES.bytes) });
    },
    async finish() {
      const totals = await index.following(EMPTY, signal);
      const found = await index.find(
        probes.map(({ bytes }) => bytes),
        PROBES.hits,
        signal,
      );
      const fits =
        totals.every((total, byte) => total === counts[byte]) &&
        found.every((hits, i) => hits.length === PROBES.hits || hits.includes(probes[i].start));
      checkData(fits, `the search index of shard ${number} does not fit its text`);
    },
  };
}

/** Each gives nothing for a shard that lacks what it checks. */
export const SHARD_CHECKS = [checkLabel, checkLineCounts, checkEdges, checkGrepIndex, checkSearchIndex];

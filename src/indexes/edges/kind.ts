/**
 * An indexed shard keeps its first and last bytes plain. No index knows the matches and lines that cross a cut between
 * shards, and without these edges every query would decode two blocks at every cut.
 */
import { concatBytes, sameBytes } from '../../base/bytes';
import { checkData } from '../../base/errors';
import type { Corpus } from '../../corpus/corpus';
import { type IndexKind, isWorthIndexing, type ShardCheck } from '../index-kind';

const EDGE_BYTES = 192;

interface Edges {
  first: Uint8Array;
  last: Uint8Array;
  bytesHeld: number;
}

function edgesOf(corpus: Corpus, shard: number): Promise<Edges> | undefined {
  const { attached, length: shardLength } = corpus.shards[shard];
  const section = attached[shardEdges.section];
  return (
    section &&
    corpus.open(section, ({ meta }) => {
      const length = meta.length / 2;
      checkData(Number.isInteger(length) && length <= shardLength, "a shard's edges are inconsistent");
      return { first: meta.subarray(0, length), last: meta.subarray(length), bytesHeld: meta.length };
    })
  );
}

async function readInShard(corpus: Corpus, number: number, from: number, to: number): Promise<Uint8Array> {
  const { start, length } = corpus.shards[number];
  const edges = to <= EDGE_BYTES || from >= length - EDGE_BYTES ? await edgesOf(corpus, number) : undefined;
  const lastStart = length - (edges?.last.length ?? 0);
  if (edges && to <= edges.first.length) return edges.first.subarray(from, to);
  if (edges && from >= lastStart) return edges.last.subarray(from - lastStart, to - lastStart);
  return corpus.read(start + from, start + to);
}

/** As `corpus.read`, but from the edges where they hold the range. A fresh array. */
export async function readNearCut(corpus: Corpus, start: number, end: number): Promise<Uint8Array> {
  const parts: Promise<Uint8Array>[] = [];
  for (let number = corpus.shardAt(start), at = start; at < end; number++) {
    const shard = corpus.shards[number];
    checkData(shard !== undefined, 'a position lies outside the text');
    const stop = Math.min(end, shard.start + shard.length);
    parts.push(readInShard(corpus, number, at - shard.start, stop - shard.start));
    at = stop;
  }
  return concatBytes(await Promise.all(parts));
}

async function checkShard(corpus: Corpus, number: number): Promise<ShardCheck | undefined> {
  const edges = await edgesOf(corpus, number);
  if (!edges) return undefined;
  const { first, last } = edges;
  const problem = `the edges of shard ${number} do not fit its text`;
  checkData(first.length > 0 && first.length <= EDGE_BYTES, problem);
  const fits = (edge: Uint8Array, start: number, chunk: Uint8Array, offset: number): boolean => {
    const from = Math.max(start, offset);
    const to = Math.max(from, Math.min(start + edge.length, offset + chunk.length));
    return sameBytes(edge.subarray(from - start, to - start), chunk.subarray(from - offset, to - offset));
  };
  const lastStart = corpus.shards[number].length - last.length;
  return {
    add: (chunk, offset) => checkData(fits(first, 0, chunk, offset) && fits(last, lastStart, chunk, offset), problem),
  };
}

export const shardEdges: IndexKind<'shard edges'> = {
  section: 'shard edges',
  number: 14,
  newest: 1,
  fields: [],
  plan({ text }, { method, indexed, blockSize }) {
    if ((method === 'rlz' && !indexed) || !isWorthIndexing(text.length, blockSize)) return undefined;
    // The blocks of tests are small, and their edges are shorter too.
    const length = Math.min(EDGE_BYTES, Math.ceil((blockSize ?? Infinity) / 8), text.length);
    return { meta: concatBytes([text.subarray(0, length), text.subarray(-length)]), pages: [] };
  },
  checkShard,
};

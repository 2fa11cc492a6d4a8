/** The grep index: for each trigram of a shard, the blocks that hold it. */
import type { Corpus } from '../../corpus/corpus';
import { type IndexKind, isWorthIndexing } from '../index-kind';
import type { TrigramIndex } from './reader';

export interface TrigramOptions {
  /** Adds a small index of trigrams, with which a search decodes only the blocks that may hold a match. */
  grepIndex?: boolean;
}

export const trigramIndex: IndexKind<'grep index', TrigramOptions> = {
  section: 'grep index',
  number: 13,
  newest: 1,
  fields: [],
  switches: {
    grepIndex: [
      'add a small index of trigrams, so that a search decodes only the blocks that may match',
      'leave it out, even with --index',
    ],
  },
  plan: ({ text, coder }, { index, grepIndex = index, blockSize }) =>
    grepIndex && coder === 'text' && isWorthIndexing(text.length, blockSize) ? 'job' : undefined,
  build: async (shard, { blockSize }) => (await import('./build')).buildTrigramIndex({ ...shard, blockSize }),
  async checkShard(corpus, shard, pace) {
    const section = corpus.shards[shard].attached[this.section];
    return section && (await import('./check')).checkTrigramIndex(corpus, shard, section, pace);
  },
};

export async function openTrigramIndex(corpus: Corpus, shard: number): Promise<TrigramIndex | undefined> {
  const { attached, length } = corpus.shards[shard];
  const label = attached[trigramIndex.section];
  if (!label) return undefined;
  const { TrigramIndex } = await import('./reader');
  return corpus.open(label, (section) => new TrigramIndex(section, length));
}

/** The search index: an FM-index or r-index of a shard, beside its store. */
import type { IndexKind } from '../index-kind';

export interface FullTextOptions {
  /** Adds a search index beside the store, and a grep index unless `grepIndex` is false. */
  index?: boolean;
}

export const fullTextIndex: IndexKind<'search index', FullTextOptions> = {
  section: 'search index',
  number: 10,
  newest: 2,
  fields: ['method', 'methodVersion'],
  switches: { index: ['add a search index beside the store', 'leave the search index out'] },
  plan: ({ covered }, { index, method }) =>
    index && !covered && method !== 'fm' && method !== 'r-index' ? 'job' : undefined,
  build: async ({ text }, { sampling, compact, blockSize }) =>
    (await import('./build')).buildIndexSection({ text, sampling, compact, blockSize }),
  checkShard: async (corpus, shard, pace) =>
    corpus.shards[shard].indexed ? (await import('./check')).checkFullTextIndex(corpus, shard, pace.signal) : undefined,
};

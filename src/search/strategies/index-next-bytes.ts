/** Reads the bytes that follow a pattern off its range in the shard's full-text index, however many hits it has. */
import { counted } from '../../base/figures';
import { documentAt } from '../../corpus/corpus';
import { appended } from '../../corpus/shard-index';
import { SCATTERED_BLOCK_MICROS } from '../costs';
import { END, NextBytesQuery } from '../query/next-bytes';
import { nameOfIndex, planLookUps } from './index-use';
import type { Strategy } from './strategy';

export const indexNextBytes: Strategy<NextBytesQuery> = {
  name: 'next bytes from the index',
  serves: (query) => query instanceof NextBytesQuery,
  // It is never slower than locating the hits. An index cannot tell whether a hit with the separator joins two documents.
  estimate: ({ spec }, { shard }) => (shard.indexed && !spec.pattern.includes(shard.separator) ? 0 : Infinity),
  isHeavy: (_, visit) => planLookUps(visit, 0, 0).whole,
  async run(query, visit, fallback) {
    const { corpus, number, shard, options, pace } = visit;
    const { pattern } = query.spec;
    const index = await corpus.searchIndex(number);
    const counts = new Float64Array(END + 1);
    counts.set(await index.following(pattern, options.signal));
    const hits = counts.reduce((sum, count) => sum + count, 0);
    visit.note(() => `${nameOfIndex(index)}, counts the bytes after ${counted(hits, 'hit')}`);
    if (hits === 0) return [];
    if (hits * SCATTERED_BLOCK_MICROS < visit.lessHiddenMicros(query)) return fallback().run(query);
    counts[END] = shard.separatorInText ? 0 : counts[shard.separator];
    if (counts[shard.separator] > counts[END]) {
      for (const hit of (await index.find([appended(pattern, shard.separator)], Infinity, options.signal))[0].sort()) {
        const next = shard.start + hit + pattern.length;
        if ((await documentAt(corpus, next)).end === next + 1) counts[END]++;
        await pace.step();
      }
    }
    counts[shard.separator] -= counts[END];
    return [{ run: () => [{ counts }] }, ...visit.lessHidden(query)];
  },
};

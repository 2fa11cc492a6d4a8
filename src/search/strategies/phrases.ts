/** Finds exact probes in the text store's reference, carries them through its copies, and decodes round their borders. */
import { checkData } from '../../base/errors';
import type { PhraseSearch } from '../../stores/store';
import { mergeKeyStreams } from '../query/strings/hit-list';
import { byPattern, type Probe } from '../query/strings/probes';
import { type Found, isStringQuery, type StringQuery } from '../query/strings/query';
import type { Visit } from '../run/visit';
import type { Strategy } from './strategy';

/** Nanoseconds for each stored byte: the count on `versions` in the bench suite `documents`. */
const PHRASE_NANOS = 100;
/** The most stored bytes for a byte of text. Shorter phrases leave next to nothing undecoded. */
const MOST_DENSITY = 1 / 64;

async function* search(visit: Visit, counted: readonly Probe[], listed: readonly Probe[]): AsyncIterable<Found> {
  const { corpus, number, shard, pace, quota } = visit;
  const store: PhraseSearch | undefined = (await corpus.store(number)).phrases;
  checkData(store !== undefined, 'a store has no phrases');
  const fits = ({ bytes }: Probe): boolean => bytes.length <= shard.length;
  const counts = new Float64Array((counted.at(-1)?.pattern ?? -1) + 1);
  for (const { pattern, bytes } of counted.filter(fits)) {
    counts[pattern] += await store.count(bytes);
    await pace.step();
  }
  if (counts.length > 0) yield { counts };
  for (const group of byPattern(listed.filter(fits))) {
    const { pattern } = group[0];
    for await (const keys of mergeKeyStreams(group.map(({ bytes, strand }) => [store.locate(bytes), strand]))) {
      yield { pattern, keys };
      if (quota?.wanted(pattern) === 0) break;
      await pace.step();
    }
  }
}

export const phrases: Strategy<StringQuery> = {
  name: 'phrases',
  serves: isStringQuery,
  estimate(query, visit) {
    const { reference, store, length } = visit.shard;
    const suits = reference?.coder === 'text' && visit.sizes.bias * store.pagesLength < MOST_DENSITY * length;
    if (!suits || query.matching !== 'exact') return Infinity;
    return (query.probes.length * store.pagesLength * PHRASE_NANOS) / 1000 + visit.scanMicros(query, visit.hiddenBytes);
  },
  async run(query, visit) {
    const [counted, listed] = query.split(visit.shard);
    visit.note(() => 'decodes the reference, and searches that and the borders of the phrases');
    const work = { run: () => search(visit, counted.probes, listed.probes) };
    return counted.probes.length > 0 ? [work, ...visit.lessHidden(counted)] : [work];
  },
};

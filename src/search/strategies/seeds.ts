/** Finds inexact probes through the shard's full-text index: it locates seeds, and the text round each is checked. */
import { counted } from '../../base/figures';
import { type HitList, keyOf } from '../query/strings/hit-list';
import { byPattern, matchesAt, type Probe } from '../query/strings/probes';
import { isStringQuery, type StringQuery } from '../query/strings/query';
import type { Visit, Work } from '../run/visit';
import { type IndexUse, nameOfIndex, openIndex, planLookUps } from './index-use';
import type { SeedPlan } from './seeds/variants';
import type { Fallback, Strategy } from './strategy';

/** Candidates are read this many at a time, and so share a round of requests. */
const CHECKED_TOGETHER = 32;

/** The keys of those candidates that match. */
async function check(
  { corpus, shard, pace }: Visit,
  probe: Probe,
  mismatches: number,
  starts: Int32Array,
): Promise<number[]> {
  const keys: number[] = [];
  for (let first = 0; first < starts.length; first += CHECKED_TOGETHER) {
    const texts = await Promise.all(
      Array.from(starts.subarray(first, first + CHECKED_TOGETHER), (start) =>
        corpus.read(shard.start + start, shard.start + start + probe.bytes.length),
      ),
    );
    for (const [i, text] of texts.entries()) {
      let found = 0;
      for (let at = 0; at < text.length && found <= mismatches; at++) found += Number(!matchesAt(probe, at, text[at]));
      if (found <= mismatches) keys.push(keyOf(starts[first + i], probe.strand, found));
    }
    await pace.step();
  }
  return keys;
}

/** A seed's variants are grown a byte at a time, and at least four bytes are tried at each step. */
function planOf({ bytes }: StringQuery, visit: Visit): IndexUse {
  return planLookUps(visit, 4 * bytes, 4 * bytes);
}

async function run(query: StringQuery, visit: Visit, fallback: () => Fallback): Promise<Work[]> {
  const { shard, options, pace, sizes } = visit;
  const { mismatches } = query.options;
  const { candidatesOf, planSeeds } = await import('./seeds/variants');
  const index = await openIndex(visit, planOf(query, visit));
  const alphabet = (await index.alphabet(options.signal)).filter(
    (byte) => byte !== shard.separator || shard.separatorInText,
  );
  const search = { index, alphabet, mismatches, signal: options.signal };
  const otherwise = fallback();
  const budget = otherwise.micros / query.probes.length / sizes.bias;
  const planned: [Probe, SeedPlan][][] = [];
  const left = new Set<number>();
  for (const group of byPattern(query.probes.filter(({ bytes }) => bytes.length <= shard.length))) {
    const plans = await Promise.all(group.map((probe) => planSeeds(search, probe, budget)));
    if (plans.every((plan) => plan !== undefined)) planned.push(group.map((probe, i) => [probe, plans[i]]));
    else left.add(group[0].pattern);
    await pace.step();
  }
  async function* locate(): AsyncIterable<HitList> {
    for (const group of planned) {
      const keys: number[][] = [];
      for (const [probe, plan] of group)
        keys.push(await check(visit, probe, mismatches, await candidatesOf(search, probe, plan)));
      yield { pattern: group[0][0].pattern, keys: Float64Array.from(keys.flat()).sort() };
    }
  }
  if (planned.length > 0) {
    const patterns = counted(planned.length, 'pattern');
    visit.note(() => `${nameOfIndex(index)}, locates seeds of ${patterns}, and the text round each is decoded`);
  }
  return [
    { run: locate },
    ...(left.size > 0 ? await otherwise.run(query.only(({ pattern }) => left.has(pattern))) : []),
  ];
}

export const seeds: Strategy<StringQuery> = {
  name: 'seeds',
  serves: isStringQuery,
  estimate: (query, visit) => (query.matching === 'inexact' ? planOf(query, visit).micros : Infinity),
  isHeavy: (query, visit) => planOf(query, visit).whole,
  run,
};

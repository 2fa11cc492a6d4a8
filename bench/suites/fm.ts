/** The FM-index beside sdsl-lite's, on the same patterns. */
import assert from 'node:assert/strict';
import { fmMethod } from '../../src/methods/fm/method';
import { seededRandom } from '../../test/support/texts';
import { bacteriaBases, corpusText } from '../support/corpora';
import { type Row, type Suite, seconds } from '../support/harness';
import { runSdsl } from '../support/sdsl';

const PATTERN_BYTES = 20;
const PATTERNS = 50_000;
/** Locating takes the first patterns that have this many hits in all, but for those that would swamp the rest. */
const LOCATED_HITS = 100_000;
const MOST_HITS_EACH = 1000;
const RUNS = 2;
/**
 * The plain indexes are about the size of a last-level cache that other machines may share, so the two sides take
 * turns.
 */
const ROUNDS = 7;

/** The must and the aim: a share of the text for size, and else how many times faster than the peer. */
type Targets = readonly [must: number, aim: number];

export interface Case {
  corpus: string;
  text: () => Uint8Array;
  compact: boolean;
  size: Targets;
  count?: Targets;
  countMany?: Targets;
  locate?: Targets;
}

const english = (): Uint8Array => corpusText('english');
const CASES: Case[] = [
  {
    corpus: "bacteria's bases",
    text: bacteriaBases,
    compact: false,
    size: [55, 45],
    count: [2, 5],
    countMany: [5, 15],
    locate: [2, 5],
  },
  {
    corpus: 'english',
    text: english,
    compact: false,
    size: [97, 75],
    count: [1.5, 5],
    countMany: [3, 15],
    locate: [2, 5],
  },
  { corpus: 'english', text: english, compact: true, size: [40, 33], count: [3, 8] },
  { corpus: 'web', text: () => corpusText('web'), compact: true, size: [27, 20] },
];

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

export async function measureCase(report: (row: Row) => void, { corpus, compact, ...targets }: Case): Promise<void> {
  const text = targets.text();
  const random = seededRandom(1);
  const patterns = Array.from({ length: PATTERNS }, () => {
    const start = random(text.length - PATTERN_BYTES);
    return text.slice(start, start + PATTERN_BYTES);
  });
  const [label, kind] = compact ? (['compact fm', 'rrr'] as const) : (['fm', 'plain'] as const);
  const name = compact ? 'sdsl RRR' : 'sdsl plain';
  const work = (what: string): string => `${label} ${what}, ${corpus}`;
  const percent = (bytes: number): number => (100 * bytes) / text.length;
  const speed = (what: string, ours: number, value: number, faster?: Targets): Row => ({
    work: work(what),
    unit: 'µs',
    ours,
    peer: { name, value },
    ...(faster && { must: value / faster[0], aim: value / faster[1] }),
  });

  const index = fmMethod.build(text, { compact });
  const located: Uint8Array[] = [];
  let hits = 0;
  for (const [i, count] of index.countMany(patterns).entries()) {
    if (count > MOST_HITS_EACH || hits >= LOCATED_HITS) continue;
    located.push(patterns[i]);
    hits += count;
  }
  const micros = async (times: number, total: number, search: () => number): Promise<number> =>
    (1e6 * (await seconds(() => assert.equal(search(), total), RUNS))) / times;
  const runRound = async () => {
    const { bytes, countMicros, totalHits } = runSdsl(text, patterns, kind);
    const one = await micros(PATTERNS, totalHits, () => sum(patterns.map((pattern) => index.count(pattern))));
    const many = await micros(PATTERNS, totalHits, () => sum(index.countMany(patterns)));
    const { hitMicros, totalHits: found } = runSdsl(text, located, kind, true);
    const each = await micros(hits, found, () => sum(located.map((pattern) => index.locate(pattern).length)));
    const batch = await micros(hits, found, () => sum(index.findGroup(located, Infinity).map(({ length }) => length)));
    return { bytes, countMicros, hitMicros, one, many, each, batch };
  };
  const rounds: Awaited<ReturnType<typeof runRound>>[] = [];
  while (rounds.length < (compact ? 1 : ROUNDS)) rounds.push(await runRound());
  const median = (figure: keyof (typeof rounds)[0]): number =>
    rounds.map((round) => round[figure]).sort((a, b) => a - b)[rounds.length >> 1];

  const size = percent(index.toBytes().length);
  const peer = { name, value: percent(median('bytes')) };
  const [countMicros, hitMicros] = [median('countMicros'), median('hitMicros')];
  report({ work: work('size'), unit: '%', ours: size, peer, must: targets.size[0], aim: targets.size[1] });
  report({
    ...speed(`count of ${PATTERN_BYTES} bytes`, median('one'), countMicros, targets.count),
    points: [
      { plot: 'index', corpus, label, ours: true, percent: size, micros: median('one') },
      { plot: 'index', corpus, label: name, ours: false, percent: peer.value, micros: countMicros },
    ],
  });
  report(speed(`countMany of ${PATTERN_BYTES} bytes`, median('many'), countMicros, targets.countMany));
  report(speed('locate, per hit', median('each'), hitMicros, targets.locate));
  report(speed('locate of many patterns, per hit', median('batch'), hitMicros));

  // The first read adds the inverse samples, which the peer's size includes.
  assert.equal(index.at(0), text[0]);
  report({ work: work('memory held'), unit: '%', ours: percent(index.bytesHeld), peer });
}

const suite: Suite = async (report) => {
  for (const each of CASES) await measureCase(report, each);
};
export default suite;

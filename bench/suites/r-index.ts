import assert from 'node:assert/strict';
import { rIndexMethod } from '../../src/methods/r-index/method';
import { readIndex } from '../../src/methods/text-index';
import { seededRandom } from '../../test/support/texts';
import { corpusText } from '../support/corpora';
import { type Suite, seconds } from '../support/harness';
import { runSdsl } from '../support/sdsl';

const PATTERNS = 100_000;
const PATTERN_BYTES = 20;
/** The index that Prezza's r-index builds for versions. It is not packaged, so this is as recorded. */
const RECORDED_BYTES = 26_445_786;

const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0);

const suite: Suite = async (report) => {
  const text = corpusText('versions');
  const index = rIndexMethod.build(text, {});
  const stored = index.toBytes();
  report({
    work: 'r-index stored bytes, versions',
    unit: 'bytes',
    ours: stored.length,
    peer: { name: 'r-index (recorded)', value: RECORDED_BYTES },
    must: RECORDED_BYTES,
    aim: Math.round(RECORDED_BYTES / 3),
  });
  const loading = await seconds(() => readIndex(stored, () => rIndexMethod), 3);
  report({ work: 'r-index load, versions', unit: 'ms', ours: 1000 * loading });

  const random = seededRandom(2);
  const starts = Array.from({ length: PATTERNS }, () => random(text.length - PATTERN_BYTES));
  const patterns = starts.map((start) => text.slice(start, start + PATTERN_BYTES));
  const sdsl = runSdsl(text, patterns, 'plain');
  const peer = { name: 'sdsl plain', value: sdsl.countMicros };
  const micros = async (counts: () => number[]): Promise<number> =>
    (1e6 * (await seconds(() => assert.equal(sum(counts()), sdsl.totalHits), 2))) / PATTERNS;
  const percent = (100 * sdsl.bytes) / text.length;
  report({
    work: 'r-index count, versions',
    unit: 'µs',
    ours: await micros(() => patterns.map((pattern) => index.count(pattern))),
    peer,
    must: peer.value,
    aim: peer.value / 4,
    points: [{ plot: 'index', corpus: 'versions', label: peer.name, ours: false, percent, micros: peer.value }],
  });
  report({
    work: 'r-index countMany, versions',
    unit: 'µs',
    ours: await micros(() => index.countMany(patterns)),
    peer,
  });
};
export default suite;

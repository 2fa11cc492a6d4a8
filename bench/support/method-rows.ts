/** The rows that every method reports, so that methods can be compared. */
import assert from 'node:assert/strict';
import type { TextIndex } from '../../src/methods/text-index';
import { naiveLocate, seededRandom } from '../../test/support/texts';
import type { Row } from './harness';

const EXTRACT_BYTES = 100;
const PATTERN_BYTES = 20;
const SAMPLES = 100_000;
const LOOP_MILLISECONDS = 1500;
const CHECKED_SAMPLES = 5;
/** A few patterns, such as indentation, occur so often that they would be all that a mean measures. */
const LOCATE_LIMIT = 1000;

export interface MethodFigures {
  index: TextIndex;
  percent: number;
  buildSeconds: number;
  extractMicros: number;
  countMicros: number;
  locateMicros: number;
}

/** The mean time of `work` over as many samples as fit in the loop's time, after a warm-up on the last ones. */
function meanMicros<Sample>(samples: readonly Sample[], work: (sample: Sample) => unknown): number {
  const warm = performance.now() + LOOP_MILLISECONDS / 10;
  for (let i = samples.length - 1; i >= samples.length * 0.9 && performance.now() < warm; i--) work(samples[i]);
  const began = performance.now();
  let done = 0;
  while (done < samples.length && performance.now() - began < LOOP_MILLISECONDS) {
    // The clock is read ever more rarely, as it costs as much as the quickest work.
    const stop = Math.min(samples.length, done + 1 + (done >> 3));
    while (done < stop) work(samples[done++]);
  }
  return ((performance.now() - began) * 1000) / done;
}

/** Builds an index, checks it against the text, and reports its size and speeds. */
export function reportMethod(
  report: (row: Row) => void,
  label: string,
  corpusName: string,
  text: Uint8Array,
  build: (text: Uint8Array) => TextIndex,
): MethodFigures {
  build(text.subarray(0, 200_000));
  const began = performance.now();
  const index = build(text);
  const buildSeconds = (performance.now() - began) / 1000;
  const percent = (100 * index.toBytes().length) / text.length;

  const random = seededRandom(1);
  const starts = Array.from({ length: SAMPLES }, () => random(text.length - EXTRACT_BYTES));
  const patterns = starts.map((start) => text.slice(start, start + PATTERN_BYTES));
  for (const [i, start] of starts.slice(0, CHECKED_SAMPLES).entries()) {
    assert.ok(
      !Buffer.compare(index.extract(start, start + EXTRACT_BYTES), text.subarray(start, start + EXTRACT_BYTES)),
    );
    const hits = naiveLocate(text, patterns[i]);
    assert.equal(index.count(patterns[i]), hits.length);
    assert.deepEqual(index.locate(patterns[i]), hits);
  }
  const extractMicros = meanMicros(starts, (start) => index.extract(start, start + EXTRACT_BYTES));
  const countMicros = meanMicros(patterns, (pattern) => index.count(pattern));
  const locateMicros = meanMicros(patterns, (pattern) => index.locate(pattern, { limit: LOCATE_LIMIT }));

  const work = (what: string): string => `${label} ${what}, ${corpusName}`;
  const points: Row['points'] = [
    { plot: 'index', corpus: corpusName, label, ours: true, percent, micros: countMicros },
  ];
  report({ work: work('size'), unit: '%', ours: percent });
  report({ work: work('build'), unit: 's', ours: buildSeconds });
  report({ work: work(`extract of ${EXTRACT_BYTES} bytes`), unit: 'µs', ours: extractMicros });
  report({ work: work(`count of ${PATTERN_BYTES} bytes`), unit: 'µs', ours: countMicros, points });
  report({
    work: work(`locate of ${PATTERN_BYTES} bytes, up to ${LOCATE_LIMIT} hits`),
    unit: 'µs',
    ours: locateMicros,
  });
  return { index, percent, buildSeconds, extractMicros, countMicros, locateMicros };
}

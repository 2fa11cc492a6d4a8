/** The same five figures for every method, so that they can be compared. */
import assert from 'node:assert/strict';
import { buildIndex } from '../../src/methods/registry';
import { type IndexOptions, METHOD_NAMES } from '../../src/methods/text-index';
import { naiveLocate, seededRandom } from '../../test/support/texts';
import { corpusText } from '../support/corpora';
import type { Row, Suite } from '../support/harness';

const EXTRACT_BYTES = 100;
const PATTERN_BYTES = 20;
const SAMPLES = 100_000;
const LOOP_MILLISECONDS = 700;
const CHECKED_SAMPLES = 5;
/** A few patterns, such as indentation, occur so often that they would be all that a mean measures. */
const LOCATE_LIMIT = 1000;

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
function reportMethod(report: (row: Row) => void, corpus: string, text: Uint8Array, options: IndexOptions): void {
  buildIndex(text.subarray(0, 200_000), options);
  const began = performance.now();
  const index = buildIndex(text, options);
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

  const label = `${options.compact ? 'compact ' : ''}${options.method}`;
  const cell = (column: string, unit: Row['unit'], ours: number, more?: Partial<Row>): void =>
    report({ work: `${label}, ${corpus}`, column, unit, ours, ...more });
  const point = { plot: 'index', corpus, label, ours: true, percent, micros: countMicros } as const;
  cell('size', '%', percent);
  cell('build', 's', buildSeconds);
  cell('read', 'µs', extractMicros);
  cell('count', 'µs', countMicros, { points: [point] });
  cell('locate', 'µs', locateMicros);
}

const suite: Suite = async (report) => {
  const variants: IndexOptions[] = [...METHOD_NAMES.map((method) => ({ method })), { method: 'fm', compact: true }];
  for (const corpus of ['english', 'versions'] as const) {
    const text = corpusText(corpus);
    for (const options of variants) reportMethod(report, corpus, text, options);
  }
};
export default suite;

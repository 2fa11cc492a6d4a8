import { expect, onTestFinished, test, vi } from 'vitest';
import { buildArchive, openArchive } from '../../src/index';
import { collect, failureOf, opened } from '../support/archives';
import { noise, seededRandom } from '../support/texts';
import { withThreads } from './support';

const DOCUMENTS = [{ name: 'a', data: noise(seededRandom(), 60_000, 'abcd \n') }];
const BUILD = { level: 'fast', tuning: { shardSize: 3000, blockSize: 256 } };
const THREADED = { sizes: { threadedMicros: 0, leastJobMicros: 10, window: 500 } };
const turn = () => new Promise((resolve) => setTimeout(resolve, 20));

/** A source that answers late, so that other threads get their share of the jobs. */
async function slowArchive(failFrom = Infinity) {
  const bytes = await buildArchive(DOCUMENTS, BUILD);
  let reads = 0;
  const read = async (offset, length) => {
    await new Promise(setImmediate);
    return bytes.slice(offset, offset + length).fill(0, 0, ++reads > failFrom ? length : 0);
  };
  return openArchive({ size: bytes.length, read }, { cacheSize: 0 });
}

test('threads take jobs and change no answer, and a short search starts none', async () => {
  const archive = await slowArchive();
  const expected = [await collect(archive.grep('ab')), await collect(archive.locate('ab')), await archive.count('ab')];
  const { jobs, specs } = withThreads(archive);
  await archive.count('ab');
  expect(jobs).toEqual([]);
  const found = [
    await collect(archive.grep('ab', THREADED)),
    await collect(archive.locate('ab', THREADED)),
    await archive.count('ab', THREADED),
  ];
  expect(found).toEqual(expected);
  // Each thread is sent a query once, however many of its jobs it runs.
  expect(new Set(specs.map(({ kind }) => kind))).toEqual(new Set(['lines', 'strings']));
  expect(specs.length).toBeLessThanOrEqual(2 * found.length);
  expect(jobs.length).toBeGreaterThan(2 * specs.length);
});

test('work stops while its results wait for a slow reader, and when the reader leaves', async () => {
  const archive = await opened(DOCUMENTS, BUILD);
  const { traffic } = archive.contents.text;
  const lines = archive.grep('a', { sizes: { waitingBytes: 1000, window: 500 } })[Symbol.asyncIterator]();
  await lines.next();
  await turn();
  const waiting = traffic.decoded;
  await turn();
  await lines.return();
  await turn();
  expect(traffic.decoded).toBe(waiting);
  await collect(archive.grep('a'));
  expect(traffic.decoded - waiting).toBeGreaterThan(2 * waiting);
});

test('damage that any thread meets fails the query', async () => {
  for (const failFrom of [6, 15, 30]) {
    const archive = await slowArchive(failFrom);
    withThreads(archive);
    expect(await failureOf(archive.count('ab', THREADED))).toBe('CORRUPT');
  }
});

test('every query stops when it is told, from another task', async () => {
  const archive = await slowArchive();
  withThreads(archive);
  for (const query of [
    (options) => archive.count('ab', options),
    (options) => archive.count('a.b', { ...options, regex: true }),
    (options) => collect(archive.locate('ab', options)),
    (options) => collect(archive.grep('ab', options)),
    (options) => collect(archive.countLines('ab', options)),
  ]) {
    const stop = new AbortController();
    setImmediate(() => stop.abort());
    expect(await failureOf(query({ ...THREADED, signal: stop.signal }))).toBe('ABORTED');
  }
});

test('rows that are given after the search has ended stop when told too', async () => {
  const archive = await opened([{ name: 'a', data: 'a1\n'.repeat(9000) }], { format: 'lines', level: 'fast' });
  for (const query of [
    (signal) => archive.locateMany(['a', '1'], { signal }),
    (signal) => archive.documentsWith(['a'], { signal }),
    (signal) => archive.countLines('zzz', { signal, includeZero: true }),
  ]) {
    const stop = new AbortController();
    const drain = async () => {
      for await (const _ of query(stop.signal)) stop.abort();
    };
    expect(await failureOf(drain())).toBe('ABORTED');
  }
});

test.each([false, true])('a query that is dropped rests, and goes on if asked (threads: %s)', async (threaded) => {
  const bytes = await buildArchive([{ name: 'a', data: `needle\n${'abcd efg\n'.repeat(20_000)}needle\n` }], BUILD);
  // Reads take 5 ms each on a clock that only the test moves.
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  onTestFinished(() => vi.useRealTimers());
  let reads = 0;
  const read = (offset, length) =>
    new Promise((resolve) => setTimeout(resolve, 5, bytes.subarray(offset, offset + length), reads++));
  const run = async (promise) => {
    let settled = false;
    promise.finally(() => (settled = true));
    while (!settled) await vi.advanceTimersByTimeAsync(5);
    return promise;
  };
  const archive = await run(openArchive({ size: bytes.length, remote: false, read }));
  if (threaded) withThreads(archive);
  const lines = archive.grep('needle', THREADED);
  expect((await run(lines.next())).value.line).toBe(1);
  for (let i = 0; i < 400; i++) await vi.advanceTimersByTimeAsync(5);
  const whileDropped = reads;
  expect(vi.getTimerCount()).toBe(0);
  expect(await run(archive.count('needle', THREADED))).toBe(2);
  expect((await run(collect(lines))).map(({ line }) => line)).toEqual([20_002]);
  expect(whileDropped).toBeLessThan(reads / 8);
});

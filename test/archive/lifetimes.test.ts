/** No work outlives its caller: calls that are aborted, interrupted by `close`, or dropped. */
import { getEventListeners } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { buildArchive, openArchive } from '../../src/index';
import { mergeArchives, unpackArchive } from '../../src/node/index';
import { openArchive as openInNode } from '../../src/node/main';
import { withThreads } from '../search/support';
import { collect, failureOf, fasta, filesOf, folderWith, joined } from '../support/archives';
import { noise, seededRandom } from '../support/texts';

const random = seededRandom();
const FILES = [
  ...Array.from({ length: 6 }, (_, i) => ({ name: `d${i}`, data: noise(random, 12_000, 'abcdefgh \n') })),
  { name: 's.fa', data: fasta({ chr: noise(random, 9000, 'ACGT') }) },
];
const BYTES = await buildArchive(FILES, {
  format: 'auto',
  level: 'fast',
  tuning: { shardSize: 10_000, blockSize: 1024 },
});
const THREADED = { sizes: { threadedMicros: 0, leastJobMicros: 10, window: 500 } };
const turn = () => new Promise(setImmediate);

/** Those that the tables at the file's end can answer, and those that must read on. */
const LOOKUPS = {
  document: (archive, options) => archive.document('d3', options),
  documents: (archive, options) => collect(archive.documents({ headers: true, ...options })),
  samples: (archive, options) => archive.samples(options),
  region: (archive, options) => archive.region('chr:5-9', options),
  refresh: (archive, options) => archive.refresh(options),
};
const READS = {
  get: (archive, options) => archive.get('d3', { start: 5, ...options }),
  getMany: (archive, options) => archive.getMany(['d3', 'd5'], options),
  stream: (archive, options) => joined(archive.stream('d3', options)),
  record: (archive, options) => archive.record('d3', options),
  snippet: (archive, options) => archive.snippet({ document: 'd4', start: 900, end: 905 }, options),
  files: (archive, options) => filesOf({ files: () => archive.files(options) }),
  count: (archive, options) => archive.count('abc', { ...THREADED, ...options }),
  locate: (archive, options) => collect(archive.locate('abc', { ...THREADED, ...options })),
  topDocuments: (archive, options) => archive.topDocuments('abc', 2, options),
  documentsWith: (archive, options) => collect(archive.documentsWith(['abc'], options)),
  grep: (archive, options) => collect(archive.grep('abc', { ...THREADED, ...options })),
  countLines: (archive, options) => collect(archive.countLines('abc', options)),
  maximalMatches: (archive, options) => collect(archive.maximalMatches(FILES[4].data.subarray(50, 90), options)),
  nextBytes: (archive, options) => archive.nextBytes('ab', options),
  verify: (archive, options) => archive.verify(options),
};
const CALLS = { ...LOOKUPS, ...READS };

/** A server behind a `fetch`, which answers 503 while it is `down`. */
function server() {
  const state = { down: false, requests: 0 };
  state.fetch = async (_, { headers }) => {
    state.requests++;
    if (state.down) return new Response(null, { status: 503 });
    const [start, last] = headers.Range.match(/\d+/g).map(Number);
    const range = { 'Content-Range': `bytes ${start}-${last}/${BYTES.length}` };
    return new Response(BYTES.subarray(start, last + 1), { status: 206, headers: range });
  };
  state.open = (options) => openArchive('http://archive.test/a.lzi', { fetch: state.fetch, ...options });
  return state;
}

/** A source whose reads wait in `held` while it is `holding`, and leave it when they are withdrawn. */
function heldSource() {
  const source = { size: BYTES.length, remote: true, holding: false, held: new Set() };
  source.read = (offset, length, signal) =>
    new Promise((resolve) => {
      const answer = () => resolve(BYTES.subarray(offset, offset + length), source.held.delete(answer));
      signal.addEventListener('abort', () => source.held.delete(answer));
      if (source.holding) source.held.add(answer);
      else setImmediate(answer);
    });
  return source;
}

async function until(holds) {
  while (!holds()) await turn();
}

describe('an abort', () => {
  /** Only timers stand still, so a timer that is left would hold a process. */
  function stopClock() {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => vi.useRealTimers());
    return async (promise) => {
      let settled = false;
      promise.finally(() => (settled = true)).catch(() => {});
      while (!settled) await vi.advanceTimersByTimeAsync(1);
      return promise;
    };
  }

  test.each(Object.keys({ ...READS, refresh: 0 }))('of %s leaves no retry, and spoils no cache', async (name) => {
    const right = await CALLS[name](await openArchive(BYTES));
    const run = stopClock();
    const remote = server();
    const archive = await run(remote.open());
    withThreads(archive);
    Object.assign(remote, { down: true, requests: 0 });
    const stop = new AbortController();
    const failure = failureOf(CALLS[name](archive, { signal: stop.signal }));
    await run(until(() => remote.requests > 0));
    stop.abort();
    expect(await failure).toBe('ABORTED');
    const { requests } = remote;
    await vi.advanceTimersByTimeAsync(1);
    expect([vi.getTimerCount(), remote.requests]).toEqual([0, requests]);
    remote.down = false;
    expect(await run(CALLS[name](archive))).toEqual(right);
  });

  test('of opening ends the retries of its second request too', async () => {
    const run = stopClock();
    const remote = server();
    const stop = new AbortController();
    const failure = failureOf(remote.open({ signal: stop.signal }));
    remote.down = true;
    await run(until(() => remote.requests > 2));
    stop.abort();
    expect([await failure, vi.getTimerCount()]).toEqual(['ABORTED', 0]);
  });

  test.each([
    (url, path, options) => unpackArchive(url, path, options),
    (url, path, options) => mergeArchives(path, [url], options),
  ])('ends the retries of work on files (%#)', async (work) => {
    const remote = server();
    const stop = new AbortController();
    const run = stopClock();
    vi.stubGlobal('fetch', (url, init) => {
      const start = Number(/\d+/.exec(init.headers.Range));
      remote.down = start > 0 && start < BYTES.length / 2;
      if (remote.down) setImmediate(() => stop.abort());
      return remote.fetch(url, init);
    });
    onTestFinished(() => vi.unstubAllGlobals());
    const failure = failureOf(work('http://archive.test/a.lzi', folderWith()('out'), { signal: stop.signal }));
    await run(until(() => stop.signal.aborted));
    expect([await failure, vi.getTimerCount()]).toEqual(['ABORTED', 0]);
  });

  test.each(Object.keys(CALLS))('before %s, or just after it, fails it with the reason as the cause', async (name) => {
    const archive = await openArchive(BYTES);
    const stop = new AbortController();
    const begun = CALLS[name](archive, { signal: stop.signal });
    stop.abort('why');
    for (const call of [begun, CALLS[name](archive, { signal: stop.signal })])
      await expect(call).rejects.toMatchObject({ code: 'ABORTED', cause: 'why' });
    expect(await failureOf(CALLS[name](archive, { signal: stop }))).toBe('INVALID_ARGUMENT');
  });

  test('withdraws reads while an iterator is between two rows, which still gets all of its own', async () => {
    const right = await collect((await openArchive(BYTES)).grep('abc'));
    const source = heldSource();
    const archive = await openArchive(source);
    const lines = archive.grep('abc');
    const first = await lines.next();
    source.holding = true;
    const stop = new AbortController();
    const failure = failureOf(archive.get('chr', { signal: stop.signal }));
    await until(() => source.held.size > 0);
    stop.abort();
    expect([await failure, source.held.size]).toEqual(['ABORTED', 0]);
    source.holding = false;
    expect([first.value, ...(await collect(lines))]).toEqual(right);
  });

  test('changes the answer of no other call, whenever it comes', async () => {
    const plain = await openArchive(BYTES);
    const names = Object.keys(CALLS).filter((name) => name !== 'verify');
    const right = Object.fromEntries(await Promise.all(names.map(async (name) => [name, await CALLS[name](plain)])));
    const step = fc.oneof(fc.constantFrom(...names), fc.nat(3), fc.constantFrom('turn', 'microtask', 'pause'));
    await fc.assert(
      fc.asyncProperty(fc.array(step, { maxLength: 16, size: 'max' }), async (steps) => {
        const archive = await openArchive(heldSource());
        withThreads(archive);
        const calls = [];
        for (const one of steps) {
          if (one === 'turn') await turn();
          else if (one === 'microtask') await undefined;
          else if (one === 'pause') await archive.documents().next();
          else if (typeof one === 'number') calls.at(-1 - one)?.stop.abort();
          else {
            const stop = new AbortController();
            calls.push({ one, stop, answer: CALLS[one](archive, { signal: stop.signal }).catch(({ code }) => code) });
          }
        }
        for (const { one, stop, answer } of calls)
          if (!(stop.signal.aborted && (await answer) === 'ABORTED')) expect(await answer).toEqual(right[one]);
        await archive.close();
      }),
      { numRuns: 25 * Number(process.env.LZINDEX_FUZZ ?? 1) },
    );
  });

  test('that a new call follows at once is not met by that call in a cache', async () => {
    const source = heldSource();
    const archive = await openArchive(source);
    source.holding = true;
    const stop = new AbortController();
    const failure = failureOf(archive.get('d3', { signal: stop.signal }));
    await until(() => source.held.size > 0);
    const sharing = [];
    source.holding = false;
    stop.signal.addEventListener('abort', () => sharing.push(archive.get('d3')));
    stop.abort();
    expect([await failure, await sharing[0]]).toEqual(['ABORTED', FILES[3].data]);
  });
});

test('a signal that many calls share has one listener, and none after them', async () => {
  const archive = await openArchive(BYTES);
  const { signal } = new AbortController();
  const answers = Promise.all(Object.values(CALLS).map((call) => call(archive, { signal })));
  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
  await answers;
  expect(getEventListeners(signal, 'abort')).toHaveLength(0);
});

describe('close', () => {
  const SOURCES = {
    bytes: () => openArchive(BYTES),
    Blob: () => openArchive(new Blob([BYTES])),
    file: () => openInNode(folderWith({ a: BYTES })('a')),
    HTTP: () => server().open(),
    'a source that then fails in its own way': () => {
      let closed = false;
      const read = async (offset, length) => {
        await turn();
        if (closed) throw new Error('the socket has gone');
        return BYTES.subarray(offset, offset + length);
      };
      return openArchive({ size: BYTES.length, read, close: () => void (closed = true) });
    },
  };

  test.each(Object.keys(SOURCES))('fails every call on %s with CLOSED', async (kind) => {
    for (const turns of [0, 1, 3]) {
      const archive = await SOURCES[kind]();
      withThreads(archive);
      const codes = {};
      const calls = Object.entries(CALLS).map(async ([name, call]) => (codes[name] = await failureOf(call(archive))));
      for (let i = 0; i < turns; i++) await turn();
      await Promise.all([archive.close(), ...calls]);
      const allowed = turns === 0 ? ['CLOSED'] : ['CLOSED', 'no failure'];
      expect(Object.entries(codes).filter(([, code]) => !allowed.includes(code))).toEqual([]);
      for (const call of Object.values(CALLS)) expect(await failureOf(call(archive))).toBe('CLOSED');
    }
  });

  test('fails calls whose source never answers, and iterators that have rows at hand', async () => {
    const source = heldSource();
    const archive = await openArchive(source);
    const hits = archive.locate('a');
    await hits.next();
    source.holding = true;
    const failure = failureOf(archive.get('chr'));
    await until(() => source.held.size > 0);
    await archive.close();
    expect([await failure, await failureOf(hits.next()), source.held.size]).toEqual(['CLOSED', 'CLOSED', 0]);
  });
});

test('a query that ends early leaves no read behind', async () => {
  // The search would else come to rest while its reader waits here.
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  onTestFinished(() => vi.useRealTimers());
  const source = heldSource();
  const archive = await openArchive(source);
  for await (const _ of archive.grep('a')) {
    source.holding = true;
    await until(() => source.held.size > 0);
    break;
  }
  expect(source.held.size).toBe(0);
});

test('an old state is closed once its dropped iterators are collected, and not while one is kept', async () => {
  setFlagsFromString('--expose-gc');
  const collectGarbage = runInNewContext('gc');
  const open = new Set();
  const source = (version) =>
    open.add(version) && {
      size: BYTES.length,
      version: String(version),
      read: (offset, length) => BYTES.subarray(offset, offset + length),
      reopen: () => source(version + 1),
      close: () => void open.delete(version),
    };
  const archive = await openArchive(source(0));
  withThreads(archive);
  const { signal } = new AbortController();
  const kept = archive.stream('d3');
  await kept.next();
  for (const rows of [
    () => archive.grep('a', { ...THREADED, signal }),
    () => archive.locate('a'),
    () => archive.stream('d3'),
    () => archive.documents({ headers: true }),
    () => archive.files(),
  ]) {
    await archive.refresh();
    await rows().next();
  }
  await archive.refresh();
  const stillOpen = () => {
    collectGarbage();
    return [...open];
  };
  await expect.poll(stillOpen, { timeout: 20_000 }).toEqual([0, 6]);
  await collect(kept);
  expect([...open]).toEqual([6]);
});

test('a source that says nothing is remote once its reads have taken long', async () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => vi.useRealTimers());
  vi.advanceTimersByTime(1);
  const isRemote = async (milliseconds, said) => {
    const read = async (offset, length) => {
      vi.advanceTimersByTime(milliseconds);
      return BYTES.subarray(offset, offset + length);
    };
    return (await openArchive({ size: BYTES.length, read, remote: said })).contents.container.remote;
  };
  expect([await isRemote(0), await isRemote(20), await isRemote(0, true), await isRemote(20, false)]).toEqual([
    false,
    true,
    true,
    false,
  ]);
});

test('rows come as from a generator: in order when asked for together, and none after a return or a failure', async () => {
  const archive = await openArchive(BYTES);
  const END = { done: true, value: undefined };
  const documents = archive.documents();
  const steps = await Promise.all([documents.next(), documents.next(), documents.return(), documents.next()]);
  expect(steps.map(({ done, value }) => done || value.name)).toEqual(['d0', 'd1', true, true]);
  const missing = archive.stream('none');
  expect(await Promise.all([failureOf(missing.next()), missing.next()])).toEqual(['NOT_FOUND', END]);
  const stop = new AbortController();
  const aborted = archive.documents({ signal: stop.signal });
  await aborted.next();
  stop.abort();
  expect([await failureOf(aborted.next()), await aborted.next()]).toEqual(['ABORTED', END]);
});

test('a long read with a signal gives the same bytes, and stops between its pieces', async () => {
  const data = Buffer.alloc(17 * 2 ** 20, noise(random, 1001, 'abc'));
  const archive = await openArchive(await buildArchive([{ name: 'a', data }], { level: 'fast' }));
  const stop = new AbortController();
  expect(data.subarray(5).equals(await archive.get('a', { start: 5, signal: stop.signal }))).toBe(true);
  const reading = vi.spyOn(archive.contents.text, 'readOriginal').mockImplementation(async (start, end) => {
    stop.abort();
    return new Uint8Array(end - start);
  });
  expect(await failureOf(archive.get('a', { signal: stop.signal }))).toBe('ABORTED');
  await turn();
  expect(reading).toHaveBeenCalledTimes(1);
});

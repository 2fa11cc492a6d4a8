import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { buildArchive, openArchive } from '../../src/index';
import { failureOf, fasta } from '../support/archives';
import { mutate, noise, seededRandom } from '../support/texts';

const random = seededRandom();
const documents = Array.from({ length: 40 }, (_, i) => ({ name: `d${i}`, data: noise(random, 30_000) }));
const whole = await buildArchive(documents, { level: 'fast' });

/** `meddle` may answer a request itself, or change how it is answered. */
async function serve(bytes, meddle = () => {}) {
  const state = { bytes, requests: 0, sent: 0, tag: '"1"', ranges: true, contentRange: true };
  const server = createServer((request, response) => {
    if (meddle(state, response, state.requests++)) return;
    const [, from, to] = (state.ranges && /bytes=(\d+)-(\d+)/.exec(request.headers.range)) || [];
    const body = from ? state.bytes.subarray(Number(from), Number(to) + 1) : state.bytes;
    if (from && state.contentRange)
      response.setHeader('Content-Range', `bytes ${from}-${Number(from) + body.length - 1}/${state.bytes.length}`);
    state.sent += body.length;
    response.writeHead(from ? 206 : 200, { ETag: state.tag, 'Content-Length': body.length }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return Object.assign(state, { url: `http://127.0.0.1:${server.address().port}/a.lzi` });
}

const reads = async (archive, i) =>
  expect(Buffer.from(await archive.get(`d${i}`)).equals(documents[i].data)).toBe(true);

test('only what is needed is fetched, and neighbours share a request', async () => {
  const server = await serve(whole);
  const archive = await openArchive(new URL(server.url));
  await reads(archive, 20);
  expect(server.sent).toBeLessThan(whole.length / 10);
  const before = server.requests;
  await archive.getMany(['d30', 'd32', 'd34']);
  expect(server.requests - before).toBe(1);
});

test('a region of a genome takes at most five requests, opening included', async () => {
  const base = noise(random, 600_000, 'ACGT');
  const genomes = [0, 1, 2].map(() =>
    Buffer.from(mutate(random, base, 9000))
      .toString()
      .replace(/GAT.{99}/g, (run) => run.toLowerCase()),
  );
  const files = genomes.map((bases, i) => ({ name: `s${i}.fa`, data: fasta({ chr1: bases }) }));
  const server = await serve(await buildArchive(files, { format: 'auto', tuning: { shardSize: 700_000 } }));
  const bases = await (await openArchive(server.url)).get('chr1@s2', { start: 400_000, end: 401_000 });
  expect(Buffer.from(bases).toString()).toBe(genomes[2].slice(400_000, 401_000));
  expect(server.requests).toBeLessThanOrEqual(5);
});

test('passing failures are retried', async () => {
  const server = await serve(whole, (_, response, number) => {
    if (number === 0) return response.writeHead(503).end();
    if (number === 3)
      return response.writeHead(206, { 'Content-Length': 999 }).write('cut', () => response.destroy()) ?? true;
  });
  await reads(await openArchive(server.url), 9);
});

test('a server that ignores Range is asked once', async () => {
  const server = Object.assign(await serve(whole), { ranges: false });
  await reads(await openArchive(server.url), 9);
  expect(server.requests).toBe(1);
});

test('a hidden Content-Range is no obstacle', async () => {
  await reads(await openArchive(Object.assign(await serve(whole), { contentRange: false }).url), 9);
});

test.each([{ tag: '"2"' }, { bytes: new Uint8Array(whole.length + 1) }])(
  'a changed file is noticed (%#)',
  async (change) => {
    const server = await serve(whole);
    const archive = await openArchive(server.url);
    Object.assign(server, change);
    expect(await failureOf(archive.get('d20'))).toBe('SOURCE_CHANGED');
  },
);

test('a missing file is not retried', async () => {
  const server = await serve(whole, (_, response) => response.writeHead(404).end());
  await expect(openArchive(server.url)).rejects.toMatchObject({
    code: 'NETWORK',
    message: expect.stringContaining('404'),
  });
  expect(server.requests).toBe(1);
});

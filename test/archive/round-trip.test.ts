import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { buildArchive, openArchive } from '../../src/index';
import { METHOD_NAMES } from '../../src/methods/text-index';
import {
  collect,
  failureOf,
  fasta,
  filesOf,
  hitsOf,
  joined,
  mixedFiles,
  naiveHits,
  opened,
  TINY,
} from '../support/archives';
import { bytesOf, noise, seededRandom, textOf } from '../support/texts';

const variants = [...METHOD_NAMES.map((method) => ({ method })), { index: true }, { level: 'fast' }];
const text = fc.oneof(
  fc.uint8Array({ maxLength: 300, size: 'max' }),
  fc.uint8Array({ max: 2, maxLength: 200, size: 'max' }),
  fc.stringMatching(/^[ACGT]{0,150}$/, { size: 'max' }).map(bytesOf),
);

describe.each(variants)('an archive with %o', (options) => {
  test('reads and searches as a scan does, wherever the borders fall', async () => {
    const property = fc.asyncProperty(
      fc.array(text, { maxLength: 9 }),
      fc.integer({ min: 20, max: 900 }),
      fc.nat(),
      async (texts, shardSize, seed) => {
        const random = seededRandom(seed);
        const documents = texts.map((data, i) => ({ name: `d${i}`, data }));
        const bytes = await buildArchive(documents, { ...options, tuning: { ...TINY, shardSize } });
        const archive = await openArchive(bytes, { cacheSize: random(2) * 40_000, memory: random(2) * 2 ** 30 });
        expect(archive.documentCount).toBe(documents.length);
        for (const [number, { name, data }] of documents.entries()) {
          const start = random(data.length + 1);
          const end = start + random(data.length - start + 1);
          expect(await archive.get(name)).toEqual(data);
          expect(await archive.get(number, { start, end })).toEqual(data.subarray(start, end));
          for (const pattern of [data.subarray(start, start + 1 + random(30)), Uint8Array.of(data.at(-1), 0)]) {
            if (pattern.length === 0) continue;
            const expected = naiveHits(documents, pattern);
            expect(await hitsOf(archive, pattern)).toEqual(expected);
            expect(await archive.count(pattern)).toBe(expected.length);
          }
        }
        expect((await archive.verify()).problems).toEqual([]);
      },
    );
    await fc.assert(property, { numRuns: 25 });
  });

  test('restores files of every format', async () => {
    const files = mixedFiles();
    const archive = await opened(files, { ...options, format: 'auto', textField: 'text', idField: 'id', tuning: TINY });
    expect(await filesOf(archive)).toEqual(files);
    expect(await archive.count('café')).toBe(2);
    expect((await archive.verify()).ok).toBe(true);
  });
});

test('sequences keep their case, and are found in any', async () => {
  const bases = textOf(noise(seededRandom(), 3000, 'ACGTacgtNn-')).replace(/T.{40}/g, (run) => run.toLowerCase());
  const archive = await opened([{ name: 'g.fa', data: fasta({ x: bases }) }], { format: 'auto', tuning: TINY });
  for (let start = 0; start < 2900; start += 37) {
    expect(textOf(await archive.get('x', { start, end: start + 100 }))).toBe(bases.slice(start, start + 100));
  }
  expect(await hitsOf(archive, 'aC')).toEqual(naiveHits([{ name: 'x', data: bases.toUpperCase() }], 'AC'));
});

test('line numbers are right in long documents that span shards', async () => {
  const data = noise(seededRandom(), 200_000, 'abcdefg\n');
  const archive = await opened(
    [
      { name: 'first', data: '\n\n' },
      { name: 't', data },
    ],
    { level: 'fast', tuning: { shardSize: 70_000, blockSize: 1000 } },
  );
  const expected = textOf(data)
    .split('\n')
    .flatMap((line, i) => (line.includes('abcd') ? [i + 1] : []));
  expect((await collect(archive.grep('abcd'))).map(({ line }) => line)).toEqual(expected);
});

test('chunks of any size give the same archive as whole data', async () => {
  const [file] = mixedFiles();
  const inChunks = { name: file.name, data: [...file.data].map((byte) => Uint8Array.of(byte)) };
  expect(await buildArchive([inChunks], { format: 'auto' })).toEqual(await buildArchive([file], { format: 'auto' }));
});

test('a result can be changed without harm to the cache', async () => {
  const archive = await opened([{ name: 'a', data: 'some text' }]);
  (await archive.get('a')).fill(0);
  expect(textOf(await archive.get('a'))).toBe('some text');
});

test('getMany answers in order, and reads no byte of the store twice', async () => {
  const random = seededRandom();
  const documents = Array.from({ length: 300 }, (_, i) => ({ name: `d${i}`, data: noise(random, 2000) }));
  const bytes = await buildArchive(documents, { level: 'fast' });
  let read = 0;
  const source = {
    size: bytes.length,
    read(offset, length) {
      read += length;
      return bytes.subarray(offset, offset + length);
    },
  };
  const archive = await openArchive(source, { cacheSize: 0 });
  const numbers = Array.from({ length: 900 }, () => random(300));
  const got = await archive.getMany([...numbers, { document: 'd7', start: 5, end: 9 }]);
  expect(
    Buffer.concat(got).equals(
      Buffer.concat([...numbers.map((i) => documents[i].data), documents[7].data.subarray(5, 9)]),
    ),
  ).toBe(true);
  expect(read).toBeLessThanOrEqual(bytes.length);
});

test('random bytes grow by under 1%', async () => {
  expect((await buildArchive([{ name: 'r', data: noise(seededRandom(), 300_000) }])).length).toBeLessThan(303_000);
});

test('a given reference is used and named', async () => {
  const reference = noise(seededRandom(), 20_000, 'ACGT');
  const info = await (await opened([{ name: 'copy', data: reference }], { reference })).info();
  expect(info.references).toMatchObject([{ coder: 'dna', source: 'reference' }]);
  expect(info.parts.store).toBeLessThan(500);
  expect(Object.values(info.parts).reduce((sum, bytes) => sum + bytes)).toBe(info.archiveBytes);
});

test('a Blob opens, and a range is cut at the end', async () => {
  const archive = await openArchive(new Blob([await buildArchive([{ name: 'a', data: '0123456789' }])]));
  expect(textOf(await joined(archive.stream('a', { start: 7, end: 99 })))).toBe('789');
});

test('mistakes get typed errors', async () => {
  const archive = await opened([{ name: 'a', data: '0123456789' }]);
  const calls = {
    NOT_FOUND: [() => archive.get('b'), () => archive.get(1), () => archive.get(-1), () => archive.get(0.5)],
    OUT_OF_RANGE: [{ start: 11 }, { start: 5, end: 3 }, { start: -1 }, { end: Number.NaN }].map(
      (range) => () => archive.get('a', range),
    ),
    INVALID_ARGUMENT: [
      () => archive.count(''),
      () => archive.get(null),
      () => openArchive(42),
      () => buildArchive('text'),
      () => buildArchive([{ name: 'a', data: 5 }]),
      () => buildArchive([{ data: 'a' }]),
      () => buildArchive([], { method: 'zip' }),
      () => buildArchive([], { method: 'fm', reference: 'a' }),
    ],
    LIMIT: [() => buildArchive([], { memory: 1e6 }), () => buildArchive([{ name: 'é'.repeat(40_000), data: '' }])],
    NOT_AN_ARCHIVE: [() => openArchive(new Uint8Array(0)), () => openArchive(new Uint8Array(99))],
    ABORTED: [
      () => buildArchive([], { signal: AbortSignal.abort() }),
      () => archive.count('1', { signal: AbortSignal.abort() }),
    ],
    CLOSED: [() => archive.close().then(() => archive.get('a')), () => archive.count('1')],
  };
  for (const [code, mistakes] of Object.entries(calls)) {
    for (const mistake of mistakes) expect(await failureOf(mistake()), String(mistake)).toBe(code);
  }
});

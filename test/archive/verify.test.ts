/** What `verify` makes of sections whose checksums are sound, and whose contents are wrong or just unusual. */
import { describe, expect, test } from 'vitest';
import { buildArchive, LzindexError, openArchive } from '../../src/index';
import { buildTrigramIndex } from '../../src/indexes/trigram/build';
import { readHead, writeHead } from '../../src/indexes/trigram/format';
import { collect, fasta, mixedFiles, naiveHits, TINY } from '../support/archives';
import { crafted, sectionsOf, written } from '../support/crafting';
import { mutate, noise, seededRandom, textOf } from '../support/texts';

const ROUNDS = 40 * Number(process.env.LZINDEX_FUZZ ?? 1);
const built = async (documents, options) => sectionsOf(await buildArchive(documents, { level: 'fast', ...options }));
const page = (seed) => [{ name: 'a', data: noise(seededRandom(seed), 3000, 'abcdefghijklmnop \n') }];

/** The problems once the first section of a kind has been changed, or left out if `change` gives nothing. */
async function problemsWith(sections, kind, change) {
  const at = sections.findIndex((one) => one.kind === kind);
  const changed = change(sections[at]);
  const all = changed ? sections.with(at, { ...sections[at], ...changed }) : sections.toSpliced(at, 1);
  return (await (await openArchive(await written(all))).verify()).problems;
}
const saying = (words) => [expect.stringContaining(words)];

test.each([
  ['line counts', 'line counts of shard 0'],
  ['shard edges', 'edges of shard 0'],
  ['grep index', 'grep index of shard 0'],
  ['search index', 'search index of shard 0'],
])('%s of another text of the same bytes are refused', async (kind, words) => {
  const options = { index: true, grepIndex: true, tuning: { blockSize: 64 } };
  const other = await built([{ name: 'a', data: page(1)[0].data.reverse() }], options);
  const foreign = () => other.find((one) => one.kind === kind);
  expect(await problemsWith(await built(page(1), options), kind, foreign)).toEqual(saying(words));
});

test('each line count and each byte of the edges is checked, and so is their length', async () => {
  const sections = await built(page(1), { grepIndex: true, tuning: { blockSize: 256 } });
  for (const kind of ['line counts', 'shard edges']) {
    const { meta } = sections.find((one) => one.kind === kind);
    for (let at = 0; at < meta.length; at++)
      expect(await problemsWith(sections, kind, () => ({ meta: meta.with(at, meta[at] ^ 1) }))).toHaveLength(1);
  }
  const text = Buffer.concat([page(1)[0].data, Buffer.of(0)]);
  for (const [length, problems] of [
    [0, 1],
    [5, 0],
    [192, 0],
    [193, 1],
  ]) {
    const meta = Buffer.concat([text.subarray(0, length), text.subarray(text.length - length)]);
    expect(await problemsWith(sections, 'shard edges', () => ({ meta }))).toHaveLength(problems);
  }
});

test('flags, separators and borders of documents that the text belies are refused', async () => {
  const documents = (cut) => ['abc'.repeat(cut), 'abc'.repeat(100 - cut)].map((data, i) => ({ name: `d${i}`, data }));
  const sections = await built(documents(40), { tuning: { shardSize: 200 } });
  const withFields = (all, change) =>
    problemsWith(all, 'text store', ({ fields }) => ({ fields: { ...fields, ...change } }));
  const [SEQUENCES, CONTINUES] = [1, 4];
  expect(await withFields(sections, { flags: 0 })).toEqual(saying('flags of shard 0'));
  expect(await withFields(sections, { flags: CONTINUES | SEQUENCES })).toEqual(saying('flags of shard 0'));
  expect(await withFields(sections, { separator: 1 })).toEqual(saying('lengths of the documents'));
  const allBytes = await built([{ name: 'a', data: Uint8Array.from({ length: 256 }, (_, i) => i) }]);
  expect(await withFields(allBytes, { flags: 0 })).toEqual(saying('flags of shard 0'));
  const moved = (await built(documents(41))).find(({ kind }) => kind === 'documents');
  expect(await problemsWith(sections, 'documents', () => moved)).toEqual(saying('lengths of the documents'));
});

describe('a grep index', () => {
  const data = Buffer.concat([page(1)[0].data, Buffer.alloc(300, 'q'), page(2)[0].data]);
  const text = Buffer.concat([data, Buffer.of(0)]);
  const indexOf = (bytes, blockSize = 64) =>
    buildTrigramIndex({ text: bytes, separators: Int32Array.of(data.length), blockSize });
  const problemsOf = async (index) =>
    problemsWith(
      await built([{ name: 'a', data }], { grepIndex: true, tuning: { blockSize: 64 } }),
      'grep index',
      () => index,
    );
  const own = indexOf(text);
  const head = readHead(own.meta, own.pages.length, text.length);
  const withHead = (change, pages = own.pages) => ({ meta: writeHead({ ...head, ...change }), pages });
  const lastBlock = Math.ceil(text.length / 64) - 1;

  test('may be tuned otherwise, and list more than it must', async () => {
    const everyBlock = Array.from({ length: lastBlock + 1 }, (_, block) => block);
    for (const index of [
      indexOf(text, 512),
      withHead({ longLines: [0, lastBlock] }),
      withHead({ unlisted: [3, 4] }),
      withHead({ keyBits: 3, unlisted: everyBlock, firstKeys: [] }, own.pages.slice(0, 1)),
    ])
      expect(await problemsOf(index)).toEqual([]);
  });

  test('must not lack a trigram, a long line or a line feed', async () => {
    const withoutLetterAt = (at) => Buffer.from(text).fill('#', at, at + 1);
    const words = [...textOf(data).matchAll(/[a-q]{3}/g)].map(({ index }) => index);
    for (const index of [
      ...[words[0], words[300], words.at(-1)].map((at) => indexOf(withoutLetterAt(at))),
      withHead({ longLines: head.longLines.slice(2) }),
      withHead({ longLines: head.longLines.slice(0, -2) }),
      withHead({ firstKeys: head.firstKeys.slice(0, -1) }, own.pages.slice(0, -1)),
      withHead({}, own.pages.with(0, own.pages[0].with(0, 1))),
    ])
      expect(await problemsOf(index)).toEqual(saying('grep index'));
  });
});

test('names that cannot be found, or that two documents have, are refused', async () => {
  const named = (nameOf) =>
    built(
      Array.from({ length: 600 }, (_, i) => ({ name: nameOf(i), data: 'x' })),
      { tuning: { unindexedNames: 5 } },
    );
  const sections = await named((i) => `d${i % 599}`);
  const other = (await named((i) => (i === 300 ? 'other' : `d${i % 599}`))).find(({ kind }) => kind === 'name index');
  expect(await problemsWith(sections, 'name index', () => other)).toEqual(saying('name index'));
  expect(await problemsWith(sections, 'name index', () => ({ fields: { first: 1, count: 599 } }))).toEqual(
    saying('name index'),
  );
  expect(await problemsWith(sections, 'documents', ({ fields }) => ({ fields: { ...fields, named: 0 } }))).toEqual(
    saying('miscounts'),
  );
  expect(await problemsWith(sections, 'name marks', () => undefined)).toEqual(saying('two documents are named d0'));
});

const GENOME = noise(seededRandom(), 20_000, 'ACGT');
const genomes = (edits) =>
  [GENOME, mutate(seededRandom(), GENOME, edits)].map((bases, i) => ({
    name: `s${i}.fa`,
    data: fasta({ chr: bases }),
  }));
const DNA_INDEXED = { format: 'auto', index: true, tuning: { shardSize: 20_001, blockSize: 512 } };

test('an index of genomes may have needless entries, and must lack none', async () => {
  const [few, many] = [await built(genomes(0), DNA_INDEXED), await built(genomes(9), DNA_INDEXED)];
  const indexOf = (sections) => () => sections.find(({ kind }) => kind === 'dna index');
  expect(await problemsWith(few, 'dna index', indexOf(many))).toEqual([]);
  expect(await problemsWith(many, 'dna index', indexOf(few))).toEqual(saying('index of genomes'));
  expect(await problemsWith(many, 'dna index', ({ fields }) => ({ fields: { ...fields, entries: 0 } }))).toEqual(
    saying('index of genomes'),
  );
});

/** Searches through every index, against what reading the same archive gives. */
async function expectSearchesToFitReads(archive, random) {
  const documents = [];
  for await (const { name, number } of archive.documents()) {
    expect((await archive.document(name)).number).toBe(number);
    documents.push({ name, data: Buffer.from(await archive.get(number)) });
  }
  const eager = { sizes: { bias: 1e-9 } };
  for (const { data } of documents.filter((one) => one.data.length > 30)) {
    const start = random(data.length - 24);
    const pattern = data.subarray(start, start + [3, 24][random(2)]);
    if (!/^([a-e ]+|[ACGT]+)$/.test(textOf(pattern))) continue;
    const folded = (one) =>
      /^[ACGTNacgtn]+$/.test(textOf(one.data)) ? { ...one, data: textOf(one.data).toUpperCase() } : one;
    if (/^[ac]+$/.test(textOf(pattern))) continue;
    const hits = naiveHits(documents.map(folded), pattern);
    expect((await collect(archive.locate(pattern, eager))).map(({ name, start }) => ({ name, start }))).toEqual(hits);
    expect(await archive.count(pattern, eager)).toBe(hits.length);
    const lines = documents.map(folded).flatMap(({ name, data }) =>
      Buffer.from(data)
        .toString('latin1')
        .split('\n')
        .flatMap((line, i) => (line.includes(textOf(pattern)) ? [[name, i + 1]] : [])),
    );
    expect((await collect(archive.grep(pattern, eager))).map(({ name, line }) => [name, line])).toEqual(lines);
  }
}

test.each([
  ['text', () => built(mixedFiles(), { format: 'auto', grepIndex: true, tuning: TINY })],
  ['genomes', () => built(genomes(30), DNA_INDEXED)],
])(
  'a crafted archive of %s that passes is searched as it is read',
  async (_, build) => {
    const sections = await build();
    const random = seededRandom(Number(process.env.LZINDEX_SEED ?? 1));
    let passed = 0;
    for (let round = 0; round < ROUNDS; round++) {
      const archive = await openArchive(await crafted(random, sections))
        .then(async (opened) => (await opened.verify()).ok && opened)
        .catch((error) => (error instanceof LzindexError ? undefined : Promise.reject(error)));
      if (!archive) continue;
      passed++;
      await expectSearchesToFitReads(archive, random);
    }
    expect(passed).toBeGreaterThan(ROUNDS / 50);
  },
  ROUNDS * 2000,
);

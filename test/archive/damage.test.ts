import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ContainerWriter, MemoryOutput } from '../../src/archive/container/container-writer';
import { labelOf } from '../../src/archive/container/kinds';
import { pack } from '../../src/codecs/pack/pack';
import { crc32 } from '../../src/coding/checksum';
import { buildArchive, LzindexError, openArchive } from '../../src/index';
import { METHOD_NAMES } from '../../src/methods/text-index';
import { addToArchive, removeFromArchive, writeArchive } from '../../src/node/index';
import { collect, failureOf, filesOf, folderWith, mixedFiles, TINY } from '../support/archives';
import { crafted, mutatedBytes, sectionsOf, written } from '../support/crafting';
import { noise, seededRandom } from '../support/texts';

const ROUNDS = 60 * Number(process.env.LZINDEX_FUZZ ?? 1);
const READING = { format: 'auto', textField: 'text', idField: 'id' };
/** Pieces of a page and of a genome. */
const MATCHED = [mixedFiles()[3].data.subarray(100, 140), mixedFiles()[0].data.subarray(20, 60)];
const queries = [
  filesOf,
  (archive) => collect(archive.documents()),
  (archive) => archive.get('chr1@two', { start: 100, end: 400 }),
  (archive) => archive.getMany([0, 'x', 'b/page-2.txt']),
  (archive) => archive.countMany(['ab', 'GAT', '\0']),
  (archive) => collect(archive.locate('ACGTA', { bothStrands: true, mismatches: 1 })),
  (archive) => collect(archive.grep('abc', { before: 1 })),
  (archive) => archive.samples(),
  (archive) => archive.info(),
  (archive) => collect(archive.locate('a[bc]+d|GA.{2}T', { regex: true })),
  (archive) => collect(archive.grep('^a.*e$', { regex: true, ignoreCase: true })),
  (archive) => collect(archive.maximalMatches(MATCHED, { minLength: 12 })),
  (archive) => archive.nextBytes('ab'),
];

/** Undefined stands for a typed error. */
const typed = (promise) =>
  promise.catch((error) => (error instanceof LzindexError ? undefined : Promise.reject(error)));

test('a flipped bit or a cut is always noticed, and never gives a wrong answer', async () => {
  const whole = await buildArchive(mixedFiles(), { ...READING, index: true, tuning: { ...TINY, shardSize: 2000 } });
  const sound = await openArchive(whole);
  const right = await Promise.all(queries.map((query) => query(sound)));
  const random = seededRandom();
  for (let at = 0; at < whole.length; at += at < 40 ? 1 : 1 + random(40)) {
    expect(await failureOf(openArchive(whole.subarray(0, at)))).toMatch(/CORRUPT|NOT_AN_ARCHIVE/);
    const archive = await typed(openArchive(whole.with(at, whole[at] ^ (1 << random(8)))));
    if (!archive) continue;
    expect((await archive.verify()).ok, `byte ${at}`).toBe(false);
    const which = random(queries.length);
    const answer = await typed(queries[which](archive));
    if (answer !== undefined) expect(answer).toEqual(right[which]);
  }
});

test('verify names just the documents that cannot be read', async () => {
  const random = seededRandom();
  const documents = Array.from({ length: 20 }, (_, i) => ({ name: `d${i}`, data: noise(random, 10_000) }));
  const bytes = await buildArchive(documents, { level: 'fast' });
  bytes[100_000] ^= 1;
  const archive = await openArchive(bytes);
  const unreadable = [];
  for (const { name } of documents) if (!(await typed(archive.get(name)))) unreadable.push(name);
  expect(unreadable.length).toBeOneOf([2, 3]);
  expect((await archive.verify()).damagedDocuments.map(({ name }) => name)).toEqual(unreadable);
});

test('a section of a newer version, or of an unknown method, is told apart from damage', async () => {
  const sections = await sectionsOf(await buildArchive(mixedFiles(), { ...READING, index: true, tuning: TINY }));
  const changed = (section, change) => written(sections.map((one) => (one === section ? { ...one, ...change } : one)));
  const newer = { code: 'UNSUPPORTED', message: expect.stringContaining('needs a newer lzindex') };
  for (const kind of new Set(sections.map((one) => one.kind))) {
    const section = sections.find((one) => one.kind === kind);
    await expect(openArchive(await changed(section, { version: 200 })), kind).rejects.toMatchObject(newer);
  }
  const index = sections.find(({ kind }) => kind === 'search index');
  for (const field of ['method', 'methodVersion']) {
    const archive = await openArchive(await changed(index, { fields: { ...index.fields, [field]: 200 } }));
    await expect(archive.verify(), field).rejects.toMatchObject(newer);
    expect(await filesOf(archive)).toEqual(mixedFiles());
  }
});

test('a newer format is told apart from damage', async () => {
  const bytes = Buffer.from(await buildArchive([]));
  bytes[8] = 2;
  bytes.writeUInt32LE(crc32(bytes.subarray(0, 28)), 28);
  expect(await failureOf(openArchive(bytes))).toBe('UNSUPPORTED');
});

test.each([{ index: true }, ...METHOD_NAMES.map((method) => ({ method }))])(
  'a crafted archive with %o gets typed errors only',
  async (options) => {
    const sections = await sectionsOf(
      await buildArchive(mixedFiles(), { ...READING, ...options, tuning: { ...TINY, shardSize: 2000 } }),
    );
    const random = seededRandom(Number(process.env.LZINDEX_SEED ?? 1));
    let refused = 0;
    const rounds = options.method === 'rlz' ? 3 * ROUNDS : ROUNDS;
    for (let round = 0; round < rounds; round++) {
      const archive = await typed(openArchive(await crafted(random, sections)));
      for (const query of archive ? queries : []) await typed(query(archive));
      if (!archive || !(await typed(archive.verify()))?.ok) refused++;
    }
    expect(refused).toBeGreaterThan(rounds / 3);
  },
  ROUNDS * 2000,
);

test('crafted lists of changes get typed errors only', async () => {
  const path = folderWith()('a');
  await writeArchive(path, mixedFiles().slice(0, 1), READING);
  await addToArchive(path, mixedFiles().slice(1), READING);
  await removeFromArchive(path, ['b/page-1.txt', 'r1', '7']);
  const sections = await sectionsOf(readFileSync(path));
  const random = seededRandom(Number(process.env.LZINDEX_SEED ?? 1));
  const lists = sections.filter(({ kind }) => kind === 'changes');
  const asked = [queries[1], queries[3], queries[7], (one) => one.count('ab'), (one) => one.record('x')];
  let refused = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const list = lists[random(lists.length)];
    const field = { [['removed', 'removedBytes', 'renamed'][random(3)]]: [0, 1, 2 ** 31, 2 ** 52][random(4)] };
    const changed = [
      [{ ...list, meta: mutatedBytes(random, list.meta) }],
      [{ ...list, fields: { ...list.fields, ...field } }],
      [list, list],
    ][Math.max(0, random(6) - 3)];
    const archive = await typed(openArchive(await written(sections.flatMap((one) => (one === list ? changed : one)))));
    const answers = archive ? await Promise.all(asked.map((query) => typed(query(archive)))) : [undefined];
    if (answers.includes(undefined)) refused++;
  }
  expect(refused).toBeGreaterThan(ROUNDS / 3);
});

test('a few bytes that claim millions of files or documents are refused', async () => {
  const withSection = async (kind, fields, pages) => {
    const output = new MemoryOutput();
    const writer = new ContainerWriter(output);
    await writer.stream(labelOf(kind, fields), new Uint8Array(0), pages);
    const store = labelOf('text store', { length: fields.textLength, separator: 0, flags: 0, checksum: 0, parts: 0 });
    if (kind === 'documents') await writer.stream(store, new Uint8Array(0), []);
    await writer.commit('{}');
    return openArchive(output.finish());
  };
  const emptyFiles = pack(
    new Uint8Array(7 * 140_000).map((_, i) => Number(i % 7 === 1)),
    'fast',
  );
  expect(
    await failureOf((await withSection('files', { firstDocument: 0 }, Array(400).fill(emptyFiles))).samples()),
  ).toBe('LIMIT');
  const report = await (
    await withSection('documents', { documents: 2 ** 28, textLength: 2 ** 28, named: 0 }, [])
  ).verify();
  expect(report.problems).toContain('the lengths of documents 0 to 268435455 are lost');
});

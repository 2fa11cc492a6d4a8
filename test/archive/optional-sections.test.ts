/** Archives as a later release might write them, with a kind of section that this one does not know. */
import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { buildArchive, openArchive } from '../../src/index';
import { FIRST_OPTIONAL } from '../../src/indexes/index-kind';
import { addToArchive, compactArchive, mergeArchives, removeFromArchive } from '../../src/node/index';
import { filesOf, folderWith, hitsOf, mixedFiles, TINY } from '../support/archives';
import { sectionsOf, written } from '../support/crafting';

// A label whose kind is a number is written as that number, with two fields.
vi.mock('../../src/archive/container/kinds', async (original) => {
  const kinds = await original();
  const isLater = ({ kind }) => typeof kind === 'number';
  return {
    ...kinds,
    writeKind: (out, label) => (isLater(label) ? out.u8(label.kind).u8(3) : kinds.writeKind(out, label)),
    writeFields: (out, label) => (isLater(label) ? out.u8(2).varint(7).varint(300) : kinds.writeFields(out, label)),
  };
});

const plain = await buildArchive(mixedFiles(), { format: 'auto', grepIndex: true, tuning: TINY });
const sections = await sectionsOf(plain);
const later = (kind) => ({
  kind,
  version: 1,
  fields: {},
  meta: Uint8Array.of(1, 2),
  pages: [Buffer.from('later page')],
});
const withLater = (kind, at = sections.length) => written(sections.toSpliced(at, 0, later(kind)));
const answersOf = async (archive) => [
  await filesOf(archive),
  await hitsOf(archive, 'ab'),
  await hitsOf(archive, 'GAT'),
];
const expected = await answersOf(await openArchive(plain));
const indexBytes = (await (await openArchive(plain)).info()).parts.index;

test('an optional section is skipped wherever it stands', async () => {
  for (let at = 0; at <= sections.length; at++) {
    const archive = await openArchive(await withLater(FIRST_OPTIONAL + at, at));
    expect(await answersOf(archive), `at ${at}`).toEqual(expected);
    expect((await archive.verify()).ok).toBe(true);
    expect((await archive.info()).parts.index).toBeGreaterThan(indexBytes);
  }
});

test('verify still finds damage in it', async () => {
  const bytes = Buffer.from(await withLater(FIRST_OPTIONAL));
  bytes[bytes.indexOf('later page')] ^= 1;
  expect((await (await openArchive(bytes)).verify()).ok).toBe(false);
});

test('any other unknown section is refused as too new', async () => {
  await expect(openArchive(await withLater(FIRST_OPTIONAL - 1))).rejects.toMatchObject({
    code: 'UNSUPPORTED',
    message: expect.stringContaining('needs a newer lzindex'),
  });
});

test('a write that appends refuses, and leaves the file as it was', async () => {
  const bytes = Buffer.from(await withLater(FIRST_OPTIONAL));
  const path = folderWith({ 'a.lzi': bytes })('a.lzi');
  const refusal = { code: 'UNSUPPORTED', message: expect.stringContaining('run compact') };
  await expect(addToArchive(path, [{ name: 'new', data: 'text' }])).rejects.toMatchObject(refusal);
  await expect(removeFromArchive(path, ['b/page-2.txt'])).rejects.toMatchObject(refusal);
  expect(readFileSync(path)).toEqual(bytes);
});

test.each([
  ['compact', (at, options) => compactArchive(at('a.lzi'), options).then(() => at('a.lzi'))],
  ['merge', (at, options) => mergeArchives(at('b.lzi'), [at('a.lzi')], options).then(() => at('b.lzi'))],
])('%s drops it with a warning', async (_, rewrite) => {
  const warnings = [];
  const at = folderWith({ 'a.lzi': await withLater(FIRST_OPTIONAL) });
  const path = await rewrite(at, { onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringContaining('an index that a newer lzindex wrote is left out')]);
  expect(readFileSync(path).includes('later page')).toBe(false);
  expect(await answersOf(await openArchive(readFileSync(path)))).toEqual(expected);
  await addToArchive(path, [{ name: 'new', data: 'text' }]);
});

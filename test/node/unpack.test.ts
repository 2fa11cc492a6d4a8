import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ContainerReader } from '../../src/archive/container/container-reader';
import { memorySource } from '../../src/archive/sources/byte-source';
import { unpackArchive, writeArchive } from '../../src/node/index';
import { failureOf, folderWith, readFolder } from '../support/archives';
import { noise, seededRandom, textOf } from '../support/texts';

const texts = (root) => Object.fromEntries(readFolder(root).map(({ name, data }) => [name, String(data)]));

test('no name leads outside, and no file replaces another', async () => {
  const at = folderWith();
  const names = ['../up', '/root/abs', 'a/../../b', '..', 'nul\0', 'up', 'up'];
  await writeArchive(
    at('a.lzi'),
    names.map((name, i) => ({ name, data: `${i}` })),
  );
  await unpackArchive(at('a.lzi'), at('out/in'));
  expect(texts(at('out'))).toEqual({
    'in/up': '5',
    'in/root/abs': '1',
    'in/a/b': '2',
    'in/_': '3',
    'in/nul_': '4',
    'in/up~2': '6',
    'in/up~3': '0',
  });
});

test('links in the folder are not followed, even by force', async () => {
  const at = folderWith({ 'outside/file': 'kept' });
  await writeArchive(
    at('a.lzi'),
    ['file', 'dangling', 'folder/file'].map((name) => ({ name, data: 'new' })),
  );
  mkdirSync(at('out'));
  symlinkSync(at('outside/file'), at('out/file'));
  symlinkSync(at('outside/made'), at('out/dangling'));
  symlinkSync(at('outside'), at('out/folder'));
  expect((await unpackArchive(at('a.lzi'), at('out'), { keepGoing: true })).failures).toHaveLength(3);
  await expect(unpackArchive(at('a.lzi'), at('out'), { force: true })).rejects.toThrow('symbolic link');
  expect(texts(at('outside'))).toEqual({ file: 'kept' });
  expect(readFileSync(at('out/file'), 'utf8')).toBe('new');
});

test('a file that exists is replaced only by force', async () => {
  const at = folderWith({ 'out/a': 'old' });
  await writeArchive(at('a.lzi'), [{ name: 'a', data: 'new' }]);
  expect(await failureOf(unpackArchive(at('a.lzi'), at('out')))).toBe('EXISTS');
  expect(texts(at('out'))).toEqual({ a: 'old' });
  expect(await unpackArchive(at('a.lzi'), at('out'), { force: true })).toEqual({ files: 1, bytes: 3, failures: [] });
  expect(texts(at('out'))).toEqual({ a: 'new' });
});

test('keepGoing saves the other files, and the intact records of a damaged one', async () => {
  const at = folderWith();
  const random = seededRandom();
  const lines = Array.from({ length: 300 }, () => textOf(noise(random, 1000, 'abcdefghijklmnopqrstuvwxyz')));
  const files = [
    { name: 'big', data: lines.join('\n') },
    { name: 'small', data: 'x'.repeat(40_000) },
  ];
  await writeArchive(at('a.lzi'), files, { format: 'lines', level: 'fast' });
  const bytes = readFileSync(at('a.lzi'));
  writeFileSync(at('a.lzi'), bytes.with(50_000, bytes[50_000] ^ 1));
  expect(await failureOf(unpackArchive(at('a.lzi'), at('stopped')))).toBe('CORRUPT');
  expect(texts(at('stopped'))).toEqual({});

  expect((await unpackArchive(at('a.lzi'), at('out'), { keepGoing: true })).failures).toEqual([
    expect.stringMatching(/^big: /),
  ]);
  const { small, 'big.salvaged': salvaged, ...others } = texts(at('out'));
  expect([small, others]).toEqual([files[1].data, {}]);
  const saved = salvaged.trimEnd().split('\n');
  expect(saved).toEqual(lines.filter((line) => saved.includes(line)));
  expect(saved.length).toBeGreaterThan(270);
});

test('a file and a folder of one name, and a name that is too long, are all restored', async () => {
  const at = folderWith();
  const names = ['x', 'x/y', 'x/z', 'd/e', 'd', 'é'.repeat(200)];
  await writeArchive(
    at('a.lzi'),
    names.map((name, i) => ({ name, data: `${i}` })),
  );
  await unpackArchive(at('a.lzi'), at('out'));
  expect(Object.entries(texts(at('out')))).toEqual([
    ['d/e', '3'],
    ['d~2', '4'],
    ['x', '0'],
    ['x~2/y', '1'],
    ['x~2/z', '2'],
    [expect.stringMatching(/^é+-/), '5'],
  ]);
});

test('a name that has to be changed does not become that of another file', async () => {
  const at = folderWith();
  const names = ['x', 'x/y', 'd/e', 'd', '/f/g', 'x~2', 'd~2/e', 'f'];
  await writeArchive(
    at('a.lzi'),
    names.map((name) => ({ name, data: name })),
  );
  await unpackArchive(at('a.lzi'), at('out'));
  const own = Object.fromEntries(['x', 'd/e', 'x~2', 'd~2/e', 'f'].map((name) => [name, name]));
  expect(texts(at('out'))).toEqual({ ...own, 'x~3/y': 'x/y', 'd~3': 'd', 'f~2/g': '/f/g' });
});

test('a path that is too long as a whole is shortened, and stops nothing', async () => {
  const at = folderWith();
  const deep = `${'é'.repeat(100)}/`.repeat(30);
  const nearLimit = Array.from({ length: 40 }, (_, i) => {
    const room = 4065 + i - at('out/').length;
    return `${`${'d'.repeat(99)}/`.repeat(Math.floor(room / 100) - 1)}${'e'.repeat(97 + (room % 100))}/f`;
  });
  const names = ['first', `${deep}a/one`, `${deep}a/two`, `${deep}b/one`, ...nearLimit, 'last'];
  await writeArchive(
    at('a.lzi'),
    names.map((name) => ({ name, data: name })),
  );
  const warnings = [];
  await unpackArchive(at('a.lzi'), at('out'), { onWarning: (message) => warnings.push(message) });
  const written = Object.entries(texts(at('out')));
  expect(written.map(([, name]) => name).sort()).toEqual(names.toSorted());
  const changed = written.filter(([path, name]) => path !== name);
  expect(warnings.sort()).toEqual(changed.map(([path, name]) => `${name} is written as ${path}`).sort());
  const pathOf = (name) => written.find((one) => one[1] === name)[0];
  expect(pathOf(`${deep}a/two`)).toBe(pathOf(`${deep}a/one`).replace(/one$/, 'two'));
  if (process.platform === 'linux') expect(pathOf(nearLimit[0])).toBe(nearLimit[0]);
});

test('when the marks of repeated names are damaged, every file is still restored', async () => {
  const at = folderWith();
  await writeArchive(
    at('a.lzi'),
    ['1', '2'].map((data) => ({ name: 'x', data })),
  );
  const bytes = readFileSync(at('a.lzi'));
  const { records } = await ContainerReader.open(memorySource(bytes));
  bytes[records.find(({ kind }) => kind === 'name marks').pagesOffset] ^= 1;
  writeFileSync(at('a.lzi'), bytes);
  const warnings = [];
  await unpackArchive(at('a.lzi'), at('out'), { onWarning: (message) => warnings.push(message) });
  expect(texts(at('out'))).toEqual({ x: '1', 'x~2': '2' });
  expect(warnings).toEqual([expect.stringContaining('numbered in their order'), 'x is written as x~2']);
});

test.each([
  ['files', 0, { 'a.txt.salvaged': 'text', 'r.salvaged': 'two\nlines' }],
  [
    'documents',
    -1,
    { 'document-0.salvaged': 'text', 'b.jsonl.salvaged': '{"id":"document-1","text":"two\\nlines"}\n' },
  ],
  ['layout', 0, { 'a.txt': 'text', 'b.jsonl.salvaged': '{"id":"r","text":"two\\nlines"}\n' }],
])('keepGoing saves the text when a table is damaged: %s', async (kind, end, expected) => {
  const at = folderWith();
  const files = [
    { name: 'a.txt', data: 'text' },
    { name: 'b.jsonl', data: '{"text":"two\\nlines","id":"r"}' },
  ];
  await writeArchive(at('a.lzi'), files, { textField: 'text', idField: 'id' });
  const bytes = readFileSync(at('a.lzi'));
  const { pagesOffset, pagesLength } = (await ContainerReader.open(memorySource(bytes))).records.find(
    (record) => record.kind === kind,
  );
  bytes[end ? pagesOffset + pagesLength + end : pagesOffset] ^= 1;
  writeFileSync(at('a.lzi'), bytes);
  expect((await unpackArchive(at('a.lzi'), at('out'), { keepGoing: true })).failures).not.toEqual([]);
  expect(texts(at('out'))).toEqual(expected);
});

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
    'in/up': '0',
    'in/root/abs': '1',
    'in/a/b': '2',
    'in/_': '3',
    'in/nul_': '4',
    'in/up~2': '5',
    'in/up~3': '6',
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

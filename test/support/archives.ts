/** What the tests of archives share. */
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { onTestFinished } from 'vitest';
import { buildArchive, openArchive } from '../../src/index';
import { mutate, naiveLocate, noise, seededRandom, textOf } from './texts';

/** Borders everywhere. */
export const TINY = { shardSize: 700, blockSize: 64, runDocuments: 3, unindexedNames: 5, nameMemory: 200 };

export async function collect(rows) {
  const all = [];
  for await (const row of rows) all.push(row);
  return all;
}

export const joined = async (chunks) => Buffer.concat(await collect(chunks));
export const namesOf = async (archive) => (await collect(archive.documents())).map(({ name }) => name);
export const opened = async (documents, options = {}) => openArchive(await buildArchive(documents, options));

/** The code of the error with which a promise fails. */
export const failureOf = (promise) =>
  promise.then(
    () => 'no failure',
    (error) => error.code ?? error,
  );

export async function filesOf(archive) {
  const files = [];
  for await (const { path, chunks } of archive.files()) files.push({ name: path, data: await joined(chunks) });
  return files;
}

export function naiveHits(documents, pattern) {
  return documents.flatMap(({ name, data }) =>
    naiveLocate(Buffer.from(data), Buffer.from(pattern)).map((start) => ({ name, start })),
  );
}

export async function hitsOf(archive, pattern, options = {}) {
  return (await collect(archive.locate(pattern, options))).map(({ name, start }) => ({ name, start }));
}

export function fasta(records, width = 60) {
  const wrap = (bases) => textOf(Buffer.from(bases)).replace(new RegExp(`.{1,${width}}`, 'g'), '$&\n');
  return Object.entries(records)
    .map(([name, bases]) => `>${name} some words\n${wrap(bases)}`)
    .join('');
}

/** Synthetic files of every format, with every kind of layout. */
export function mixedFiles(seed = 1) {
  const random = seededRandom(seed);
  const genome = noise(random, 900, 'ACGT');
  const page = noise(random, 800, 'abcde \n');
  const masked = textOf(mutate(random, genome, 9)).replace(/GA.{20}/g, (run) => run.toLowerCase());
  const files = {
    'a/one.fa': fasta({ chr1: genome, plasmid: noise(random, 130, 'ACGTN') }),
    'a/two.fa': fasta({ chr1: masked, empty: '' }, 70).replaceAll('\n', '\r\n'),
    'b/empty.txt': '',
    'b/page-1.txt': page,
    'b/page-2.txt': mutate(random, page, 6, 'xyz'),
    'b/wide.txt': Buffer.from('\ufeffun café\r\n', 'utf16le'),
    'bytes.bin': Uint8Array.from({ length: 600 }, (_, i) => i),
    'reads.fq': '@r1 x\nACGTAC\n+\n@IIII+\n@r2\nGGA\n+r2\nII#\n',
    'records.jsonl': '{"id":7,"text":"caf\\u00e9"}\n\n{"text":"abc abc","id":"x"}\n',
  };
  return Object.entries(files).map(([name, data]) => ({ name, data: Buffer.from(data) }));
}

/** A folder for one test, holding these files. Returns the path of a name in it. */
export function folderWith(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'lzindex-')));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  for (const [name, data] of Array.isArray(files)
    ? files.map((file) => [file.name, file.data])
    : Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), data);
  }
  return (name = '') => join(root, name);
}

/** The regular files below a folder, in order. */
export function readFolder(root) {
  return readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort()
    .map((path) => ({ name: relative(root, path), data: readFileSync(path) }));
}

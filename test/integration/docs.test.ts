/** Runs the `js` and `sh` blocks of the manual, each page's in order, in a folder that has the sample data. */
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../support/archives';
import { CLI, PROJECT, runner } from './programs';

const inDocs = readdirSync(join(PROJECT, 'docs'), { recursive: true }).map((name) => `docs/${name}`);
const pages = ['README.md', 'CONTRIBUTING.md', ...inDocs.filter((name) => name.endsWith('.md'))];
const read = (page) => readFileSync(join(PROJECT, page), 'utf8');
const blocksOf = (page) => [...read(page).matchAll(/^```(js|sh)\n(.*?)^```$/gms)];

test.each(pages.filter((page) => blocksOf(page).length > 0))('the examples of %s run', (page) => {
  const at = folderWith({ 'bin/lzindex': `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n` });
  chmodSync(at('bin/lzindex'), 0o755);
  for (const folder of ['data', 'docs']) cpSync(join(PROJECT, folder), at(folder), { recursive: true });
  mkdirSync(at('node_modules'));
  symlinkSync(PROJECT, at('node_modules/lzindex'));
  const run = runner(at(), { env: { ...process.env, PATH: `${at('bin')}:${process.env.PATH}` } });
  for (const [, language, code] of blocksOf(page)) {
    writeFileSync(at('example.mjs'), code);
    if (language === 'js') run('node', 'example.mjs');
    else run('bash', '-e', '-o', 'pipefail', '-c', code);
  }
});

test('every link between pages leads somewhere', () => {
  const links = pages.flatMap((page) =>
    [
      ...read(page)
        .replace(/```.*?```|`.*?`/gs, '')
        .matchAll(/\]\((?!https?:|#)([^)#]+)/g),
    ].map(([, target]) => join(dirname(page), target)),
  );
  expect(links.filter((target) => !existsSync(join(PROJECT, target)))).toEqual([]);
});

test('the reference names every command and flag', () => {
  const run = runner(PROJECT);
  const commands = [...run('lzindex', '--help').matchAll(/^ {2}([a-z-]+) \[options\]/gm)].map(([, name]) => name);
  const flags = commands.flatMap((command) => run('lzindex', command, '--help').match(/(?<=^ {2}(-\w, )?)--[a-z-]+/gm));
  expect(commands).toContain('build');
  expect([...new Set([...commands, ...flags])].filter((word) => !read('docs/cli.md').includes(word))).toEqual([]);
});

test('the demo and the search engine run', () => {
  const run = runner(PROJECT);
  expect(run('node', 'scripts/demo.mjs')).toMatch(/^lib\.es5\.d\.ts\t\d+\t\d+\tinterface Promise<T>\t0\t\+$/m);
  expect(run('node', 'examples/search-engine.mjs', 'docs', 'wavelet')).toMatch(/\[wavelet\]/i);
});

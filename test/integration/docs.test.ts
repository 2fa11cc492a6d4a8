/**
 * Checks the manual's links, and runs its `js` and `sh` blocks, each page's in order, in a folder that has the sample data.
 *
 * A `text` block that directly follows an example is its whole standard output. An example without one must print
 * nothing, unless `<!-- output varies -->` stands in the block's place, and then it must print something.
 */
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
const withoutBlocks = (page) => read(page).replace(/^ *```.*?^ *```$/gms, '');

function examplesOf(page) {
  const text = read(page);
  const example = /^```(js|sh)\n(.*?)^```$(?:\n\n```text\n(.*?)^```$|\n\n(<!-- output varies -->))?/gms;
  return [...text.matchAll(example)].map((match) => {
    const [, language, code, output = '', varies] = match;
    return { language, code, output, varies, place: `${page}:${text.slice(0, match.index).split('\n').length}` };
  });
}

/** The anchors that GitHub gives to a page's headings. A repeated heading gets `-1`, `-2` and so on. */
function anchorsOf(page) {
  const anchors = new Set();
  for (const [, heading] of withoutBlocks(page).matchAll(/^#{1,6} +(.*?) *$/gm)) {
    const shown = heading.replace(/\[(.*?)\]\(.*?\)/g, '$1').toLowerCase();
    const slug = shown.replace(/[^\p{L}\p{M}\p{N}_ -]/gu, '').replaceAll(' ', '-');
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}

function linksOf(page) {
  const prose = withoutBlocks(page).replace(/`.*?`/gs, '');
  return [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    page,
    target: path ? join(dirname(page), path) : page,
    anchor,
  }));
}

test.each(pages.filter((page) => examplesOf(page).length > 0))('the examples of %s print what it shows', (page) => {
  const at = folderWith({ 'bin/lzindex': `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n` });
  chmodSync(at('bin/lzindex'), 0o755);
  for (const folder of ['data', 'docs']) cpSync(join(PROJECT, folder), at(folder), { recursive: true });
  mkdirSync(at('node_modules'));
  symlinkSync(PROJECT, at('node_modules/lzindex'));
  const run = runner(at(), { env: { ...process.env, PATH: `${at('bin')}:${process.env.PATH}` } });
  for (const { language, code, output, varies, place } of examplesOf(page)) {
    writeFileSync(at('example.mjs'), code);
    const printed = language === 'js' ? run('node', 'example.mjs') : run('bash', '-e', '-o', 'pipefail', '-c', code);
    if (varies) expect.soft(printed, place).not.toBe('');
    else expect.soft(printed, place).toBe(output);
  }
});

test('no example escapes the test by its indentation or by another name for its language', () => {
  const fences = pages.flatMap((page) => read(page).match(/^ *```(js|javascript|mjs|sh|bash|shell)\b/gm) ?? []);
  expect(fences.length).toBeGreaterThan(0);
  expect(pages.flatMap(examplesOf).map(({ language }) => `\`\`\`${language}`)).toEqual(fences);
});

test('every link leads to a file, and every anchor to a heading', () => {
  const links = pages.flatMap(linksOf);
  const leadsSomewhere = ({ target, anchor }) =>
    existsSync(join(PROJECT, target)) && (anchor === undefined || anchorsOf(target).has(anchor));
  expect(links.filter(({ anchor }) => anchor).length).toBeGreaterThan(0);
  expect(links.filter((link) => !leadsSomewhere(link))).toEqual([]);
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

test('the excerpts in CONTRIBUTING.md are lines of the source', () => {
  const files = readdirSync(join(PROJECT, 'src'), { recursive: true }).filter((name) => name.endsWith('.ts'));
  const linesOf = (text) => text.split('\n').map((line) => line.trim());
  const source = new Set(files.flatMap((name) => linesOf(read(`src/${name}`))));
  const quoted = [...read('CONTRIBUTING.md').matchAll(/^```ts\n(.*?)^```$/gms)].flatMap(([, code]) => linesOf(code));
  expect(quoted).not.toEqual([]);
  expect(quoted.filter((line) => !line.startsWith('//') && !source.has(line))).toEqual([]);
});

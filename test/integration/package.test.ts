import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { build as viteBuild } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { openPage } from './browser';
import { attempt, PROJECT, runner } from './programs';

const root = mkdtempSync(join(tmpdir(), 'lzindex-package-'));
const app = join(root, 'app');
const inProject = runner(PROJECT);
const run = runner(app);
const bundle = (contents, options) =>
  buildSync({
    stdin: { contents, resolveDir: app },
    bundle: true,
    minify: true,
    write: false,
    logLevel: 'silent',
    ...options,
  }).outputFiles[0].text;
let tarball = '';

/** Large enough to be given to a thread. */
const USE = `(async () => {
  const archive = await openArchive(await buildArchive([{ name: 'a', data: 'mississippi '.repeat(50000) }], { index: true }));
  console.log(buildIndex('mississippi', { method: 'fm' }).count('ssi'), await archive.count('ssi'));
})()`;
const IMPORT = `import { buildArchive, buildIndex, openArchive } from 'lzindex'; ${USE}`;

beforeAll(() => {
  // A copy without scripts packs what is built already, while other tests go on using it.
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(PROJECT, 'package.json'), 'utf8'));
  for (const folder of ['app', 'copy']) mkdirSync(join(root, folder));
  inProject('cp', '-r', ...manifest.files, 'README.md', 'LICENSE', join(root, 'copy'));
  writeFileSync(join(root, 'copy/package.json'), JSON.stringify(manifest));
  tarball = join(root, runner(root)('npm', 'pack', '--silent', './copy').trim());
  writeFileSync(join(app, 'package.json'), '{}');
  run('npm', 'install', '--prefer-offline', '--no-audit', tarball);
});
afterAll(() => rmSync(root, { recursive: true }));

test('the CLI, import and require work, without the packages of the cluster', () => {
  expect(readdirSync(join(app, 'node_modules'))).not.toContain('bullmq');
  run('npx', 'lzindex', 'build', 'package.json', '-o', 'a.lzi');
  expect(run('npx', 'lzindex', 'get', 'a.lzi', 'package.json')).toBe(readFileSync(join(app, 'package.json'), 'utf8'));
  expect(run('node', '--input-type=module', '-e', IMPORT)).toBe('2 100000\n');
  expect(run('node', '-e', `const { buildArchive, buildIndex, openArchive } = require('lzindex'); ${USE}`)).toBe(
    '2 100000\n',
  );
  const sameClass =
    "try { require('lzindex/suffix').suffixArray(5) } catch (e) { console.log(e instanceof require('lzindex').LzindexError) }";
  expect(run('node', '-e', sameClass)).toBe('true\n');
  expect(attempt(app, 'npx', ['lzindex', 'worker', '--redis', 'redis://127.0.0.1:1']).stderr).toContain(
    'npm install bullmq ioredis',
  );
});

test('publint and attw find nothing', () => {
  expect(inProject('npx', 'publint', 'run', tarball, '--strict')).toContain('All good');
  expect(inProject('npx', 'attw', tarball)).toContain('No problems found');
});

test.each(['cjs', 'esm'])('a minified %s bundle for Node works on its own', (format) => {
  const file = join(root, format === 'cjs' ? 'bundle.cjs' : 'bundle.mjs');
  writeFileSync(file, bundle(IMPORT, { platform: 'node', format }));
  expect(runner(root)('node', file)).toBe('2 100000\n');
});

test('a bundle of one part does not carry the rest', () => {
  const part = bundle("import * as all from 'lzindex/lz78'; console.log(all)", { format: 'esm' });
  expect(part.length).toBeLessThan(bundle(IMPORT, { format: 'esm' }).length / 8);
});

test.each(['esbuild', 'vite'])('the main entry point runs in a browser when %s bundles it', async (bundler) => {
  const site = join(root, bundler);
  const source = IMPORT.replace('console.log(', 'document.body.append(');
  if (bundler === 'esbuild') {
    mkdirSync(site);
    writeFileSync(join(site, 'main.js'), bundle(source, {}));
    writeFileSync(join(site, 'index.html'), '<body><script src="main.js"></script>');
  } else {
    writeFileSync(join(app, 'main.js'), source);
    writeFileSync(join(app, 'index.html'), '<body><script type="module" src="main.js"></script>');
    await viteBuild({ root: app, configFile: false, logLevel: 'silent', build: { outDir: site } });
  }
  const files = readdirSync(site, { recursive: true });
  const server = createServer(({ url }, response) => {
    const type = url.endsWith('.js') ? 'text/javascript' : 'text/html';
    response
      .writeHead(200, { 'Content-Type': type })
      .end(files.includes(url.slice(1)) ? readFileSync(join(site, url)) : '');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const { page, errors } = await openPage(`http://127.0.0.1:${server.address().port}/index.html`);
  await expect.poll(async () => (await page.innerText('body')) + errors, { timeout: 60_000 }).toBe('2100000');
});

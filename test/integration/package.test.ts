import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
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

test('every relative link in the packed docs leads to a packed file', () => {
  const installed = join(app, 'node_modules/lzindex');
  const packed = readdirSync(installed, { recursive: true }).filter((path) => !path.startsWith('node_modules'));
  const links = packed
    .filter((path) => path.endsWith('.md'))
    .flatMap((page) => {
      const prose = readFileSync(join(installed, page), 'utf8').replace(/```.*?```|`.*?`/gs, '');
      return [...prose.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => join(dirname(page), target, '.'));
    });
  expect(links).toContain('examples/search-engine.mjs');
  expect(links.filter((target) => !packed.includes(target))).toEqual([]);
});

test('publint and attw find nothing', () => {
  expect(inProject('npx', 'publint', 'run', tarball, '--strict')).toContain('All good');
  expect(inProject('npx', 'attw', tarball)).toContain('No problems found');
});

const TYPED_USE = `
  import * as main from 'lzindex';
  import * as cluster from 'lzindex/cluster';
  import * as codecs from 'lzindex/codecs';
  import * as lz77 from 'lzindex/lz77';
  import * as lz78 from 'lzindex/lz78';
  import * as node from 'lzindex/node';
  import * as repair from 'lzindex/repair';
  import * as rlz from 'lzindex/rlz';
  import * as suffix from 'lzindex/suffix';

  const archive = await main.openArchive(await main.buildArchive([]));
  const index = main.buildIndex('a');
  new Response(await archive.get('a'));
  new Blob([await main.buildArchive([]), await archive.record('a'), ...(await archive.getMany(['a']))]);
  new Blob([index.extract(), index.toBytes(), main.reverseComplement('A'), suffix.bwt('a').lastColumn]);
  for await (const chunk of archive.stream('a')) new Response(chunk);
  for await (const { chunks } of archive.files()) for await (const chunk of chunks) new Response(chunk);
  for await (const { text } of archive.grep('a')) new Response(text);
  for await (const chunk of codecs.compress('a', { codec: 'lzw' })) new Response(chunk);
  for await (const chunk of codecs.decompress('a')) new Response(chunk);

  /** The names of the functions whose bytes a Response does not take. */
  type Unfit<Module> = {
    [Name in keyof Module]: Module[Name] extends (...all: never[]) => infer Result
      ? Result extends Uint8Array ? (Result extends BodyInit ? never : Name) : never
      : never;
  }[keyof Module];
  declare const unfit: Unfit<typeof main & typeof codecs & typeof lz77 & typeof lz78 & typeof repair & typeof rlz & typeof suffix>;
  const none: never = unfit;
  const plain: Uint8Array = new Uint8Array(1);
  suffix.inverseBwt({ lastColumn: plain, sentinelRow: 0 });`;
const DISPOSING_USE = `
  await using opened = await main.openArchive('a.lzi');
  await using server = await node.serveArchive('a.lzi');
  await using worker = await cluster.startWorker({ redis: '' });`;

test.each([
  ['node_modules/typescript', 'es2022,dom,esnext.disposable', TYPED_USE + DISPOSING_USE],
  ['node_modules/typescript', 'es2022,dom', TYPED_USE],
  ['test/runtimes/node_modules/typescript-oldest', 'es2022,dom', TYPED_USE],
])('the types pass strict checks by %s with lib %s', (compiler, lib, source) => {
  writeFileSync(join(app, 'use.mts'), source);
  const flags = `--noEmit --strict --skipDefaultLibCheck --module nodenext --target es2022 --lib ${lib}`;
  run('node', `${PROJECT}${compiler}/bin/tsc`, ...flags.split(' '), 'use.mts');
});

test('each bundled package has its licence notice', () => {
  const notices = readFileSync(join(app, 'node_modules/lzindex/dist/NOTICES.txt'), 'utf8');
  expect(notices.split('\n')).toEqual(expect.arrayContaining(['commander', 'obliterator', 'mnemonist']));
});

test.each(['cjs', 'esm'])(
  'a minified %s bundle for Node works on its own, and warns that it has no threads',
  (format) => {
    const file = join(root, format === 'cjs' ? 'bundle.cjs' : 'bundle.mjs');
    writeFileSync(file, bundle(IMPORT, { platform: 'node', format }));
    expect(attempt(root, 'node', [file])).toMatchObject({
      stdout: '2 100000\n',
      stderr: expect.stringMatching(/LzindexWarning: lzindex-worker.js/),
    });
  },
);

test('a bundle of one part does not carry the rest', () => {
  const part = bundle("import * as all from 'lzindex/lz78'; console.log(all)", { format: 'esm' });
  expect(part.length).toBeLessThan(bundle(IMPORT, { format: 'esm' }).length / 8);
});

test('a split bundle that only reads loads little at the start', () => {
  const contents = "import { openArchive } from 'lzindex'; console.log(openArchive)";
  const options = { bundle: true, minify: true, splitting: true, format: 'esm', write: false, metafile: true } as const;
  const { outputs } = buildSync({ ...options, stdin: { contents, resolveDir: app }, outdir: root }).metafile;
  const first = new Set(Object.keys(outputs).filter((path) => path.endsWith('stdin.js')));
  for (const path of first) {
    for (const one of outputs[path].imports) if (one.kind === 'import-statement') first.add(one.path);
  }
  const bytes = [...first].reduce((sum, path) => sum + outputs[path].bytes, 0);
  expect(bytes).toBeGreaterThan(20_000);
  expect(bytes).toBeLessThan(120_000);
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

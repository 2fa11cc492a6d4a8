/** The built package under limits that a machine sets, and the CLI's care for what was typed. */
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folderWith } from '../support/archives';
import { naiveLocate, noise, seededRandom } from '../support/texts';
import { attempt, CLI, PROJECT, runner, start } from './programs';

const NODES = [process.execPath, `${PROJECT}test/runtimes/node_modules/node-24/bin/node`];
const limited = (node, script) => ['-c', `ulimit -v 8388608; lzindex() { '${node}' '${CLI}' "$@"; }; ${script}`];

test.each(NODES)('the CLI works under ulimit -v, on threads and with many memories: %s', async (node) => {
  const text = noise(seededRandom(), 20_000_000, 'abcdefgh \n');
  const at = folderWith({ text, small: 'mississippi' });
  const run = (script) => runner(at())('bash', ...limited(node, script));
  const count = `${naiveLocate(text, Buffer.from('badge')).length}\n`;
  run('lzindex build <(cat text) -o a.lzi --level fast --index --memory 512M --threads 2');
  expect(run('lzindex count a.lzi badge')).toBe(count);
  expect(run('lzindex count a.lzi -E "bad{1}ge" --threads 4')).toBe(count);
  expect(run('lzindex grep a.lzi absent; echo $?; lzindex get a.lzi absent; echo $?')).toBe('1\n2\n');
  expect(run('lzindex compress --codec bwt < small | lzindex decompress')).toBe('mississippi');
  expect(run('xz small && lzindex build small.xz -o b.lzi && lzindex get b.lzi small')).toBe('mississippi');
  const [url] = await start(at(), 'lzindex', 'serve', 'a.lzi', '--port', 0).says(/http\S*a\.lzi/);
  expect(run(`lzindex count ${url} badge`)).toBe(count);
});

test('under ulimit -v, a signal still ends a build and leaves nothing', async () => {
  const at = folderWith();
  const build = start(at(), 'bash', ...limited('', `exec '${process.execPath}' '${CLI}' build - -o a.lzi`));
  await expect.poll(() => readdirSync(at()), { timeout: 60_000 }).toContain('a.lzi.lzindex-partial');
  build.child.kill('SIGTERM');
  expect([await build.status, readdirSync(at())]).toEqual(['SIGTERM', []]);
});

test('the library says why it cannot use WebAssembly', () => {
  const at = folderWith({
    'use.cjs': `try { console.log(require('${PROJECT}dist/index-node.cjs').buildIndex('banana', { method: 'fm' }).count('an')) }
      catch ({ code, message }) { console.log(code, message) }`,
  });
  const run = (flags) => runner(at())('bash', ...limited('', `'${process.execPath}' ${flags} use.cjs`));
  expect(run('')).toMatch(/^LIMIT .*--disable-wasm-trap-handler/);
  expect(run('--disable-wasm-trap-handler')).toBe('2\n');
  expect(run('--jitless')).toMatch(/^UNSUPPORTED .*WebAssembly/);
});

test('a flag that replaces an earlier one gets a warning, and no other does', () => {
  const at = folderWith({ text: 'some text\n' });
  const warnings = (line) => attempt(at(), 'lzindex', line.split(' ')).stderr.match(/warning: .*/gi) ?? [];
  expect(warnings('build text -o b.lzi --output=c.lzi -o a.lzi --index --no-index --force --force --json')).toEqual([
    'warning: --output is given more than once: the last counts',
    'warning: --no-index overrides --index',
  ]);
  expect(readFileSync(at('a.lzi')).length).toBeGreaterThan(0);
  expect(warnings('grep a.lzi -e some -e text -g t* -g text -i -i --memory 1G')).toEqual([]);
});

test('no message of the CLI shows the password or query of a source', async () => {
  const at = folderWith({ text: 'some text\n' });
  runner(at())('lzindex', 'build', 'text', '-o', 'a.lzi');
  const [plain] = await start(at(), 'lzindex', 'serve', 'a.lzi', '--port', 0).says(/http\S*a\.lzi/);
  const url = `${plain.replace('//', '//me:hush@')}?token=hush`;
  const lines = [
    'URL',
    'verify URL',
    'get URL absent',
    'get URL text:1-99',
    'add URL text',
    'compact URL',
    'serve URL',
  ];
  lines.push(
    'remove URL text',
    'build URL -o b.lzi',
    'build text -o URL',
    'merge a.lzi URL -o m.lzi',
    'info a.lzi URL',
  );
  for (const line of lines) {
    const { stdout, stderr } = attempt(at(), 'lzindex', line.replace('URL', url).split(' '));
    expect(stdout + stderr, line).toMatch(/^(?!.*hush).+/s);
  }
});

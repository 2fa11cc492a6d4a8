import { readdirSync, readFileSync, statSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { folderWith, mixedFiles, readFolder } from '../support/archives';
import { mutate, noise, seededRandom } from '../support/texts';
import { attempt, CLI, runner, start } from './programs';

const random = seededRandom();
const large = noise(random, 3_000_000, 'abcdefgh \n');

test('files of every format come back byte for byte', () => {
  const files = mixedFiles();
  const at = folderWith(
    files.map(({ name, data }, i) =>
      i % 2 ? { name: `in/${name}`, data } : { name: `in/${name}.gz`, data: gzipSync(data) },
    ),
  );
  const run = runner(at());
  run('lzindex', 'build', 'in', '-o', 'a.lzi', '--text-field', 'text', '--id-field', 'id');
  run('lzindex', 'unpack', 'a.lzi', '-C', 'out');
  expect(readFolder(at('out/in'))).toEqual(files);
  expect(run('lzindex', 'verify', 'a.lzi')).toContain('ok');
  expect(run('lzindex', 'list', 'a.lzi', '--samples')).toMatch(/^one\t2\t1030\ntwo\t2\t\d+\nreads\t2\t9\n$/);
  expect(run('lzindex', 'get', 'a.lzi', '--sample', 'reads', '-n', 4)).toBe('>r1\nACGT\nAC\n>r2\nGGA\n');
});

test('the reporting commands print their forms, and JSON', () => {
  const run = runner(folderWith({ 'a\tb': 'one two one', c: 'two\none' })());
  run('lzindex', 'build', 'a\tb', 'c', '-o', 'a.lzi');
  const outputs = [
    [['list'], 'a\\tb\t11\nc\t7\n'],
    [['count', 'one'], '3\n'],
    [['count', 'one', '--by-document'], 'a\\tb\t2\nc\t1\n'],
    [['count', 'one', '--top', 1], 'a\\tb\t2\n'],
    [['locate', 'o\no'], 'c\t2\t5\to\\no\t0\t+\n'],
    [['grep', 'ONE', '-ic'], 'a\tb:1\nc:1\n'],
    [['documents', 'one', 'o o'], 'a\\tb\n'],
    [['documents', 'zero', '\n', '--any'], 'c\n'],
    [['mems', 'xe two ox', '-l', 5], 'a\\tb\t2\t9\t1\t7\t+\t1\t8\n'],
    [['next', 'one'], ' \t1\nend\t2\n'],
    [['verify'], 'a.lzi: ok, 2 documents\n'],
  ];
  for (const [[command, ...args], expected] of outputs) {
    expect(run('lzindex', command, 'a.lzi', ...args)).toBe(expected);
    expect(JSON.parse(run('lzindex', command, 'a.lzi', ...args, '--json'))).toBeTypeOf('object');
  }
  expect(JSON.parse(run('lzindex', 'info', 'a.lzi', '--json'))).toMatchObject({
    documents: 2,
    textBytes: 18,
    method: 'rlz',
    shards: 1,
  });
  expect(run('lzindex', 'get', 'a.lzi', 'a\\tb:5-7', 'c:1-1')).toBe('twot');
});

test('a mistake gets exit 2 and one clear message', () => {
  const at = folderWith({ t: '0123456789', regions: 't:1-2\n\nt:50\n', 'x.bed': 't\t10\t12\n' });
  runner(at())('lzindex', 'build', 't', '-o', 'a.lzi');
  const mistakes = [
    [['build', 'nowhere', '-o', 'b.lzi'], 'nowhere: no such file'],
    [['build', 't', '-o', 'a.lzi'], 'a.lzi already exists: use --force'],
    [['build', 't', '-o', 'b.lzi', '--memory', '10M'], 'too small'],
    [['build', 't', '-o', 'b.lzi', '--threads', 'x'], '--threads'],
    [['add', 'b.lzi', 't'], 'b.lzi: no such file'],
    [['list', 't'], 't: not an lzindex archive'],
    [['get', 'a.lzi', 'u\x1b'], 'a.lzi: there is no document named u\\x1b'],
    [['get', 'a.lzi', '-r', 'regions'], 'regions, line 3: t:50: the range starts past the end'],
    [['get', 'a.lzi', '--bed', 'x.bed'], 'x.bed, line 1: t:11-12: the range starts past the end'],
    [['count', 'a.lzi'], 'give either a pattern or -f FILE'],
    [['decompress', '--codec', 'bwt'], 'stdin: '],
    [['get', 'a.lzi', '-r', 'regions', '-r', 'regions'], 'only once'],
    [['build', '-', '-', '-o', 'b.lzi'], 'standard input can be read only once'],
    [['lst'], 'unknown command'],
  ];
  for (const [args, message] of mistakes) {
    const { status, stdout, stderr } = attempt(at(), 'lzindex', args);
    expect({ status, stdout, stderr }).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
    expect(stderr).not.toMatch(/^\s+at |unexpected/m);
  }
  expect(readdirSync(at()).sort()).toEqual(['a.lzi', 'regions', 't', 'x.bed']);
});

test('a terminal gets a progress bar and colour, and no control character from a name', () => {
  const run = runner(folderWith({ 'in/\x1b]0;x\x07': 'text' })(), {
    env: { ...process.env, TERM: 'xterm', NO_COLOR: '' },
  });
  const onTerminal = (args) => run('script', '-qec', `"${process.execPath}" "${CLI}" ${args}`, '/dev/null');
  expect(onTerminal('build in -o a.lzi')).toMatch(/0 B.*a\.lzi: 1 document/s);
  expect(onTerminal('grep a.lzi ex')).toContain('\x1b[01;31m\x1b[Kex');
  for (const args of ['list a.lzi', 'locate a.lzi ex', 'grep a.lzi ex'])
    expect(onTerminal(args)).toContain('in/\\x1b]0;x\\x07');
});

test('the archive is the same for any number of threads, from a file or a pipe', () => {
  const at = folderWith({ stdin: Buffer.concat([1, 2, 3, 4, 5, 6].map(() => mutate(random, large, 200))) });
  const flags = ['--memory', '512M', '--level', 'fast', '--index', '--format', 'files'];
  runner(at())('lzindex', 'build', 'stdin', '-o', '1.lzi', '--threads', 1, ...flags);
  runner(at(), { input: readFileSync(at('stdin')) })('lzindex', 'build', '-', '-o', '2.lzi', '--threads', 2, ...flags);
  expect(readFileSync(at('1.lzi')).equals(readFileSync(at('2.lzi')))).toBe(true);
});

test.each(['SIGINT', 'SIGKILL'])(
  '%s during a build or an add leaves the old archive, and blocks nothing',
  async (signal) => {
    const at = folderWith({ old: 'old' });
    const run = runner(at());
    run('lzindex', 'build', 'old', '-o', 'a.lzi');
    const before = readFileSync(at('a.lzi'));
    for (const [file, ...args] of [
      ['a.lzi', 'add', 'a.lzi', '-'],
      ['a.lzi.lzindex-partial', 'build', '-', '-o', 'a.lzi', '--force'],
    ]) {
      const { child, status } = start(at(), 'lzindex', ...args, '--memory', '192M', '--level', 'fast');
      child.stdin.on('error', () => {}).write(Buffer.concat([large, large, large]));
      await expect
        .poll(() => statSync(at(file), { throwIfNoEntry: false })?.size ?? 0, { timeout: 60_000 })
        .toBeGreaterThan(10_000);
      child.kill(signal);
      expect(await status).toBe(signal);
      expect(readFileSync(at('a.lzi')).subarray(0, before.length).equals(before)).toBe(true);
      expect(run('lzindex', 'verify', 'a.lzi')).toContain('ok, 1 document');
      if (signal === 'SIGINT') expect(readdirSync(at()).sort()).toEqual(['a.lzi', 'old']);
    }
    run('lzindex', 'add', 'a.lzi', 'old', '--wait', 0);
    expect(run('lzindex', 'list', 'a.lzi')).toBe('old\t3\nold~2\t3\n');
  },
);

test('a write that fails for lack of room leaves the old archive', () => {
  const at = folderWith({ old: 'old', large });
  runner(at())('lzindex', 'build', 'old', '-o', 'a.lzi');
  const before = readFileSync(at('a.lzi'));
  for (const args of ['add a.lzi large', 'build large -o a.lzi --force']) {
    const { status, stderr } = attempt(at(), 'bash', [
      '-c',
      `trap '' XFSZ; ulimit -f 100; "${process.execPath}" "${CLI}" ${args} --level fast`,
    ]);
    expect([status, stderr]).toEqual([2, 'lzindex: a.lzi: file too large\n']);
    expect(readFileSync(at('a.lzi')).equals(before)).toBe(true);
    expect(readdirSync(at()).sort()).toEqual(['a.lzi', 'large', 'old']);
  }
});

test('adds from several processes all arrive', async () => {
  const names = ['p', 'q', 'r', 's'];
  const at = folderWith(Object.fromEntries(['old', ...names].map((name) => [name, noise(random, 100_000)])));
  const run = runner(at());
  run('lzindex', 'build', 'old', '-o', 'a.lzi');
  expect(await Promise.all(names.map((name) => start(at(), 'lzindex', 'add', 'a.lzi', name).status))).toEqual([
    0, 0, 0, 0,
  ]);
  expect(run('lzindex', 'verify', 'a.lzi')).toContain('ok, 5 documents');
});

/** The command line and its standard streams. */
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folderWith } from '../support/archives';
import { attempt, CLI, runner } from './programs';

/** Runs the command with some of its streams, given as redirections to 3, on a pipe whose reader has gone. */
function intoClosedPipe(cwd, redirections, args) {
  const script = `exec 3> >(:); wait $!; "$@" ${redirections}`;
  return attempt(cwd, 'bash', ['-c', script, 'bash', process.execPath, CLI, ...args.split(' ')], { input: 'text' });
}

test('a reader that has gone is no failure, and stops no write', () => {
  const at = folderWith({ 'a.fa': '>c\nACGT\n', 'none.jsonl': '' });
  expect(intoClosedPipe(at(), '>&3 2>&3', 'build a.fa none.jsonl -o a.lzi').status).toBe(0);
  const printers = ['--help', '--version', 'help get', 'get --help', 'list a.lzi', 'get a.lzi c', 'info a.lzi'];
  for (const args of [...printers, 'locate a.lzi CG', 'grep a.lzi CG', 'compress --codec lzw']) {
    expect(intoClosedPipe(at(), '>&3', args), args).toMatchObject({ status: 0, stderr: '' });
  }
  expect(intoClosedPipe(at(), '2>&3', 'get a.lzi c:3-9')).toMatchObject({ status: 0, stdout: '>c:3-9\nGT\n' });
  for (const args of ['get a.lzi nobody', 'get --nonsense']) expect(intoClosedPipe(at(), '2>&3', args).status).toBe(2);
});

test('a dash is no folder, and standard input is not given out twice', () => {
  const at = folderWith({ 'a.fa': '>c\nACGT\n' });
  runner(at())('lzindex', 'build', 'a.fa', '-o', 'a.lzi');
  const refusals = {
    'cannot be standard input or output': ['unpack a.lzi -C -', 'plan a.fa -o -', 'build-shard - 0', 'join - -o b'],
    'only once': ['get a.lzi -r - --bed -', 'build --files-from - --reference - -o b', 'build - --reference - -o b'],
    'only to a file': ['build a.fa -o -', 'merge a.lzi -o -', 'compact -', 'add - a.fa', 'remove - c'],
  };
  for (const [message, commands] of Object.entries(refusals)) {
    for (const args of commands) {
      const result = attempt(at(), 'lzindex', args.split(' '), { input: 'a.fa\n' });
      expect(result, args).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
    }
  }
  expect(readdirSync(at())).toEqual(['a.fa', 'a.lzi']);
  runner(at())('lzindex', 'unpack', 'a.lzi', '-C', './-');
  expect(readdirSync(at('-'))).toEqual(['a.fa']);
});

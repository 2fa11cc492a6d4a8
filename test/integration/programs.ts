/** Runs the built CLI and other programs as a user would. A missing program is a failure. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { homedir } from 'node:os';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = `${PROJECT}dist/cli.cjs`;
const CACHE = process.env.XDG_CACHE_HOME || `${homedir()}/.cache`;
/** A Python that has pyarrow and DuckDB, where `.ci/run` installs it. */
export const PYTHON = `${process.env.LZINDEX_PARQUET_PEERS || `${CACHE}/lzindex-parquet-peers`}/bin/python`;

export function attempt(cwd, program, args, options = {}) {
  const [command, prefix] = program === 'lzindex' ? [process.execPath, [CLI]] : [program, []];
  const result = spawnSync(command, [...prefix, ...args.map(String)], {
    cwd,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
    ...options,
  });
  if (result.error) throw result.error;
  return result;
}

/** Returns a function that runs a program in the folder, expects success, and gives its output. */
export function runner(cwd, options = {}) {
  return (program, ...args) => {
    const { status, stdout, stderr } = attempt(cwd, program, args, options);
    expect(status, `${program} ${args.join(' ')}: ${stdout.slice(-2000)}${stderr}`).toBe(0);
    return stdout;
  };
}

/** Starts a program that ends with the test at the latest. */
export function start(cwd, program, ...args) {
  const [command, prefix] = program === 'lzindex' ? [process.execPath, [CLI]] : [program, []];
  const child = spawn(command, [...prefix, ...args.map(String)], { cwd });
  const ended = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await ended;
  });
  const says = async (pattern) => {
    const settled = () => pattern.test(output) || (child.stdout.closed && child.stderr.closed);
    await expect.poll(settled, { timeout: 60_000, interval: 10 }).toBe(true);
    expect(output).toMatch(pattern);
    return pattern.exec(output);
  };
  return { child, says, status: ended.then(([code, signal]) => code ?? signal), output: () => output };
}

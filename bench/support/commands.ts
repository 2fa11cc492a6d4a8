/** Runs the built CLI and the peers' programs. */
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { BENCH, BUILD } from './harness';

export const CLI = join(BENCH, '../dist/cli.cjs');

export function run(program: string, ...args: (string | number)[]): Buffer {
  // Extra certificates can triple the time that Node takes to start, which would flatter every ratio to that.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  return execFileSync(program, args.map(String), { env, maxBuffer: 2 ** 31, stdio: ['ignore', 'pipe', 'pipe'] });
}

/** The arguments are `$1`, `$2` and so on. */
export function shell(script: string, ...args: (string | number)[]): Buffer {
  return run('bash', '-o', 'pipefail', '-c', script, 'bash', ...args);
}

export function lzindex(...args: (string | number)[]): Buffer {
  return run(process.execPath, CLI, ...args);
}

/** Runs the CLI under GNU time. A grep that finds nothing has not failed. */
export function measured(...args: (string | number)[]): { seconds: number; peakBytes: number } {
  const report = join(BUILD, 'time.txt');
  shell('/usr/bin/time -q -f "%e %M" -o "$@" >/dev/null || (($? == 1))', report, process.execPath, CLI, ...args);
  const [seconds, kibibytes] = readFileSync(report, 'utf8').split(' ').map(Number);
  return { seconds, peakBytes: 1024 * kibibytes };
}

/** A folder that goes when the suite ends. Returns the path of a file in it. */
export function scratchFolder(): (name: string) => string {
  mkdirSync(BUILD, { recursive: true });
  const folder = mkdtempSync(join(BUILD, 'scratch-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  return (name) => join(folder, name);
}

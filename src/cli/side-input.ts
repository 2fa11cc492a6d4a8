/** Small inputs of commands: patterns, regions, and the file that `measure` reads. */
import { readFileSync } from 'node:fs';
import { attempt } from '../node/files/io-error';

export function labelOf(path: string): string {
  return path === '-' ? 'stdin' : path;
}

export async function readWhole(path: string): Promise<Uint8Array> {
  if (path !== '-') return attempt(path, () => readFileSync(path));
  return (await import('node:stream/consumers')).buffer(process.stdin);
}

import { readFileSync } from 'node:fs';
import { orElse } from '../../base/errors';

/** The bytes of address space that `ulimit -v` leaves this process, if it is set. Only Linux enforces one. */
export function addressSpaceLimit(): number | undefined {
  // Bun and Deno have no flag that would help.
  if (process.platform !== 'linux' || process.versions.bun || process.versions.deno) return undefined;
  const limits = orElse(() => readFileSync('/proc/self/limits', 'utf8'), '');
  return Number(/^Max address space +(\d+)/m.exec(limits)?.[1]) || undefined;
}

/** The build of `limited-preload.ts`. */
export const PRELOAD_FILE = 'lzindex-limited.cjs';

export function needsRelaunch(): boolean {
  return addressSpaceLimit() !== undefined && !process.env.NODE_OPTIONS?.includes(PRELOAD_FILE);
}

/** Files that are shipped beside the built code. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The file's path, or undefined where the code was moved away from it, as by a bundler. */
export function packageFile(name: string): string | undefined {
  // The CommonJS build has a path here, and a bundle may have nothing.
  const own: string | undefined = import.meta.url;
  if (!own) return undefined;
  const path = join(dirname(own.startsWith('file:') ? fileURLToPath(own) : own), name);
  return existsSync(path) ? path : undefined;
}

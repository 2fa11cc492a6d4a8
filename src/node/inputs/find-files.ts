/** Finds the files that a path stands for. Paths are bytes, since a name in a folder need not be UTF-8. */
import { type BigIntStats, lstatSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { type LzindexError, orElse } from '../../base/errors';
import { attempt, ioError } from '../files/io-error';
import type { IsOutput } from './output-detector';

const SLASH = Buffer.from('/');

export interface FoundFile {
  path: Buffer;
  stats: BigIntStats;
  /** Whether the user named it, rather than its folder. */
  typed: boolean;
}

/** Every path that is passed over goes to `isOutput`, `warn` or `fail`. */
export interface Finder {
  follow: boolean;
  isOutput: IsOutput;
  warn(message: string): void;
  /** Is told of a path that cannot be read. If it returns, the search goes on. */
  fail(error: LzindexError): void;
}

function orFail<Result>(path: Buffer, finder: Finder, work: () => Result): Result | undefined {
  try {
    return work();
  } catch (cause) {
    return void finder.fail(ioError(String(path), cause));
  }
}

/** A link that leads nowhere stays a link. */
function statsOf(path: Buffer, follow: boolean): BigIntStats {
  const stats = lstatSync(path, { bigint: true });
  return orElse(() => (follow && stats.isSymbolicLink() ? statSync(path, { bigint: true }) : stats), stats);
}

/**
 * With `follow`, `entered` has the real paths of the folders met so far. Each is entered once, which ends loops, and
 * also the doubling at each level where two links lead to one folder.
 */
function* walk(folder: Buffer, finder: Finder, entered: Map<string, Buffer>): Generator<FoundFile> {
  if (finder.follow) {
    const real = attempt(String(folder), () => realpathSync.native(folder, 'latin1'));
    const earlier = entered.get(real);
    if (earlier) return finder.warn(`${folder}: skipped, as it is the same folder as ${earlier}`);
    entered.set(real, folder);
  }
  const base = folder.at(-1) === SLASH[0] ? folder : Buffer.concat([folder, SLASH]);
  const entries = (orFail(folder, finder, () => readdirSync(folder, 'buffer')) ?? []).flatMap((name) => {
    const path = Buffer.concat([base, Buffer.from(name)]);
    const stats = orFail(path, finder, () => statsOf(path, finder.follow));
    // A folder sorts as the paths below it do.
    return stats ? [{ path, stats, key: stats.isDirectory() ? Buffer.concat([path, SLASH]) : path }] : [];
  });
  for (const { path, stats } of entries.sort((a, b) => Buffer.compare(a.key, b.key))) {
    if (finder.isOutput(stats, path, false)) continue;
    if (stats.isDirectory()) yield* walk(path, finder, entered);
    else if (stats.isFile()) yield { path, stats, typed: false };
    else if (!stats.isSymbolicLink()) finder.warn(`${path}: skipped, as it is a special file`);
    else
      finder.warn(`${path}: skipped, as it is a symbolic link${finder.follow ? ' to nothing' : '; --follow reads it'}`);
  }
}

/** A path that the user typed is followed wherever it leads. */
export function* filesAt(typed: string, finder: Finder): Generator<FoundFile> {
  const path = Buffer.from(typed);
  const stats = orFail(path, finder, () => statSync(typed, { bigint: true }));
  if (stats?.isDirectory()) {
    let empty = true;
    for (const file of walk(path, finder, new Map())) {
      empty = false;
      yield file;
    }
    if (empty) finder.warn(`${typed}: this folder has no files to read`);
  } else if (stats && !finder.isOutput(stats, path, true)) yield { path, stats, typed: true };
}

/**
 * A folder into which files of untrusted names are written: never outside it, never through a link, and never one
 * over another. A file or folder that would replace an earlier one gets `~2`, `~3` and so on. A name that has to be
 * changed never becomes that of another file of the archive, even one that comes later or is not chosen.
 */
import { type BigIntStats, closeSync, lstatSync, mkdirSync, openSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { NameTable } from '../../archive/names/name-hash';
import type { FileNames } from '../../archive/records/file-names';
import { LzindexError } from '../../base/errors';
import { undoAtExit } from '../files/cleanup';
import { writeAll } from '../files/file-output';
import { attempt, ioError } from '../files/io-error';
import { renamePatiently } from '../files/rename';
import { NameFitter, nameOfCopy, temporaryName } from './name-fitter';
import { OwnEntries } from './own-entries';

function entryAt(path: string): BigIntStats | undefined {
  return attempt(path, () => lstatSync(path, { bigint: true, throwIfNoEntry: false }));
}

/** Writes a whole file or none. A rename replaces a link itself, and a kill leaves no short file under the real name. */
async function writeWhole(folder: string, target: string, chunks: AsyncIterable<Uint8Array>): Promise<number> {
  const temporary = join(folder, temporaryName());
  const descriptor = attempt(target, () => openSync(temporary, 'wx'));
  let state: 'open' | 'closed' | 'renamed' = 'open';
  const discard = undoAtExit(() => {
    if (state === 'open') closeSync(descriptor);
    if (state !== 'renamed') rmSync(temporary, { force: true });
  });
  try {
    let length = 0;
    for await (const chunk of chunks) {
      attempt(target, () => writeAll(descriptor, chunk, null));
      length += chunk.length;
    }
    state = 'closed';
    attempt(target, () => closeSync(descriptor));
    await renamePatiently(temporary, target).catch((cause) => Promise.reject(ioError(target, cause)));
    state = 'renamed';
    return length;
  } finally {
    discard();
  }
}

/** Calls of `write` must not overlap. */
export class UnpackFolder {
  private readonly fitter: NameFitter;
  private readonly own = new OwnEntries();
  /** The relative paths that have been given out. */
  private readonly taken = new NameTable();
  /** For each path that was not free, how many copies have been tried, so that n repeats take O(n) time. */
  private readonly tried = new NameTable();
  /** For each folder as it was asked for, the number of the copy that it is. */
  private readonly folderCopies = new NameTable();
  /** The folder that was last found to be a real one inside: as it was asked for, and its relative path. */
  private current = { asked: '', relative: '' };

  constructor(
    private readonly root: string,
    private readonly names: FileNames,
    private readonly force: boolean,
    private readonly onWarning?: (message: string) => void,
  ) {
    attempt(root, () => mkdirSync(root, { recursive: true }));
    this.fitter = new NameFitter(root);
  }

  /** Writes the file that was stored as `path`, if possible under `name`. Returns its length. */
  async write(path: string, name: string, chunks: AsyncIterable<Uint8Array>): Promise<number> {
    const segments = this.fitter.segmentsOf(name);
    const last = segments.pop() as string;
    const parent = this.enter(segments, name);
    const { copy, existing } = this.claim(parent, last, (one) => one === name || this.isSpare(one));
    const relative = parent + nameOfCopy(last, copy);
    if (relative !== path) this.onWarning?.(`${relative === name ? path : name} is written as ${relative}`);
    const target = join(this.root, relative);
    if (existing?.isDirectory()) throw new LzindexError('EXISTS', `${target} is a folder`);
    if (existing && !this.force) {
      throw new LzindexError('EXISTS', `${target} already exists: use --force to replace it`);
    }
    const length = await writeWhole(join(this.root, parent), target, chunks);
    this.own.add(target, this.statsOf(target));
    return length;
  }

  private isSpare(relative: string): boolean {
    return !this.names.isFile(relative) && !this.names.isFolder(relative);
  }

  /** The first copy of a name that is allowed and leads to nothing of this unpack's, and what was there before. */
  private claim(
    parent: string,
    segment: string,
    allows: (relative: string) => boolean,
  ): { copy: number; existing: BigIntStats | undefined } {
    for (let copy = 1; ; copy = 2 + this.tried.update(parent + segment, (count) => count + 1)) {
      const relative = parent + nameOfCopy(segment, copy);
      if (!allows(relative) || !this.taken.take(relative)) continue;
      const path = join(this.root, relative);
      const existing = entryAt(path);
      if (!existing || !this.own.has(path, existing)) return { copy, existing };
    }
  }

  /** Makes the folders that are missing. Returns the relative path of the last, with a slash at its end. */
  private enter(segments: readonly string[], name: string): string {
    const asked = segments.join('/');
    if (asked === this.current.asked) return this.current.relative;
    let relative = '';
    for (const segment of segments) {
      const wanted = relative + segment;
      const known = this.folderCopies.get(wanted);
      const allows = (one: string): boolean =>
        one === wanted ? name.startsWith(`${one}/`) || !this.names.isFile(one) : this.isSpare(one);
      const copy = known || this.claim(relative, segment, allows).copy;
      this.folderCopies.update(wanted, () => copy);
      const path = join(this.root, relative, nameOfCopy(segment, copy));
      const existing = entryAt(path);
      if (!existing) attempt(path, () => mkdirSync(path));
      else if (!existing.isDirectory()) {
        const kind = existing.isSymbolicLink() ? 'a symbolic link, which unpack does not follow' : 'not a folder';
        throw new LzindexError('EXISTS', `${path} is ${kind}`);
      }
      if (!known) this.own.add(path, existing ?? this.statsOf(path));
      relative += `${nameOfCopy(segment, copy)}/`;
    }
    this.current = { asked, relative };
    return relative;
  }

  private statsOf(path: string): BigIntStats {
    return attempt(path, () => lstatSync(path, { bigint: true }));
  }
}

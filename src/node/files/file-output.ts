/**
 * Writes archives so that a kill, a full disk or a power cut leaves the old one whole.
 *
 * A new archive is written under a temporary name and then renamed. An add appends, syncs, and only then rewrites the
 * header, which lies in one sector.
 */
import {
  closeSync,
  existsSync,
  fchmodSync,
  fsyncSync,
  ftruncateSync,
  linkSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import { dirname } from 'node:path';
import type { Output } from '../../archive/container/container-writer';
import { shownSource } from '../../archive/sources/byte-source';
import { checkArgument, LzindexError } from '../../base/errors';
import type { OptionKeys } from '../../base/options';
import { undoAtExit } from './cleanup';
import { isUrl, readAt } from './file-source';
import { attempt, ioError } from './io-error';
import { LOCK_OPTIONS, type Lock, type LockOptions, lockArchive } from './lock';
import { renamePatiently } from './rename';

export interface OutputOptions extends LockOptions {
  /** Replaces a file that exists. */
  force?: boolean;
}

export const OUTPUT_OPTIONS: OptionKeys<OutputOptions> = { ...LOCK_OPTIONS, force: true };

export function writeAll(descriptor: number, bytes: Uint8Array, position: number | null): void {
  for (let at = 0; at < bytes.length; ) {
    at += writeSync(descriptor, bytes, at, bytes.length - at, position === null ? null : position + at);
  }
}

class FileOutput implements Output {
  readonly descriptor: number;
  /** From here on the header may point to what was appended, so that must stay. */
  committing = false;
  private open = true;

  constructor(
    path: string,
    flags: string,
    private readonly label: string,
    private readonly lock: Lock,
    private end: number,
  ) {
    this.descriptor = attempt(label, () => openSync(path, flags));
  }

  append(bytes: Uint8Array): void {
    this.use(() => writeAll(this.descriptor, bytes, this.end));
    this.end += bytes.length;
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    return this.use(() => readAt(this.descriptor, this.label, offset, length));
  }

  commit(header: Uint8Array): void {
    this.use(() => {
      ftruncateSync(this.descriptor, this.end);
      fsyncSync(this.descriptor);
      this.lock.check();
      this.committing = true;
      writeAll(this.descriptor, header, 0);
      fsyncSync(this.descriptor);
    });
  }

  close(): void {
    if (this.open) closeSync(this.descriptor);
    this.open = false;
  }

  /** A cancelled build may still try to write, when the descriptor belongs to another file. */
  private use<Result>(work: () => Result): Result {
    if (!this.open) throw new LzindexError('CLOSED', `${this.label}: the output is closed`);
    return attempt(this.label, work);
  }
}

/** Makes a rename durable, on the systems where a folder can be synced. */
function syncFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(folder, 'r');
    fsyncSync(descriptor);
  } catch {
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Holds the lock of the file that `label` leads to while `work` runs. */
export async function withLock<Result>(
  label: string,
  options: LockOptions,
  work: (path: string, lock: Lock) => Promise<Result>,
): Promise<Result> {
  checkArgument(typeof label === 'string' && label !== '', 'the path of the archive must be a string');
  checkArgument(label !== '-' && !isUrl(label), `${shownSource(label)}: an archive can be written only to a file`);
  const exists = existsSync(label);
  if (exists && !statSync(label).isFile()) throw new LzindexError('IO', `${label}: it is not a regular file`);
  const path = exists ? realpathSync(label) : label;
  const lock = await lockArchive(path, label, options);
  try {
    // The lock makes this name ours, so what lies there is left from a build that was killed.
    attempt(temporaryOf(path), () => rmSync(temporaryOf(path), { force: true }));
    return await work(path, lock);
  } finally {
    lock.release();
  }
}

export function temporaryOf(path: string): string {
  return `${path}.lzindex-partial`;
}

/** Gets a finished archive out of the way of the next writer, which would remove it, and says where it is. */
function keepFinished(path: string, label: string, cause: unknown): LzindexError {
  const temporary = temporaryOf(path);
  const aside = `${path}.finished-${Date.now()}`;
  const moved = [renameSync, linkSync].some((move) => {
    try {
      move(temporary, aside);
      return true;
    } catch {
      return false;
    }
  });
  const advice = moved ? `${aside}: rename it` : `${temporary}: rename it before ${label} is written again`;
  return new LzindexError('IO', `${ioError(label, cause).message}. The finished archive is kept as ${advice}`, {
    cause,
  });
}

export function createArchiveFile<Result>(
  label: string,
  options: OutputOptions,
  write: (output: Output) => Promise<Result>,
): Promise<Result> {
  const refuseExisting = (path: string): void => {
    if (options.force || !existsSync(path)) return;
    throw new LzindexError('EXISTS', `${label} already exists: use --force to replace it`);
  };
  return withLock(label, options, async (path, lock) => {
    refuseExisting(path);
    const temporary = temporaryOf(path);
    const output = new FileOutput(temporary, 'wx+', label, lock, 0);
    let kept = false;
    const discard = undoAtExit(() => {
      output.close();
      if (!kept) rmSync(temporary, { force: true });
    });
    try {
      const replaced = statSync(path, { throwIfNoEntry: false });
      if (replaced) attempt(label, () => fchmodSync(output.descriptor, replaced.mode & 0o777));
      const result = await write(output);
      output.close();
      refuseExisting(path);
      await renamePatiently(temporary, path).catch((cause) => {
        kept = true;
        throw keepFinished(path, label, cause);
      });
      syncFolder(dirname(path));
      return result;
    } finally {
      discard();
    }
  });
}

/** Appends to the `length` committed bytes of an archive whose lock is held. */
export async function extendArchiveFile<Result>(
  path: string,
  label: string,
  lock: Lock,
  length: number,
  write: (output: Output) => Promise<Result>,
): Promise<Result> {
  if (statSync(path).nlink > 1) {
    throw new LzindexError(
      'LOCKED',
      `${label} has other hard links, which its lock does not cover: add to a copy of it`,
    );
  }
  const output = new FileOutput(path, 'r+', label, lock, length);
  const close = undoAtExit(() => {
    try {
      lock.check();
      if (!output.committing) ftruncateSync(output.descriptor, length);
    } finally {
      output.close();
    }
  });
  try {
    return await write(output);
  } finally {
    close();
  }
}

/** Errors of the operating system as typed errors that name the file. */
import { getSystemErrorMap } from 'node:util';
import { shownSource } from '../../archive/sources/byte-source';
import { LzindexError, orElse } from '../../base/errors';

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function ioError(path: string, cause: unknown): LzindexError {
  if (cause instanceof LzindexError) return cause;
  const { errno, message } = cause as NodeJS.ErrnoException;
  const reason = codeOf(cause) === 'EISDIR' ? 'it is a folder' : (getSystemErrorMap().get(errno ?? 0)?.[1] ?? message);
  const shown = shownSource(path);
  // The system's own error quotes the path in full.
  return new LzindexError('IO', `${shown}: ${reason}`, shown === path ? { cause } : {});
}

export function attempt<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    throw ioError(path, cause);
  }
}

/** File systems without modes, such as FAT and many SMB mounts, refuse to set one, and do not need it. */
export function tryToSetMode(change: () => void): void {
  orElse(change, undefined);
}

/** Failures that are about an archive, and that do not know its name. */
const ABOUT_ARCHIVE = [
  'NOT_AN_ARCHIVE',
  'CORRUPT',
  'UNSUPPORTED',
  'NETWORK',
  'SOURCE_CHANGED',
  'NOT_FOUND',
  'AMBIGUOUS_NAME',
  'OUT_OF_RANGE',
];
const named = new WeakSet<LzindexError>();

/** The same failure with a file or URL before its message, unless it has one. */
export function withPlace(place: string, error: unknown): unknown {
  if (!(error instanceof LzindexError) || named.has(error)) return error;
  const placed = new LzindexError(error.code, `${shownSource(place)}: ${error.message}`, { cause: error });
  named.add(placed);
  return placed;
}

export function aboutArchive(label: string, error: unknown): unknown {
  return ABOUT_ARCHIVE.includes(codeOf(error) ?? '') ? withPlace(label, error) : error;
}

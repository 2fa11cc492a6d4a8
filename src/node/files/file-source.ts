/** Opens archives by path. */
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { isAbsolute, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { HEADER_BYTES, hasMagic } from '../../archive/container/manifest';
import { type ArchiveSource, type OpenOptions, openFrom } from '../../archive/open-archive';
import type { SearchableArchive } from '../../archive/searchable-archive';
import type { ByteSource } from '../../archive/sources/byte-source';
import { onAbort } from '../../base/abort';
import { checkNotAborted, LzindexError } from '../../base/errors';
import { useNativeChecksum } from '../native-checksum';
import { DESCRIPTOR, type FileSource, SearchThreads } from '../threads/search-host';
import { aboutArchive, attempt } from './io-error';

const LONGEST_READ = 2 ** 30;

/** Reads block, because one from the page cache takes a microsecond and a trip to the thread pool thirty. */
export function readAt(descriptor: number, path: string, offset: number, length: number): Uint8Array {
  const pooled = Buffer.allocUnsafe(length);
  for (let at = 0; at < length; ) {
    const got = attempt(path, () => readSync(descriptor, pooled, at, Math.min(length - at, LONGEST_READ), offset + at));
    if (got === 0) throw new LzindexError('SOURCE_CHANGED', 'the file was cut short while it was open');
    at += got;
  }
  return new Uint8Array(pooled.buffer, pooled.byteOffset, length);
}

/** Reads a file that another source holds open. Closing it leaves the file open. */
export function borrowedSource(descriptor: number, label: string): FileSource {
  const sizeNow = (): number => attempt(label, () => fstatSync(descriptor).size);
  let size = sizeNow();
  return {
    [DESCRIPTOR]: descriptor,
    remote: false,
    // An add may commit between the opening of the file and the reading of its header.
    get size() {
      return size;
    },
    read(offset, length) {
      const bytes = readAt(descriptor, label, offset, length);
      if (offset === 0) size = sizeNow();
      return bytes;
    },
  };
}

function fileSource(label: string, path = absolute(label)): ByteSource {
  const descriptor = attempt(label, () => openSync(path, 'r'));
  const stats = fstatSync(descriptor, { bigint: true });
  if (!stats.isFile()) {
    closeSync(descriptor);
    const kind = stats.isDirectory() ? 'a folder' : 'a pipe or a device';
    throw new LzindexError('NOT_AN_ARCHIVE', `it is ${kind}, and an archive is read from a file`);
  }
  return Object.assign(borrowedSource(descriptor, label), {
    // An add leaves the committed bytes as they are, so only another file is another version.
    version: `${stats.dev} ${stats.ino}`,
    reopen: () => fileSource(label, path),
    close: () => closeSync(descriptor),
  });
}

/** Outlasts a change of the working folder. `resolve` would cancel `link/..`, which only Windows itself does. */
function absolute(path: string): string {
  if (path === '' || isAbsolute(path)) return path;
  return sep === '/' ? `${attempt(path, () => process.cwd())}/${path}` : resolve(path);
}

export function isArchiveFile(path: string): boolean {
  const source = fileSource(path);
  try {
    return hasMagic(source.read(0, Math.min(HEADER_BYTES, source.size)) as Uint8Array);
  } finally {
    source.close?.();
  }
}

export function isUrl(text: string): boolean {
  return /^https?:\/\//i.test(text);
}

export async function openInNode(source: ArchiveSource, options?: OpenOptions): Promise<SearchableArchive> {
  useNativeChecksum();
  return Object.assign(await openPathOrSource(source, options), { host: new SearchThreads() });
}

async function openPathOrSource(source: ArchiveSource, options?: OpenOptions): Promise<SearchableArchive> {
  if (typeof source !== 'string' && !(source instanceof URL)) return openFrom(source, options);
  const label = String(source);
  try {
    if (label === '-')
      throw new LzindexError('NOT_AN_ARCHIVE', 'an archive is read from a file or a URL, not from a pipe');
    if (label.startsWith('file://')) return await openFrom(fileSource(fileURLToPath(label)), options);
    return await openFrom(source instanceof URL || isUrl(label) ? source : fileSource(label), options);
  } catch (error) {
    throw aboutArchive(label, error);
  }
}

/** Opens an archive for the length of `use`, and names it in failures. The signal ends the reads of `use` too. */
export async function withArchive<Result>(
  source: string,
  options: OpenOptions,
  use: (archive: SearchableArchive) => Promise<Result>,
): Promise<Result> {
  const archive = await openInNode(source, options);
  const stopListening = onAbort(options.signal, () => void archive.close().catch(() => {}));
  try {
    checkNotAborted(options.signal);
    return await use(archive);
  } catch (error) {
    checkNotAborted(options.signal);
    throw aboutArchive(source, error);
  } finally {
    stopListening();
    await archive.close();
  }
}

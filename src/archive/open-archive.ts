/** Opens an archive from any source that needs nothing of Node. */
import { MIB } from '../base/bytes';
import { checkArgument, checkInteger, checkSignal } from '../base/errors';
import type { OptionKeys } from '../base/options';
import { ContainerReader } from './container/container-reader';
import { Contents } from './contents';
import { SearchableArchive } from './searchable-archive';
import { type ByteSource, blobSource, memorySource } from './sources/byte-source';
import type { HttpOptions } from './sources/http-source';

export type ArchiveSource = Uint8Array | ArrayBuffer | Blob | URL | string | ByteSource;

export interface OpenOptions extends HttpOptions {
  /** The bytes of plain text to keep in the block cache. Default 16 MiB; 0 turns it off. */
  cacheSize?: number;
  /** The bytes that opened shards, indexes and references may hold together. Default 1 GiB. */
  memory?: number;
}

export const OPEN_OPTIONS: OptionKeys<OpenOptions> = { fetch: true, signal: true, cacheSize: true, memory: true };

async function toByteSource(source: ArchiveSource, options: OpenOptions): Promise<ByteSource> {
  if (ArrayBuffer.isView(source))
    return memorySource(new Uint8Array(source.buffer, source.byteOffset, source.byteLength));
  if (source instanceof ArrayBuffer) return memorySource(new Uint8Array(source));
  if (typeof source === 'string' || source instanceof URL) {
    return (await import('./sources/http-source')).httpSource(String(source), options);
  }
  if (typeof (source as ByteSource)?.read === 'function') {
    checkInteger(source.size, "the source's size", 0);
    return source as ByteSource;
  }
  checkArgument(
    source instanceof Blob,
    'an archive is opened from bytes, a Blob, a URL, a ByteSource or in Node a path',
  );
  return blobSource(source);
}

/** A source that cannot be opened as an archive is closed. */
export async function openFrom(source: ArchiveSource, options: OpenOptions = {}): Promise<SearchableArchive> {
  const { cacheSize = 16 * MIB, memory = 1024 * MIB } = options;
  const bytes = await toByteSource(source, options);
  try {
    checkInteger(cacheSize, 'cacheSize', 0);
    checkInteger(memory, 'memory', 0);
    checkSignal(options.signal);
    const container = await ContainerReader.open(bytes, { signal: options.signal });
    return new SearchableArchive(new Contents(container, { cacheSize, memory }));
  } catch (error) {
    await bytes.close?.();
    throw error;
  }
}

/** Where an archive's bytes come from. */
import { LzindexError } from '../../base/errors';

/** Anything that can give ranges of an archive: a file, an object store, a cache. */
export interface ByteSource {
  readonly size: number;
  /** Differs between a source and its reopened one if the archive was replaced, as an ETag does. */
  readonly version?: string;
  /**
   * Whether a read takes a round trip, so that a search gains by asking for more at once, some of it on a guess.
   * Without it, that is judged by the time that reads take.
   */
  readonly remote?: boolean;
  /**
   * Exactly `length` bytes, which the source does not change afterwards. The signal fires when no call waits for them
   * any longer. A source that says it is not `remote` gets none.
   */
  read(offset: number, length: number, signal?: AbortSignal): Promise<Uint8Array> | Uint8Array;
  /** A new source of the archive as it is now, for `refresh`. This one stays as it is, and each is closed apart. */
  reopen?(signal?: AbortSignal): Promise<ByteSource> | ByteSource;
  /** Called when the archive is closed. */
  close?(): Promise<void> | void;
}

export function memorySource(bytes: Uint8Array): ByteSource {
  return { size: bytes.length, remote: false, read: (offset, length) => bytes.subarray(offset, offset + length) };
}

export function blobSource(blob: Blob): ByteSource {
  return {
    size: blob.size,
    read: async (offset, length) => new Uint8Array(await blob.slice(offset, offset + length).arrayBuffer()),
  };
}

/** Reads a range, and gives every failure of the source a type. */
export async function readExactly(
  source: ByteSource,
  offset: number,
  length: number,
  signal?: AbortSignal,
): Promise<Uint8Array> {
  let bytes: Uint8Array;
  try {
    bytes = await source.read(offset, length, signal);
  } catch (cause) {
    if (cause instanceof LzindexError) throw cause;
    throw new LzindexError('IO', `cannot read at byte ${offset}: ${(cause as Error)?.message}`, { cause });
  }
  if (bytes?.length !== length) {
    throw new LzindexError('IO', `asked for ${length} bytes at byte ${offset} and got ${bytes?.length}`);
  }
  return bytes.constructor === Uint8Array ? bytes : new Uint8Array(bytes.buffer, bytes.byteOffset, length);
}

/** A path or URL as messages may show it. A URL loses its user, password, query and fragment, which may be secrets. */
export function shownSource(source: string | URL): string {
  const text = String(source);
  if (!/^[a-z][a-z\d+.-]+:\/\//i.test(text)) return text;
  try {
    const { protocol, host, pathname } = new URL(text);
    return `${protocol}//${host}${pathname}`;
  } catch {
    // Most likely a password with a character that needs escaping, so it may hold anything.
    return text.replace(/\/\/.*@/s, '//').replace(/[?#].*/s, '');
  }
}

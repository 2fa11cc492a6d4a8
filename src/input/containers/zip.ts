/** The members of a zip file, by zip.js, in the order of its central directory. */
import { type FileEntry, Reader, WARNING_PREPENDED_DATA, ZipReader } from '@zip.js/zip.js';
import { grouped } from '../../base/figures';
import { crc32 } from '../../coding/checksum';
import { type Decoding, decoderOf } from '../compression/decompress';
import { faultOf, StreamFault, TooLarge, Unreadable, WRONG_CHECKSUM, WRONG_LENGTH } from '../streams/framing';
import { firstInvalid } from '../text/utf8';
import type { Member, Seekable } from '../types';

const FILE_TYPE = 0o170000;
const SYMBOLIC_LINK = 0o120000;

/** The methods of compression, by their number. */
const METHODS: Readonly<Record<number, string>> = {
  1: 'Shrink',
  6: 'Implode',
  12: 'bzip2',
  14: 'LZMA',
  93: 'zstd',
  95: 'xz',
  96: 'JPEG',
  97: 'WavPack',
  98: 'PPMd',
};
/** zip.js undoes these itself: none, Deflate and Deflate64. Ours are not registered with it, as that is global. */
const LIBRARY_METHODS = [0, 8, 9];

class SeekableReader extends Reader<Seekable> {
  constructor(private readonly seekable: Seekable) {
    super(seekable);
    this.size = seekable.size;
  }

  override readUint8Array(offset: number, length: number): Promise<Uint8Array> {
    const start = Math.max(0, Math.min(offset, this.size));
    return this.seekable.read(start, Math.max(0, Math.min(length, this.size - start)));
  }
}

/** With `passThrough`, the bytes are still compressed. */
async function* dataOf(entry: FileEntry, passThrough: boolean): AsyncIterable<Uint8Array> {
  let controller: TransformStreamDefaultController | undefined;
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
    start: (given) => void (controller = given),
  });
  const reader = readable.getReader();
  const writing = entry.getData(writable, { preventClose: true, passThrough }).then(
    () => controller?.terminate(),
    (error) => controller?.error(error),
  );
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await Promise.allSettled([reader.cancel(), writing]);
  }
}

/** Stops as soon as there is more than the directory states, since only that much was counted against a bomb. */
async function* checked(chunks: AsyncIterable<Uint8Array>, entry: FileEntry): AsyncIterable<Uint8Array> {
  let length = 0;
  let checksum = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    if (length > entry.uncompressedSize) break;
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (length !== entry.uncompressedSize) throw new Error(WRONG_LENGTH);
  if (checksum !== entry.crc32) throw new Error(WRONG_CHECKSUM);
}

async function decoded(entry: FileEntry, { reading, xz }: Decoding): Promise<AsyncIterable<Uint8Array>> {
  const { compressionMethod: number, uncompressedSize } = entry;
  if (entry.encrypted) throw new Unreadable('it is encrypted');
  if (LIBRARY_METHODS.includes(number)) return dataOf(entry, false);
  const method = METHODS[number];
  const packed = dataOf(entry, true);
  const check = (chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> => checked(chunks, entry);
  if (method === 'bzip2' || method === 'zstd') return check((await decoderOf(method, reading))(packed));
  if (method === 'LZMA') return check((await import('../compression/unlzma')).unlzma(packed, uncompressedSize));
  if (method === 'xz') return (await import('../compression/unxz')).unxz(packed, xz, reading, check);
  throw new Unreadable(`it is compressed by ${method ? `${method} (method ${number})` : `method ${number}`}`);
}

async function* chunksOf(entry: FileEntry, decoding: Decoding): AsyncIterable<Uint8Array> {
  const what = `the zip entry at byte ${grouped(entry.offset)}`;
  try {
    yield* await decoded(entry, decoding);
  } catch (cause) {
    if (!(cause instanceof Unreadable)) throw faultOf(what, cause);
    const problem = `${what} cannot be read, as ${cause.message}; unpack the file with 7z x, and give lzindex the folder`;
    throw new StreamFault(cause instanceof TooLarge ? 'LIMIT' : 'BAD_INPUT', problem);
  }
}

/** The sizes that the directory states are counted first, so that a bomb is refused before any of it is decoded. */
export async function* zipMembers(seekable: Seekable, decoding: Decoding): AsyncIterable<Member> {
  const zip = new ZipReader(new SeekableReader(seekable), {
    useWebWorkers: false,
    checkSignature: true,
    extractAppendedData: true,
    // Every path is made safe where members get their names.
    filenameValidation: 'tolerant',
    // Many programs write UTF-8 and do not say so. Other bytes are CP437, the library's default.
    decodeText: (bytes) => (firstInvalid(bytes) < 0 ? new TextDecoder().decode(bytes) : undefined),
  });
  try {
    const files: FileEntry[] = [];
    for await (const entry of zip.getEntriesGenerator()) {
      if (entry.directory) continue;
      decoding.expansion.add(entry.uncompressedSize);
      files.push(entry);
    }
    // Only the last directory is read. In a cut file, that may be the one of a zip file that is stored in it.
    if (zip.warnings?.some(({ reason }) => reason === WARNING_PREPENDED_DATA) || zip.appendedData?.some(Boolean)) {
      throw new Error('other bytes lie before or after it: is the file cut short, or several joined?');
    }
    for (const entry of files) {
      const path = entry.filename.replaceAll('\\', '/');
      if (((entry.externalFileAttributes >>> 16) & FILE_TYPE) === SYMBOLIC_LINK)
        yield { path, kind: 'a symbolic link' };
      else if (!path.endsWith('/')) yield { path, chunks: chunksOf(entry, decoding) };
    }
  } catch (cause) {
    throw faultOf(`the directory at the end of the zip file (${grouped(seekable.size)} bytes)`, cause);
  }
}

/** Recognises compressed input by its first bytes, and loads a decoder only when one is needed. */
import { KIB } from '../base/bytes';
import { LzindexError } from '../base/errors';
import { holdsAt } from './ascii';
import { ByteBuffer } from './byte-buffer';
import type { ChunkCursor } from './chunk-cursor';
import type { Gunzip } from './types';

export type Compression = 'gzip' | 'zstd' | 'xz' | 'bzip2';

export const GZIP_MAGIC = [0x1f, 0x8b, 8];
export const ZSTD_MAGIC = [0x28, 0xb5, 0x2f, 0xfd];
const XZ_MAGIC = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0];
const BZIP2_MAGIC = [0x42, 0x5a, 0x68];
/** After the magic and a level: the start of a block, or the end of the stream. */
const BZIP2_BLOCK = [0x31, 0x41, 0x59, 0x26, 0x53, 0x59];
const BZIP2_END = [0x17, 0x72, 0x45, 0x38, 0x50, 0x90];

/** A BGZF block is a gzip member whose extra field, at this offset, is followed by the block's size less one. */
const BGZF_FIELD = [6, 0, 0x42, 0x43, 2, 0];
const BGZF_FIELD_OFFSET = 10;
const BGZF_SIZE_OFFSET = 16;
const LARGEST_BGZF_BLOCK = 64 * KIB;

export const CUT_SHORT = 'it is cut short';
export const TRAILING_BYTES = 'other bytes follow its end';

/** A decoder's complaint. It lacks the file and the line, which whoever reads the text knows. */
export class DecompressionError extends LzindexError {}

export function isSkippableFrame(bytes: Uint8Array, at: number): boolean {
  return bytes[at] >> 4 === 5 && holdsAt(bytes, at + 1, [0x2a, 0x4d, 0x18]);
}

export function detectCompression(head: Uint8Array): Compression | undefined {
  if (holdsAt(head, 0, GZIP_MAGIC)) return 'gzip';
  if (holdsAt(head, 0, ZSTD_MAGIC) || isSkippableFrame(head, 0)) return 'zstd';
  if (holdsAt(head, 0, XZ_MAGIC)) return 'xz';
  if (holdsAt(head, 0, BZIP2_MAGIC) && (holdsAt(head, 4, BZIP2_BLOCK) || holdsAt(head, 4, BZIP2_END))) return 'bzip2';
  return undefined;
}

/** How to have another program decompress a file. */
export function pipeAdvice(command: string, label: string): string {
  const path = /^[\w./+,:@-]+$/.test(label) ? label : `'${label.replaceAll("'", "'\\''")}'`;
  return `pipe it in: ${command} ${label === 'stdin' ? 'FILE' : path} | lzindex build - -o OUT.lzi`;
}

/** Throws a DecompressionError on any damage. */
export async function* decompress(
  compression: 'gzip' | 'zstd',
  input: ChunkCursor,
  label: string,
  gunzip?: Gunzip,
): AsyncIterable<Uint8Array> {
  const decode =
    compression === 'zstd' ? (await import('./unzstd')).unzstd : (gunzip ?? (await import('./inflate')).gunzip);
  const watched = isBgzfBlock(input.bytes, input.at) ? checkBgzfEnd(input.rest(), label) : input.rest();
  try {
    yield* decode(watched);
  } catch (cause) {
    if (cause instanceof LzindexError && cause.code === 'LIMIT') {
      throw new DecompressionError('LIMIT', `${cause.message}; ${pipeAdvice('zstd -dc --long=31', label)}`);
    }
    if (cause instanceof LzindexError || input.threw(cause)) throw cause;
    const problem = cause instanceof Error ? cause.message : String(cause);
    throw new DecompressionError('BAD_INPUT', `the ${compression} stream cannot be read: ${problem}`, { cause });
  }
}

function isBgzfBlock(bytes: Uint8Array, at: number): boolean {
  return holdsAt(bytes, at, GZIP_MAGIC) && holdsAt(bytes, at + BGZF_FIELD_OFFSET, BGZF_FIELD);
}

/** BGZF that is cut between two blocks is still valid gzip. Only the lack of an empty last block shows the loss. */
async function* checkBgzfEnd(chunks: AsyncIterable<Uint8Array>, label: string): AsyncIterable<Uint8Array> {
  const tail = new ByteBuffer();
  for await (const chunk of chunks) {
    if (tail.length > 2 * LARGEST_BGZF_BLOCK) {
      tail.bytes.copyWithin(0, tail.length - LARGEST_BGZF_BLOCK, tail.length);
      tail.length = LARGEST_BGZF_BLOCK;
    }
    tail.append(chunk, Math.max(0, chunk.length - LARGEST_BGZF_BLOCK));
    yield chunk;
  }
  const bytes = tail.view();
  if (holdsAt(bytes, bytes.length - 4, [0, 0, 0, 0])) return;
  for (let at = bytes.length - BGZF_SIZE_OFFSET - 2; at >= 0; at--) {
    const size = bytes[at + BGZF_SIZE_OFFSET] + 256 * bytes[at + BGZF_SIZE_OFFSET + 1] + 1;
    if (at + size !== bytes.length || !isBgzfBlock(bytes, at)) continue;
    throw new Error(
      `${CUT_SHORT}, as it lacks the end marker of BGZF; if it is whole, ${pipeAdvice('gzip -dc', label)}`,
    );
  }
}

/** Loads a decoder only when one is needed, and words its complaints. */
import { holdsAt, KIB } from '../../base/bytes';
import { isDamage } from '../../base/errors';
import { grouped } from '../../base/figures';
import { ByteWriter } from '../../coding/byte-stream';
import type { ChunkCursor } from '../streams/chunk-cursor';
import type { Expansion } from '../streams/expansion';
import { CUT_SHORT, faultOf, StreamFault, TooLarge, Unreadable } from '../streams/framing';
import type { Decoder, Runtime } from '../types';
import { type Compression, GZIP_MAGIC } from './magic';
import type { XzTurn } from './unxz';

/** A BGZF block is a gzip member whose extra field, at this offset, is followed by the block's size less one. */
const BGZF_FIELD = [6, 0, 0x42, 0x43, 2, 0];
const BGZF_FIELD_OFFSET = 10;
const BGZF_SIZE_OFFSET = 16;
const LARGEST_BGZF_BLOCK = 64 * KIB;

/** What the decoders of one file, and of all that lies within it, share. */
export interface Decoding {
  reading: Runtime;
  expansion: Expansion;
  xz: XzTurn;
}

/** How to have another program decompress a file. */
function pipeAdvice(command: string, label: string): string {
  const path = /^[\w./+,:@-]+$/.test(label) ? label : `'${label.replaceAll("'", "'\\''")}'`;
  return `pipe it in: ${command} ${label === 'stdin' ? 'FILE' : path} | lzindex build - -o OUT.lzi`;
}

/** `.Z` is one of our own codecs, whose errors speak of an archive. */
async function* uncompress(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  const [{ readDotZ }, { ChunkReader }] = await Promise.all([
    import('../../codecs/dot-z'),
    import('../../codecs/chunk-reader'),
  ]);
  const reader = new ChunkReader(chunks);
  try {
    yield* readDotZ(reader);
  } catch (error) {
    throw isDamage(error) || (error as { code?: string }).code === 'UNSUPPORTED'
      ? new Error((error as Error).message)
      : error;
  } finally {
    await reader.close();
  }
}

export async function decoderOf(compression: Exclude<Compression, 'xz'>, runtime: Runtime): Promise<Decoder> {
  if (compression === 'gzip') return runtime.gunzip ?? (await import('./inflate')).inflate;
  if (compression === 'zstd') return (await import('./unzstd')).unzstd;
  if (compression === 'bzip2') return (await import('./bunzip2')).bunzip2;
  if (compression === 'lz4') return (await import('./unlz4')).unlz4;
  return compression === '.Z' ? uncompress : (runtime.unbrotli ?? (await import('./unbrotli')).unbrotli);
}

/** Throws a StreamFault on any damage. */
export async function* decompress(
  compression: Compression,
  input: ChunkCursor,
  label: string,
  decoding: Decoding,
): AsyncIterable<Uint8Array> {
  const { reading, expansion, xz } = decoding;
  const chunks = isBgzfBlock(input.bytes, input.at) ? checkBgzfEnd(input.rest(), label) : input.rest();
  const output =
    compression === 'xz'
      ? (await import('./unxz')).unxz(chunks, xz, reading, (decoded) => expansion.countOutput(decoded))
      : expansion.countOutput((await decoderOf(compression, reading))(chunks));
  let length = 0;
  try {
    for await (const bytes of output) {
      length += bytes.length;
      yield bytes;
    }
  } catch (cause) {
    if (input.threw(cause)) throw cause;
    if (!(cause instanceof Unreadable))
      throw faultOf(`after ${grouped(length)} bytes, the ${compression} stream`, cause);
    const advice = pipeAdvice(compression === 'zstd' ? 'zstd -dc --long=31' : `${compression} -dc`, label);
    const problem = `the ${compression} stream cannot be read, as ${cause.message}; ${advice}`;
    throw new StreamFault(cause instanceof TooLarge ? 'LIMIT' : 'BAD_INPUT', problem);
  }
}

function isBgzfBlock(bytes: Uint8Array, at: number): boolean {
  return holdsAt(bytes, at, GZIP_MAGIC) && holdsAt(bytes, at + BGZF_FIELD_OFFSET, BGZF_FIELD);
}

/** BGZF that is cut between two blocks is still valid gzip. Only the lack of an empty last block shows the loss. */
async function* checkBgzfEnd(chunks: AsyncIterable<Uint8Array>, label: string): AsyncIterable<Uint8Array> {
  const tail = new ByteWriter();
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

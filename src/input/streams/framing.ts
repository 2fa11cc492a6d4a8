/** Reads the headers and trailers of compressed streams and containers. */
import { LzindexError } from '../../base/errors';
import type { ChunkCursor } from './chunk-cursor';

export const CUT_SHORT = 'it is cut short';
export const DAMAGED = 'it is damaged';
export const TRAILING_BYTES = 'other bytes follow its end';
export const WRONG_CHECKSUM = 'its checksum is wrong';
export const WRONG_LENGTH = 'its length is wrong';

const ZLIB_MESSAGES: Readonly<Record<string, string>> = {
  'unexpected end of file': CUT_SHORT,
  'incorrect header check': TRAILING_BYTES,
  'incorrect data check': WRONG_CHECKSUM,
  'incorrect length check': WRONG_LENGTH,
};

/** A stream is cut or damaged. The message lacks the file and the line, which whoever reads the text knows. */
export class StreamFault extends LzindexError {
  /** Set once a warning has told of it, as it passes through every container that holds the stream. */
  reported = false;
}

export function inPlainWords(zlibMessage: string): string {
  return ZLIB_MESSAGES[zlibMessage] ?? zlibMessage;
}

/** What a decoder or another library threw, as a fault of `what`. Our own errors come from its source, and stay. */
export function faultOf(what: string, cause: unknown): unknown {
  if (cause instanceof LzindexError) return cause;
  const problem = cause instanceof Error ? cause.message : String(cause);
  return new StreamFault('BAD_INPUT', `${what} cannot be read: ${problem}`, { cause });
}

export function isZeros(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte === 0);
}

export function littleEndian(bytes: Uint8Array): number {
  return bytes.reduceRight((value, byte) => value * 256 + byte, 0);
}

/** Valid until the next read. */
export async function readBytes(input: ChunkCursor, length: number): Promise<Uint8Array> {
  if (!(await input.fill(length))) throw new Error(CUT_SHORT);
  return input.take(length);
}

/** A little-endian number. */
export async function readNumber(input: ChunkCursor, length: number): Promise<number> {
  return littleEndian(await readBytes(input, length));
}

export async function skipBytes(input: ChunkCursor, length: number): Promise<void> {
  for (let left = length; left > 0; left -= input.take(left).length) {
    if (!(await input.fill(1))) throw new Error(CUT_SHORT);
  }
}

/** After the end of a stream: whether another follows. Tapes and block devices pad a file with zero bytes. */
export async function hasMoreStreams(input: ChunkCursor): Promise<boolean> {
  if (!(await input.fill(1))) return false;
  if (input.bytes[input.at] !== 0) return true;
  for await (const chunk of input.rest()) if (!isZeros(chunk)) throw new Error(TRAILING_BYTES);
  return false;
}

/** A decoder's complaint of a sound stream that only another program can read. */
export class Unreadable extends Error {}

/** The same, where the cause is one of our limits. */
export class TooLarge extends Unreadable {}

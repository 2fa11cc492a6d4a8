/** Finds the payload in a recorded HTTP response. Crawlers often undo a coding and keep its header, so the bytes decide. */
import { fromUtf8, KIB, LINE_FEED } from '../../base/bytes';
import { decoderOf } from '../compression/decompress';
import { detectCompression } from '../compression/magic';
import { CARRIAGE_RETURN } from '../text/ascii';
import type { Chunks, Runtime } from '../types';

export type Range = [start: number, end: number];

export interface Headers {
  /** By name in lower case. The values of a repeated one are joined by commas. */
  fields: Map<string, string>;
  /** With the first line, and the blank one at the end. */
  length: number;
}

export const MOST_HEADER_BYTES = 256 * KIB;
const LONGEST_SIZE_LINE = 256;

/** For HTTP and WARC alike. Undefined if there is no blank line. */
export function parseHeaders(bytes: Uint8Array): Headers | undefined {
  const head = bytes.subarray(0, MOST_HEADER_BYTES);
  let length = 0;
  for (let blank = false; !blank; ) {
    const end = head.indexOf(LINE_FEED, length);
    if (end < 0) return undefined;
    blank = end === length || (end === length + 1 && head[length] === CARRIAGE_RETURN);
    length = end + 1;
  }
  const fields = new Map<string, string>();
  for (const line of fromUtf8(head.subarray(0, length))
    .replace(/\n[ \t]+/g, ' ')
    .split('\n')
    .slice(1)) {
    const colon = line.indexOf(':');
    if (colon < 0) continue;
    const name = line.slice(0, colon).trim().toLowerCase();
    const value = line
      .slice(colon + 1)
      .replaceAll('\r', '')
      .trim();
    fields.set(name, fields.has(name) && name.endsWith('-encoding') ? `${fields.get(name)},${value}` : value);
  }
  return { fields, length };
}

/** In the order in which they were applied. */
export function codingsOf({ fields }: Headers): string[] {
  const all = `${fields.get('content-encoding') ?? ''},${fields.get('transfer-encoding') ?? ''}`.toLowerCase();
  return all.split(/[,\s]+/).filter((coding) => coding !== '' && coding !== 'identity');
}

/** The data of a chunked body, which may be cut short, or undefined if it is not chunked after all. */
export function chunkRanges(body: Uint8Array, truncated: boolean): Range[] | undefined {
  const ranges: Range[] = [];
  for (let at = 0; ; ) {
    const lineEnd = at + body.subarray(at, at + LONGEST_SIZE_LINE).indexOf(LINE_FEED);
    const digits = lineEnd >= at && /^([0-9a-f]{1,12})[ \t]*(;.*)?\r?$/i.exec(fromUtf8(body.subarray(at, lineEnd)));
    // What follows whole chunks and is no size is a cut one, or else data that must not be hidden.
    if (!digits) {
      if (ranges.length === 0) return undefined;
      return lineEnd < at && body.length - at < 12 ? ranges : [...ranges, [at, body.length]];
    }
    const start = lineEnd + 1;
    const end = start + Number.parseInt(digits[1], 16);
    if (end === start)
      return ranges.length > 0 || /^(\s*|(.+:.*\r?\n)+\s*)$/.test(fromUtf8(body.subarray(start, start + 1024)))
        ? ranges
        : undefined;
    if (end >= body.length) {
      const plausible = ranges.length > 0 || truncated || body[lineEnd - 1] === CARRIAGE_RETURN;
      if (plausible && start < body.length) ranges.push([start, body.length]);
      return ranges.length > 0 ? ranges : undefined;
    }
    const next = end + (body[end] === CARRIAGE_RETURN ? 1 : 0);
    if (next < body.length && body[next] !== LINE_FEED)
      return ranges.length === 0 ? undefined : [...ranges, [start, body.length]];
    ranges.push([start, end]);
    at = next + 1;
  }
}

async function* asStream(chunks: Chunks): AsyncIterable<Uint8Array> {
  yield* chunks;
}

/**
 * Undoes these codings, or gives undefined if the bytes show that they are plain. gzip is always read by the portable
 * decoder, so that a damaged payload gives the same text everywhere.
 */
export async function decodePayload(
  bytes: Uint8Array,
  codings: readonly string[],
  runtime: Runtime,
): Promise<Chunks | undefined> {
  let chunks: Chunks | undefined;
  for (const coding of [...codings].reverse()) {
    const shown = chunks ? undefined : detectCompression(bytes, '');
    const source: AsyncIterable<Uint8Array> = asStream(chunks ?? [bytes]);
    const isGzip = coding === 'gzip' || coding === 'x-gzip';
    if (isGzip || coding === 'deflate') {
      if (isGzip && !chunks && shown !== 'gzip') return undefined;
      const isZlib = chunks !== undefined || ((bytes[0] & 15) === 8 && (256 * bytes[0] + bytes[1]) % 31 === 0);
      chunks = (await import('../compression/inflate')).inflate(
        source,
        isGzip || shown === 'gzip' ? 'gzip' : isZlib ? 'zlib' : 'none',
      );
    } else if (coding === 'br' || (coding === 'zstd' && (chunks || shown === 'zstd'))) {
      chunks = (await decoderOf(coding === 'br' ? 'brotli' : 'zstd', runtime))(source);
    }
  }
  return chunks;
}

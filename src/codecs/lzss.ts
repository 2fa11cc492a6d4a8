/** LZSS as tokens, and as a block of three Huffman-coded streams. The parser is in the `lzss` kernel. */

import { type Bytes, type Text, toBytes } from '../base/bytes';
import { checkData, checkInteger } from '../base/errors';
import { checkOptions } from '../base/options';
import { ByteReader, ByteWriter } from '../coding/byte-stream';
import { huffmanDecode, huffmanEncode } from '../coding/huffman';
import { checkList, checkValueCount, DECODE_OPTIONS, type DecodeOptions, maxLengthOf } from '../coding/symbols';
import { withScratch } from '../wasm/heap';
import type { EncodeBlock } from './frame';
import { lzssKernel } from './lzss-kernel/compiled';
import { COPY, LONGEST_COPY, SHORTEST_COPY } from './lzss-kernel/layout';

const LARGEST_WINDOW = 2 ** 16;
const MOST_HASH_BITS = 16;

export interface LzssOptions {
  /** How far back a copy may start, from 1 to 65,536 (the default). */
  window?: number;
  /** Pass over a copy when the next byte starts a longer one. Default true. */
  lazy?: boolean;
}

export const LZSS_OPTIONS = { window: true, lazy: true } as const;

/** A byte, or a copy of 3 to 258 bytes that may overlap its source. */
export type LzssToken = number | { distance: number; length: number };

/** Tokens as the kernel has them. Each distance is stored less 1. */
interface Streams {
  symbols: Uint16Array;
  distances: Uint16Array;
}

function parser({ window = LARGEST_WINDOW, lazy = true }: LzssOptions): (text: Uint8Array) => Streams {
  checkInteger(window, 'window', 1, LARGEST_WINDOW);
  return (text) =>
    withScratch((heap) => {
      const kernel = heap.use(lzssKernel);
      const hashBits = Math.min(MOST_HASH_BITS, 33 - Math.clz32(text.length));
      const [heads, links, copyCount] = [heap.alloc(4 << hashBits), heap.reserve(4 * LARGEST_WINDOW), heap.reserve(4)];
      const symbols = heap.reserve(2 * text.length);
      const distances = heap.reserve(text.length);
      const count = kernel.parse(
        heap.put(text),
        text.length,
        window,
        lazy,
        heads,
        hashBits,
        links,
        symbols,
        distances,
        copyCount,
      );
      const [copies] = heap.u32(copyCount, 1);
      return { symbols: heap.u16(symbols, count).slice(), distances: heap.u16(distances, copies).slice() };
    });
}

function expand({ symbols, distances }: Streams, length: number): Bytes {
  return withScratch((heap) => {
    const text = heap.reserve(length);
    const whole = heap
      .use(lzssKernel)
      .expand(heap.put(symbols), symbols.length, heap.put(distances), distances.length, text, length);
    checkData(whole !== 0, 'a copy lies outside the text');
    return heap.u8(text, length).slice();
  });
}

/** The text as bytes and copies, found through hash chains over 3-byte strings. */
export function lzssEncode(text: Text, options: LzssOptions = {}): LzssToken[] {
  checkOptions('lzssEncode', options, LZSS_OPTIONS);
  const bytes = toBytes(text);
  checkValueCount(bytes.length);
  const { symbols, distances } = parser(options)(bytes);
  let copies = 0;
  return Array.from(symbols, (symbol) =>
    symbol < 256 ? symbol : { distance: distances[copies++] + 1, length: symbol - COPY },
  );
}

/** The text that the tokens stand for. */
export function lzssDecode(tokens: readonly LzssToken[], options: DecodeOptions = {}): Bytes {
  checkOptions('lzssDecode', options, DECODE_OPTIONS);
  checkList(tokens, 'the tokens');
  const symbols = new Uint16Array(tokens.length);
  const distances = new Uint16Array(tokens.length);
  let copies = 0;
  let length = 0;
  for (let i = 0; i < tokens.length; i++) {
    const token = tokens[i];
    if (typeof token === 'object' && token) {
      checkInteger(token.distance, 'a distance', 1, LARGEST_WINDOW);
      checkInteger(token.length, 'a length', SHORTEST_COPY, LONGEST_COPY);
      symbols[i] = COPY + token.length;
      distances[copies++] = token.distance - 1;
      length += token.length;
    } else {
      checkInteger(token, 'a byte', 0, 255);
      symbols[i] = token;
      length++;
    }
  }
  checkData(length <= maxLengthOf(options), 'the text is too long');
  return expand({ symbols, distances: distances.subarray(0, copies) }, length);
}

export function lzssBlockEncoder(options: LzssOptions): EncodeBlock {
  const parse = parser(options);
  return (text) => {
    const { symbols, distances } = parse(text);
    const highBytes = distances.map((distance) => distance >> 8);
    const lowBytes = new Uint8Array(distances);
    const streams = [symbols, highBytes, lowBytes];
    return streams.reduce((writer, stream) => writer.block(huffmanEncode(stream)), new ByteWriter()).view();
  };
}

export function decodeLzssBlock(coded: Uint8Array, length: number): Uint8Array {
  const reader = new ByteReader(coded);
  const next = (): Uint16Array => huffmanDecode(reader.block(), { maxLength: length });
  const [symbols, highBytes, lowBytes] = [next(), next(), next()];
  reader.expectEnd();
  checkData(highBytes.length === lowBytes.length, 'the halves of the distances do not pair up');
  return expand({ symbols, distances: highBytes.map((high, i) => (high << 8) | lowBytes[i]) }, length);
}

/** Canonical Huffman coding of a list of symbols: their count, the code lengths, then the codes. */

import { type Bytes, toBytes } from '../base/bytes';
import { checkArgument, checkData, checkInteger } from '../base/errors';
import { checkOptions } from '../base/options';
import { withScratch } from '../wasm/heap';
import { ByteReader, ByteWriter } from './byte-stream';
import { entropyKernel } from './entropy-kernel/compiled';
import {
  canonicalCodes,
  codeLengths,
  decodingTable,
  encodingTable,
  LONGEST_CODE,
  readCodeLengths,
  writeCodeLengths,
} from './prefix-code';
import { checkEach, checkList, DECODE_OPTIONS, type DecodeOptions, maxLengthOf, toSymbols } from './symbols';

const SYMBOLS = 2 ** 16;
/** Codes this short keep the decoder's table in the nearest cache, and cost little on a small alphabet. */
const QUICK_CODE = 12;
const SMALL_ALPHABET = 512;

export interface HuffmanCode {
  /** The bits in each symbol's code; 0 if its count is 0. */
  lengths: Uint8Array;
  /** Each symbol's code, to be read from its highest bit. */
  codes: Uint32Array;
}

/** The canonical code that gives the shortest message, among those with no code over `longest` (1 to 16) bits. */
export function huffmanCode(counts: ArrayLike<number>, options: { longest?: number } = {}): HuffmanCode {
  checkOptions('huffmanCode', options, { longest: true });
  const { longest = LONGEST_CODE } = options;
  checkList(counts, 'the counts');
  checkEach(counts, 'a count', 0, Number.MAX_SAFE_INTEGER);
  checkInteger(longest, 'longest', 1, LONGEST_CODE);
  const used = Array.from(counts).filter((count) => count > 0).length;
  checkArgument(used <= 2 ** longest, `${used} symbols do not fit in codes of ${longest} bits`);
  const lengths = codeLengths(counts, longest);
  return { lengths, codes: canonicalCodes(lengths) };
}

/** Codes whole numbers from 0 to 65,535, such as bytes. The result carries its own code. */
export function huffmanEncode(symbols: ArrayLike<number>): Bytes {
  const list = toSymbols(symbols);
  return withScratch((heap) => {
    const kernel = heap.use(entropyKernel);
    const input = heap.put(list);
    const counts = heap.alloc(4 * SYMBOLS);
    const alphabet = kernel.countSymbols(input, list.length, counts) + 1;
    const lengths = codeLengths(heap.u32(counts, alphabet), alphabet <= SMALL_ALPHABET ? QUICK_CODE : LONGEST_CODE);
    const output = heap.reserve(2 * list.length);
    const written = kernel.encodeHuffman(input, list.length, heap.put(encodingTable(lengths)), output);
    const writer = new ByteWriter().varint(list.length);
    writeCodeLengths(writer, lengths);
    return writer.raw(heap.u8(output, written)).finish();
  });
}

/** The symbols that `huffmanEncode` was given. */
export function huffmanDecode(coded: Uint8Array, options: DecodeOptions = {}): Uint16Array {
  checkOptions('huffmanDecode', options, DECODE_OPTIONS);
  const reader = new ByteReader(toBytes(coded, 'the coded data'));
  const count = reader.varint(Math.min(maxLengthOf(options), 8 * reader.remaining));
  const table = decodingTable(readCodeLengths(reader, SYMBOLS, LONGEST_CODE), (symbol, bits) => (symbol << 8) | bits);
  const input = reader.raw(reader.remaining);
  return withScratch((heap) => {
    const symbols = heap.reserve(2 * count);
    const whole = heap
      .use(entropyKernel)
      .decodeHuffman(heap.put(input), input.length, heap.put(table), table.length - 1, symbols, count);
    checkData(whole !== 0, 'the Huffman codes do not match their count');
    return heap.u16(symbols, count).slice();
  });
}

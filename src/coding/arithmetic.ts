/** Adaptive arithmetic coding of a list of symbols: their count, then the code. The model is in the kernel. */

import { type Bytes, toBytes } from '../base/bytes';
import { checkData } from '../base/errors';
import { checkOptions } from '../base/options';
import { withScratch } from '../wasm/heap';
import { ByteReader, ByteWriter } from './byte-stream';
import { entropyKernel } from './entropy-kernel/compiled';
import { DECODE_OPTIONS, type DecodeOptions, maxLengthOf, toSymbols } from './symbols';

/** What the encoder may write past its room before it notices. */
const OVERRUN = 128;
/** No symbol is so likely that a byte holds more of them than this. */
const SYMBOLS_PER_BYTE = 8192;

/** Codes whole numbers from 0 to 65,535, learning their odds as it goes. It does best where small ones are common. */
export function arithmeticEncode(symbols: ArrayLike<number>): Bytes {
  const list = toSymbols(symbols);
  for (let room = 2 * list.length; ; room *= 2) {
    const coded = withScratch((heap) => {
      const kernel = heap.use(entropyKernel);
      const output = heap.reserve(room + OVERRUN);
      const written = kernel.encodeArithmetic(
        heap.put(list),
        list.length,
        heap.alloc(kernel.modelBytes()),
        output,
        room,
      );
      return written < 0 ? undefined : new ByteWriter().varint(list.length).raw(heap.u8(output, written)).finish();
    });
    if (coded) return coded;
  }
}

/** The symbols that `arithmeticEncode` was given. */
export function arithmeticDecode(coded: Uint8Array, options: DecodeOptions = {}): Uint16Array {
  checkOptions('arithmeticDecode', options, DECODE_OPTIONS);
  const reader = new ByteReader(toBytes(coded, 'the coded data'));
  const count = reader.varint(Math.min(maxLengthOf(options), SYMBOLS_PER_BYTE * reader.remaining));
  const input = reader.raw(reader.remaining);
  return withScratch((heap) => {
    const kernel = heap.use(entropyKernel);
    const symbols = heap.reserve(2 * count);
    const whole = kernel.decodeArithmetic(
      heap.put(input),
      input.length,
      heap.alloc(kernel.modelBytes()),
      symbols,
      count,
    );
    checkData(whole !== 0, 'the arithmetic code does not match its count');
    return heap.u16(symbols, count).slice();
  });
}

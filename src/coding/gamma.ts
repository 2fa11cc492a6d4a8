/** Elias gamma coding, which spends 2⌊log₂ x⌋ + 1 bits on x and needs no table: a count, then the codes. */

import { type Bytes, toBytes } from '../base/bytes';
import { checkData } from '../base/errors';
import { checkOptions } from '../base/options';
import { withScratch } from '../wasm/heap';
import { ByteReader, ByteWriter } from './byte-stream';
import { entropyKernel } from './entropy-kernel/compiled';
import { checkEach, checkList, DECODE_OPTIONS, type DecodeOptions, maxLengthOf } from './symbols';

/** Codes whole numbers from 1 to 2^32 - 1. */
export function gammaEncode(values: ArrayLike<number>): Bytes {
  checkList(values, 'the values');
  checkEach(values, 'a value', 1, 2 ** 32 - 1);
  return withScratch((heap) => {
    const output = heap.alloc(8 * values.length);
    const written = heap.use(entropyKernel).encodeGamma(heap.put(new Uint32Array(values)), values.length, output);
    return new ByteWriter().varint(values.length).raw(heap.u8(output, written)).finish();
  });
}

/** The values that `gammaEncode` was given. */
export function gammaDecode(coded: Uint8Array, options: DecodeOptions = {}): Uint32Array {
  checkOptions('gammaDecode', options, DECODE_OPTIONS);
  const reader = new ByteReader(toBytes(coded, 'the coded data'));
  const count = reader.varint(Math.min(maxLengthOf(options), 8 * reader.remaining));
  const input = reader.raw(reader.remaining);
  return withScratch((heap) => {
    const values = heap.reserve(4 * count);
    const whole = heap.use(entropyKernel).decodeGamma(heap.put(input), input.length, values, count);
    checkData(whole !== 0, 'the gamma codes do not match their count');
    return heap.u32(values, count).slice();
  });
}

/** Wheeler's zero-run coding, which turns the long runs of zeros that move-to-front leaves into a few symbols. */

import { type Bytes, toBytes } from '../base/bytes';
import { checkData } from '../base/errors';
import { checkOptions } from '../base/options';
import { withScratch } from '../wasm/heap';
import { blockSortKernel } from './block-sort-kernel/compiled';
import { checkValueCount, DECODE_OPTIONS, type DecodeOptions, maxLengthOf, toSymbols } from './symbols';

/** A run of zeros becomes its length in digits worth 1 (symbol 0) and 2 (symbol 1), lowest first; a byte b, b + 1. */
export function zeroRunEncode(data: Uint8Array): Uint16Array {
  const bytes = toBytes(data, 'the data');
  checkValueCount(bytes.length);
  return withScratch((heap) => {
    const symbols = heap.reserve(2 * bytes.length);
    const count = heap.use(blockSortKernel).encodeZeroRuns(heap.put(bytes), bytes.length, symbols);
    return heap.u16(symbols, count).slice();
  });
}

/** The bytes that `zeroRunEncode` was given. */
export function zeroRunDecode(symbols: ArrayLike<number>, options: DecodeOptions = {}): Bytes {
  checkOptions('zeroRunDecode', options, DECODE_OPTIONS);
  const list = toSymbols(symbols);
  return withScratch((heap) => {
    const kernel = heap.use(blockSortKernel);
    const input = heap.put(list);
    const length = kernel.decodeZeroRuns(input, list.length, 0, maxLengthOf(options));
    checkData(length >= 0, 'a run of zeros or a symbol is out of range');
    const bytes = heap.alloc(length);
    kernel.decodeZeroRuns(input, list.length, bytes, length);
    return heap.u8(bytes, length).slice();
  });
}

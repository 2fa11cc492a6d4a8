/** Move-to-front (Bentley, Sleator, Tarjan and Wei): each byte becomes its rank among the most recently seen. */

import { type Bytes, type Text, toBytes } from '../base/bytes';
import { checkArgument, checkData } from '../base/errors';
import { checkOptions } from '../base/options';
import { withScratch } from '../wasm/heap';
import { toAlphabet } from './alphabet';
import { blockSortKernel } from './block-sort-kernel/compiled';
import { checkValueCount } from './symbols';

export interface MoveToFrontOptions {
  /** The list at the start. Default: all bytes in order. */
  alphabet?: Text;
}

/** The result, or nothing if a rank fell outside the alphabet. */
function transform(step: 'moveToFront' | 'undoMoveToFront', bytes: Uint8Array, alphabet?: Text): Bytes | undefined {
  checkValueCount(bytes.length);
  const start = toAlphabet(alphabet);
  const list = Uint8Array.from(new Set([...start, ...toAlphabet()]));
  return withScratch((heap) => {
    const data = heap.put(bytes);
    const largestRank = heap.use(blockSortKernel)[step](data, bytes.length, heap.put(list));
    return largestRank < start.length ? heap.u8(data, bytes.length).slice() : undefined;
  });
}

/** The rank of each byte in a list, to whose front it then moves. */
export function moveToFrontEncode(text: Text, options: MoveToFrontOptions = {}): Bytes {
  checkOptions('moveToFrontEncode', options, { alphabet: true });
  const ranks = transform('moveToFront', toBytes(text), options.alphabet);
  checkArgument(ranks !== undefined, 'the text has a byte that the alphabet lacks');
  return ranks;
}

/** The bytes that `moveToFrontEncode` was given. */
export function moveToFrontDecode(ranks: Uint8Array, options: MoveToFrontOptions = {}): Bytes {
  checkOptions('moveToFrontDecode', options, { alphabet: true });
  const bytes = transform('undoMoveToFront', toBytes(ranks, 'the ranks'), options.alphabet);
  checkData(bytes !== undefined, 'a rank is outside the alphabet');
  return bytes;
}

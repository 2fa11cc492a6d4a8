/**
 * The LCP array in linear time, by way of its permuted form (Kärkkäinen, Manzini and Puglisi).
 *
 * In text order, a suffix shares with its predecessor in the array at least one byte less than the suffix before it
 * did, so no comparison starts from nothing.
 */
import { type Text, toBytes } from '../base/bytes';
import { checkArgument } from '../base/errors';
import { suffixArray } from './suffix-array';

const UNSET = -2;

/** Entry `i` is the length of the common prefix of suffixes `i - 1` and `i` in sorted order, and entry 0 is 0. */
export function lcpArray(text: Text, suffixes: Int32Array = suffixArray(text)): Int32Array {
  const bytes = toBytes(text);
  const { length } = bytes;
  const problem = 'the suffixes must be the suffix array of the text';
  checkArgument(suffixes instanceof Int32Array && suffixes.length === length, problem);
  // First each suffix's predecessor, then what it shares with that.
  const permuted = new Int32Array(length).fill(UNSET);
  for (let i = 0; i < length; i++) permuted[suffixes[i]] = i > 0 ? suffixes[i - 1] : -1;
  checkArgument(!permuted.includes(UNSET), problem);
  for (let start = 0, shared = 0; start < length; start++) {
    const other = permuted[start];
    const most = other < 0 ? 0 : length - Math.max(start, other);
    while (shared < most && bytes[start + shared] === bytes[other + shared]) shared++;
    permuted[start] = other < 0 ? 0 : shared;
    if (shared > 0) shared--;
  }
  const lcp = new Int32Array(length);
  for (let i = 0; i < length; i++) lcp[i] = permuted[suffixes[i]];
  return lcp;
}

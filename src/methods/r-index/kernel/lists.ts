/**
 * The stored lists of samples, numbers from 0 to `most`. Any such list is in truncated binary; an ascending one is
 * its gaps in a Golomb code, which is about half a bit a number shorter than Elias-Fano.
 */
import { cursor, endBits, readBelow, seekBit, startBits, writeBelow } from '../../../wasm/assembly/bit-stream';

/** Near ln 2 times the mean gap. */
// @inline
function divisorOf(count: u32, most: u32): u32 {
  return <u32>((2 * <u64>most) / (3 * <u64>count + 1)) + 1;
}

/** The numbers lie `stride` bytes apart. Returns the bytes written: at most five a number. */
export function writeList(values: usize, stride: u32, count: u32, most: u32, ascending: bool, output: usize): u32 {
  const divisor = divisorOf(count, most);
  startBits(output);
  for (let i: u32 = 0, previous: u32 = 0; i < count; i++) {
    const value = load<u32>(values + i * stride);
    if (ascending) {
      let gap = value - previous;
      for (; gap >= divisor; gap -= divisor) writeBelow(1, 2);
      writeBelow(0, 2);
      writeBelow(gap, divisor);
      previous = value;
    } else {
      writeBelow(value, most + 1);
    }
  }
  return <u32>(endBits() - output);
}

/** Returns whether the input, which zeros follow, was just `count` numbers in range. */
export function readList(
  values: usize,
  stride: u32,
  count: u32,
  most: u32,
  ascending: bool,
  input: usize,
  length: u32,
): bool {
  const divisor = divisorOf(count, most);
  const end = (<u64>(input + length)) << 3;
  seekBit(input, 0);
  for (let i: u32 = 0, value: u32 = 0; i < count; i++) {
    if (ascending) {
      while (value <= most && readBelow(2)) value += divisor;
      value += readBelow(divisor);
    } else {
      value = readBelow(most + 1);
    }
    if (value > most || cursor > end) return false;
    store<u32>(values + i * stride, value);
  }
  return cursor + 8 > end && cursor <= end;
}

/**
 * Elias gamma codes of 32-bit numbers: k zeros, then the k + 1 binary digits. Bytes fill from their highest bit, as
 * that is the released form of `gammaEncode`. Every other stream of ours has the order of `assembly/bit-stream.ts`.
 */
import { SLICE } from '../../wasm/assembly/slices';

// @inline
function peekHighFirst(input: usize, position: u64): u64 {
  return bswap<u64>(load<u64>(input + <usize>(position >> 3))) << (position & 7);
}

/** Takes and returns a bit offset in the output. */
function putCodes(values: usize, count: u32, output: usize, position: u64): u64 {
  for (; count > <u32>SLICE; count -= SLICE, values += 4 * SLICE) position = putCodes(values, SLICE, output, position);
  for (let i: u32 = 0; i < count; i++) {
    const value = load<u32>(values + (i << 2));
    const digits = <u64>(32 - clz(value));
    position += digits - 1;
    const at = output + <usize>(position >> 3);
    store<u64>(at, load<u64>(at) | bswap<u64>((<u64>value) << (64 - digits - (position & 7))));
    position += digits;
  }
  return position;
}

/** `output` starts as zeros. Returns the bytes written: at most eight a number. */
export function encodeGamma(values: usize, count: u32, output: usize): u32 {
  return <u32>((putCodes(values, count, output, 0) + 7) >> 3);
}

/** Takes and returns a bit offset in the input, or -1 at a code that is too long or cut short. */
function takeCodes(input: usize, length: u32, values: usize, count: u32, position: i64): i64 {
  for (; count > <u32>SLICE; count -= SLICE, values += 4 * SLICE) {
    if ((position = takeCodes(input, length, values, SLICE, position)) < 0) return -1;
  }
  for (let i: u32 = 0; i < count; i++) {
    const zeros = <i64>clz(peekHighFirst(input, position));
    if (zeros > 31 || position + 2 * zeros >= (<i64>length) << 3) return -1;
    store<u32>(values + (i << 2), <u32>(peekHighFirst(input, position + zeros) >> (63 - zeros)));
    position += 2 * zeros + 1;
  }
  return position;
}

/** Returns whether the input was just `count` codes. */
export function decodeGamma(input: usize, length: u32, values: usize, count: u32): bool {
  const end = takeCodes(input, length, values, count, 0);
  return end >= 0 && (end + 7) >> 3 === <i64>length;
}

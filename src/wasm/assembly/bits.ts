/**
 * Bit fields and bit sets, by address. Bits fill each byte from its low end. A field is read or written by touching
 * eight bytes. `T` is any integer type of 32 or 64 bits, and its values must not be negative.
 */

/** 2^64 over the golden ratio: multiplying by it spreads a key over the high bits. */
export const GOLDEN: u64 = 0x9e3779b97f4a7c15;

/** Rounded down. The value must be above zero. */
// @inline
export function log2<T>(value: T): T {
  return <T>(8 * sizeof<T>() - 1) - clz<T>(value);
}

/** The bits that a value needs; none for zero. */
// @inline
export function widthOf<T>(value: T): T {
  return <T>(8 * sizeof<T>()) - clz<T>(value);
}

/** A mask of the lowest `count` bits, for a count below 64. */
// @inline
export function lowMask(count: u32): u64 {
  return ((<u64>1) << count) - 1;
}

/** The lowest `count` bits, for a count below 32. */
// @inline
export function lowBits(bits: u64, count: i32): i32 {
  return <i32>bits & ((1 << count) - 1);
}

/** At least 57 bits, from a bit offset on. */
// @inline
export function peek<T>(bytes: usize, bit: T): u64 {
  return load<u64>(bytes + <usize>(bit >>> 3)) >> <u64>(bit & 7);
}

/** Writes up to 57 bits to a field that is still zero. */
// @inline
export function poke<T>(bytes: usize, bit: T, value: u64): void {
  const address = bytes + <usize>(bit >>> 3);
  store<u64>(address, load<u64>(address) | (value << (<u64>(bit & 7))));
}

// @inline
export function hasBit(bits: usize, i: u32): bool {
  return ((<u32>load<u8>(bits + (i >> 3)) >> (i & 7)) & 1) !== 0;
}

// @inline
export function setBit(bits: usize, i: u32): void {
  store<u8>(bits + (i >> 3), <u32>load<u8>(bits + (i >> 3)) | (1 << (i & 7)));
}

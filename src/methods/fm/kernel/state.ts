/** The index that the kernel is working on. Small indexes share an instance, so every call names its own. */
import { FIELD_SENTINEL_ROW } from './layout';

export let current: usize = 0;
/** What a read of a rank structure found, beside the rank that it returned. */
export let foundDigit: u32 = 0;
/** The block of bits that this call last scanned, or 0. */
export let scanEntry: usize = 0;

// @inline
export function use(index: usize): void {
  current = index;
  scanEntry = 0;
}

// @inline
export function noteScan(entry: usize): void {
  scanEntry = entry;
}

// @inline
export function field(name: i32): u32 {
  return load<u32>(current + (name << 2));
}

// @inline
export function found(digit: u32): void {
  foundDigit = digit;
}

/** The last column is kept without the sentinel, so that no byte is reserved for it. */
// @inline
export function columnPosition(row: u32): u32 {
  return row - <u32>(row > field(FIELD_SENTINEL_ROW));
}

/** A trap reaches the caller as damaged data. */
// @inline
export function check(condition: bool): void {
  if (!condition) unreachable();
}

/** Arrays of 32-bit words, by address, and loads from them that only warm the cache. */

export let touched: u32 = 0;

// @inline
export function get(array: usize, i: i32): i32 {
  return load<i32>(array + ((<usize>i) << 2));
}

// @inline
export function set(array: usize, i: i32, value: i32): void {
  store<i32>(array + ((<usize>i) << 2), value);
}

/** Takes the sum of some look-ahead loads, which the compiler would otherwise drop. */
// @inline
export function keepLoads<T>(sum: T): void {
  touched += <u32>sum;
}

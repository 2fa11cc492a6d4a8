/** Tables of a 32-bit counter for each symbol. */
import { SLICE } from './slices';
import { get, set } from './words';

/** Adds to the counters of `length` symbols of type `T`. */
export function addCounts<T>(symbols: usize, length: i32, counts: usize): void {
  for (; length > SLICE; length -= SLICE, symbols += SLICE * sizeof<T>()) addCounts<T>(symbols, SLICE, counts);
  for (let i = 0; i < length; i++) {
    const symbol = <i32>load<T>(symbols + <usize>i * sizeof<T>());
    set(counts, symbol, get(counts, symbol) + 1);
  }
}

/** Gives each byte the first row of the sorted suffixes that starts with it. `rows` starts as zeros; row 0 is empty. */
export function findFirstRows(bytes: usize, length: i32, rows: usize): void {
  addCounts<u8>(bytes, length, rows);
  for (let byte = 0, row = 1; byte < 256; byte++) {
    const count = get(rows, byte);
    set(rows, byte, row);
    row += count;
  }
}

/** The BWT in place, as the last column without its sentinel. Row 0 is the empty suffix. */

/** Overwrites the text with its BWT, and spoils its suffix array. Returns the sentinel's row. */
export function replaceByBwt(text: usize, sa: usize, n: u32): u32 {
  let sentinelRow: u32 = 0;
  let out = sa;
  for (let i: u32 = 0; i < n; i++) {
    const position = load<u32>(sa + (i << 2));
    if (position === 0) sentinelRow = i + 1;
    else store<u8>(out++, load<u8>(text + position - 1));
  }
  if (n > 0) store<u8>(text, load<u8>(text + n - 1));
  memory.copy(text + 1, sa, out - sa);
  return sentinelRow;
}

/**
 * The way back, for up to 2^24 bytes and a sentinel's row from 1 to n. `nextRows` is 256 zeroed words. Each of the n
 * `links` holds a byte and where LF takes it, so that a step is one cache miss.
 */
export function replaceByText(bwt: usize, n: u32, sentinelRow: u32, nextRows: usize, links: usize): void {
  for (let i: u32 = 0; i < n; i++) {
    const counter = nextRows + ((<u32>load<u8>(bwt + i)) << 2);
    store<u32>(counter, load<u32>(counter) + 1);
  }
  for (let byte: u32 = 0, row: u32 = 1; byte < 256; byte++) {
    const count = load<u32>(nextRows + (byte << 2));
    store<u32>(nextRows + (byte << 2), row);
    row += count;
  }
  for (let i: u32 = 0; i < n; i++) {
    const byte = <u32>load<u8>(bwt + i);
    const row = load<u32>(nextRows + (byte << 2));
    store<u32>(nextRows + (byte << 2), row + 1);
    store<u32>(links + (i << 2), ((row - <u32>(row >= sentinelRow)) << 8) | byte);
  }
  let link: u32 = 0;
  for (let at = bwt + n; at > bwt; ) {
    link = load<u32>(links + ((link >> 8) << 2));
    store<u8>(--at, link);
  }
}

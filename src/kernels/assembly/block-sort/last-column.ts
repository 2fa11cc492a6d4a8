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
 * The way back, for a sentinel's row from 1 to n; false if no text has this BWT. `nextRows` is 256 zeroed words.
 * Each of the n `links` says where LF takes a byte, and the byte is read beside it, so a step waits for one miss.
 */
export function spellFromBwt(bwt: usize, n: u32, sentinelRow: u32, nextRows: usize, links: usize, text: usize): bool {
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
    store<u32>(links + (i << 2), row);
  }
  let row: u32 = 0;
  for (let at = text + n; at > text; ) {
    if (row === sentinelRow) return false;
    row -= <u32>(row > sentinelRow);
    store<u8>(--at, load<u8>(bwt + row));
    row = load<u32>(links + (row << 2));
  }
  return true;
}

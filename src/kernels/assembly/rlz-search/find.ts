/** The first match lying wholly in [from, end), or 0. Places are sifted by the pattern's first and last byte. */
export function findNext(from: usize, end: usize, pattern: usize, length: i32): usize {
  const size = <usize>length;
  const first = v128.load8_splat(pattern);
  const last = v128.load8_splat(pattern + size - 1);
  for (let at = from; at + size <= end; at += 16) {
    const both = v128.and(i8x16.eq(v128.load(at), first), i8x16.eq(v128.load(at + size - 1), last));
    for (let places = i8x16.bitmask(both); places; places &= places - 1) {
      const place = at + <usize>ctz(places);
      if (place + size > end) return 0;
      if (memory.compare(place, pattern, size) === 0) return place;
    }
  }
  return 0;
}

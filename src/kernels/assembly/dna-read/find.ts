/** The address of the first match that lies wholly between `from` and `end`, or 0. */
export function findNext(from: usize, end: usize, pattern: usize, length: i32): usize {
  for (let at = from; at + length <= end; at++) {
    if (memory.compare(at, pattern, length) === 0) return at;
  }
  return 0;
}

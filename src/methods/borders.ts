/** For each prefix of a pattern, the length of its longest proper border: the table of Knuth, Morris and Pratt. */
export function borderLengths(pattern: Uint8Array): Int32Array {
  const borders = new Int32Array(pattern.length);
  for (let i = 1, border = 0; i < pattern.length; i++) {
    while (border > 0 && pattern[i] !== pattern[border]) border = borders[border - 1];
    if (pattern[i] === pattern[border]) border++;
    borders[i] = border;
  }
  return borders;
}

/** The starts of a pattern in plain text, in linear time (Knuth, Morris and Pratt). */
export function findByKmp(text: Uint8Array, pattern: Uint8Array): Int32Array {
  const borders = borderLengths(pattern);
  const starts: number[] = [];
  for (let at = 0, matched = 0; at < text.length; at++) {
    while (matched > 0 && text[at] !== pattern[matched]) matched = borders[matched - 1];
    if (text[at] === pattern[matched]) matched++;
    if (matched < pattern.length) continue;
    starts.push(at + 1 - matched);
    matched = borders[matched - 1];
  }
  return Int32Array.from(starts);
}

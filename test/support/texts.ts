/** Synthetic texts and naive oracles that many tests share. */

export const bytesOf = (text) => new TextEncoder().encode(text);
export const textOf = (bytes) => new TextDecoder().decode(bytes);

/** A seeded source of whole numbers below a bound. */
export function seededRandom(seed = 1) {
  let state = seed;
  return (bound) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return Math.floor((((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32) * bound);
  };
}

/** Random letters of an alphabet; random bytes without one. */
export function noise(random, length, alphabet = '') {
  const bytes = new Uint8Array(length);
  for (let i = 0; i < length; i++) bytes[i] = alphabet ? alphabet.charCodeAt(random(alphabet.length)) : random(256);
  return bytes;
}

/** A copy with substitutions, insertions and deletions. */
export function mutate(random, text, edits, alphabet = 'ACGT') {
  const places = Array.from({ length: edits }, () => random(text.length)).sort((a, b) => a - b);
  const pieces = [];
  let from = 0;
  for (const place of places) {
    if (place < from) continue;
    pieces.push(text.subarray(from, place), noise(random, [0, 1, 1, 1, 5][random(5)], alphabet));
    from = place + [0, 1, 1, 1, 7][random(5)];
  }
  return new Uint8Array(Buffer.concat([...pieces, text.subarray(from)]));
}

/** Every string over an alphabet, from the empty one up to a length. */
export function* allStrings(alphabet, longest) {
  let level = [''];
  for (let length = 0; length <= longest; length++) {
    yield* level.map(bytesOf);
    if (length < longest) level = level.flatMap((text) => [...alphabet].map((letter) => text + letter));
  }
}

export function fibonacciWord(length) {
  let [shorter, longer] = ['a', 'ab'];
  while (longer.length < length) [shorter, longer] = [longer, longer + shorter];
  return bytesOf(longer.slice(0, length));
}

export function naiveLocate(text, pattern) {
  const haystack = Buffer.from(text.buffer, text.byteOffset, text.length);
  const starts = [];
  for (let at = haystack.indexOf(pattern); at >= 0; at = haystack.indexOf(pattern, at + 1)) starts.push(at);
  return starts;
}

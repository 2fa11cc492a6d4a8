/** Small helpers for byte strings. */
import { CASE_BIT, LETTERS, LINE_FEED, UPPER_A } from './ascii';
import { checkArgument, LzindexError } from './errors';

export { LINE_FEED };

/** Bytes, or a string that stands for its UTF-8 form. */
export type Text = string | Uint8Array;

/** Bytes on an ArrayBuffer, as Response and Blob want them: `Uint8Array<ArrayBuffer>`, in a form that TypeScript before 5.7 reads too. */
export type Bytes = ReturnType<Uint8Array['slice']>;

export const EMPTY: Uint8Array = /* @__PURE__ */ new Uint8Array(0);
export const KIB = 1024;
export const MIB = 1024 * 1024;
/** In bytes of UTF-8. */
export const LONGEST_CHARACTER = 4;
/** A character has at most this many bytes after its first. */
export const MOST_TRAILING = LONGEST_CHARACTER - 1;
export const UTF8_MARK = [0xef, 0xbb, 0xbf];

export const isUpper = (byte: number): boolean => byte >= UPPER_A && byte < UPPER_A + LETTERS;
export const isLower = (byte: number): boolean => isUpper(byte ^ CASE_BIT);
export const lowered = (byte: number): number => (isUpper(byte) ? byte | CASE_BIT : byte);

const encoder = /* @__PURE__ */ new TextEncoder();
const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true });

/** Always a plain Uint8Array, never a Buffer, whose `slice` does not copy. */
export function toBytes(text: Text, what = 'the text'): Uint8Array {
  if (typeof text === 'string') return encoder.encode(text);
  if (ArrayBuffer.isView(text) && text.BYTES_PER_ELEMENT === 1) {
    return text.constructor === Uint8Array ? text : new Uint8Array(text.buffer, text.byteOffset, text.length);
  }
  throw new LzindexError('INVALID_ARGUMENT', `${what} must be a string or a Uint8Array`);
}

export function toPattern(pattern: Text): Uint8Array {
  const bytes = toBytes(pattern, 'a pattern');
  checkArgument(bytes.length > 0, 'the pattern is empty');
  return bytes;
}

export function toPatterns(patterns: readonly Text[]): Uint8Array[] {
  checkArgument(Array.isArray(patterns), 'patterns must be an array');
  return Array.from(patterns, toPattern);
}

export function fromUtf8(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

export function concatBytes(parts: readonly Uint8Array[]): Bytes {
  const joined = new Uint8Array(totalLength(parts));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

export function joinedNumbers(lists: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(totalLength(lists));
  let at = 0;
  for (const list of lists) all.set(list, (at += list.length) - list.length);
  return all;
}

export function totalLength(parts: readonly { length: number }[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

/** The length of the longest common prefix. */
export function commonLength(a: Uint8Array, b: Uint8Array): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** Lexicographic order. */
export function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const at = commonLength(a, b);
  return (a[at] ?? -1) - (b[at] ?? -1);
}

/** The last index whose value is at most `value` in an ascending list, or -1. */
export function lastAtMost(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** The first number from `low` up to `high` that `isPast`, as all later ones are too; or else `high`. */
export function firstWhere(low: number, high: number, isPast: (index: number) => boolean): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function countLineFeeds(text: Uint8Array): number {
  let count = 0;
  for (let at = 0; at < text.length; at++) count += Number(text[at] === LINE_FEED);
  return count;
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, at) => byte === b[at]);
}

export function holdsAt(bytes: Uint8Array, at: number, expected: ArrayLike<number>): boolean {
  for (let i = 0; i < expected.length; i++) if (bytes[at + i] !== expected[i]) return false;
  return true;
}

/** UTF-8 one character at a time, for loops that TextDecoder and TextEncoder cannot serve. */
import { LONGEST_CHARACTER } from '../../base/bytes';

export const REPLACEMENT_CHARACTER = 0xfffd;
export const BYTE_ORDER_MARK = 0xfeff;
export const FIRST_ASTRAL = 0x10000;
const HIGH_BITS = 0x80808080 | 0;

export const isHighSurrogate = (unit: number): boolean => unit >> 10 === 0xd800 >> 10;
export const isLowSurrogate = (unit: number): boolean => unit >> 10 === 0xdc00 >> 10;
export const isSurrogate = (unit: number): boolean => unit >> 11 === 0xd800 >> 11;
export const highSurrogate = (point: number): number => 0xd800 + ((point - FIRST_ASTRAL) >> 10);
export const lowSurrogate = (point: number): number => 0xdc00 + (point & 0x3ff);
export const joinSurrogates = (high: number, low: number): number =>
  FIRST_ASTRAL + ((high & 0x3ff) << 10) + (low & 0x3ff);

export function utf8Length(point: number): number {
  return point < 0x80 ? 1 : point < 0x800 ? 2 : point < FIRST_ASTRAL ? 3 : 4;
}

/** Returns the position after the character. */
export function putUtf8(bytes: Uint8Array, start: number, point: number): number {
  const length = utf8Length(point);
  bytes[start] = length === 1 ? point : (0xf00 >> length) | (point >> (6 * (length - 1)));
  for (let i = 1; i < length; i++) bytes[start + i] = 0x80 | ((point >> (6 * (length - 1 - i))) & 0x3f);
  return start + length;
}

/** The character that starts at `at`, or -1 if the bytes there are not valid. */
export function getUtf8(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return lead;
  const length = Math.clz32(~lead << 24);
  if (length < 2 || length > LONGEST_CHARACTER || at + length > bytes.length) return -1;
  let point = lead & (0x7f >> length);
  for (let i = 1; i < length; i++) {
    if (bytes[at + i] >> 6 !== 2) return -1;
    point = (point << 6) | (bytes[at + i] & 0x3f);
  }
  return utf8Length(point) !== length || isSurrogate(point) || point > 0x10ffff ? -1 : point;
}

/** The position of the first byte that starts no valid character, or -1. */
export function firstInvalid(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const last = bytes.length - 8;
  for (let at = 0; at < bytes.length; ) {
    if (bytes[at] < 0x80) {
      at++;
      while (at <= last && ((view.getInt32(at, true) | view.getInt32(at + 4, true)) & HIGH_BITS) === 0) at += 8;
    } else {
      const point = getUtf8(bytes, at);
      if (point < 0) return at;
      at += utf8Length(point);
    }
  }
  return -1;
}

/** How many of the last bytes are the start of a character that goes on after them. */
export function unfinishedTail(bytes: Uint8Array): number {
  for (let back = 1; back < LONGEST_CHARACTER && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back];
    if (byte >> 6 !== 2) return Math.clz32(~byte << 24) > back ? back : 0;
  }
  return 0;
}

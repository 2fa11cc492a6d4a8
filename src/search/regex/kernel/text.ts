/** Lines and UTF-8. A byte that is part of no well-formed character is a symbol of its own, in either direction. */
import { LINE_FEED } from '../../../base/ascii';
import { STRAY_BYTE } from './layout';

/** A decoded symbol has its length in bytes above this many bits. */
export const LENGTH_SHIFT = 24;
export const SYMBOL_MASK = (1 << LENGTH_SHIFT) - 1;

// @inline
function lineFeedsAt(at: usize): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(<i8>LINE_FEED)));
}

/** The position of the first LF in [from, to), or `to`. */
export function nextLineFeed(text: usize, from: i32, to: i32): i32 {
  for (let at = from; at < to; at += 16) {
    const found = lineFeedsAt(text + at);
    if (found) return min(at + ctz(found), to);
  }
  return to;
}

/** The position after the last LF in [from, to), or `from`. */
export function lastLineStart(text: usize, from: i32, to: i32): i32 {
  for (let at = to; at > from; at -= 16) {
    const found = lineFeedsAt(text + at - 16);
    if (found) return max(at + 16 - clz(found), from);
  }
  return from;
}

// @inline
function single(byte: i32): i32 {
  return (1 << LENGTH_SHIFT) | (byte < 0x80 ? byte : STRAY_BYTE + byte);
}

// @inline
export function symbolAt(at: usize, bytewise: bool): i32 {
  const word = load<i32>(at);
  const lead = word & 0xff;
  if (lead < 0xc2 || bytewise) return single(lead);
  const second = (word >> 8) & 0x3f;
  if ((word & 0xc0e0) === 0x80c0) return (2 << LENGTH_SHIFT) | ((lead & 0x1f) << 6) | second;
  const rest = (second << 6) | ((word >> 16) & 0x3f);
  if ((word & 0xc0c0f0) === 0x8080e0) {
    const code = ((lead & 0xf) << 12) | rest;
    if (code >= 0x800 && (code & 0xf800) !== 0xd800) return (3 << LENGTH_SHIFT) | code;
  } else if ((word & 0xc0c0c0f8) === 0x808080f0) {
    const code = ((lead & 7) << 18) | (rest << 6) | ((word >> 24) & 0x3f);
    if (code >= 0x10000 && code <= 0x10ffff) return (4 << LENGTH_SHIFT) | code;
  }
  return single(lead);
}

export function symbolBefore(at: usize, bytewise: bool): i32 {
  let length = 1;
  while (length < 4 && (load<u8>(at - length) & 0xc0) === 0x80) length++;
  const symbol = symbolAt(at - length, bytewise);
  return symbol >> LENGTH_SHIFT === length ? symbol : single(load<u8>(at - 1));
}

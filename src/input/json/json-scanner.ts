/**
 * Checks one JSON value and finds where some paths lead in it. JSON.parse cannot serve: it gives no positions,
 * rounds long numbers and needs a string. One pass, without recursion.
 */
import { fromUtf8, holdsAt, LINE_FEED, toBytes } from '../../base/bytes';
import { ByteWriter } from '../../coding/byte-stream';
import { BACKSLASH, CARRIAGE_RETURN, isDigit, QUOTE, SPACE, TAB } from '../text/ascii';
import { empty, type Path, type Step, type Value } from './field';
import { hexUnit, LETTER_U, shortEscape, UNIT_ESCAPE_BYTES } from './json-string';

export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
export const OPEN_ARRAY = 0x5b;
export const CLOSE_ARRAY = 0x5d;
export const COMMA = 0x2c;
export const COLON = 0x3a;
const PLUS = 0x2b;
export const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const LETTER_E = 0x65;
/** The only value that starts with it is `null`. */
export const LETTER_N = 0x6e;
/** The last three are not JSON, but Python writes them. */
const WORDS = /* @__PURE__ */ ['true', 'false', 'null', 'NaN', 'Infinity', '-Infinity'].map((word) => toBytes(word));

export const isJsonSpace = (byte: number): boolean =>
  byte <= SPACE && (byte === SPACE || byte === LINE_FEED || byte === TAB || byte === CARRIAGE_RETURN);

export class JsonScanner {
  /** Where the scan stands, and after a failure where it failed. */
  at = 0;
  /** Whether any line so far had a `\u` escape of a printable character. */
  hidesText = false;
  private escaped = false;
  /** The closing bracket of each open object and array. */
  private readonly open = new ByteWriter();

  constructor(private readonly paths: readonly Path[] = []) {}

  /** Whether the range is one JSON value. The byte at `end` must be CR, LF or past the array, which stops each loop. */
  scan(bytes: Uint8Array, start: number, end: number): boolean {
    const { open } = this;
    for (let i = 0; i < this.paths.length; i++) {
      const path = this.paths[i];
      empty(path.values);
      path.matched = 0;
      path.ranOut = false;
    }
    open.length = 0;
    this.at = start;
    for (;;) {
      let key = -1;
      let keyEnd = -1;
      if (open.length > 0 && open.bytes[open.length - 1] === CLOSE_OBJECT) {
        if (this.skipSpace(bytes, end) !== QUOTE) return false;
        key = this.at + 1;
        if (!this.skipString(bytes)) return false;
        keyEnd = this.at - 1;
        if (this.skipSpace(bytes, end) !== COLON) return false;
        this.at++;
      }
      const first = this.skipSpace(bytes, end);
      const value = open.length > 0 ? this.follow(bytes, key, keyEnd, end) : undefined;
      if (first === OPEN_OBJECT || first === OPEN_ARRAY) {
        const close = first === OPEN_OBJECT ? CLOSE_OBJECT : CLOSE_ARRAY;
        this.at++;
        open.u8(close);
        if (this.skipSpace(bytes, end) !== close) continue;
      } else {
        if (!(first === QUOTE ? this.skipString(bytes) : this.skipAtom(bytes))) return false;
        if (value) {
          value.end = this.at;
          value.escaped = first === QUOTE && this.escaped;
        }
      }
      for (; open.length > 0 && this.skipSpace(bytes, end) === open.bytes[open.length - 1]; this.at++) open.length--;
      if (open.length === 0) return this.skipSpace(bytes, end) < 0;
      if (bytes[this.at] !== COMMA) return false;
      this.at++;
    }
  }

  /** Returns the next byte, or -1 at the end. */
  private skipSpace(bytes: Uint8Array, end: number): number {
    for (; this.at < end; this.at++) if (!isJsonSpace(bytes[this.at])) return bytes[this.at];
    return -1;
  }

  private skipString(bytes: Uint8Array): boolean {
    let at = this.at + 1;
    this.escaped = false;
    while (at < bytes.length) {
      const byte = bytes[at];
      if (byte === QUOTE) {
        this.at = at + 1;
        return true;
      }
      if (byte < SPACE) break;
      if (byte !== BACKSLASH) {
        at++;
        continue;
      }
      this.escaped = true;
      const hex = bytes[at + 1] === LETTER_U;
      const unit = hex ? hexUnit(bytes, at + 2) : shortEscape(bytes[at + 1]);
      if (unit < 0) break;
      if (hex && unit >= SPACE) this.hidesText = true;
      at += hex ? UNIT_ESCAPE_BYTES : 2;
    }
    this.at = at;
    return false;
  }

  /** A number or a word. */
  private skipAtom(bytes: Uint8Array): boolean {
    const digit = bytes[this.at] === MINUS ? this.at + 1 : this.at;
    if (!isDigit(bytes[digit])) {
      for (const word of WORDS) {
        if (!holdsAt(bytes, this.at, word)) continue;
        this.at += word.length;
        return true;
      }
      return false;
    }
    if (bytes[digit] === ZERO) this.at = digit + 1;
    else this.skipDigits(bytes, digit);
    if (bytes[this.at] === POINT && !this.skipDigits(bytes, this.at + 1)) return false;
    if ((bytes[this.at] | 0x20) !== LETTER_E) return true;
    const signed = bytes[this.at + 1] === PLUS || bytes[this.at + 1] === MINUS;
    return this.skipDigits(bytes, this.at + (signed ? 2 : 1));
  }

  private skipDigits(bytes: Uint8Array, start: number): boolean {
    for (this.at = start; isDigit(bytes[this.at]); ) this.at++;
    return this.at > start;
  }

  /** Moves each path on to the value that starts here, whose key is negative in an array. Returns it if one ends at it. */
  private follow(bytes: Uint8Array, key: number, keyEnd: number, end: number): Value | undefined {
    const depth = this.open.length;
    let value: Value | undefined;
    for (let i = 0; i < this.paths.length; i++) {
      const path = this.paths[i];
      const { steps, values } = path;
      if (path.matched < depth - 1 || depth > steps.length) continue;
      path.matched = depth - 1;
      const step = steps[depth - 1];
      if (step ? key < 0 || !this.isKey(bytes, key, keyEnd, step) : key >= 0) continue;
      if (step && values.length > path.before[depth - 1]) values.length = path.before[depth - 1];
      path.matched = depth;
      path.before[depth] = values.length;
      if (depth === steps.length) values.push((value ??= { start: this.at, end: -1, escaped: false }));
      else path.ranOut ||= this.isEmpty(bytes, end);
    }
    return value;
  }

  /** Whether the value that starts here is null, or an array without elements. */
  private isEmpty(bytes: Uint8Array, end: number): boolean {
    let at = this.at + 1;
    while (at < end && isJsonSpace(bytes[at])) at++;
    return bytes[this.at] === LETTER_N || (bytes[this.at] === OPEN_ARRAY && bytes[at] === CLOSE_ARRAY);
  }

  private isKey(bytes: Uint8Array, start: number, end: number, { name, key }: NonNullable<Step>): boolean {
    const length = end - start;
    if (!this.escaped) return length === key.length && holdsAt(bytes, start, key);
    return (
      length <= key.length * UNIT_ESCAPE_BYTES && JSON.parse(fromUtf8(bytes.subarray(start - 1, end + 1))) === name
    );
  }
}

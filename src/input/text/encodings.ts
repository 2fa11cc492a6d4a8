/** Names of encodings, and the signs by which a file shows its own. */
import { holdsAt, UTF8_MARK } from '../../base/bytes';
import { checkArgument, LzindexError, orElse } from '../../base/errors';
import { isSpace, SPACE } from './ascii';
import { BYTE_ORDER_MARK, firstInvalid, isHighSurrogate, isLowSurrogate, isSurrogate, unfinishedTail } from './utf8';

const ESCAPE = 0x1b;
const MULTIBYTE = ['big5', 'euc-jp', 'euc-kr', 'gb18030', 'gbk', 'shift_jis'];
/** What Python and iconv call some encodings, where WHATWG does not. */
const ALIASES: Readonly<Record<string, string>> = {
  cp932: 'shift_jis',
  cp936: 'gbk',
  cp949: 'euc-kr',
  cp950: 'big5',
  'latin-1': 'windows-1252',
};

export interface Encoding {
  /** As WHATWG calls it. */
  name: string;
  /** Whether the file starts with a UTF-16 byte-order mark. */
  marked?: boolean;
  /** For a legacy encoding. What is not valid gives U+FFFD. */
  decode?(bytes: Uint8Array): string;
}

export function isMultibyte(name: string): boolean {
  return MULTIBYTE.includes(name);
}

function standardName(label: string): string {
  const plain = String(label).trim().toLowerCase();
  return orElse(() => (Object.hasOwn(ALIASES, plain) ? ALIASES[plain] : new TextDecoder(plain).encoding), plain);
}

/** The encoding that the user named. The tables are a library's, as those of Node depart from WHATWG's. */
export async function loadEncoding(label: string): Promise<Encoding> {
  const name = standardName(label);
  checkArgument(name !== 'iso-2022-jp', 'iso-2022-jp is not supported: convert the text with iconv first');
  if (['utf-8', 'utf-16le', 'utf-16be'].includes(name)) return { name };
  const create = isMultibyte(name)
    ? (await import('@exodus/bytes/multi-byte.js')).createMultibyteDecoder
    : (await import('@exodus/bytes/single-byte.js')).createSinglebyteDecoder;
  try {
    return { name, decode: create(name, true) };
  } catch (cause) {
    const problem = `unknown encoding ${label}: use a name such as windows-1252, shift_jis or utf-16le`;
    throw new LzindexError('INVALID_ARGUMENT', problem, { cause });
  }
}

/** Undefined for text that is read as it is. A byte-order mark outranks the `named` encoding. */
export function detectEncoding(head: Uint8Array, named: Encoding | undefined): Encoding | undefined {
  if (holdsAt(head, 0, UTF8_MARK)) return undefined;
  for (const name of ['utf-16le', 'utf-16be']) {
    const high = name === 'utf-16le' ? 1 : 0;
    if (head.length < 2 || unitAt(head, 0, high) !== BYTE_ORDER_MARK) continue;
    if (named?.name.startsWith('utf-16') || isUtf16Text(head, high)) return { name, marked: true };
  }
  return named?.name === 'utf-8' ? undefined : named;
}

/** `high` is the offset of a unit's high byte. */
export function unitAt(bytes: Uint8Array, at: number, high: number): number {
  return (bytes[at + high] << 8) | bytes[at + 1 - high];
}

/** Tells text from binary data that happens to start like it. In random bytes, one unit in 32 is a surrogate. */
function isUtf16Text(head: Uint8Array, high: number): boolean {
  let odd = 0;
  for (let at = 2; at + 1 < head.length; at += 2) {
    const unit = unitAt(head, at, high);
    if (isHighSurrogate(unit) && isLowSurrogate(unitAt(head, at + 2, high))) at += 2;
    else if (isSurrogate(unit) || (unit < SPACE && !isSpace(unit) && unit !== ESCAPE)) odd++;
  }
  return odd <= 1 + head.length / 256;
}

/** UTF-16 has control bytes in its spaces, its line ends and most alphabets, or else is seldom valid UTF-8. */
export function isUtf8Text(head: Uint8Array): boolean {
  const whole = head.subarray(0, head.length - unfinishedTail(head));
  return whole.length > 0 && firstInvalid(whole) < 0 && whole.every((byte) => byte >= SPACE || isSpace(byte));
}

/** The name of UTF-16 without a byte-order mark, where it shows: in Latin text, every other byte is zero. */
export function unmarkedUtf16(head: Uint8Array): string | undefined {
  if (head[0] !== 0 && head[1] !== 0 && head[2] !== 0 && head[3] !== 0) return undefined;
  const start = head.subarray(0, 64);
  for (const high of [0, 1]) {
    const zeros = (parity: number): number => start.filter((byte, at) => byte === 0 && at % 2 === parity).length;
    const shows = start.length >= 8 && zeros(high) >= start.length * 0.4 && zeros(1 - high) === 0;
    if (shows && isUtf16Text(head, high)) return high === 0 ? 'utf-16be' : 'utf-16le';
  }
  return undefined;
}

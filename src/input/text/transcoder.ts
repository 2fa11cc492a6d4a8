/**
 * Reads text in another encoding as UTF-8, and notes the code of each character, by which it is written back.
 *
 * A file for which a legacy encoding was named may be UTF-8 after all. That can show only at its first byte outside
 * ASCII, however late that comes, so it is decided here. Each character then has its own bytes as its code.
 */

import { fromUtf8, KIB, LINE_FEED, LONGEST_CHARACTER, toBytes } from '../../base/bytes';
import { ByteWriter } from '../../coding/byte-stream';
import type { ChunkCursor } from '../streams/chunk-cursor';
import { isDigit } from './ascii';
import { Base, CodeLog, MARKED, packCode } from './codes';
import { type Encoding, isMultibyte, unitAt } from './encodings';
import { looksLikeUtf8 } from './looks-like-utf8';
import {
  getUtf8,
  isHighSurrogate,
  isLowSurrogate,
  isSurrogate,
  joinSurrogates,
  putUtf8,
  REPLACEMENT_CHARACTER,
  unfinishedTail,
  utf8Length,
} from './utf8';

const STEP = 64 * KIB;
/** How much text decides whether a file is UTF-8. */
const SAMPLE_BYTES = 64 * KIB;

export class Transcoder {
  readonly codes: CodeLog;
  sawInvalid = false;
  /** Undefined for as long as all has been ASCII. */
  isUtf8: boolean | undefined;
  /** Where it could not be told: the first characters as they are read, and as UTF-8 would have them. */
  doubt: { read: string; utf8: string } | undefined;
  /** Whether a file of UTF-8 had other bytes. The rest of their line is read in the named encoding. */
  isMixed = false;
  private inLegacyLine = false;
  private readonly text = new ByteWriter();
  /** The characters of each packed code met so far. */
  private readonly known = new Map<number, readonly number[]>();
  private readonly base: number;

  constructor(readonly encoding: Encoding) {
    const { name, marked } = encoding;
    this.base = name === 'utf-16le' ? Base.littleEndian : name === 'utf-16be' ? Base.bigEndian : Base.ascii;
    this.codes = new CodeLog(this.base + (marked ? MARKED : 0));
  }

  async *toUtf8(input: ChunkCursor): AsyncIterable<Uint8Array> {
    if (this.encoding.marked) input.take(2);
    for (let more = true; more; ) {
      await input.peek(STEP + SAMPLE_BYTES);
      more = await input.fill(STEP + LONGEST_CHARACTER);
      const stop = input.at + (more ? STEP : input.available);
      this.text.length = 0;
      // A byte can become three, and the last character may reach past `stop`.
      this.text.reserve(3 * (stop - input.at + LONGEST_CHARACTER));
      const { bytes, at } = input;
      input.at = this.base === Base.ascii ? this.readLegacy(bytes, at, stop) : this.readUtf16(bytes, at, stop);
      yield this.text.view();
    }
  }

  private readUtf16(bytes: Uint8Array, start: number, stop: number): number {
    const high = this.base === Base.littleEndian ? 1 : 0;
    let at = start;
    while (at < stop) {
      const length = Math.min(2, bytes.length - at);
      const unit = unitAt(bytes, at, high);
      if (isHighSurrogate(unit) && at + 4 <= bytes.length && isLowSurrogate(unitAt(bytes, at + 2, high))) {
        this.put(joinSurrogates(unit, unitAt(bytes, at + 2, high)));
        at += 2;
      } else if (length < 2 || isSurrogate(unit)) this.putInvalid(bytes, at, length);
      else if (unit === REPLACEMENT_CHARACTER) this.putCoded(unit, bytes, at, length);
      else this.put(unit);
      at += length;
    }
    return at;
  }

  private readLegacy(bytes: Uint8Array, start: number, stop: number): number {
    let at = start;
    while (at < stop) {
      if (bytes[at] < 0x80) {
        if (bytes[at] === LINE_FEED) this.inLegacyLine = false;
        this.put(bytes[at++]);
        continue;
      }
      this.isUtf8 ??= this.startsUtf8(bytes, Math.max(start, at - 1), at);
      if (this.isUtf8 && !this.inLegacyLine) {
        const point = getUtf8(bytes, at);
        if (point >= 0) {
          this.putCoded(point, bytes, at, utf8Length(point));
          at += utf8Length(point);
          continue;
        }
        this.isMixed = this.inLegacyLine = true;
      }
      let length = this.multibyteLength(bytes, at);
      let points = this.charactersOf(bytes, at, 1);
      if (points[0] !== REPLACEMENT_CHARACTER || at + length > bytes.length) length = 1;
      else points = this.charactersOf(bytes, at, length);
      // An invalid code takes its later bytes with it only where WHATWG's decoder does.
      if (points.length === 0 || (points.length > 1 && points.includes(REPLACEMENT_CHARACTER))) {
        [length, points] = [1, [REPLACEMENT_CHARACTER]];
      }
      if (points[0] === REPLACEMENT_CHARACTER) this.sawInvalid = true;
      // Big5 has codes that stand for two characters. The second gets an empty code.
      for (let i = 0; i < points.length; i++) this.putCoded(points[i], bytes, at, i === 0 ? length : 0);
      at += length;
    }
    return at;
  }

  /** `from` is just before the first character, to show the word that it is in. A doubt goes the user's way. */
  private startsUtf8(bytes: Uint8Array, from: number, at: number): boolean {
    const ahead = bytes.subarray(from, at + SAMPLE_BYTES);
    const sample = ahead.length < SAMPLE_BYTES ? ahead : ahead.subarray(0, ahead.length - unfinishedTail(ahead));
    const verdict = looksLikeUtf8(sample, this.encoding);
    if (verdict !== 'perhaps') return verdict;
    const rest = bytes.subarray(at, at + SAMPLE_BYTES);
    const asciiAt = rest.findIndex((byte) => byte < 0x80);
    const first = asciiAt < 0 ? rest : rest.subarray(0, asciiAt);
    this.doubt = { read: this.encoding.decode?.(first) ?? '', utf8: fromUtf8(first) };
    return false;
  }

  private multibyteLength(bytes: Uint8Array, at: number): number {
    const { name } = this.encoding;
    if (name === 'gb18030' || name === 'gbk') return isDigit(bytes[at + 1]) && isDigit(bytes[at + 3]) ? 4 : 2;
    if (name === 'euc-jp') return bytes[at] === 0x8f ? 3 : 2;
    return isMultibyte(name) ? 2 : 1;
  }

  private charactersOf(bytes: Uint8Array, start: number, length: number): readonly number[] {
    const packed = packCode(bytes, start, length);
    let points = this.known.get(packed);
    if (!points) {
      const text = this.encoding.decode?.(bytes.slice(start, start + length)) ?? '';
      const decoded = Array.from(text, (character) => character.codePointAt(0) as number);
      const fits = decoded.every((point) => point >= 0x80) && toBytes(text).length <= 3 * length;
      this.known.set(packed, (points = fits ? decoded : []));
    }
    return points;
  }

  private put(point: number): void {
    const { text } = this;
    if (point < 0x80) text.bytes[text.length++] = point;
    else text.length = putUtf8(text.bytes, text.length, point);
    this.codes.characters++;
  }

  private putCoded(point: number, bytes: Uint8Array, start: number, length: number): void {
    this.codes.note(point, bytes, start, length);
    this.put(point);
  }

  private putInvalid(bytes: Uint8Array, start: number, length: number): void {
    this.sawInvalid = true;
    this.putCoded(REPLACEMENT_CHARACTER, bytes, start, length);
  }
}

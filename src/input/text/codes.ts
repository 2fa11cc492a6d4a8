/**
 * The encoding channel, by which converted text is written back byte for byte.
 *
 * Both directions keep a table of the bytes that stand for each character in the file, its *code*. It starts with
 * ASCII, or all of UTF-16, and the channel lists each character whose code is another than the table says. That one
 * rule covers legacy code pages, characters with two codes, and invalid bytes (read as U+FFFD), and restoring depends
 * on no library's idea of an encoding.
 */
import { KIB, LONGEST_CHARACTER } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { ByteWriter } from '../../coding/byte-stream';
import type { ChunkCursor } from '../streams/chunk-cursor';
import { BYTE_ORDER_MARK, FIRST_ASTRAL, getUtf8, highSurrogate, lowSurrogate, utf8Length } from './utf8';

/** The channel's first byte: what the table starts as, plus `MARKED` after a byte-order mark. */
export const Base = { ascii: 0, littleEndian: 1, bigEndian: 2 } as const;
export const MARKED = 4;
/** A varint, a length and a code. */
const LONGEST_ENTRY = 8 + 1 + LONGEST_CHARACTER;
const LAST_POINT = 0x10ffff;
const STEP = 64 * KIB;
/** A shorter text is quickly read from its start, and gets no table of codes. */
const FEWEST_TABLED_CHARACTERS = 64 * KIB;

/** Up to four bytes as one number, after a leading 1 that keeps their count. */
export function packCode(bytes: Uint8Array, start: number, length: number): number {
  let packed = 1;
  for (let at = start; at < start + length; at++) packed = packed * 256 + bytes[at];
  return packed;
}

/** Writes the channel. */
export class CodeLog {
  /** Whoever takes these bytes empties it. */
  readonly layout = new ByteWriter();
  /** The caller counts the text's characters. */
  characters = 0;
  private lastEntry = 0;
  /** Packed, by character. */
  private readonly codes = new Map<number, number>();
  /** Each character with its code, for as long as none has had two. */
  private table: ByteWriter | undefined = new ByteWriter();

  constructor(first: number) {
    this.layout.u8(first);
  }

  /** Gives the code of the next character. */
  note(point: number, bytes: Uint8Array, start: number, length: number): void {
    const packed = packCode(bytes, start, length);
    const earlier = this.codes.get(point);
    if (earlier === packed) return;
    this.codes.set(point, packed);
    if (earlier !== undefined) this.table = undefined;
    this.table
      ?.varint(point)
      .u8(length)
      .append(bytes, start, start + length);
    this.layout
      .varint(this.characters - this.lastEntry)
      .u8(length)
      .append(bytes, start, start + length);
    this.lastEntry = this.characters;
  }

  /** The table of codes, with which any part of the text can be written back alone. */
  finish(): Uint8Array | undefined {
    return this.characters >= FEWEST_TABLED_CHARACTERS && this.table?.length ? this.table.view() : undefined;
  }
}

/** Follows the channel along the text. */
export class CodeReader {
  /** The table: the codes of the characters that the base does not give. */
  private readonly codes = new Map<number, Uint8Array>();
  readonly first: number;
  /** The characters before the one that the next entry is about. */
  private gap = -1;

  /** The window of `layout`, the channel, must not be empty. */
  constructor(private readonly layout: ChunkCursor) {
    this.first = layout.u8();
    checkData((this.first & ~MARKED) <= Base.bigEndian, 'an unknown encoding');
  }

  /** Takes a whole table, in place of the channel's entries. */
  async readTable(table: ChunkCursor): Promise<void> {
    while (table.available >= LONGEST_ENTRY || (await table.fill(LONGEST_ENTRY)) || table.available > 0) {
      this.readCode(table.varint(), table);
    }
    this.gap = Number.POSITIVE_INFINITY;
  }

  /** Visits each character of the text, with its code if the base does not give it, and yields every so often. */
  async *walk(text: ChunkCursor, visit: (point: number, code: Uint8Array | undefined) => void): AsyncIterable<void> {
    const { layout, codes } = this;
    for (let visited = 0; ; ) {
      if (this.gap <= 0 && layout.available < 2 * LONGEST_ENTRY) await layout.fill(2 * LONGEST_ENTRY);
      if (this.gap < 0) this.readGap();
      // Only a character that a chunk's end has cut is waited for, so no text is read before it is visited.
      if (text.available === 0 && !(await text.fill(1))) break;
      let point = getUtf8(text.bytes, text.at);
      while (point < 0 && text.available < LONGEST_CHARACTER && (await text.fill(text.available + 1))) {
        point = getUtf8(text.bytes, text.at);
      }
      checkData(point >= 0, 'converted text is not UTF-8');
      if (this.gap === 0) {
        this.readCode(point, layout);
        this.readGap();
        continue;
      }
      for (; point >= 0 && this.gap > 0 && visited < STEP; this.gap--, visited++) {
        visit(point, point < 0x80 ? undefined : codes.get(point));
        text.at += utf8Length(point);
        point = text.available > 0 ? getUtf8(text.bytes, text.at) : -1;
      }
      if (visited < STEP) continue;
      visited = 0;
      yield;
    }
    yield;
  }

  /** Whether the text has used every entry. */
  get ended(): boolean {
    return this.gap === Number.POSITIVE_INFINITY;
  }

  private readGap(): void {
    this.gap = this.layout.available === 0 ? Number.POSITIVE_INFINITY : this.layout.varint();
  }

  private readCode(point: number, from: ChunkCursor): void {
    const length = from.u8();
    const fits = length <= Math.min(LONGEST_CHARACTER, from.available);
    checkData(point >= 0x80 && point <= LAST_POINT && fits, 'a code has no character');
    this.codes.set(point, from.take(length).slice());
  }
}

/** Writes characters in the file's encoding. */
class CodeWriter {
  readonly output = new ByteWriter();

  constructor(private readonly base: number) {}

  put(point: number, code?: Uint8Array): void {
    if (code) this.output.append(code);
    else if (this.base === Base.ascii) {
      checkData(point < 0x80, 'a character has no code');
      this.output.u8(point);
    } else if (point < FIRST_ASTRAL) this.putUnit(point);
    else {
      this.putUnit(highSurrogate(point));
      this.putUnit(lowSurrogate(point));
    }
  }

  private putUnit(unit: number): void {
    if (this.base === Base.littleEndian) this.output.u8(unit).u8(unit >> 8);
    else this.output.u8(unit >> 8).u8(unit);
  }
}

/** Turns UTF-8 `text` back into the file's bytes. Without `marked`, it leaves out any byte-order mark. */
export async function* fromUtf8Text(text: ChunkCursor, codes: CodeReader, marked = true): AsyncIterable<Uint8Array> {
  const writer = new CodeWriter(codes.first & ~MARKED);
  if (marked && codes.first & MARKED) writer.put(BYTE_ORDER_MARK);
  for await (const _ of codes.walk(text, (point, code) => writer.put(point, code))) {
    if (writer.output.length > 0) yield writer.output.take();
  }
  checkData(codes.ended, 'a code has no character');
}

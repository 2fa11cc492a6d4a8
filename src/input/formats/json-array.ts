/**
 * The `json` format: a record is an element of an array, or a value that stands alone, as jq prints them. Only
 * brackets and strings are followed here, to find where a record ends; it is then checked as a line of JSONL is.
 */
import { countLineFeeds, LINE_FEED, MIB, UTF8_MARK } from '../../base/bytes';
import { grouped } from '../../base/figures';
import { ByteWriter } from '../../coding/byte-stream';
import { JsonRecords } from '../json/json-records';
import { CLOSE_ARRAY, CLOSE_OBJECT, COLON, COMMA, isJsonSpace, OPEN_ARRAY, OPEN_OBJECT } from '../json/json-scanner';
import { Part } from '../layout/skeleton';
import { MOST_RECORD_BYTES } from '../limits';
import { BACKSLASH, QUOTE } from '../text/ascii';
import type { InputOptions } from '../types';
import type { Reader, ReaderContext } from './reader';

/** What came last between the records. After a bad one, anything may follow. */
const After = { nothing: 0, bracket: 1, record: 2, comma: 3, fault: 4 } as const;
const MOST_HELD_SPACE = 4096;

export class JsonArrayReader implements Reader {
  line = 1;
  private readonly records: JsonRecords;
  private inArray = false;
  private after: number = After.nothing;
  /** What lies between the last record and the next, and whether that is only their separator. */
  private readonly gap = new ByteWriter();
  private separates = false;
  /** The current record, with its number and its first line. It has begun if it is not empty. */
  private readonly record = new ByteWriter();
  private number = 0;
  private firstLine = 1;
  /** The record's open brackets, and its last byte outside strings that is not white space. */
  private readonly open = new ByteWriter();
  private last = 0;
  private inString = false;
  private escaped = false;
  private tooLong = false;

  constructor(
    private readonly context: ReaderContext,
    options: InputOptions,
  ) {
    this.records = new JsonRecords(context, options);
  }

  push(chunk: Uint8Array): void {
    for (let at = 0; at < chunk.length; ) {
      at = this.record.length === 0 && this.takesBetween(chunk[at]) ? at + 1 : this.readRecord(chunk, at);
    }
  }

  finish(cut: boolean): void {
    const unfinished = this.open.length > 0 || this.inString;
    if (this.record.length > 0 && !cut) this.endRecord();
    this.context.keepAsLayout(this.gap.view());
    this.context.keepAsLayout(this.record.view());
    if (this.inArray && !cut && !unfinished) this.complain('the array has no closing ]: is the file cut short?');
  }

  private complain(problem: string): void {
    this.context.tolerate(this.context.reporter.malformed(this.line, problem));
  }

  /** False if the byte starts a record. */
  private takesBetween(byte: number): boolean {
    const { inArray, after } = this;
    if (byte === (inArray ? CLOSE_ARRAY : OPEN_ARRAY)) {
      if (after === After.comma) this.complain('a comma comes before the closing ]');
      this.inArray = !inArray;
      this.after = After.bracket;
      this.separates = false;
    } else if (byte === COMMA && inArray) {
      if (after === After.comma || after === After.bracket) this.complain('a record is missing before this comma');
      this.separates = after === After.record;
      this.after = After.comma;
    } else if (byte === LINE_FEED) this.line++;
    else if (!isJsonSpace(byte) && (inArray || !UTF8_MARK.includes(byte))) {
      if (inArray && after === After.record) this.complain('a comma is missing between two records');
      this.number++;
      this.firstLine = this.line;
      return false;
    }
    if (this.gap.u8(byte).length > MOST_HELD_SPACE) this.context.keepAsLayout(this.gap.take());
    return true;
  }

  private readRecord(chunk: Uint8Array, start: number): number {
    const { open, record } = this;
    let at = start;
    let ended = false;
    for (; at < chunk.length && !ended; at++) {
      const byte = chunk[at];
      // No string holds an LF, so one ends a string that lacks its quote.
      if (this.inString && byte !== LINE_FEED) {
        this.inString = this.escaped || byte !== QUOTE;
        this.escaped = !this.escaped && byte === BACKSLASH;
        ended = !this.inString && open.length === 0;
        continue;
      }
      this.inString = this.escaped = false;
      if ((at > start || record.length > 0) && this.endsBefore(byte)) {
        ended = true;
        break;
      }
      if (byte === QUOTE) this.inString = true;
      else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) open.u8(byte);
      else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) ended = open.length === 0 || --open.length === 0;
      if (byte === LINE_FEED) this.line++;
      else if (!isJsonSpace(byte)) this.last = byte;
    }
    if (record.append(chunk, start, at).length > MOST_RECORD_BYTES) this.spill();
    if (ended) this.endRecord();
    return at;
  }

  /** An object cannot start where a key belongs, so that is the next record after one that lacks its end. */
  private endsBefore(byte: number): boolean {
    const { open } = this;
    if (open.length === 0) return isJsonSpace(byte) || byte === COMMA || byte === CLOSE_ARRAY;
    return byte === OPEN_OBJECT && open.bytes[open.length - 1] === OPEN_OBJECT && this.last !== COLON;
  }

  /** Keeps a record that is too long as layout, but for one byte, which says that it has begun. */
  private spill(): void {
    const { context, record } = this;
    const problem = `record ${grouped(this.number)} has more than ${MOST_RECORD_BYTES / MIB} MiB`;
    if (!this.tooLong) context.skipRecord(context.reporter.error(this.firstLine, problem, 'LIMIT'));
    this.tooLong = true;
    context.keepAsLayout(this.gap.take());
    context.keepAsLayout(record.bytes, 0, record.length - 1);
    record.bytes[0] = record.bytes[record.length - 1];
    record.length = 1;
    this.open.length = Math.min(this.open.length, MOST_RECORD_BYTES);
  }

  private endRecord(): void {
    const { context, records, gap, firstLine } = this;
    const bytes = this.record.view();
    let name: string | undefined;
    let sound = !this.tooLong;
    try {
      if (sound && !records.scan(bytes, 0, bytes.length)) throw this.brokenRecord(bytes);
      if (sound) name = records.check(bytes, firstLine, `record ${grouped(this.number)}: `);
    } catch (error) {
      context.skipRecord(error);
      sound = false;
    }
    if (!sound || !this.separates) context.keepAsLayout(gap.view());
    else context.skeleton.mark(Part.separator).literal(gap.view());
    if (sound) {
      context.beginRecord(true);
      records.write(bytes, 0, bytes.length, name, firstLine);
      context.skeleton.endRecord();
    } else context.keepAsLayout(bytes);
    this.after = sound ? After.record : After.fault;
    gap.length = this.record.length = this.open.length = 0;
    this.separates = this.tooLong = false;
  }

  private brokenRecord(bytes: Uint8Array): Error {
    const { at } = this.records.scanner;
    const fault =
      at < bytes.length
        ? `is broken JSON at its byte ${grouped(at + 1)}, ${this.records.faultyText(bytes)}`
        : 'ends too soon';
    const line = this.firstLine + countLineFeeds(bytes.subarray(0, at));
    return this.records.malformed(bytes, line, `record ${grouped(this.number)} ${fault}`);
  }
}

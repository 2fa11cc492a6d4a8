/** Turns one JSON record into a document and its skeleton, for JSONL, JSON arrays and Parquet alike. */
import { fromUtf8, LINE_FEED, MIB, toBytes } from '../../base/bytes';
import { ByteWriter } from '../../coding/byte-stream';
import { checkNameLength, decodeName, isExact, type ReaderContext } from '../formats/reader';
import { Op, REST, Source } from '../layout/skeleton';
import { MOST_NAME_BYTES } from '../limits';
import { isDigit, QUOTE } from '../text/ascii';
import { firstInvalid } from '../text/utf8';
import type { InputOptions } from '../types';
import { empty, Field, listFields, type Value } from './field';
import { JsonScanner, LETTER_N, MINUS, OPEN_ARRAY } from './json-scanner';
import { JsonStrings, UNIT_ESCAPE_BYTES } from './json-string';

const SHOWN_BYTES = 12;
const LONGEST_LISTED_RECORD = 16 * MIB;

const isList = ({ path }: Field): boolean => path.steps.includes(undefined);
const byStart = (a: Value, b: Value): number => a.start - b.start;

/** Use `scan`, then `check`, which throws before anything is written, and then `write`. */
export class JsonRecords {
  readonly scanner: JsonScanner;
  private readonly textFields: Field[];
  private readonly id: Field | undefined;
  private readonly strings = new JsonStrings();
  /** The record's strings, in the order of the document. */
  private readonly texts: Value[] = [];
  private readonly decoded = new ByteWriter();
  private readonly decodedName = new ByteWriter();
  /** Where the record has its name, if that gives the same bytes back. */
  private idValue: Value | undefined;
  private start = 0;
  private end = 0;

  constructor(
    private readonly context: ReaderContext,
    { textField = [], idField }: InputOptions,
  ) {
    this.textFields = Array.from(new Set([textField].flat()), (name) => new Field(name));
    this.id = idField === undefined ? undefined : new Field(idField);
    this.scanner = new JsonScanner([...this.textFields, ...(this.id ? [this.id] : [])].flatMap((field) => field.paths));
    // The first release would add to such an archive without its text fields.
    if (this.textFields.length > 1) context.skeleton.extended = true;
  }

  scan(bytes: Uint8Array, start: number, end: number): boolean {
    this.start = start;
    this.end = end;
    return this.scanner.scan(bytes, start, end);
  }

  /** Returns the document's name. `which` goes before a message. */
  check(bytes: Uint8Array, line: number, which = ''): string | undefined {
    const { texts, textFields } = this;
    const name = this.id && this.nameIn(bytes, this.id, line, which);
    empty(texts);
    for (let i = 0; i < textFields.length; i++) {
      const field = textFields[i];
      const { values, ranOut } = field.path;
      if (values.length === 0 && !ranOut) throw this.missing(bytes, field, line, which);
      for (let at = 0; at < values.length; at++) {
        const value = values[at];
        const first = bytes[value.start];
        if (first === QUOTE) texts.push(value);
        else if (first !== LETTER_N) {
          const remedy = first === OPEN_ARRAY ? `, but an array, whose elements are ${field.name}[]` : '';
          throw this.fieldError(field, line, which, `is not a string${remedy}`);
        }
      }
    }
    if (texts.length === 0 && textFields.length > 0 && !textFields.some(isList))
      throw this.fieldError(textFields[0], line, which, 'is not a string, but null');
    return name;
  }

  write(bytes: Uint8Array, start: number, end: number, name: string | undefined, line: number): void {
    const { context } = this;
    if (this.textFields.length > 0) this.writeFields(bytes, start, end);
    else {
      context.sink.write(bytes, start, end);
      context.skeleton.op(Op.copy, REST);
      if (this.scanner.hidesText) {
        const problem = 'records hold \\u escapes, which a search would miss; --text-field searches the decoded text';
        context.reporter.warnOnce('escapes', problem, line);
      }
    }
    context.endDocument(name);
  }

  /** After a scan has failed: the text at which it did, for a message. */
  faultyText(bytes: Uint8Array): string {
    const { at } = this.scanner;
    return JSON.stringify(fromUtf8(bytes.subarray(at, Math.min(this.end, at + SHOWN_BYTES))));
  }

  /** In Shift_JIS, GBK and Big5 a character's second byte may be a backslash, which breaks a string. */
  malformed(record: Uint8Array, line: number, problem: string): Error {
    const { reporter } = this.context;
    const legacy = firstInvalid(record) >= 0 ? 'it is not UTF-8, so the file may need --encoding' : undefined;
    return reporter.malformed(line, problem, reporter.hint ?? legacy);
  }

  /** A string without its quotes and escapes, or a number digit for digit. */
  private nameIn(bytes: Uint8Array, field: Field, line: number, which: string): string | undefined {
    const { reporter } = this.context;
    const { values } = field.path;
    if (values.length === 0) throw this.missing(bytes, field, line, which);
    if (values.length > 1) throw this.fieldError(field, line, which, 'has several values, and cannot be a name');
    const { start, end, escaped } = values[0];
    const first = bytes[start];
    if (first !== QUOTE && first !== MINUS && !isDigit(first))
      throw this.fieldError(field, line, which, 'is not a string or a number');
    const quotes = first === QUOTE ? 1 : 0;
    const length = end - start - 2 * quotes;
    checkNameLength(escaped ? length / UNIT_ESCAPE_BYTES : length, reporter, line);
    // Through bytes, so that a lone surrogate becomes U+FFFD.
    const name = escaped
      ? fromUtf8(toBytes(JSON.parse(fromUtf8(bytes.subarray(start, end)))))
      : decodeName(bytes, start + quotes, end - quotes);
    if (name && length > MOST_NAME_BYTES / 3) checkNameLength(toBytes(name).length, reporter, line);
    this.idValue = quotes === 0 || isExact(name) ? values[0] : undefined;
    return name;
  }

  /** The skeleton follows the record. Where the document has its strings in another order, it seeks to each. */
  private writeFields(bytes: Uint8Array, start: number, end: number): void {
    const { texts, decoded } = this;
    const { skeleton, sink } = this.context;
    let id = this.idValue;
    let inOrder = true;
    for (let i = 0; i < texts.length; i++) {
      if (texts[i].start === id?.start) id = undefined;
      if (i > 0 && texts[i].start <= texts[i - 1].start) inOrder = false;
    }
    const offsets = inOrder ? undefined : this.joinTexts(bytes);
    let at = start;
    decoded.length = 0;
    if (!inOrder) texts.sort(byStart);
    for (let i = 0; i < texts.length; i++) {
      const text = texts[i];
      if (text.start < at) continue;
      if (id && id.start >= at && id.start < text.start) at = this.writeName(bytes, at, id);
      skeleton.literal(bytes, at, text.start + 1);
      if (offsets) skeleton.seek(offsets.get(text) as number);
      else if (i > 0) {
        decoded.u8(LINE_FEED);
        skeleton.op(Op.skip, 1);
      }
      this.strings.decode(bytes, text.start + 1, text.end - 1, decoded, skeleton, inOrder && i === texts.length - 1);
      at = text.end - 1;
    }
    if (offsets) skeleton.seek(0).op(Op.skip, REST);
    else sink.write(decoded.bytes, 0, decoded.length);
    if (id && id.start >= at) at = this.writeName(bytes, at, id);
    skeleton.literal(bytes, at, end);
  }

  /** Writes the document, and returns where each string lies in it. */
  private joinTexts(bytes: Uint8Array): Map<Value, number> {
    const { decoded } = this;
    const offsets = new Map<Value, number>();
    decoded.length = 0;
    for (const text of this.texts) {
      if (offsets.size > 0) decoded.u8(LINE_FEED);
      offsets.set(text, decoded.length);
      this.strings.decode(bytes, text.start + 1, text.end - 1, decoded);
    }
    this.context.sink.write(decoded.bytes, 0, decoded.length);
    return offsets;
  }

  /** Writes the skeleton from `at` through the value, and returns where that ends. */
  private writeName(bytes: Uint8Array, at: number, id: Value): number {
    const { skeleton } = this.context;
    const quotes = bytes[id.start] === QUOTE ? 1 : 0;
    skeleton.literal(bytes, at, id.start + quotes);
    if (id.escaped) {
      this.decodedName.length = 0;
      this.strings.decode(bytes, id.start + 1, id.end - 1, this.decodedName, skeleton.op(Op.source, Source.name));
      skeleton.op(Op.source, Source.text);
    } else skeleton.op(Op.name);
    return id.end - quotes;
  }

  private missing(bytes: Uint8Array, field: Field, line: number, which: string): Error {
    if (this.end - this.start > LONGEST_LISTED_RECORD) return this.fieldError(field, line, which, 'is missing');
    // JSON.parse knows none of the words that Python writes.
    const record = fromUtf8(bytes.subarray(this.start, this.end)).replace(/(?<=[:,[\s-]|^)(NaN|Infinity)\b/g, '0');
    return this.fieldError(field, line, which, `is missing; ${listFields(JSON.parse(record))}`);
  }

  private fieldError(field: Field, line: number, which: string, problem: string): Error {
    return this.context.reporter.malformed(line, `${which}the field ${JSON.stringify(field.name)} ${problem}`);
  }
}

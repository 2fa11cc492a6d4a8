/** The `jsonl` format: a document is a line that is not blank, or the decoded strings of some of its fields. */
import { holdsAt, MIB, UTF8_MARK } from '../../base/bytes';
import { grouped } from '../../base/figures';
import { JsonRecords } from '../json/json-records';
import { isJsonSpace, OPEN_ARRAY, OPEN_OBJECT } from '../json/json-scanner';
import { MOST_RECORD_BYTES } from '../limits';
import type { InputOptions } from '../types';
import { LineReader } from './lines';
import type { ReaderContext } from './reader';

export class JsonlReader extends LineReader {
  private readonly records: JsonRecords;

  /** Where the format is only `guessed`, a line that is not JSON is a document like any other. */
  constructor(
    context: ReaderContext,
    options: InputOptions,
    private readonly guessed = false,
  ) {
    super(context, MOST_RECORD_BYTES);
    this.records = new JsonRecords(context, options);
  }

  protected override readLine(bytes: Uint8Array, lineStart: number, end: number, ending: number): void {
    const { skeleton } = this.context;
    // Files that were joined may each have had a byte-order mark.
    const start = lineStart < end && holdsAt(bytes, lineStart, UTF8_MARK) ? lineStart + UTF8_MARK.length : lineStart;
    let first = start;
    while (first < end && isJsonSpace(bytes[first])) first++;
    skeleton.literal(bytes, lineStart, first === end ? end : start);
    const isRecord = first < end && this.readRecord(bytes, start, first, end);
    skeleton.ending(ending);
    if (isRecord) skeleton.endRecord();
  }

  /** False if it is bad. */
  private readRecord(bytes: Uint8Array, start: number, first: number, end: number): boolean {
    const { context, records } = this;
    let name: string | undefined;
    try {
      if (!records.scan(bytes, start, end) && !this.guessed) throw this.brokenLine(bytes, start, first, end);
      name = records.check(bytes, this.line);
    } catch (error) {
      context.skipRecord(error);
      context.keepAsLayout(bytes, start, end);
      return false;
    }
    context.beginRecord();
    records.write(bytes, start, end, name, this.line);
    return true;
  }

  protected override readPart(bytes: Uint8Array, start: number, end: number, first: boolean): void {
    const { context } = this;
    const problem = `a line of JSONL may have at most ${MOST_RECORD_BYTES / MIB} MiB (--format lines has no limit)`;
    if (first && !this.guessed) context.skipRecord(context.reporter.error(this.line, problem, 'LIMIT'));
    if (this.guessed) context.sink.write(bytes, start, end);
    else context.keepAsLayout(bytes, start, end);
  }

  protected override endParts(ending: number): void {
    if (this.guessed) super.endParts(ending);
    else this.context.skeleton.ending(ending);
  }

  private brokenLine(bytes: Uint8Array, start: number, first: number, end: number): Error {
    const { at } = this.records.scanner;
    const fault =
      at < end
        ? `broken JSON at byte ${grouped(at - start + 1)}, ${this.records.faultyText(bytes)}`
        : 'the JSON ends too soon';
    const spansLines = this.line === 1 && at === end && (bytes[first] === OPEN_ARRAY || bytes[first] === OPEN_OBJECT);
    const remedy = spansLines ? '--format json reads values that span lines' : '--format lines takes any text';
    return this.records.malformed(
      bytes.subarray(start, end),
      this.line,
      `${fault}; JSONL has one whole value a line (${remedy})`,
    );
  }
}

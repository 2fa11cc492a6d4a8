/** What a stored file's layout tells of its records, without restoring the file. */
import { fromUtf8, LINE_FEED, MIB, toBytes } from '../base/bytes';
import { checkData, LzindexError } from '../base/errors';
import { ByteWriter } from '../coding/byte-stream';
import { Op, Part, REST } from './layout/skeleton';
import { SkeletonWalker } from './layout/walker';
import { CARRIAGE_RETURN } from './text/ascii';
import { ENCODING_CHANNEL, type SeekableFile } from './types';

export { restoreRecord } from './restore';

const MOST_HEADER_BYTES = 64 * MIB;

/** The first line of a record, without the name, which goes at `nameAt` if that is not negative. */
interface HeaderLine {
  bytes: Uint8Array;
  nameAt: number;
}

async function* headerLines(file: SeekableFile, from: number, to: number): AsyncGenerator<HeaderLine[]> {
  const walker = new SkeletonWalker(file, from, to);
  const lines: HeaderLine[] = [];
  const line = new ByteWriter();
  let nameAt = -1;
  let ended = false;
  const steps = walker.walk({
    literal(bytes, start, end) {
      if (ended || walker.part !== Part.own) return;
      let at = start;
      while (at < end && bytes[at] !== LINE_FEED && bytes[at] !== CARRIAGE_RETURN) at++;
      line.append(bytes, start, at);
      ended = at < end;
      if (line.length > MOST_HEADER_BYTES) {
        throw new LzindexError(
          'LIMIT',
          `a header of more than ${MOST_HEADER_BYTES / MIB} MiB comes only with its record`,
        );
      }
    },
    instruction(op) {
      if (!ended && op === Op.name) nameAt = line.length;
    },
    endRecord() {
      lines.push({ bytes: line.take(), nameAt });
      [nameAt, ended] = [-1, false];
    },
  });
  for await (const _ of steps) if (lines.length > 0) yield lines.splice(0);
}

/** The header of each of these FASTA or FASTQ records, without its `>` or `@`, in groups. It reads no text. */
export async function* headersOf(file: SeekableFile, from: number, to: number): AsyncIterable<string[]> {
  const groups = headerLines(file, from, to);
  const whole = new ByteWriter();
  let lines: HeaderLine[] = [];
  let next = 0;
  try {
    for await (const documents of file.slice(from, to).documents) {
      const headers: string[] = [];
      for (const { name = '' } of documents) {
        if (next === lines.length) [lines, next] = [(await groups.next()).value ?? [], 0];
        checkData(next < lines.length, 'a layout leaves stored bytes unused');
        const { bytes, nameAt } = lines[next++];
        whole.length = 0;
        if (nameAt < 0) whole.append(bytes);
        else whole.append(bytes, 0, nameAt).append(toBytes(name)).append(bytes, nameAt);
        headers.push(fromUtf8(whole.view()).replace(/^.*?[>@]/s, ''));
      }
      yield headers;
    }
  } finally {
    await groups.return(undefined);
  }
}

/**
 * Whether the documents are the file's lines: `exact` if the n-th is line n and only an LF follows it, `inexact` if
 * the file has anything else between them or another encoding, and undefined if they are not lines. The skeleton of
 * an exact file is a few bytes.
 */
export async function linesOfRecords(file: SeekableFile): Promise<'exact' | 'inexact' | undefined> {
  if (file.format !== 'lines' && file.format !== 'jsonl') return undefined;
  let exact = !file.layoutLengths[ENCODING_CHANNEL];
  let whole = true;
  let copied = false;
  let ended = false;
  const walker = new SkeletonWalker(file, 0, Number.POSITIVE_INFINITY);
  const steps = walker.walk({
    literal(bytes, start, end) {
      exact &&= copied && !ended && end - start === 1 && bytes[start] === LINE_FEED;
      ended = true;
    },
    instruction(op, values) {
      whole &&= op === Op.copy && values[0] === REST;
      copied = true;
    },
    endRecord() {
      copied = ended = false;
    },
  });
  for await (const _ of steps) if (!whole || (!exact && walker.record > 0)) break;
  if (!whole) return undefined;
  return exact ? 'exact' : 'inexact';
}

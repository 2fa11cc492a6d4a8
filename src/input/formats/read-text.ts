/**
 * Gives a file's text to the reader of its format. Chunks have a fixed size, so memory is bounded, and what the sink
 * receives does not depend on how the bytes arrived.
 */
import { holdsAt, MIB, UTF8_MARK } from '../../base/bytes';
import { grouped } from '../../base/figures';
import { MOST_HELD_BYTES } from '../limits';
import type { Reporter } from '../reporter';
import type { Expansion } from '../streams/expansion';
import { StreamFault } from '../streams/framing';
import { CARRIAGE_RETURN } from '../text/ascii';
import type { PlainText } from '../text/plain-text';
import type { Transcoder } from '../text/transcoder';
import { firstInvalid, unfinishedTail } from '../text/utf8';
import { CODE_TABLE_CHANNEL, ENCODING_CHANNEL, type Format, type Reading } from '../types';
import { JsonArrayReader } from './json-array';
import { JsonlReader } from './jsonl';
import { LineReader } from './lines';
import type { Reader, ReaderContext } from './reader';
import { SequenceReader } from './sequences';
import { SoundSequenceReader } from './sound-sequences';

export const NOT_UTF8 = 'not UTF-8';

export interface TextPlan {
  format: Format;
  /** Whether only the content spoke for the format. */
  guessed: boolean;
  checksUtf8: boolean;
  /** Whether a stream that breaks off only ends the file. */
  survivesCut: boolean;
}

function makeReader({ format, guessed }: TextPlan, reading: Reading, context: ReaderContext): Reader {
  const { sink, lenient } = context;
  const { heldBytes = MOST_HELD_BYTES } = reading;
  if (format === 'lines') return new LineReader(context, lenient ? heldBytes : 0);
  if (format === 'jsonl' || format === 'parquet') return new JsonlReader(context, reading, guessed);
  if (format === 'json') return new JsonArrayReader(context, reading);
  if (format === 'files')
    return { line: undefined, push: (chunk) => sink.write(chunk, 0, chunk.length), finish: () => sink.endDocument() };
  const fastq = format === 'fastq';
  return lenient ? new SoundSequenceReader(context, fastq, heldBytes) : new SequenceReader(context, fastq);
}

/** Names the file and the line of a stream's fault, and throws it, or if the file survives it, warns. */
function endAtFault(error: unknown, reporter: Reporter, { survivesCut }: TextPlan, line?: number): void {
  if (!(error instanceof StreamFault)) throw error;
  if (!survivesCut) throw reporter.error(line, error.message, error.code, error);
  if (!error.reported) reporter.fault(reporter.error(line, `${error.message}; what came before is kept`));
  error.reported = true;
}

function warnOfEncoding(
  { encoding: { name }, isUtf8, isMixed, doubt, sawInvalid }: Transcoder,
  reporter: Reporter,
): void {
  if (isMixed) {
    const problem = `it is read as UTF-8, but has other bytes too: from each of those on, its line is read as ${name}`;
    reporter.warnOfEach('files that mix encodings', problem);
  } else if (isUtf8) {
    const problem = `it is valid UTF-8, and is read as that; if it is ${name} all the same, convert it with iconv first`;
    reporter.warnOfEach('files that were read as UTF-8', problem);
  } else if (doubt) {
    const problem = `it is read as ${name}, but is valid UTF-8 too; if "${doubt.read}" should be "${doubt.utf8}", add it without --encoding`;
    reporter.warnOfEach('files that fit two encodings', problem);
  }
  if (sawInvalid) {
    const problem = `some bytes are not valid ${name}: they read as U+FFFD, and unpack as they came`;
    reporter.warnOnce('invalid in its encoding', problem);
  }
}

export async function readText(
  text: PlainText,
  plan: TextPlan,
  reading: Reading,
  context: ReaderContext,
): Promise<void> {
  const { cursor, head, transcoder } = text;
  const { sink, skeleton, reporter } = context;
  const { stepBytes = MIB } = reading;
  const reader = makeReader(plan, reading, context);
  let offset = 0;
  if (plan.format !== 'files' && holdsAt(head, 0, UTF8_MARK))
    skeleton.literal(cursor.take((offset = UTF8_MARK.length)));
  for (let more = true; more; ) {
    const ahead = await cursor.peek(stepBytes);
    more = ahead.length === stepBytes;
    // A chunk ends neither inside a character nor inside a CRLF.
    const held = !more ? 0 : ahead[stepBytes - 1] === CARRIAGE_RETURN ? 1 : unfinishedTail(ahead);
    const chunk = cursor.take(ahead.length - held);
    reader.push(chunk);
    const invalid = plan.checksUtf8 && reporter.wants(NOT_UTF8) ? firstInvalid(chunk) : -1;
    offset += chunk.length;
    if (!more) {
      const cut = await cursor.fill(1).catch((error) => endAtFault(error, reporter, plan, reader.line));
      reader.finish(cut !== false);
    }
    if (invalid >= 0) {
      const advice = 'it is kept as it is; to search it as text, name its encoding, as in --encoding windows-1252';
      reporter.warnOnce(NOT_UTF8, `byte ${grouped(offset - chunk.length + invalid + 1)} is not valid UTF-8: ${advice}`);
    }
    skeleton.flush(!more);
    const codes = transcoder?.codes.layout.take();
    if (codes) sink.layout(ENCODING_CHANNEL, codes, 0, codes.length);
    if (more) await sink.drain();
  }
  const table = plan.format !== 'files' && transcoder?.codes.finish();
  if (table) sink.layout(CODE_TABLE_CHANNEL, table, 0, table.length);
  if (transcoder) warnOfEncoding(transcoder, reporter);
}

export async function readWarc(
  { cursor }: PlainText,
  plan: TextPlan,
  reading: Reading,
  context: ReaderContext,
  expansion: Expansion,
): Promise<void> {
  const reader = new (await import('./warc')).WarcReader(cursor, context, reading, expansion);
  await reader.read().catch((error) => endAtFault(error, context.reporter, plan));
  reader.finish();
  context.skeleton.flush(true);
}

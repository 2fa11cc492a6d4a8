/**
 * Reads one input file into a sink, and decides what a failure means.
 *
 * A file that the user named is read straight into the sink, and a failure ends the build. Where there is something to
 * fall back on, the file is first read as a trial whose output is held back: a wrong guess of its format falls back on
 * `files`, and a file that was only found in a folder or container falls back on its bytes as they are.
 */
import { detectContainer } from './containers/detect-container';
import { declaredFormat } from './formats/detect-format';
import { withoutSuffixOf } from './names';
import { type Attempt, type Context, decodes, type Output, readContent } from './read-content';
import { InputError, warnOfFault } from './reporter';
import { Expansion } from './streams/expansion';
import { StreamFault } from './streams/framing';
import { HeldSink } from './streams/held-sink';
import { spool } from './streams/spool';
import { loadEncoding } from './text/encodings';
import { PlainText } from './text/plain-text';
import type { DocumentSink, InputFile, Reading } from './types';

export async function readInput(file: InputFile, reading: Reading, sink: DocumentSink): Promise<void> {
  const encoding = reading.encoding === undefined ? undefined : await loadEncoding(reading.encoding);
  const text = await PlainText.open(file);
  const expansion = new Expansion(file.label, reading, file.seekable ? { received: file.seekable.size } : text.cursor);
  const context: Context = { reading, encoding, expansion, xz: {}, depth: 0, readMember };
  const output: Output = { sink, warnings: reading.warnings };
  await readFile(text, file, context, output);
  reading.hasDocuments ||= output.hasDocuments;
}

async function readMember(file: InputFile, context: Context, output: Output): Promise<void> {
  await readFile(await PlainText.open(file), file, context, output);
}

/** A stream that the user named is never tried, as it would have to be kept whole. */
function needsTrial(text: PlainText, file: InputFile, { reading, depth }: Context): boolean {
  if (!file.found && !file.seekable) return false;
  const { compression, head, name } = text;
  const compressed = decodes(compression, reading);
  const format = declaredFormat(compressed ? withoutSuffixOf(compression, name) : name, reading);
  const contains = reading.expand === true && detectContainer(head, name) !== undefined;
  if (file.found) return compressed || contains || format !== 'files' || (depth > 0 && reading.keepGoing === true);
  if (reading.expand && (compressed || contains)) return false;
  return format === undefined || (reading.keepGoing === true && compressed && format === 'files');
}

async function readFile(text: PlainText, file: InputFile, context: Context, output: Output): Promise<void> {
  try {
    if (!needsTrial(text, file, context))
      await readContent(text, file, context, output, { isTrial: false, mayGuess: true });
    else if (file.seekable) await readWithFallback(file, context, output, text);
    else await readSpooled(text, file, context, output);
  } catch (error) {
    if (!context.reading.keepGoing || !(error instanceof InputError) || output.inFile) throw error;
    const { cause } = error;
    if (!(cause instanceof StreamFault && cause.reported))
      warnOfFault(output.warnings, `${error.message}; it is left out from there on`);
    if (cause instanceof StreamFault) cause.reported = true;
  }
  await output.sink.drain();
}

/** A member that its container fails to give whole is that container's fault, and is not stored as it is. */
async function readSpooled(text: PlainText, file: InputFile, context: Context, output: Output): Promise<void> {
  const { seekable, chunks, failure } = await spool(text.cursor.rest(), context.reading).finally(() => text.close());
  try {
    const copy = { ...file, chunks, seekable };
    if (!failure) return await readWithFallback(copy, context, output, await PlainText.open(copy));
    const cut = { ...file, chunks };
    await tryReading(cut, context, output, { isTrial: true, mayGuess: true }, await PlainText.open(cut));
  } finally {
    seekable.close();
  }
}

/** Gives the output all of the file, or if that throws an InputError, nothing. */
async function tryReading(
  file: InputFile,
  context: Context,
  output: Output,
  attempt: Attempt,
  text: PlainText,
): Promise<void> {
  const held = new HeldSink(output.sink, output.warnings, context.reading.heldBytes);
  const { expansion } = context;
  const counted = expansion.output;
  const trial: Output = { sink: held, warnings: held };
  await readContent(text, file, context, trial, attempt);
  output.hasDocuments ||= trial.hasDocuments;
  if (await held.replay()) return;
  expansion.output = counted;
  await readContent(await PlainText.open(file), file, context, output, attempt);
}

async function readWithFallback(
  file: InputFile,
  context: Context,
  output: Output,
  text: PlainText,
  mayGuess = true,
): Promise<void> {
  const attempt: Attempt = { isTrial: true, mayGuess };
  try {
    await tryReading(file, context, output, attempt, text);
  } catch (error) {
    if (!(error instanceof InputError) || output.inFile) throw error;
    if (attempt.guessed && !(error.cause instanceof StreamFault)) {
      const things = 'files that are not of the format that they start like';
      output.warnings.warn(
        things,
        `${error.message}; so it is not ${attempt.guessed.toUpperCase()} after all, and is one document`,
        things,
      );
      return readWithFallback(file, context, output, await PlainText.open(file), false);
    }
    if (!file.found && !context.reading.keepGoing) throw error;
    warnOfFault(output.warnings, `${error.message}; the file is stored as it is`);
    await storeAsItIs(file, output);
  }
}

async function storeAsItIs({ name, chunks }: InputFile, { sink }: Output): Promise<void> {
  sink.beginFile(name, 'files');
  for await (const chunk of chunks) {
    sink.write(chunk, 0, chunk.length);
    await sink.drain();
  }
  sink.endDocument();
  sink.endFile();
}

/** Reads a file once: it is decompressed, and then opened as a container or cut into documents plus layout. */

import { toBytes } from '../base/bytes';
import { LzindexError } from '../base/errors';
import { grouped } from '../base/figures';
import type { Decoding } from './compression/decompress';
import type { Compression } from './compression/magic';
import { detectContainer } from './containers/detect-container';
import { planText } from './formats/plan-text';
import { readText, readWarc } from './formats/read-text';
import { ReaderContext } from './formats/reader';
import { SkeletonWriter } from './layout/skeleton';
import { MOST_NAME_BYTES, MOST_NESTING } from './limits';
import { containerName, extensionOf, folderOf, sampleName, storedName } from './names';
import { Reporter, type Warnings } from './reporter';
import { StreamFault } from './streams/framing';
import { spool } from './streams/spool';
import type { Encoding } from './text/encodings';
import type { PlainText } from './text/plain-text';
import type { DocumentSink, Format, InputFile, Member, Reading, Seekable } from './types';

/** Where files go. */
export interface Output {
  sink: DocumentSink;
  warnings: Warnings;
  /** Whether a file has begun and not ended, so that an error cannot be passed over. */
  inFile?: boolean;
  /** Whether a document has been read. A bad file that is stored as it is does not count. */
  hasDocuments?: boolean;
}

/** What a file is read within. */
export interface Context extends Decoding {
  reading: Reading;
  encoding: Encoding | undefined;
  /** The containers around it. */
  depth: number;
  readMember(member: InputFile, context: Context, output: Output): Promise<void>;
}

/** One way of reading a file. */
export interface Attempt {
  /** Whether its output can be taken back, so that it should fail rather than make do. */
  isTrial: boolean;
  mayGuess: boolean;
  /** Set if the format was guessed. */
  guessed?: Format;
}

export function decodes(compression: Compression | undefined, { expand, format }: Reading): compression is Compression {
  if (compression === undefined) return false;
  if (expand || compression === 'gzip' || compression === 'zstd') return true;
  return (compression === 'xz' || compression === 'bzip2') && format !== 'files';
}

function checkDepth(depth: number, label: string): void {
  if (depth > MOST_NESTING) throw new LzindexError('LIMIT', `${label}: it lies more than ${MOST_NESTING} layers deep`);
}

/** Calls `use` with the innermost layer, for a format whose index is at its end. */
async function withSeekable(
  text: PlainText,
  file: InputFile,
  context: Context,
  use: (seekable: Seekable) => Promise<void>,
): Promise<void> {
  if (file.seekable && !text.decompressed) return use(file.seekable);
  const { seekable, failure } = await spool(text.cursor.rest(), context.reading);
  try {
    if (failure) throw failure.error;
    await use(seekable);
  } finally {
    seekable.close();
  }
}

async function readMembers(
  members: AsyncIterable<Member>,
  folder: string,
  file: InputFile,
  context: Context,
  output: Output,
): Promise<void> {
  const inner = { ...context, depth: context.depth + 1 };
  checkDepth(inner.depth, file.label);
  let empty = true;
  for await (const { path, chunks, kind } of members) {
    const name = `${folder}/${storedName(path.replaceAll('\0', '')) || 'unnamed'}`;
    const label = `${file.label}${name.slice(folder.length)}`;
    const reporter = new Reporter(label, output.warnings);
    empty = false;
    if (toBytes(name).length > MOST_NAME_BYTES) {
      throw new StreamFault('LIMIT', `a member's name has more than ${grouped(MOST_NAME_BYTES)} bytes`);
    }
    if (path.split('/').includes('..'))
      reporter.warnOfEach('members with .. in their path', `its path was ${JSON.stringify(path)}`);
    if (path.includes('\ufffd'))
      reporter.warnOfEach('names that are not UTF-8', 'its name is not UTF-8, and is stored as shown');
    if (chunks) await context.readMember({ name, label, chunks, sample: file.sample, found: true }, inner, output);
    else reporter.warnOfEach('members that were skipped', `skipped, as it is ${kind}`);
  }
  if (empty) new Reporter(file.label, output.warnings).warnOfEach('files without a document', 'it holds no files');
}

/** Two genomes with one file name, as assemblers write them, would come out of `get --sample` as one. */
async function noteSample(path: string, { reading }: Context, reporter: Reporter): Promise<void> {
  const sample = sampleName(path);
  const other = reading.samples.get(sample) ?? (await reading.earlierPaths?.(sample))?.[0]?.path ?? path;
  reading.samples.set(sample, other);
  if (folderOf(other) === folderOf(path)) return;
  const problem = `it is the sample ${sample}, and so is ${other}; to keep them apart, name their samples with --files-from`;
  reporter.warnOnce('same sample', problem);
}

async function readDocuments(
  text: PlainText,
  file: InputFile,
  context: Context,
  output: Output,
  attempt: Attempt,
  reporter: Reporter,
): Promise<void> {
  const { reading, expansion } = context;
  const { sink } = output;
  const { keepGoing = false } = reading;
  const planned = await planText(text, reading, context.encoding, reporter, attempt.mayGuess);
  const { format, guessed } = planned;
  const plan = { ...planned, survivesCut: keepGoing && !(attempt.isTrial && format === 'files') };
  if (guessed) attempt.guessed = format;
  if (format === 'parquet' || format === 'warc') expansion.tighten();
  const hasSample = format === 'fasta' || format === 'fastq';
  if (hasSample && file.sample === undefined) await noteSample(text.name, context, reporter);
  if (!hasSample && file.sample !== undefined && !file.found) {
    reporter.warnOnce(
      'no sample',
      `read as ${format}, which has no use for a sample; sequences need --format fasta or fastq`,
    );
  }
  if (text.decompressed && text.name === file.name && extensionOf(file.name) !== '') {
    reporter.warnOnce('same name', 'it is compressed, and will be unpacked decompressed under this same name');
  }
  const read = async (name: string): Promise<void> => {
    const lenient = keepGoing || (guessed && !attempt.isTrial);
    const context = new ReaderContext(sink, new SkeletonWriter(sink, reading.checkpointBytes), reporter, lenient);
    // A stream that gives nothing at all is a bad file, not an empty one.
    if (text.head.length === 0) await text.cursor.fill(1);
    output.inFile = true;
    sink.beginFile(name, format, hasSample ? file.sample : undefined);
    await (format === 'warc'
      ? readWarc(text, plan, reading, context, expansion)
      : readText(text, plan, reading, context));
    sink.endFile();
    output.inFile = false;
    output.hasDocuments ||= format === 'files' || context.documents > 0;
    if (format === 'files' || context.documents > 0 || reporter.hasFaults) return;
    const lacks = format === 'warc' ? 'response or resource record' : 'record';
    reporter.warnOfEach(
      'files without a document',
      `read as ${format}, it has no ${lacks}, so nothing in it is searched`,
    );
  };
  if (format !== 'parquet') return read(text.name);
  const { parquetLines } = await import('./parquet/parquet-lines');
  await withSeekable(text, file, context, async (seekable) => {
    await text.addLayer(parquetLines(seekable, reporter, expansion, reading));
    reporter.unit = 'row';
    await read(`${text.name.replace(/(?<=[^/])\.(parquet|parq|pq)$/i, '')}.jsonl`);
  });
}

/** Closes `text`, which is the file with no layer taken off. */
export async function readContent(
  text: PlainText,
  file: InputFile,
  context: Context,
  output: Output,
  attempt: Attempt,
): Promise<void> {
  const { reading, expansion } = context;
  const reporter = new Reporter(file.label, output.warnings);
  try {
    for (
      let next = text.compression;
      decodes(next, reading) && (reading.expand || !text.decompressed);
      next = text.compression
    ) {
      checkDepth(text.decompressed + 1, file.label);
      if (text.decompressed) expansion.tighten();
      await text.decompress(next, context);
    }
    const folder = reading.expand ? containerName(text.name) : text.name;
    const container = reading.expand && detectContainer(text.head, folder);
    if (container) expansion.tighten();
    if (container === 'tar') {
      await readMembers((await import('./containers/tar')).tarMembers(text.cursor), folder, file, context, output);
    } else if (container === 'zip') {
      const { zipMembers } = await import('./containers/zip');
      await withSeekable(text, file, context, (seekable) =>
        readMembers(zipMembers(seekable, context), folder, file, context, output),
      );
    } else await readDocuments(text, file, context, output, attempt, reporter);
  } catch (error) {
    throw error instanceof StreamFault ? reporter.error(undefined, error.message, error.code, error) : error;
  } finally {
    await text.close();
  }
}

/** The ways in which input reaches a build: as documents, as files to read, or from another archive. */
import { MIB, toBytes } from '../../base/bytes';
import { checkArgument, checkInteger, LzindexError } from '../../base/errors';
import { copyContents } from '../../input/copy';
import { readInput } from '../../input/read-input';
import { WarningLog } from '../../input/reporter';
import { seekableBytes } from '../../input/streams/spool';
import type { DocumentSink, InputFile, InputOptions, Reading, Runtime } from '../../input/types';
import type { Contents } from '../contents';
import { recordNumber } from '../names/file-table';
import { type ArchivedFile, storedFiles } from '../stored-files';
import type { Feed } from './collector';
import type { BuildOptions, DocumentInput } from './options';

export type Many<Item> = Iterable<Item> | AsyncIterable<Item>;

/** How much of the input has been read. */
export interface Meter {
  read: number;
  total: number | undefined;
  /** The size on disk of the largest file. */
  largest?: number;
}

function isMany(value: unknown): boolean {
  return typeof value === 'object' && value !== null && (Symbol.iterator in value || Symbol.asyncIterator in value);
}

/** Chunks of bounded size, so that the sink can drain between them. */
async function* meteredChunks(chunks: Many<Uint8Array>, meter: Meter): AsyncIterable<Uint8Array> {
  for await (const given of chunks) {
    const chunk = toBytes(given, 'a chunk of data');
    for (let at = 0; at < chunk.length; at += MIB) {
      meter.read += Math.min(MIB, chunk.length - at);
      yield chunk.subarray(at, at + MIB);
    }
  }
}

function checkDocument(document: DocumentInput): DocumentInput {
  const named = typeof document?.name === 'string' && document.name !== '';
  checkArgument(named, 'a document must be { name, data }, with a name that is a string and not empty');
  const { name, data } = document;
  checkArgument(
    typeof data === 'string' || (isMany(data) && (!ArrayBuffer.isView(data) || data.BYTES_PER_ELEMENT === 1)),
    `${name}: data must be a string, a Uint8Array or an iterable of chunks`,
  );
  return document;
}

/** Calls `read` with a file that moves the meter. Reading it again from its start turns the meter back. */
export async function meteredFile(
  file: InputFile,
  meter: Meter,
  read: (file: InputFile) => Promise<void>,
): Promise<void> {
  const { chunks, seekable } = file;
  if (!seekable) return read({ ...file, chunks: meteredChunks(chunks, meter) });
  const start = meter.read;
  const end = start + seekable.size;
  const again = (): AsyncIterator<Uint8Array> => {
    meter.read = start;
    return meteredChunks(chunks, meter)[Symbol.asyncIterator]();
  };
  const readRange = (offset: number, length: number): Promise<Uint8Array> => {
    meter.read = Math.min(end, meter.read + length);
    return seekable.read(offset, length);
  };
  await read({ ...file, chunks: { [Symbol.asyncIterator]: again }, seekable: { ...seekable, read: readRange } });
  meter.read = Math.max(meter.read, end);
}

function asInputFile({ name, data }: DocumentInput): InputFile {
  if (typeof data !== 'string' && !ArrayBuffer.isView(data)) return { name, label: name, chunks: data };
  const bytes = toBytes(data as Uint8Array);
  return { name, label: name, chunks: [bytes], seekable: seekableBytes(bytes) };
}

export function checkMany(documents: unknown): void {
  checkArgument(isMany(documents), 'documents must be an array or another iterable of { name, data }');
}

/** Checks the options, and begins what the files of one build share. */
export function startReading(options: BuildOptions & Runtime): Reading & { warnings: WarningLog } {
  const { textField = [], idField = '', maxExpansion = 1, onWarning } = options;
  const paths: unknown[] = [textField].flat();
  checkArgument(
    paths.every((path) => typeof path === 'string'),
    'textField must be a string or an array of them',
  );
  checkArgument(typeof idField === 'string', 'idField must be a string');
  checkInteger(maxExpansion, 'maxExpansion', 1);
  return { ...options, warnings: new WarningLog(onWarning), samples: new Map() };
}

/** To keep going is to save what can be read, so where that is nothing, it is no success. */
export function finishReading({ warnings, keepGoing, hasDocuments }: ReturnType<typeof startReading>): void {
  warnings.finish();
  if (!keepGoing || hasDocuments || warnings.firstFault === undefined) return;
  // The end of a warning tells what was kept, and now nothing is.
  const cause = warnings.firstFault.replace(/; (it is left out|the file is stored|what came before)[^;]*$/, '');
  throw new LzindexError('BAD_INPUT', `no document could be read, so nothing was written; the first fault: ${cause}`);
}

/** Without options for reading files, each { name, data } is one document, exactly as it is. */
export function readsAsFiles({ format, textField, idField, encoding, expand }: InputOptions): boolean {
  return expand === true || [format, textField, idField, encoding].some((option) => option !== undefined);
}

export function feedDocument(
  given: DocumentInput,
  reading: Reading,
  asFile: boolean,
  meter: Meter,
  sink: DocumentSink,
): Promise<void> {
  const document = checkDocument(given);
  if (asFile) return meteredFile(asInputFile(document), meter, (file) => readInput(file, reading, sink));
  reading.hasDocuments = true;
  return writeDocument(document, sink, meter);
}

export function documentFeed(documents: Many<DocumentInput>, options: BuildOptions & Runtime, meter: Meter): Feed {
  checkMany(documents);
  const reading = startReading(options);
  return async (sink) => {
    for await (const document of documents) await feedDocument(document, reading, readsAsFiles(options), meter, sink);
    finishReading(reading);
  };
}

async function writeDocument(document: DocumentInput, sink: DocumentSink, meter: Meter): Promise<void> {
  const { name, data } = document;
  sink.beginFile(name, 'files');
  if ((typeof data === 'string' || data instanceof Uint8Array) && data.length <= MIB) {
    const bytes = toBytes(data);
    sink.write(bytes, 0, bytes.length);
    meter.read += bytes.length;
  } else {
    for await (const chunk of meteredChunks(asInputFile(document).chunks, meter)) {
      sink.write(chunk, 0, chunk.length);
      await sink.drain();
    }
  }
  sink.endDocument();
  sink.endFile();
  await sink.drain();
}

/** Leaves out what is removed. The rest keeps its sample and its `path#n`. */
export async function copyFile(file: ArchivedFile, sink: DocumentSink, meter: Meter): Promise<void> {
  const { entry, first, isRemoved } = file;
  const recordOf = (index: number): number => (entry ? recordNumber(entry, first + index) - 1 : index);
  sink.beginFile(file.path, file.format, entry?.sample);
  await copyContents(file, sink, { isRemoved, recordOf, onText: (bytes) => void (meter.read += bytes) });
  sink.endFile();
}

/** Passes on another archive's documents and layout as they are stored, without parsing any file again. */
export function archiveFeed(contents: Contents, meter: Meter): Feed {
  meter.total = contents.directory.table.textBytes - contents.directory.removedBytes;
  return async (sink) => {
    for await (const file of storedFiles(contents)) await copyFile(file, sink, meter);
  };
}

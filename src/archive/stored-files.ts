/** The input files as the archive holds them: documents plus layout. Unpacking, compacting and records start here. */
import { MIB } from '../base/bytes';
import { type LzindexError, unlessDamaged } from '../base/errors';
import { LAYOUT_CHANNELS, type SeekableFile, type StoredDocument } from '../input/types';
import type { Contents } from './contents';
import type { DocumentRange } from './names/changes';
import type { StoredFileEntry } from './names/file-table';
import { RemovedSet } from './names/removed-set';

export const CHUNK_BYTES = MIB;
const NO_LAYOUT: number[] = /* @__PURE__ */ new Array(LAYOUT_CHANNELS).fill(0);

/** Its range holds its documents, removed ones too. */
export interface ArchivedFile extends SeekableFile, DocumentRange {
  path: string;
  /** Undefined if the file table does not list it. Its bytes are then its one document as it stands. */
  entry?: StoredFileEntry;
  /** By index within the file. Undefined if none of its documents is. */
  isRemoved?: (index: number) => boolean;
}

export interface StoredFilesOptions {
  /** Is told of a damaged table. The documents that it described are given one by one, as `NAME.salvaged`. */
  onDamage?: (error: LzindexError, what: string) => void;
  /** The first file's first document, and how many entries of the file table come before it. */
  from?: { document: number; entry: number };
  /** Gives the files as if nothing had been removed. */
  withRemoved?: boolean;
}

export async function* readChunks({ text }: Contents, start: number, end: number): AsyncIterable<Uint8Array> {
  for (let at = start; at < end; ) {
    // Aligned, so that no block is decoded twice.
    const stop = Math.min(end, at - (at % CHUNK_BYTES) + CHUNK_BYTES);
    yield await text.readOriginal(at, stop);
    at = stop;
  }
}

/** The bytes of consecutive documents, without the separators between them. */
async function* joinedText(contents: Contents, first: number, end: number): AsyncIterable<Uint8Array> {
  for (let document = first; document < end; ) {
    const run = await contents.directory.table.runOf(document);
    const starts = run.starts.subarray(document - run.first, end - run.first + 1);
    let at = starts[0];
    let next = 1;
    for await (const chunk of readChunks(contents, at, starts[starts.length - 1] - 1)) {
      let kept = 0;
      for (let from = 0; from < chunk.length; ) {
        const to = Math.min(starts[next] - 1 - at, chunk.length);
        if (kept < from) chunk.copyWithin(kept, from, to);
        kept += to - from;
        if (to < chunk.length) next++;
        from = to + 1;
      }
      at += chunk.length;
      if (kept > 0) yield chunk.subarray(0, kept);
    }
    document += starts.length - 1;
  }
}

async function* documentsOf(
  contents: Contents,
  first: number,
  end: number,
  named: boolean,
): AsyncIterable<StoredDocument[]> {
  const { table } = contents.directory;
  for (let document = first; document < end; ) {
    const run = await table.runOf(document);
    const names = named ? await table.namesOf(run) : [];
    const group: StoredDocument[] = [];
    for (let i = document - run.first; i < run.starts.length - 1 && document < end; i++, document++) {
      group.push({ name: names[i], length: run.starts[i + 1] - run.starts[i] - 1 });
    }
    yield group;
  }
}

/** A file that the file table lists, or else one that is a document. Nothing is read until it is asked for. */
export function archivedFile(
  contents: Contents,
  source: StoredFileEntry | { path: string; first: number },
): ArchivedFile {
  const { table } = contents.directory;
  const { path, first } = source;
  const entry = 'format' in source ? source : undefined;
  const { format = 'files', count = 1, layoutStarts = NO_LAYOUT, layoutLengths = NO_LAYOUT } = entry ?? {};
  const slice: SeekableFile['slice'] = (from, to) => ({
    documents: documentsOf(contents, first + from, first + to, format !== 'files'),
    text: joinedText(contents, first + from, first + to),
  });
  return {
    path,
    format,
    first,
    count,
    entry,
    layoutLengths,
    ...slice(0, count),
    slice,
    textBefore: async (index) => (await table.startOf(first + index)) - (await table.startOf(first)) - index,
    layout: (channel, start = 0) =>
      contents.layout(channel).read(layoutStarts[channel] + start, layoutLengths[channel] - start),
  };
}

/** The file without its removed documents, or undefined if that leaves none of those that it had. */
export function withoutRemoved(file: ArchivedFile, removed: RemovedSet): ArchivedFile | undefined {
  const [live] = removed.liveIn(file);
  if (file.count === 0 || live?.count === file.count) return file;
  return live && { ...file, isRemoved: (index) => removed.has(file.first + index) };
}

/** Every file in order. */
export async function* storedFiles(contents: Contents, options: StoredFilesOptions = {}): AsyncIterable<ArchivedFile> {
  const { onDamage, from = { document: 0, entry: 0 }, withRemoved } = options;
  const { directory } = contents;
  const { table } = directory;
  const unlessLost = <Result>(work: Promise<Result>, what: () => string): Promise<Result | undefined> => {
    const tell = (error: LzindexError): void => onDamage?.(error, what());
    return onDamage ? unlessDamaged(() => work, tell) : work;
  };
  const files = await unlessLost(directory.files(), () => 'the table of files');
  const known = withRemoved ? undefined : await unlessLost(directory.removed(), () => 'the list of removed documents');
  const removed = known ?? new RemovedSet([]);
  let { document } = from;
  for (const entry of [...(files?.entries.slice(from.entry) ?? []), undefined]) {
    for (const end = entry?.first ?? table.count; document < end; ) {
      const stop = Math.min(end, await table.endOfRun(document));
      const what = (): string => `documents ${document} to ${stop - 1}`;
      const run = await unlessLost(table.runOf(document), what);
      const names = run && (await unlessLost(table.namesOf(run), () => `the names of ${what()}`));
      for (; run && document < stop; document++) {
        const name = names?.[document - run.first];
        const path = files && name !== undefined ? name : `${name ?? `document-${document}`}.salvaged`;
        if (!removed.has(document)) yield archivedFile(contents, { path, first: document });
      }
      document = stop;
    }
    const file = entry && withoutRemoved(archivedFile(contents, entry), removed);
    if (file) yield file;
    document += entry?.count ?? 0;
  }
}

/** The file's bytes as they came in, decompressed, and without the records that were removed. */
export async function* restoredBytes(file: ArchivedFile): AsyncIterable<Uint8Array> {
  yield* file.entry ? (await import('../input/restore')).restoreFile(file, file.isRemoved) : file.text;
}

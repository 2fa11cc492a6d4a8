/** The input files as the archive holds them: documents plus layout. Unpacking and compacting both start here. */
import { MIB } from '../base/bytes';
import { isDamage, type LzindexError } from '../base/errors';
import { LAYOUT_CHANNELS, type StoredDocument, type StoredFile } from '../input/types';
import type { Contents } from './contents';
import { LayoutChannel } from './layout';
import type { StoredFileEntry } from './names/file-table';

export const CHUNK_BYTES = MIB;

export interface ArchivedFile extends StoredFile {
  path: string;
  /** Its documents, by number. */
  first: number;
  count: number;
  /** Its bytes are its one document as it stands. */
  plain: boolean;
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
async function* joinedText(contents: Contents, first: number, count: number): AsyncIterable<Uint8Array> {
  for (let document = first; document < first + count; ) {
    const run = await contents.directory.table.runOf(document);
    const starts = run.starts.subarray(document - run.first, first + count - run.first + 1);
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

async function* documentsOf(contents: Contents, file: StoredFileEntry): AsyncIterable<StoredDocument[]> {
  const { table } = contents.directory;
  for (let document = file.first; document < file.first + file.count; ) {
    const run = await table.runOf(document);
    const names = await table.namesOf(run);
    const batch: StoredDocument[] = [];
    for (let i = document - run.first; i < names.length && document < file.first + file.count; i++, document++) {
      batch.push({
        name: file.format === 'files' ? undefined : names[i],
        length: run.starts[i + 1] - run.starts[i] - 1,
      });
    }
    yield batch;
  }
}

/**
 * Every file in order. With `onDamage`, a damaged table is reported, and the documents that it described are given
 * one by one, with paths that end in `.salvaged`.
 */
export async function* storedFiles(
  contents: Contents,
  onDamage?: (error: LzindexError, what: string) => void,
): AsyncIterable<ArchivedFile> {
  const { directory, container } = contents;
  const { table } = directory;
  const channels = Array.from({ length: LAYOUT_CHANNELS }, (_, channel) => new LayoutChannel(container, channel));
  const none = channels.map(() => 0);
  const fileOf = (file: StoredFileEntry): ArchivedFile => ({
    path: file.path,
    format: file.format,
    first: file.first,
    count: file.count,
    plain: file.layoutLengths === none,
    documents: documentsOf(contents, file),
    text: joinedText(contents, file.first, file.count),
    layout: (channel) => channels[channel].read(file.layoutStarts[channel], file.layoutLengths[channel]),
  });
  const unlessLost = async <Result>(work: Promise<Result>, what: () => string): Promise<Result | undefined> => {
    try {
      return await work;
    } catch (error) {
      if (!(onDamage && isDamage(error))) throw error;
      return void onDamage(error, what());
    }
  };
  const files = await unlessLost(directory.files(), () => 'the table of files');
  let document = 0;
  for (const listed of [...(files?.entries ?? []), undefined]) {
    for (const end = listed?.first ?? table.count; document < end; ) {
      const stop = Math.min(end, await table.endOfRun(document));
      const what = (): string => `documents ${document} to ${stop - 1}`;
      const run = await unlessLost(table.runOf(document), what);
      const names = run && (await unlessLost(table.namesOf(run), () => `the names of ${what()}`));
      for (; run && document < stop; document++) {
        const name = names?.[document - run.first];
        const path = files && name !== undefined ? name : `${name ?? `document-${document}`}.salvaged`;
        yield fileOf({
          path,
          format: 'files',
          first: document,
          count: 1,
          layoutStarts: none,
          layoutLengths: none,
          sample: undefined,
        });
      }
      document = stop;
    }
    if (listed) yield fileOf(listed);
    document += listed?.count ?? 0;
  }
}

/** The file's bytes as they came in, decompressed. */
export async function* restoredBytes(file: ArchivedFile): AsyncIterable<Uint8Array> {
  yield* file.plain ? file.text : (await import('../input/restore')).restoreFile(file);
}

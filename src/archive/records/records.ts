/** A document's part of its input file, and the headers of sequences, by random access into the layout. */
import { checkData } from '../../base/errors';
import { headersOf, restoreRecord } from '../../input/records';
import type { Contents } from '../contents';
import { holdsSequences } from '../names/file-table';
import { archivedFile, restoredBytes, withoutRemoved } from '../stored-files';
import type { DocumentInfo } from '../types';

export async function* recordChunks(contents: Contents, document: number): AsyncIterable<Uint8Array> {
  const entry = (await contents.directory.files()).fileOf(document);
  if (entry) yield* restoreRecord(archivedFile(contents, entry), document - entry.first);
  else yield* archivedFile(contents, { path: '', first: document }).text;
}

/** The files of a sample. One pass over a file is far quicker than a seek for each of its records. */
export async function* filesOfSample(contents: Contents, sample: string): AsyncIterable<AsyncIterable<Uint8Array>> {
  const { directory } = contents;
  for (const entry of (await directory.files()).ofSample(sample)) {
    const file = withoutRemoved(archivedFile(contents, entry), await directory.removed());
    if (file) yield restoredBytes(file);
  }
}

/** Gives sequences their headers. The documents must ascend, so that each file's layout is read once. */
export async function* withHeaders(
  contents: Contents,
  documents: AsyncIterable<DocumentInfo[]>,
): AsyncIterable<DocumentInfo[]> {
  const files = await contents.directory.files();
  let groups: AsyncIterator<string[]> | undefined;
  /** `headers[0]` is document `first`'s, and `groups` has the rest up to document `end`. */
  let headers: string[] = [];
  let [first, end] = [0, 0];
  try {
    for await (const infos of documents) {
      for (const info of infos) {
        const entry = files.fileOf(info.number);
        if (!entry || !holdsSequences(entry.format)) continue;
        if (info.number >= end) {
          await groups?.return?.();
          [headers, first, end] = [[], info.number, entry.first + entry.count];
          groups = headersOf(archivedFile(contents, entry), first - entry.first, entry.count)[Symbol.asyncIterator]();
        }
        while (info.number >= first + headers.length) {
          const next = await (groups as AsyncIterator<string[]>).next();
          checkData(!next.done, 'a layout has fewer records than there are documents');
          [first, headers] = [first + headers.length, next.value];
        }
        info.header = headers[info.number - first];
      }
      yield infos;
    }
  } finally {
    await groups?.return?.();
  }
}

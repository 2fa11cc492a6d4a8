/** What can be saved of a file that cannot be restored: its intact documents, as FASTA records, JSON objects or lines. */
import { fromUtf8, toBytes } from '../base/bytes';
import { unlessDamaged } from '../base/errors';
import type { Contents } from './contents';
import { holdsSequences } from './names/file-table';
import { parseRecipe } from './recipe';
import { type ArchivedFile, readChunks } from './stored-files';

export async function* salvageRecords(
  contents: Contents,
  file: ArchivedFile,
  tally: { saved: number },
): AsyncIterable<Uint8Array> {
  const { directory } = contents;
  const { textField, idField = 'id' } = parseRecipe(contents.container.recipe);
  for (let document = file.first; document < file.first + file.count; document++) {
    if (file.isRemoved?.(document - file.first)) continue;
    const span = await unlessDamaged(() => contents.text.spanOf(document));
    if (!span) {
      document = (await directory.table.endOfRun(document)) - 1;
      continue;
    }
    // A first reading decides, so that no part of a damaged document is taken for the whole.
    const intact = await unlessDamaged(async () => {
      for await (const _ of readChunks(contents, span.start, span.end));
      return true;
    });
    if (!intact) continue;
    const name = (await unlessDamaged(() => directory.describe(document)))?.name ?? `document-${document}`;
    if (holdsSequences(file.format)) yield toBytes(`>${name}\n`);
    if (['jsonl', 'json', 'parquet'].includes(file.format) && textField !== undefined) {
      const text = fromUtf8(await contents.text.readOriginal(span.start, span.end));
      yield toBytes(JSON.stringify({ [idField]: name, [[textField].flat()[0]]: text }));
    } else yield* readChunks(contents, span.start, span.end);
    if (file.format !== 'files') yield toBytes('\n');
    tally.saved++;
  }
}

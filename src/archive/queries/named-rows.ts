import type { Contents } from '../contents';
import type { LineFiles } from './line-files';

/** Gives rows the name of their document or file. The arrays start small, so that the first row waits for one name. */
export async function* named<Row extends { document: number }>(
  { directory }: Contents,
  arrays: AsyncIterable<Row[]>,
  files?: LineFiles,
): AsyncIterable<(Row & { name: string })[]> {
  let [document, name, given] = [-1, '', 0];
  for await (const rows of arrays) {
    const ready: (Row & { name: string })[] = [];
    for (const row of rows) {
      if (row.document !== document) {
        if (ready.length > 2 * given) yield ready.splice(0, (given = ready.length));
        document = row.document;
        name = files?.fileOf(document)?.path ?? (await directory.describe(document)).name;
      }
      ready.push({ name, ...row });
    }
    if (ready.length > 0) yield ready;
  }
}

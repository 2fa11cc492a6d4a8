import type { Contents } from '../contents';
import type { LineFiles } from './line-files';

/** Gives rows the name of their document, or of its file. They come in runs of one document, each looked up once. */
export async function* named<Row extends { document: number }>(
  { directory }: Contents,
  arrays: AsyncIterable<Row[]>,
  files?: LineFiles,
): AsyncIterable<(Row & { name: string })[]> {
  let [document, name] = [-1, ''];
  for await (const rows of arrays) {
    for (let next = 0; next < rows.length; ) {
      if (rows[next].document !== document) {
        document = rows[next].document;
        name = files?.fileOf(document)?.path ?? (await directory.describe(document)).name;
      }
      const run: (Row & { name: string })[] = [];
      while (rows[next]?.document === document) run.push({ name, ...rows[next++] });
      yield run;
    }
  }
}

/** `grep` and `countLines` with names: by document, or with `byFile` by the file of which records are the lines. */
import { type Text, toBytes, toPattern } from '../../base/bytes';
import { checkArgument } from '../../base/errors';
import { Pace } from '../../base/pace';
import * as search from '../../search/collect/lines';
import type { Contents } from '../contents';
import type { CountLinesOptions, DocumentCount, GrepLine, GrepOptions, LineOptions } from '../search-types';
import type { LineFiles } from './line-files';
import { named } from './named-rows';
import { type Asked, runOptionsOf } from './run-options';
import type { Selection } from './selection';

/** An empty fixed string is taken for a mistake, unless it is to be a whole line. */
function patternsOf(given: Text | readonly Text[], { regex, wholeLine }: LineOptions): Uint8Array[] {
  const all = (Array.isArray(given) ? given : [given]) as Text[];
  if (regex || wholeLine) return all.map((pattern) => toBytes(pattern, 'a pattern'));
  const patterns = all.map(toPattern);
  const lines = search.specOf(patterns, {}).patterns;
  checkArgument(
    lines.every(({ length }) => length > 0),
    'the pattern has an empty line, which every line would match',
  );
  return patterns;
}

async function prepare<Options extends LineOptions>(asked: Asked<Options>, given: Text | readonly Text[]) {
  const { contents, warn, options } = asked;
  const patterns = patternsOf(given, options);
  const files = options.byFile
    ? await (await import('./line-files')).LineFiles.of(contents, warn, options.signal)
    : undefined;
  return { patterns, files, run: { ...(await runOptionsOf(asked, files)), recordsOf: files?.recordsOf } };
}

export async function* grep(asked: Asked<GrepOptions>, given: Text | readonly Text[]): AsyncIterable<GrepLine[]> {
  const { patterns, files, run } = await prepare(asked, given);
  const found = search.grep(asked.contents.text, patterns, run);
  yield* named(asked.contents, files ? files.withRestoredLines(found, patterns, run) : found, files);
}

export async function* countLines(
  asked: Asked<CountLinesOptions>,
  given: Text | readonly Text[],
): AsyncIterable<DocumentCount[]> {
  const { contents, options } = asked;
  const { patterns, files, run } = await prepare(asked, given);
  const found = search.countLines(contents.text, patterns, run);
  const counts = files ? files.withRestoredCounts(found, patterns, run) : found;
  yield* options.includeZero
    ? withZeros(contents, files, run.selection, counts, options)
    : named(contents, counts, files);
}

async function* withZeros(
  { directory }: Contents,
  files: LineFiles | undefined,
  selection: Selection,
  arrays: AsyncIterable<{ document: number; count: number }[]>,
  options: LineOptions,
): AsyncIterable<DocumentCount[]> {
  const removed = await directory.removed();
  const pace = new Pace({ signal: options.signal });
  let next = 0;
  /** The documents, or files, from `next` up to `end`. */
  async function* upTo(end: number, counts: ReadonlyMap<number, number>): AsyncIterable<DocumentCount[]> {
    while (next < end) {
      const rows: DocumentCount[] = [];
      const documents = await directory.describeFrom(next, end);
      const taken = await selection.takes(documents);
      for (const [i, { name: own, number }] of documents.entries()) {
        if (number < next) continue;
        const file = files?.fileOf(number);
        const name = file?.path ?? own;
        next = file ? file.first + file.count : number + 1;
        if ((file ? file.gone : removed.has(number)) || !taken[i]) continue;
        rows.push({ name, document: number, count: counts.get(number) ?? 0 });
      }
      yield rows;
      await pace.step();
    }
  }
  for await (const rows of arrays) {
    yield* upTo(rows[rows.length - 1].document + 1, new Map(rows.map(({ document, count }) => [document, count])));
  }
  yield* upTo(directory.table.count, new Map());
}

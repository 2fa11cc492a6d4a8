/** `grep` and `countLines` with names: by document, or with `byFile` by the file of which records are the lines. */
import { type Text, toBytes, toPattern } from '../../base/bytes';
import { checkArgument } from '../../base/errors';
import * as search from '../../search/lines/grep';
import { Pace } from '../../search/pace';
import type { Contents } from '../contents';
import type { CountLinesOptions, DocumentCount, GrepLine, GrepOptions, LineOptions } from '../search-types';
import type { LineFiles } from './line-files';
import { type Setting, scopeOf } from './scope';
import { Selection } from './selection';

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

async function prepare<Options extends LineOptions>(setting: Setting, options: Options) {
  const { contents, warn } = setting;
  const files = options.byFile
    ? await (await import('./line-files')).LineFiles.of(contents, warn, options.signal)
    : undefined;
  const selection = await Selection.of(contents, options, warn, files);
  const scope = { ...(await scopeOf(setting, options, selection)), recordsOf: files?.recordsOf };
  return { files, selection, scope, takes: (path: string) => selection.takesFile(path) };
}

async function* named<Row extends { document: number }>(
  { directory }: Contents,
  files: LineFiles | undefined,
  batches: AsyncIterable<Row[]>,
): AsyncIterable<(Row & { name: string })[]> {
  let last = { number: -1, name: '' };
  for await (const rows of batches) {
    const result: (Row & { name: string })[] = [];
    for (const row of rows) {
      if (row.document !== last.number) {
        const file = files?.fileOf(row.document);
        last = file ? { number: row.document, name: file.path } : await directory.describe(row.document);
      }
      result.push({ name: last.name, ...row });
    }
    yield result;
  }
}

export async function* grep(
  setting: Setting,
  given: Text | readonly Text[],
  options: GrepOptions,
): AsyncIterable<GrepLine[]> {
  const patterns = patternsOf(given, options);
  const { contents } = setting;
  const { files, scope, takes } = await prepare(setting, options);
  const found = search.grep(contents.text, patterns, scope);
  yield* named(contents, files, files ? files.withRestoredLines(found, patterns, scope, takes) : found);
}

export async function* countLines(
  setting: Setting,
  given: Text | readonly Text[],
  options: CountLinesOptions,
): AsyncIterable<DocumentCount[]> {
  const patterns = patternsOf(given, options);
  const { contents } = setting;
  const { files, selection, scope, takes } = await prepare(setting, options);
  const found = search.countLines(contents.text, patterns, scope);
  const counts = files ? files.withRestoredCounts(found, patterns, scope, takes) : found;
  yield* options.includeZero ? withZeros(contents, files, selection, counts, options) : named(contents, files, counts);
}

async function* withZeros(
  { directory }: Contents,
  files: LineFiles | undefined,
  selection: Selection,
  batches: AsyncIterable<{ document: number; count: number }[]>,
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
  for await (const rows of batches) {
    yield* upTo(rows[rows.length - 1].document + 1, new Map(rows.map(({ document, count }) => [document, count])));
  }
  yield* upTo(directory.table.count, new Map());
}

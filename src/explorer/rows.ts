/** What the explorer lists for a query: documents, matching lines, or in sequences the hits. All are found lazily. */
import { Selection } from '../archive/queries/selection';
import type { SearchableArchive } from '../archive/searchable-archive';
import { checkNotAborted } from '../base/errors';
import { grouped, humanBytes } from '../base/figures';
import { giveTurn } from '../base/turns';
import { excerpt, type Marked, type Range } from './excerpt';

/** Bytes on each side of a hit in a sequence. */
const HIT_CONTEXT = 14;
/** An expression can match a whole chromosome, of which a row shows this much. */
const LONGEST_HIT = 240;
/** Of a line's matches, this many are marked. */
const MOST_MARKS = 200;

export interface Query {
  kind: 'document' | 'line' | 'hit';
  pattern: string;
  regex: boolean;
  ignoreCase: boolean;
  bothStrands: boolean;
  glob: string[];
}

/** A position in a document, with the number of its line if the document has lines, and what to mark there. */
export interface Target {
  document: number;
  offset: number;
  line?: number;
  ranges: Range[];
}

export interface Row {
  name: string;
  /** A line's number, a hit's position or a document's size. */
  label: string;
  /** Of a line or a hit. */
  text?: Marked;
  target: Target;
}

function optionsOf({ regex, ignoreCase, glob }: Query, signal: AbortSignal) {
  return { regex, ignoreCase, glob: glob.length > 0 ? glob : undefined, signal };
}

async function* documents(archive: SearchableArchive, query: Query, signal: AbortSignal): AsyncGenerator<Row> {
  const selection = await archive.during({ signal }, (contents) =>
    Selection.of(contents, optionsOf(query, signal), console.warn),
  );
  for await (const document of archive.documents()) {
    const { name, number, length, format } = document;
    const line = format === 'fasta' || format === 'fastq' ? undefined : 1;
    if ((await selection.takes([document]))[0])
      yield { name, label: humanBytes(length), target: { document: number, offset: 0, line, ranges: [] } };
    await giveTurn();
    checkNotAborted(signal);
  }
}

async function* lines(archive: SearchableArchive, query: Query, signal: AbortSignal): AsyncGenerator<Row> {
  const found = archive.grep(query.pattern, { ...optionsOf(query, signal), positions: true, mostRanges: MOST_MARKS });
  for await (const { name, document, line, text, ranges, position = 0 } of found) {
    const start = position - (await archive.during({ signal }, (contents) => contents.text.spanOf(document))).start;
    const inDocument = ranges.map(([from, to]): Range => [start + from, start + to]);
    const target = { document, offset: inDocument[0]?.[0] ?? start, line, ranges: inDocument };
    yield { name, label: String(line), text: excerpt(text, ranges), target };
  }
}

async function* hits(archive: SearchableArchive, query: Query, signal: AbortSignal): AsyncGenerator<Row> {
  for await (const hit of archive.locate(query.pattern, {
    ...optionsOf(query, signal),
    bothStrands: query.bothStrands,
  })) {
    const { name, document, start, end, strand } = hit;
    const shown = { document, start, end: Math.min(end, start + LONGEST_HIT) };
    const { before, match, after } = await archive.snippet(shown, { context: HIT_CONTEXT });
    const label = `${grouped(start)}${query.bothStrands ? ` ${strand === '-' ? '−' : '+'}` : ''}`;
    yield {
      name,
      label,
      text: [before, match, shown.end < end ? '…' : after],
      target: { document, offset: start, ranges: [[start, end]] },
    };
  }
}

export function rowsOf(archive: SearchableArchive, query: Query, signal: AbortSignal): AsyncGenerator<Row> {
  return { document: documents, line: lines, hit: hits }[query.kind](archive, query, signal);
}

/** How many lines or hits there are in all. */
export async function countRows(archive: SearchableArchive, query: Query, signal: AbortSignal): Promise<number> {
  const options = optionsOf(query, signal);
  if (query.kind === 'hit') return archive.count(query.pattern, { ...options, bothStrands: query.bothStrands });
  let total = 0;
  for await (const { count } of archive.countLines(query.pattern, options)) total += count;
  return total;
}

/** The explorer's worker: it holds the archive and answers the page, which so never waits on a query. */
import { openFrom } from '../archive/open-archive';
import type { SearchableArchive } from '../archive/searchable-archive';
import type { ArchiveInfo } from '../archive/types';
import { countLineFeeds, MOST_TRAILING } from '../base/bytes';
import { borderFrom, type Marked, mark, type Range } from './excerpt';
import { Listing, type RowGroup } from './listing';
import { countRows, type Query, rowsOf } from './rows';

/** The bytes [from, to) of a document. */
export interface Passage {
  name: string;
  length: number;
  from: number;
  to: number;
  text: Marked;
  /** How many line feeds lie between `from` and the position that was asked about. */
  lineFeedsBefore: number;
}

let archive: SearchableArchive;
let listing: Listing | undefined;

const calls = {
  async open(source: string | File): Promise<ArchiveInfo & { hasSequences: boolean }> {
    const opened = await openFrom(source);
    listing?.stop();
    const former = archive;
    archive = opened;
    await former?.close();
    return { ...(await archive.info()), hasSequences: archive.contents.text.shards.some(({ sequences }) => sequences) };
  },

  /** Ends the search in hand, whose answer the page no longer wants, and gives the first rows of a new one. */
  list(query: Query): Promise<RowGroup> {
    listing?.stop();
    listing = new Listing((signal) => rowsOf(archive, query, signal));
    return listing.more();
  },

  more(): Promise<RowGroup> {
    return (listing as Listing).more();
  },

  /** It ends with the list in hand. */
  count(query: Query): Promise<number> {
    return countRows(archive, query, (listing as Listing).signal);
  },

  /** About `before` and `after` bytes on either side of an offset, in whole characters. */
  async read(document: number, offset: number, before: number, after: number, ranges: Range[]): Promise<Passage> {
    const { name, length } = await archive.document(document);
    const base = Math.max(0, offset - before);
    const bytes = await archive.get(document, { start: base, end: Math.min(length, offset + after + MOST_TRAILING) });
    const from = base === 0 ? 0 : borderFrom(bytes, 0);
    const to = borderFrom(bytes, offset + after - base);
    const text = mark(
      bytes,
      ranges.map(([start, end]) => [start - base, end - base]),
      from,
      to,
    );
    const lineFeedsBefore = countLineFeeds(bytes.subarray(from, offset - base));
    return { name, length, from: base + from, to: base + to, text, lineFeedsBefore };
  },
};

export type Calls = typeof calls;

addEventListener(
  'message',
  async ({ data: { id, name, values } }: MessageEvent<{ id: number; name: keyof Calls; values: never[] }>) => {
    try {
      postMessage({ id, value: await (calls[name] as (...values: never[]) => unknown)(...values) });
    } catch (error) {
      postMessage({ id, error: (error as Error).message });
    }
  },
);

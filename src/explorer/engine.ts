/** The explorer's worker: it holds the archive and answers the page, which so never waits on a query. */
import { openFrom } from '../archive/open-archive';
import type { SearchableArchive } from '../archive/searchable-archive';
import type { ArchiveInfo, DocumentInfo, Hit, Snippet } from '../archive/types';

const SNIPPET_CONTEXT = 48;

let archive: SearchableArchive;
let searching = new AbortController();

/** Ends the search in hand, whose answer the page no longer wants. */
function newSearch(): AbortSignal {
  searching.abort();
  searching = new AbortController();
  return searching.signal;
}

const calls = {
  async open(source: string | File): Promise<ArchiveInfo & { hasSequences: boolean }> {
    newSearch();
    const opened = await openFrom(source);
    await archive?.close();
    archive = opened;
    return { ...(await archive.info()), hasSequences: archive.contents.text.shards.some(({ sequences }) => sequences) };
  },

  async documents(limit: number): Promise<DocumentInfo[]> {
    newSearch();
    const documents: DocumentInfo[] = [];
    for await (const document of archive.documents()) if (documents.push(document) === limit) break;
    return documents;
  },

  async search(pattern: string, bothStrands: boolean, limit: number): Promise<(Hit & Snippet)[]> {
    const hits: Hit[] = [];
    for await (const hit of archive.locate(pattern, { bothStrands, limit, signal: newSearch() })) hits.push(hit);
    return Promise.all(
      hits.map(async (hit) => ({ ...hit, ...(await archive.snippet(hit, { context: SNIPPET_CONTEXT })) })),
    );
  },

  count(pattern: string, bothStrands: boolean): Promise<number> {
    return archive.count(pattern, { bothStrands, signal: searching.signal });
  },

  /** A range of a document with `context` bytes on each side. */
  async read(number: number, start: number, end: number, context: number): Promise<DocumentInfo & Snippet> {
    return {
      ...(await archive.document(number)),
      ...(await archive.snippet({ document: number, start, end }, { context })),
    };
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

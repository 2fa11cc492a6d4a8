/** The half of `Archive` that searches: it hands queries to the search layer, and puts names to what comes back. */
import { type Text, toBytes, toPattern, toPatterns } from '../base/bytes';
import { ArchiveReader } from './archive-reader';
import type {
  Archive,
  DocumentCount,
  DocumentInfo,
  GrepLine,
  GrepOptions,
  Hit,
  LocateOptions,
  MaximalMatch,
  MaximalMatchOptions,
  NextBytes,
  SearchOptions,
  Snippet,
  TaskOptions,
} from './types';

/** Loaded by the first query, so that reading does not wait for it. */
const search = () => import('../search/index');

function forSearch<Options extends TaskOptions>({ onProgress, ...options }: Options) {
  return { ...options, onProgress: onProgress && ((done: number, total: number) => onProgress({ done, total })) };
}

export class SearchableArchive extends ArchiveReader implements Archive {
  async count(pattern: Text, options?: SearchOptions): Promise<number> {
    return (await this.countMany([pattern], options))[0];
  }

  async countMany(patterns: readonly Text[], options: SearchOptions = {}): Promise<number[]> {
    return (await search()).countMany(this.contents.text, toPatterns(patterns), forSearch(options));
  }

  locate(pattern: Text, options?: LocateOptions): AsyncIterable<Hit> {
    return this.locateMany([pattern], options);
  }

  locateMany(patterns: readonly Text[], options: LocateOptions = {}): AsyncIterable<Hit> {
    return this.named(({ locateMany }) => locateMany(this.contents.text, toPatterns(patterns), forSearch(options)));
  }

  countByDocument(pattern: Text, options: SearchOptions = {}): AsyncIterable<DocumentCount> {
    return this.named(({ countByDocument }) =>
      countByDocument(this.contents.text, toPattern(pattern), forSearch(options)),
    );
  }

  async topDocuments(pattern: Text, k: number, options: SearchOptions = {}): Promise<DocumentCount[]> {
    const top = await (await search()).topDocuments(this.contents.text, toPattern(pattern), k, forSearch(options));
    const named: DocumentCount[] = [];
    for (const row of top) named.push({ name: (await this.document(row.document)).name, ...row });
    return named;
  }

  async *documentsWith(
    patterns: readonly Text[],
    { match = 'all', ...options }: SearchOptions & { match?: 'all' | 'any' } = {},
  ): AsyncIterable<DocumentInfo> {
    const { text, directory } = this.contents;
    for await (const numbers of (await search()).documentsWith(text, toPatterns(patterns), {
      ...forSearch(options),
      match,
    })) {
      for (const number of numbers) yield await directory.describe(number);
    }
  }

  maximalMatches(queries: Text | readonly Text[], options: MaximalMatchOptions = {}): AsyncIterable<MaximalMatch> {
    return this.named(({ maximalMatchesMany }) => {
      const all = (Array.isArray(queries) ? queries : [queries]).map((query) => toBytes(query, 'a query'));
      return maximalMatchesMany(this.contents.text, all, { ...forSearch(options), minLength: options.minLength ?? 20 });
    });
  }

  async nextBytes(pattern: Text, options: TaskOptions = {}): Promise<NextBytes> {
    return (await search()).nextBytes(this.contents.text, toPattern(pattern), forSearch(options));
  }

  grep(pattern: Text, options: GrepOptions = {}): AsyncIterable<GrepLine> {
    return this.named(({ grep }) => grep(this.contents.text, toPattern(pattern), forSearch(options)));
  }

  countLines(pattern: Text, options: TaskOptions & { ignoreCase?: boolean } = {}): AsyncIterable<DocumentCount> {
    return this.named(({ countLines }) => countLines(this.contents.text, toPattern(pattern), forSearch(options)));
  }

  async snippet(
    hit: { document: string | number; start: number; end: number },
    { context = 80 }: { context?: number } = {},
  ): Promise<Snippet> {
    const [whole, match] = [await this.spanOf(hit?.document, {}), await this.spanOf(hit.document, hit)];
    return (await search()).snippet(this.contents.text, whole, match, context);
  }

  /** Rows come in runs of one document, so a name is looked up once a run. */
  private async *named<Row extends { document: number }>(
    query: (layer: Awaited<ReturnType<typeof search>>) => AsyncIterable<Row[]>,
  ): AsyncIterable<Row & { name: string }> {
    let last = { number: -1, name: '' };
    for await (const rows of query(await search())) {
      for (const row of rows) {
        if (row.document !== last.number) last = await this.contents.directory.describe(row.document);
        yield { name: last.name, ...row };
      }
    }
  }
}

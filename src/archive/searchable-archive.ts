/** The half of `Archive` that searches: it hands queries to the search layer, and puts names to what comes back. */
import { type Text, toBytes, toPattern, toPatterns } from '../base/bytes';
import { checkChoice, checkInteger } from '../base/errors';
import { checkOptions } from '../base/options';
import { ArchiveReader } from './archive-reader';
import type { Contents } from './contents';
import { Explainer } from './queries/explanation';
import { named } from './queries/named-rows';
import { type Asked, runOptionsOf, type SearchHost } from './queries/run-options';
import { Warnings } from './queries/warnings';
import {
  COUNT_LINES_OPTIONS,
  EXPLAIN_OPTIONS,
  GREP_OPTIONS,
  LOCATE_OPTIONS,
  MAXIMAL_MATCH_OPTIONS,
  NEXT_BYTES_OPTIONS,
  SEARCH_OPTIONS,
} from './search-options';
import type {
  Archive,
  CountLinesOptions,
  DocumentCount,
  DocumentInfo,
  ExplainOptions,
  Explanation,
  GrepLine,
  GrepOptions,
  Hit,
  LocateOptions,
  MaximalMatch,
  MaximalMatchOptions,
  NextBytes,
  NextBytesOptions,
  PatternCount,
  QueryOptions,
  ReadOptions,
  SearchOptions,
  Snippet,
} from './types';

/** Loaded by the first query, so that reading does not wait for them. */
let searchLayer: Promise<typeof import('../search/index')> | undefined;
const search = () => (searchLayer ??= import('../search/index'));
const lineQueries = () => import('./queries/lines');

async function* withoutPattern(rows: AsyncIterable<PatternCount>): AsyncIterable<DocumentCount> {
  for await (const { name, document, count } of rows) yield { name, document, count };
}

export class SearchableArchive extends ArchiveReader implements Archive {
  /** Set where the runtime has threads. */
  host: SearchHost | undefined;
  readonly #warnings = new Warnings();

  async count(pattern: Text, options: SearchOptions = {}): Promise<number> {
    checkOptions('count', options, SEARCH_OPTIONS);
    return (await this.#count([toPattern(pattern)], options))[0];
  }

  async countMany(patterns: readonly Text[], options: SearchOptions = {}): Promise<number[]> {
    checkOptions('countMany', options, SEARCH_OPTIONS);
    return this.#count(toPatterns(patterns), options);
  }

  locate(pattern: Text, options: LocateOptions = {}): AsyncIterable<Hit> {
    checkOptions('locate', options, LOCATE_OPTIONS);
    return this.#locate([pattern], options);
  }

  locateMany(patterns: readonly Text[], options: LocateOptions = {}): AsyncIterable<Hit> {
    checkOptions('locateMany', options, LOCATE_OPTIONS);
    return this.#locate(patterns, options);
  }

  countByDocument(pattern: Text, options: SearchOptions = {}): AsyncIterable<DocumentCount> {
    checkOptions('countByDocument', options, SEARCH_OPTIONS);
    return withoutPattern(this.#countByDocument([pattern], { ...options, top: undefined }));
  }

  countManyByDocument(
    patterns: readonly Text[],
    options: SearchOptions & { top?: number } = {},
  ): AsyncIterable<PatternCount> {
    checkOptions('countManyByDocument', options, { ...SEARCH_OPTIONS, top: true });
    return this.#countByDocument(patterns, options);
  }

  async topDocuments(pattern: Text, k: number, options: SearchOptions = {}): Promise<DocumentCount[]> {
    checkOptions('topDocuments', options, SEARCH_OPTIONS);
    checkInteger(k, 'k', 0);
    const top: DocumentCount[] = [];
    for await (const row of withoutPattern(this.#countByDocument([pattern], { ...options, top: k }))) top.push(row);
    return top;
  }

  documentsWith(
    patterns: readonly Text[],
    options: SearchOptions & { match?: 'all' | 'any' } = {},
  ): AsyncIterable<DocumentInfo> {
    checkOptions('documentsWith', options, { ...SEARCH_OPTIONS, match: true });
    const prepare = this.#prepare.bind(this);
    return this.#rows(options, async function* (asked) {
      const { text, directory } = asked.contents;
      const all = toPatterns(patterns);
      const run = { ...(await prepare(asked, all)), match: options.match ?? 'all' };
      for await (const numbers of (await search()).documentsWith(text, all, run)) {
        for (const number of numbers) yield [await directory.describe(number)];
      }
    });
  }

  maximalMatches(queries: Text | readonly Text[], options: MaximalMatchOptions = {}): AsyncIterable<MaximalMatch> {
    checkOptions('maximalMatches', options, MAXIMAL_MATCH_OPTIONS);
    return this.#named(options, async (asked) => {
      const all = (Array.isArray(queries) ? queries : [queries]).map((query) => toBytes(query, 'a query'));
      // A query may well hold N or a gap, so only its strands are checked.
      const run = { ...(await this.#prepare(asked, [])), minLength: options.minLength ?? 20 };
      return (await search()).maximalMatchesMany(asked.contents.text, all, run);
    });
  }

  async nextBytes(pattern: Text, options: NextBytesOptions = {}): Promise<NextBytes> {
    checkOptions('nextBytes', options, NEXT_BYTES_OPTIONS);
    const bytes = toPattern(pattern);
    return this.#answer(options, async (asked) =>
      (await search()).nextBytes(asked.contents.text, bytes, await this.#prepare(asked, [bytes])),
    );
  }

  grep(patterns: Text | readonly Text[], options: GrepOptions = {}): AsyncIterable<GrepLine> {
    checkOptions('grep', options, GREP_OPTIONS);
    return this.#rows(options, async function* (asked) {
      yield* (await lineQueries()).grep(asked, patterns);
    });
  }

  /** For the CLI, which prints many lines between two awaits. */
  grepInArrays(patterns: Text | readonly Text[], options: GrepOptions): AsyncIterable<GrepLine[]> {
    return this.#rows(options, async function* (asked) {
      for await (const lines of (await lineQueries()).grep(asked, patterns)) yield [lines];
    });
  }

  countLines(patterns: Text | readonly Text[], options: CountLinesOptions = {}): AsyncIterable<DocumentCount> {
    checkOptions('countLines', options, COUNT_LINES_OPTIONS);
    return this.#rows(options, async function* (asked) {
      yield* (await lineQueries()).countLines(asked, patterns);
    });
  }

  async explain(pattern: Text, options: ExplainOptions = {}): Promise<Explanation> {
    checkOptions('explain', options, EXPLAIN_OPTIONS);
    const { query = 'count' } = options;
    checkChoice(query, 'the query', ['count', 'locate', 'grep']);
    const explainer = new Explainer(this.contents);
    const watched = { ...options, onStep: explainer.onStep };
    if (query === 'count') await this.#count([toPattern(pattern)], watched);
    else
      for await (const _ of query === 'grep' ? this.grepInArrays(pattern, watched) : this.#locate([pattern], watched));
    return explainer.finish();
  }

  async snippet(
    hit: { document: string | number; start: number; end: number },
    options: { context?: number } & ReadOptions = {},
  ): Promise<Snippet> {
    checkOptions('snippet', options, { context: true, signal: true });
    return this.during(options, async (contents) => {
      const [whole, match] = [await contents.spanOf(hit?.document, {}), await contents.spanOf(hit.document, hit)];
      return (await search()).snippet(contents.text, whole, match, options.context ?? 80);
    });
  }

  #count(patterns: Uint8Array[], options: SearchOptions): Promise<number[]> {
    return this.#answer(options, async (asked) =>
      (await search()).countMany(asked.contents.text, patterns, await this.#prepare(asked, patterns)),
    );
  }

  #locate(patterns: readonly Text[], options: LocateOptions): AsyncIterable<Hit> {
    return this.#named(options, async (asked) => {
      const all = toPatterns(patterns);
      return (await search()).locateMany(asked.contents.text, all, await this.#prepare(asked, all));
    });
  }

  #countByDocument(patterns: readonly Text[], options: SearchOptions & { top?: number }): AsyncIterable<PatternCount> {
    return this.#named(options, async (asked) => {
      const all = toPatterns(patterns);
      return (await search()).countByDocument(asked.contents.text, all, await this.#prepare(asked, all));
    });
  }

  /** Gives the warnings about the patterns, and the options for the search layer. */
  async #prepare<Options extends SearchOptions>(asked: Asked<Options>, patterns: Uint8Array[]) {
    const { contents, options, warn } = asked;
    const warnings = await (await search()).patternWarnings(contents.text, patterns, options, this.#warnings.holdings);
    for (const warning of warnings) warn(warning);
    return runOptionsOf(asked);
  }

  #asked<Options extends QueryOptions>(contents: Contents, options: Options, signal: AbortSignal): Asked<Options> {
    return { contents, host: this.host, warn: this.#warnings.to(options.onWarning), options: { ...options, signal } };
  }

  #answer<Options extends QueryOptions, Result>(
    options: Options,
    query: (asked: Asked<Options>) => Promise<Result>,
  ): Promise<Result> {
    return this.during(options, (contents, { signal }) => query(this.#asked(contents, options, signal)));
  }

  #rows<Options extends QueryOptions, Row>(
    options: Options,
    query: (asked: Asked<Options>) => AsyncIterable<Row[]>,
  ): AsyncIterable<Row> {
    return this.throughout(options, (contents, { signal }) => query(this.#asked(contents, options, signal)));
  }

  #named<Options extends QueryOptions, Row extends { document: number }>(
    options: Options,
    query: (asked: Asked<Options>) => Promise<AsyncIterable<Row[]>>,
  ): AsyncIterable<Row & { name: string }> {
    return this.#rows(options, async function* (asked) {
      yield* named(asked.contents, await query(asked));
    });
  }
}

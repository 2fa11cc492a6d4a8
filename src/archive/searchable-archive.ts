/** The half of `Archive` that searches: it hands queries to the search layer, and puts names to what comes back. */
import { type Text, toBytes, toPattern, toPatterns } from '../base/bytes';
import { checkChoice, checkInteger } from '../base/errors';
import { checkOptions } from '../base/options';
import { ArchiveReader } from './archive-reader';
import type { Contents } from './contents';
import { Explainer } from './queries/explanation';
import { type SearchHost, type Setting, scopeOf } from './queries/scope';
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
    const scopeIn = this.#scope.bind(this);
    return this.throughout(options, async function* (contents, { signal }) {
      const all = toPatterns(patterns);
      const scope = { ...(await scopeIn(contents, all, { ...options, signal })), match: options.match ?? 'all' };
      for await (const numbers of (await search()).documentsWith(contents.text, all, scope)) {
        for (const number of numbers) yield await contents.directory.describe(number);
      }
    });
  }

  maximalMatches(queries: Text | readonly Text[], options: MaximalMatchOptions = {}): AsyncIterable<MaximalMatch> {
    checkOptions('maximalMatches', options, MAXIMAL_MATCH_OPTIONS);
    return this.#named(options, async (contents, options) => {
      const all = (Array.isArray(queries) ? queries : [queries]).map((query) => toBytes(query, 'a query'));
      // A query may well hold N or a gap, so only its strands are checked.
      const scope = await this.#scope(contents, [], options);
      return (await search()).maximalMatchesMany(contents.text, all, { ...scope, minLength: options.minLength ?? 20 });
    });
  }

  async nextBytes(pattern: Text, options: NextBytesOptions = {}): Promise<NextBytes> {
    checkOptions('nextBytes', options, NEXT_BYTES_OPTIONS);
    return this.during(options, async (contents, { signal }) => {
      const bytes = toPattern(pattern);
      return (await search()).nextBytes(
        contents.text,
        bytes,
        await this.#scope(contents, [bytes], { ...options, signal }),
      );
    });
  }

  grep(patterns: Text | readonly Text[], options: GrepOptions = {}): AsyncIterable<GrepLine> {
    checkOptions('grep', options, GREP_OPTIONS);
    const settingOf = this.#setting.bind(this);
    return this.throughout(options, async function* (contents, { signal }) {
      for await (const lines of (await lineQueries()).grep(settingOf(contents, options), patterns, {
        ...options,
        signal,
      })) {
        for (const line of lines) yield line;
      }
    });
  }

  /** For the CLI, which prints many lines between two awaits. */
  grepBatches(patterns: Text | readonly Text[], options: GrepOptions): AsyncIterable<GrepLine[]> {
    const settingOf = this.#setting.bind(this);
    return this.throughout(options, async function* (contents, { signal }) {
      yield* (await lineQueries()).grep(settingOf(contents, options), patterns, { ...options, signal });
    });
  }

  countLines(patterns: Text | readonly Text[], options: CountLinesOptions = {}): AsyncIterable<DocumentCount> {
    checkOptions('countLines', options, COUNT_LINES_OPTIONS);
    const settingOf = this.#setting.bind(this);
    return this.throughout(options, async function* (contents, { signal }) {
      for await (const rows of (await lineQueries()).countLines(settingOf(contents, options), patterns, {
        ...options,
        signal,
      })) {
        yield* rows;
      }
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
      for await (const _ of query === 'grep' ? this.grepBatches(pattern, watched) : this.#locate([pattern], watched));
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
    return this.during(options, async (contents, { signal }) =>
      (await search()).countMany(
        contents.text,
        patterns,
        await this.#scope(contents, patterns, { ...options, signal }),
      ),
    );
  }

  #locate(patterns: readonly Text[], options: LocateOptions): AsyncIterable<Hit> {
    return this.#named(options, async (contents, options) => {
      const all = toPatterns(patterns);
      return (await search()).locateMany(contents.text, all, await this.#scope(contents, all, options));
    });
  }

  #countByDocument(patterns: readonly Text[], options: SearchOptions & { top?: number }): AsyncIterable<PatternCount> {
    return this.#named(options, async (contents, options) => {
      const all = toPatterns(patterns);
      return (await search()).countByDocument(contents.text, all, await this.#scope(contents, all, options));
    });
  }

  #setting(contents: Contents, { onWarning }: QueryOptions): Setting {
    return { contents, host: this.host, warn: this.#warnings.to(onWarning) };
  }

  /** Also gives the warnings about the patterns. */
  async #scope<Options extends SearchOptions>(contents: Contents, patterns: Uint8Array[], options: Options) {
    const setting = this.#setting(contents, options);
    for (const warning of await (await search()).patternWarnings(contents.text, patterns, options))
      setting.warn(warning);
    return scopeOf(setting, options);
  }

  /** Rows come in runs of one document, so a name is looked up once a run. */
  #named<Options extends ReadOptions, Row extends { document: number }>(
    options: Options,
    query: (contents: Contents, options: Options) => Promise<AsyncIterable<Row[]> | Row[][]>,
  ): AsyncIterable<Row & { name: string }> {
    return this.throughout(options, async function* (contents, { signal }) {
      let last = { number: -1, name: '' };
      for await (const rows of await query(contents, { ...options, signal })) {
        for (const row of rows) {
          if (row.document !== last.number) last = await contents.directory.describe(row.document);
          yield { name: last.name, ...row };
        }
      }
    });
  }
}

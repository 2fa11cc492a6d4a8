/** The public face of searching. */

import type { Text } from '../base/bytes';
import type { DocumentCount, GrepLine, Hit, MaximalMatch, NextBytes, PatternCount, Snippet } from '../search/rows';
import type { DocumentInfo, ReadOptions, TaskOptions } from './shared-types';

export type { DocumentCount, GrepLine, Hit, MaximalMatch, NextBytes, PatternCount, Snippet };

/** What `count`, `locate`, `grep` and the queries for documents all take. */
export interface QueryOptions extends TaskOptions {
  ignoreCase?: boolean;
  /** Reads patterns as regular expressions, which match within a line. */
  regex?: boolean;
  /** Only the documents whose names or files fit, as with ripgrep's `--glob`. One that starts with `!` excludes. */
  glob?: string | readonly string[];
  /** In Node, the most threads to use; by default one for each core. They start only for a long search. */
  threads?: number;
  /** Told when a pattern or a glob cannot mean what it seems to. */
  onWarning?: (message: string) => void;
  /** @internal Told how each shard is searched. */
  onStep?: (shard: number, step: string) => void;
  /** @internal Lets tests put borders everywhere. */
  sizes?: Record<string, number>;
}

export interface SearchOptions extends QueryOptions {
  /** Finds the pattern's reverse complement too. */
  bothStrands?: boolean;
  /** How many bytes may differ. Default 0. */
  mismatches?: number;
  /** Reads IUPAC codes in the pattern as sets of bases. */
  iupac?: boolean;
  /** @internal Only hits that start in these shards. */
  shards?: [number, number];
  /** @internal What warnings call the patterns. */
  patternNames?: readonly (string | undefined)[];
}

export interface LocateOptions extends SearchOptions {
  /** The most hits to give for each pattern. */
  limit?: number;
}

export interface NextBytesOptions extends TaskOptions {
  glob?: string | readonly string[];
  onWarning?: (message: string) => void;
}

export interface MaximalMatchOptions extends TaskOptions {
  glob?: string | readonly string[];
  /** Default 20. */
  minLength?: number;
  bothStrands?: boolean;
  onWarning?: (message: string) => void;
}

export interface LineOptions extends QueryOptions {
  /** A match must have no letter, digit or underscore next to it. */
  wholeWord?: boolean;
  wholeLine?: boolean;
  /** Takes the lines that do not match. */
  invert?: boolean;
  /** The most lines to take of each document. */
  maxCount?: number;
  /** A file whose records are its lines takes their place, with its path and the number of the first. */
  byFile?: boolean;
}

export interface GrepOptions extends LineOptions {
  /** Lines of context. */
  before?: number;
  after?: number;
  /** @internal The most ranges to find in a line. */
  mostRanges?: number;
  /** @internal */
  positions?: boolean;
}

export interface CountLinesOptions extends LineOptions {
  /** Gives the documents without such a line too. */
  includeZero?: boolean;
}

export interface ExplainOptions extends LocateOptions, GrepOptions {
  /** Default `count`. */
  query?: 'count' | 'locate' | 'grep';
}

export interface Explanation {
  /** The steps are sentences for people, and may change. */
  shards: { shard: number; length: number; steps: string[] }[];
  /** Of the whole archive while the query ran. What was cached costs nothing. */
  bytesRead: number;
  bytesDecoded: number;
}

/** The methods of `Archive` that search. */
export interface Searches {
  count(pattern: Text, options?: SearchOptions): Promise<number>;
  countMany(patterns: readonly Text[], options?: SearchOptions): Promise<number[]>;
  /** In document order, then by start, `+` before `-`. */
  locate(pattern: Text, options?: LocateOptions): AsyncIterable<Hit>;
  /** Pattern by pattern. */
  locateMany(patterns: readonly Text[], options?: LocateOptions): AsyncIterable<Hit>;
  /** Documents without a hit are left out. */
  countByDocument(pattern: Text, options?: SearchOptions): AsyncIterable<DocumentCount>;
  /** Pattern by pattern, from one pass over the text. With `top`, only so many for each, as from `topDocuments`. */
  countManyByDocument(
    patterns: readonly Text[],
    options?: SearchOptions & { top?: number },
  ): AsyncIterable<PatternCount>;
  /** The `k` documents with the most hits, the earlier first among equals. */
  topDocuments(pattern: Text, k: number, options?: SearchOptions): Promise<DocumentCount[]>;
  /** The documents that hold all (the default) or any of the patterns. */
  documentsWith(
    patterns: readonly Text[],
    options?: SearchOptions & { match?: 'all' | 'any' },
  ): AsyncIterable<DocumentInfo>;
  /** Exact matches between a query, or several, and a document that cannot be extended either way. */
  maximalMatches(queries: Text | readonly Text[], options?: MaximalMatchOptions): AsyncIterable<MaximalMatch>;
  nextBytes(pattern: Text, options?: NextBytesOptions): Promise<NextBytes>;
  /** The lines that hold the pattern, or any of several, and their context. */
  grep(pattern: Text | readonly Text[], options?: GrepOptions): AsyncIterable<GrepLine>;
  /** How many lines of each document hold the pattern. Documents with none are left out. */
  countLines(pattern: Text | readonly Text[], options?: CountLinesOptions): AsyncIterable<DocumentCount>;
  /** Runs a query, and tells how each shard was searched. */
  explain(pattern: Text, options?: ExplainOptions): Promise<Explanation>;
  /** A hit with up to `context` bytes (default 80) on each side, cut at character borders. */
  snippet(
    hit: { document: string | number; start: number; end: number },
    options?: { context?: number } & ReadOptions,
  ): Promise<Snippet>;
}

/** The public face of an archive. */
import type { Text } from '../base/bytes';
import type { Format } from '../input/types';
import type { MethodName } from '../methods/text-index';

export interface Progress {
  done: number;
  /** Undefined while it is unknown, as for a stream. */
  total: number | undefined;
}

export interface TaskOptions {
  onProgress?: (progress: Progress) => void;
  /** Makes the call fail with the code `ABORTED`. */
  signal?: AbortSignal;
}

export interface DocumentInfo {
  /** Its place in the archive, from 0. */
  number: number;
  /** Unique in the archive. */
  name: string;
  /** In bytes. */
  length: number;
  /** The format of the file that it came from. */
  format: Format;
  /** FASTA and FASTQ: the name of that file, without folder and extensions. */
  sample?: string;
}

export interface SampleInfo {
  name: string;
  documents: number;
  /** Of all its sequences together. */
  length: number;
}

/** Byte offsets in a document, 0-based and half-open. An `end` past the document's end is cut to it. */
export interface Range {
  start?: number;
  end?: number;
}

export interface Region {
  document: DocumentInfo;
  start: number;
  end: number;
  /** It was written with an end past the document's. */
  cut: boolean;
}

export interface SearchOptions extends TaskOptions {
  /** Finds the pattern's reverse complement too. */
  bothStrands?: boolean;
  /** How many bytes may differ. Default 0. */
  mismatches?: number;
  /** Reads IUPAC codes in the pattern as sets of bases. */
  iupac?: boolean;
  /** @internal Only hits that start in these shards. */
  shards?: [number, number];
}

export interface LocateOptions extends SearchOptions {
  /** The most hits to give for each pattern. */
  limit?: number;
}

export interface Hit {
  /** The document's name and number. */
  name: string;
  document: number;
  /** On the forward strand. */
  start: number;
  end: number;
  strand: '+' | '-';
  mismatches: number;
  /** Which of the patterns it is a hit of, from 0. */
  pattern: number;
}

export interface DocumentCount {
  name: string;
  document: number;
  count: number;
}

export interface MaximalMatchOptions extends TaskOptions {
  /** Default 20. */
  minLength?: number;
  bothStrands?: boolean;
}

export interface MaximalMatch {
  name: string;
  document: number;
  start: number;
  end: number;
  strand: '+' | '-';
  /** Which of the queries matches, from 0, and which of its bytes. */
  query: number;
  queryStart: number;
  queryEnd: number;
}

export interface NextBytes {
  /** How often each byte follows the pattern, the most frequent first. */
  bytes: { byte: number; count: number }[];
  /** How often the pattern ends a document. */
  ends: number;
}

export interface GrepOptions extends TaskOptions {
  ignoreCase?: boolean;
  /** Lines of context. */
  before?: number;
  after?: number;
}

export interface GrepLine {
  name: string;
  document: number;
  /** From 1. */
  line: number;
  /** Without its line feed. */
  text: Uint8Array;
  /** False for a line of context. */
  match: boolean;
  /** Where in `text` the matches, up to 10,000 of them, start and end. */
  ranges: [number, number][];
}

export interface Snippet {
  before: string;
  match: string;
  after: string;
}

export interface RestoredFile {
  /** As it was stored. Nothing makes it safe as a path, or unique. */
  path: string;
  /** Can be read once. */
  chunks: AsyncIterable<Uint8Array>;
}

export interface BuildSummary {
  /** All three are of the whole archive. */
  documents: number;
  textBytes: number;
  archiveBytes: number;
}

export interface ArchiveInfo extends BuildSummary {
  /** The version of the file format. */
  format: number;
  /** How the first shard is stored, and how any is. */
  method: MethodName;
  methods: MethodName[];
  /** The methods of the search indexes. */
  indexes: MethodName[];
  shards: number;
  /** Those that are searched without a pass over their phrases. */
  indexedShards: number;
  /** One for the build, and one for each add. */
  batches: number;
  /** Bytes, which add up to `archiveBytes`. */
  parts: { reference: number; store: number; index: number; names: number; layout: number; container: number };
  references: {
    coder: 'text' | 'dna';
    /** The name of the file that it began with, or null if it was all chosen from the input. */
    source: string | null;
    parts: number;
    memoryBytes: number;
    storedBytes: number;
  }[];
}

export interface VerifyReport {
  ok: boolean;
  problems: string[];
  /** Those whose text cannot be read whole, up to a million. A name is null if it is lost too. */
  damagedDocuments: { number: number; name: string | null }[];
  /** Files of records, or in another encoding, that cannot be restored. */
  damagedFiles: string[];
}

/** An open archive. Documents are given by name, or by number from 0. Calls may overlap. */
export interface Archive {
  readonly documentCount: number;
  document(document: string | number): Promise<DocumentInfo>;
  /** All of them in order, or those of one sample. */
  documents(options?: { sample?: string }): AsyncIterable<DocumentInfo>;
  samples(): Promise<SampleInfo[]>;
  /** Reads a region as samtools writes it, such as `chr1:1,001-2,000`. The result is 0-based and half-open. */
  region(region: string): Promise<Region>;

  get(document: string | number, range?: Range): Promise<Uint8Array>;
  /** The results in the order asked for. Each block is read once. */
  getMany(
    requests: readonly (string | number | ({ document: string | number } & Range))[],
    options?: TaskOptions,
  ): Promise<Uint8Array[]>;
  /** As `get`, in chunks, for a document that may not fit in memory. */
  stream(document: string | number, range?: Range): AsyncIterable<Uint8Array>;
  /** The input files, byte for byte. */
  files(): AsyncIterable<RestoredFile>;

  count(pattern: Text, options?: SearchOptions): Promise<number>;
  countMany(patterns: readonly Text[], options?: SearchOptions): Promise<number[]>;
  /** In document order, then by start, `+` before `-`. */
  locate(pattern: Text, options?: LocateOptions): AsyncIterable<Hit>;
  /** Pattern by pattern. */
  locateMany(patterns: readonly Text[], options?: LocateOptions): AsyncIterable<Hit>;
  /** Documents without a hit are left out. */
  countByDocument(pattern: Text, options?: SearchOptions): AsyncIterable<DocumentCount>;
  /** The `k` documents with the most hits, the earlier first among equals. */
  topDocuments(pattern: Text, k: number, options?: SearchOptions): Promise<DocumentCount[]>;
  /** The documents that hold all (the default) or any of the patterns. */
  documentsWith(
    patterns: readonly Text[],
    options?: SearchOptions & { match?: 'all' | 'any' },
  ): AsyncIterable<DocumentInfo>;
  /** Exact matches between a query, or several, and a document that cannot be extended either way. */
  maximalMatches(queries: Text | readonly Text[], options?: MaximalMatchOptions): AsyncIterable<MaximalMatch>;
  nextBytes(pattern: Text, options?: TaskOptions): Promise<NextBytes>;
  /** The lines that hold the pattern, and their context. */
  grep(pattern: Text, options?: GrepOptions): AsyncIterable<GrepLine>;
  /** How many lines of each document hold the pattern. Documents with none are left out. */
  countLines(pattern: Text, options?: TaskOptions & { ignoreCase?: boolean }): AsyncIterable<DocumentCount>;
  /** A hit with up to `context` bytes (default 80) on each side, cut at character borders. */
  snippet(
    hit: { document: string | number; start: number; end: number },
    options?: { context?: number },
  ): Promise<Snippet>;

  info(): Promise<ArchiveInfo>;
  /** Reads and decodes everything. Damage is reported, not thrown. */
  verify(options?: TaskOptions): Promise<VerifyReport>;
  close(): Promise<void>;
}

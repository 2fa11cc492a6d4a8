/** The public face of an archive. */
import type { Bytes } from '../base/bytes';
import type { Disposes } from '../base/disposable';
import type { MethodName } from '../methods/text-index';
import type { Searches } from './search-types';
import type { DocumentInfo, ReadOptions, TaskOptions } from './shared-types';

export type * from './search-types';
export type * from './shared-types';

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

export interface RestoredFile {
  /** As it was stored. Nothing makes it safe as a path, or unique. */
  path: string;
  /** Can be read once. */
  chunks: AsyncIterable<Bytes>;
}

export interface BuildSummary {
  /** All three are of the whole archive. The first two leave out what was removed. */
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
  /** The methods of the search indexes. `minimizers` is the index of a collection of genomes. */
  indexes: (MethodName | 'minimizers')[];
  shards: number;
  /** Those that are searched without a pass over their phrases. */
  indexedShards: number;
  grepIndexedShards: number;
  /** Documents that were removed or replaced. Their text is in the file until it is compacted. */
  removed: { documents: number; textBytes: number };
  /** One for the build, and one for each add or remove. */
  batches: number;
  /** Bytes, which add up to `archiveBytes`. `container` includes the sections that later writes superseded. */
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
export interface Archive extends Searches, Disposes {
  /** Removed documents do not count. They leave gaps in the numbers until the archive is compacted. */
  readonly documentCount: number;
  document(document: string | number, options?: ReadOptions): Promise<DocumentInfo>;
  /** All of them in order, or those of one sample. With `headers`, sequences have their `header`. */
  documents(options?: { sample?: string; headers?: boolean } & ReadOptions): AsyncIterable<DocumentInfo>;
  samples(options?: ReadOptions): Promise<SampleInfo[]>;
  /** Reads a region as samtools writes it, such as `chr1:1,001-2,000`. The result is 0-based and half-open. */
  region(region: string, options?: ReadOptions): Promise<Region>;

  get(document: string | number, range?: Range & ReadOptions): Promise<Bytes>;
  /** The results in the order asked for. Each block is read once. */
  getMany(
    requests: readonly (string | number | ({ document: string | number } & Range))[],
    options?: TaskOptions,
  ): Promise<Bytes[]>;
  /** As `get`, in chunks, for a document that may not fit in memory. */
  stream(document: string | number, range?: Range & ReadOptions): AsyncIterable<Bytes>;
  /** The document's part of its input file, as it was: a JSONL line, a FASTA record with its header, and so on. */
  record(document: string | number, options?: ReadOptions): Promise<Bytes>;
  /** The input files, byte for byte, without the records that were removed. The signal stops their chunks too. */
  files(options?: ReadOptions): AsyncIterable<RestoredFile>;

  /**
   * Moves to the latest state of the file or URL, and tells whether that differs. Calls under way finish on the old
   * state. After a compact, documents may have other numbers.
   */
  refresh(options?: ReadOptions): Promise<boolean>;
  info(): Promise<ArchiveInfo>;
  /** Reads and decodes everything. Damage is reported, not thrown. */
  verify(options?: TaskOptions): Promise<VerifyReport>;
  /** Calls under way, and all later ones, fail with the code `CLOSED`. */
  close(): Promise<void>;
}

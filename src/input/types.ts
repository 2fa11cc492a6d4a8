/** How input files become documents plus layout, and back. */
import type { OptionKeys } from '../base/options';
import type { Warnings } from './reporter';

/** A format's index in this list is its number in stored data. */
export const FORMATS = ['files', 'lines', 'jsonl', 'fasta', 'fastq', 'json', 'warc', 'parquet'] as const;
export type Format = (typeof FORMATS)[number];

export interface InputOptions {
  /** Default `auto`: FASTA, FASTQ and JSONL by extension, or by content where there is none; else `files`. */
  format?: Format | 'auto';
  /**
   * JSONL, JSON and Parquet: the field whose decoded string is the document. By default it is the whole record.
   * It may be a path, such as `meta.title` or `messages[].content`. Several strings are joined by LF.
   */
  textField?: string | readonly string[];
  /** JSONL, JSON and Parquet: the field, or path, whose value as written names the document. */
  idField?: string;
  /** The encoding of text that is not UTF-8 and has no UTF-16 byte-order mark, as a WHATWG label. */
  encoding?: string;
  /** Opens tar and zip files, and undoes lz4, `.Z` and brotli. A member is an input file named `CONTAINER/member`. */
  expand?: boolean;
  /** In Node, follows the symbolic links in a folder. */
  follow?: boolean;
  /** Warns of a bad record or file, and goes on. */
  keepGoing?: boolean;
  /**
   * How many times its own size a file may grow to as it is decoded, once it is past 256 MiB. The default is 10,000
   * for a file that is only compressed, and 500 for a container, WARC or Parquet.
   */
  maxExpansion?: number;
}

export const INPUT_OPTIONS: OptionKeys<InputOptions> = {
  format: true,
  textField: true,
  idField: true,
  encoding: true,
  expand: true,
  follow: true,
  keepGoing: true,
  maxExpansion: true,
};

/** A chunk is valid until the next is asked for. */
export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Bytes that can be read in any order, and more than once. */
export interface Seekable {
  size: number;
  /** The range lies within `size`. The caller may keep the result. */
  read(offset: number, length: number): Promise<Uint8Array>;
  close(): void;
}

export interface InputFile {
  /** The name to store, still with the suffix of any compression. */
  name: string;
  /** What messages call the file. */
  label: string;
  chunks: Chunks;
  /** The same bytes, where they are not a stream. Then `chunks` can be read more than once. */
  seekable?: Seekable;
  /** The sample of its sequences, in place of the one that its name gives. */
  sample?: string;
  /** Whether it was found in a folder or container. If it cannot be read, it is then stored as it is. */
  found?: boolean;
}

/** An entry of a tar or zip file that is not a folder. Its chunks must be read before the next is asked for. */
export interface Member {
  /** As the container has it, and not to be trusted. */
  path: string;
  /** Undefined for what is not a regular file. */
  chunks?: Chunks;
  /** What it is then, as in "a symbolic link". */
  kind?: string;
}

/** Layout is all that a file holds besides its documents and their names. Each channel is compressed apart. */
export const LAYOUT_CHANNELS = 5;
export const SKELETON_CHANNEL = 0;
export const QUALITY_CHANNEL = 1;
export const ENCODING_CHANNEL = 2;
/** These two only let restoring start in the middle of a file. */
export const CHECKPOINT_CHANNEL = 3;
export const CODE_TABLE_CHANNEL = 4;

/** Receives one file after another. Bytes are copied at once, so the caller may reuse them. */
export interface DocumentSink {
  /** `sample` is set only where the user gave one. */
  beginFile(name: string, format: Format, sample?: string): void;
  /** Appends to the current document. Sequences come with their case. */
  write(bytes: Uint8Array, start: number, end: number): void;
  /**
   * Ends the current document, which may be empty. Without a name it is `path#n`, or in `files` the path.
   * `skipped` more records than were told of so far come before it that are no documents, and count in `n`.
   */
  endDocument(name?: string, skipped?: number): void;
  /** Appends to one of the file's layout channels. A `files` file that needs no layout writes none. */
  layout(channel: number, bytes: Uint8Array, start: number, end: number): void;
  endFile(): void;
  /** Awaited after every megabyte or so of output, so that memory stays bounded. */
  drain(): Promise<void>;
}

export interface StoredDocument {
  /** Exactly what `endDocument` was given. */
  name: string | undefined;
  length: number;
}

/** One file, as the sink received it. Nothing in it is trusted. */
export interface StoredFile {
  format: Format;
  /** Its documents in order, in groups. */
  documents: AsyncIterable<readonly StoredDocument[]>;
  /** The bytes of its documents, joined with nothing between them, in chunks. */
  text: AsyncIterable<Uint8Array>;
  layout(channel: number): AsyncIterable<Uint8Array>;
}

/** A stored file that can be read from the middle. Its documents are counted from 0, removed ones too. */
export interface SeekableFile extends StoredFile {
  count: number;
  layoutLengths: readonly number[];
  /** From `start` bytes into the file's share of the channel. */
  layout(channel: number, start?: number): AsyncIterable<Uint8Array>;
  /** Nothing is read until it is iterated. */
  slice(from: number, to: number): Pick<StoredFile, 'documents' | 'text'>;
  /** The total length of the documents before this one. */
  textBefore(index: number): Promise<number>;
}

/** Reads all of a compressed file. On any damage it throws, after what it could decode. */
export type Decoder = (chunks: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>;

/** What a platform may do better than the portable code. */
export interface Runtime {
  gunzip?: Decoder;
  unbrotli?: Decoder;
  /** Keeps a long stream somewhere other than in memory. */
  spool?(chunks: AsyncIterable<Uint8Array>): Promise<Seekable>;
}

/** What the files of one build are read with. */
export interface Reading extends InputOptions, Runtime {
  warnings: Warnings;
  /** For each sample so far, the path of its first file. */
  samples: Map<string, string>;
  /** Whether any input has given a document. A bad file that is stored as it is does not count. */
  hasDocuments?: boolean;
  /** The files of a sample in the archive that is added to. */
  earlierPaths?(sample: string): Promise<readonly { path: string }[]>;
  /** The build's memory budget. */
  memory?: number;
  /** @internal Lets tests put borders everywhere. `stepBytes`, at least 4, is read between two calls of `drain`. */
  stepBytes?: number;
  /** @internal */
  checkpointBytes?: number;
  /** @internal */
  heldBytes?: number;
  /** @internal */
  freeExpansion?: number;
}

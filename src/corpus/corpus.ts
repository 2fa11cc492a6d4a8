/**
 * What indexes and searches see of an archive: one long text, cut into shards.
 *
 * The text is the documents in order, each followed by one separator byte. A cut may fall anywhere, and a shard
 * may be shorter than a pattern. Sequences (FASTA, FASTQ) stand in it in upper case.
 */

import { joinedNumbers, lastAtMost } from '../base/bytes';
import { checkData } from '../base/errors';
import type { SectionReader, ShardStore, StoredPart } from '../stores/store';
import type { IndexState, ShardIndex } from './shard-index';

/** What the manifest says of a section, and so all that a plan may rest on. */
export interface SectionInfo {
  readonly kind: string;
  readonly version: number;
  readonly fields: Readonly<Record<string, number>>;
  readonly pagesLength: number;
  readonly headLength: number;
}

/** The text that the shards of an RLZ store copy from. */
export interface ReferenceInfo {
  readonly coder: 'text' | 'dna';
  readonly parts: readonly SectionInfo[];
  /** Of those parts, in working form. */
  readonly bytes: number;
  /** Of all the shards that copy from it. */
  readonly textLength: number;
  /** The sections of the indexes that cover those shards together. */
  readonly indexes: readonly SectionInfo[];
}

export interface ShardInfo {
  /** Where it starts in the whole text. */
  readonly start: number;
  readonly length: number;
  /** It holds sequences, so patterns are put in upper case. A shard never mixes them with other documents. */
  readonly sequences: boolean;
  /** The byte that follows each document that ends in this shard. */
  readonly separator: number;
  /** The separator occurs inside documents too. That happens only when they use all 256 bytes. */
  readonly separatorInText: boolean;
  /** Its last byte is not a separator: its last document goes on in the next shard, if only by its separator. */
  readonly continues: boolean;
  /** `Corpus.searchIndex` may be called: there is a search index, or the store is a method other than `rlz`. */
  readonly indexed: boolean;
  /** The store is that index, and reads at its pace. */
  readonly storeIsIndex: boolean;
  readonly store: SectionInfo;
  /** The same object for all the shards that share it. A store that is an index has none. */
  readonly reference?: ReferenceInfo;
  /** The indexes of its reference cover it. */
  readonly covered: boolean;
  /** The sections that belong to it, by kind. */
  readonly attached: { readonly [kind: string]: SectionInfo | undefined };
}

/** Consecutive documents. Document `first + i` is the text from `starts[i]` up to `starts[i + 1] - 1`. */
export interface DocumentRun {
  readonly first: number;
  readonly starts: Float64Array;
}

/** A range of the whole text. */
export interface Span {
  start: number;
  end: number;
}

export interface Corpus {
  readonly shards: readonly ShardInfo[];
  readonly documentCount: number;
  /** The bytes that opened shards, indexes and references may hold together. */
  readonly memory: number;
  /** The bytes that have been read from the archive's source, and decoded. */
  readonly traffic: { read: number; decoded: number };
  /** The number of the shard that holds a position. */
  shardAt(position: number): number;
  /** Any range of the whole text, as it is searched. Results must not be changed. */
  read(start: number, end: number): Promise<Uint8Array>;
  /** As `read`, with sequences in the case that they came in. */
  readOriginal(start: number, end: number): Promise<Uint8Array>;
  /** As `read`, for a pass over much text: it leaves the cache alone. */
  scan(start: number, end: number): Promise<Uint8Array>;
  /** Opening a shard may push another out of memory, so finish with one before asking for the next. */
  store(shard: number): Promise<ShardStore>;
  /** Whether the shard's store is open, so that its first read has been paid for. */
  isOpen(shard: number): boolean;
  /** For a shard that is `indexed`. It reads nothing. */
  indexState(shard: number): IndexState;
  /** Positions are within the shard. */
  searchIndex(shard: number): Promise<ShardIndex>;
  section(section: SectionInfo): Promise<SectionReader>;
  /** One of the archive's sections, as `make` turns it into a value. That is kept within the memory budget. */
  open<Value extends { bytesHeld: number }>(
    section: SectionInfo,
    make: (section: SectionReader) => Value,
  ): Promise<Value>;
  /** The run of documents that holds a position. */
  documentsAt(position: number): Promise<DocumentRun>;
  /** Where a document lies in the whole text, without its separator, and whether it is a sequence. */
  spanOf(document: number): Promise<Span & { sequences: boolean }>;
  /** How many LF bytes lie in a range of one document. It reads a bounded amount of text. */
  countLineFeeds(start: number, end: number): Promise<number>;
}

export function textLengthOf({ shards }: Corpus): number {
  const last = shards.at(-1);
  return last ? last.start + last.length : 0;
}

/** The document that holds a position, with its separator. */
export async function documentAt(corpus: Corpus, position: number): Promise<Span> {
  const [start, end] = (await documentsIn(corpus, position, position + 1)).starts;
  return { start, end };
}

/** The documents that meet a range that is not empty. */
export async function documentsIn(corpus: Corpus, start: number, end: number): Promise<DocumentRun> {
  const run = await corpus.documentsAt(start);
  const slot = lastAtMost(run.starts, start);
  checkData(slot >= 0 && slot < run.starts.length - 1, 'a position lies outside the text');
  const parts = [run.starts.subarray(slot)];
  for (let last = run.starts; last[last.length - 1] < end; parts.push(last.subarray(1))) {
    last = (await corpus.documentsAt(last[last.length - 1])).starts;
  }
  const starts = parts.length === 1 ? parts[0] : joinedNumbers(parts);
  return { first: run.first + slot, starts: starts.subarray(0, lastAtMost(starts, end - 1) + 2) };
}

/** Where documents end in a range that is not empty, counted from its start. */
export async function separatorsIn(corpus: Corpus, start: number, end: number): Promise<Int32Array> {
  const { starts } = await documentsIn(corpus, start, end);
  return Int32Array.from(
    starts.subarray(1).filter((next) => next <= end),
    (next) => next - 1 - start,
  );
}

export function storedParts(
  sections: { open(section: SectionInfo): Promise<SectionReader> },
  { parts }: ReferenceInfo,
): StoredPart[] {
  return parts.map((part) => ({ length: part.fields.length, version: part.version, open: () => sections.open(part) }));
}

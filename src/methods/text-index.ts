/** The interface that all six methods share, and the argument checks and stored envelope that they share. */

import { type Bytes, type Text, toBytes, toPattern } from '../base/bytes';
import { checkArgument, checkData, checkInteger, checkRange, LzindexError } from '../base/errors';
import { checkOptions } from '../base/options';
import { runSteps, type Steps } from '../base/steps';
import { ByteReader, ByteWriter } from '../coding/byte-stream';
import { CHECKSUM_BYTES, seal, unseal } from '../coding/seal';
import { sizes } from './sizes';

/** A method's index in this list is its number in stored data. */
export const METHOD_NAMES = ['rlz', 'lz77', 'lz78', 'repair', 'fm', 'r-index'] as const;
export type MethodName = (typeof METHOD_NAMES)[number];

/** The longest text that one index holds. Archives hold more, in shards. */
export const MOST_INDEX_BYTES = 2 ** 29;

/** One byte string, kept compressed, that can be read and searched. */
export interface TextIndex {
  readonly method: MethodName;
  /** The length of the text, in bytes. */
  readonly length: number;
  /** The byte at a position. */
  at(position: number): number;
  /** The bytes from `start` (default 0) up to, but not including, `end` (default `length`). */
  extract(start?: number, end?: number): Bytes;
  /** How often the pattern occurs, overlaps included. */
  count(pattern: Text): number;
  countMany(patterns: readonly Text[]): number[];
  /** Where the pattern starts, ascending. With a `limit`, that many of the hits: the ones quickest to find. */
  locate(pattern: Text, options?: { limit?: number }): number[];
  /** A checksummed form that `loadIndex` reads. */
  toBytes(): Bytes;
}

export interface IndexOptions {
  /** Default `rlz`. */
  method?: MethodName;
  /** `rlz`: the text that phrases copy from. By default it is chosen from the text itself. */
  reference?: Text;
  /** `fm`, `r-index`: the distance between suffix samples. Larger is smaller, and slower to locate. */
  sampling?: number;
  /** `fm`: entropy-compress the index. Smaller, and slower. */
  compact?: boolean;
}

export interface MethodOptions extends IndexOptions {
  /** Leave out whatever only `at` and `extract` need, as a store does the reading. */
  searchOnly?: boolean;
}

/** How a method is built and loaded. */
export interface Method {
  /** The newest version of the stored form, which is the one that `write` writes. */
  readonly version: number;
  /** Keeps no hold on `text`. */
  build(text: Uint8Array, options: MethodOptions): BaseIndex;
  /** Reads what `write` wrote, trusting none of it. It needs the reader's bytes until it ends, and keeps no view of them. */
  read(reader: ByteReader, length: number, version: number): Steps<BaseIndex>;
}

/** "LZIX" */
const MAGIC = 0x58495a4c;

/** A method supplies the unchecked operations. Patterns that reach them hold 1 to `length` bytes. */
export abstract class BaseIndex implements TextIndex {
  abstract readonly method: MethodName;
  abstract readonly version: number;
  /** About how much memory the index holds, with what searching adds to it. */
  abstract readonly bytesHeld: number;

  constructor(readonly length: number) {}

  /** A fresh array, for 0 <= start < end <= length. */
  abstract readRange(start: number, end: number): Uint8Array;
  abstract countOne(pattern: Uint8Array): number;
  /** The positions of `limit` hits (which may be Infinity), or of all if there are fewer, in any order. */
  abstract findOne(pattern: Uint8Array, limit: number): Int32Array;
  abstract write(writer: ByteWriter): void;

  readByte(position: number): number {
    return this.readRange(position, position + 1)[0];
  }

  /** The number of hits, or `limit` if there are more. A method whose search can take long overrides this. */
  *countInSteps(pattern: Uint8Array, limit: number): Steps<number> {
    yield;
    return Math.min(limit, this.countOne(pattern));
  }

  /** As `findOne`. A method whose search can take long overrides this. */
  *findInSteps(pattern: Uint8Array, limit: number): Steps<Int32Array> {
    yield;
    return this.findOne(pattern, limit);
  }

  countGroup(patterns: readonly Uint8Array[]): number[] {
    return patterns.map((pattern) => this.countOne(pattern));
  }

  findGroup(patterns: readonly Uint8Array[], limit: number): Int32Array[] {
    return patterns.map((pattern) => this.findOne(pattern, limit));
  }

  at(position: number): number {
    if (!(Number.isInteger(position) && position >= 0 && position < this.length)) {
      throw new LzindexError('OUT_OF_RANGE', `position ${position} is outside a text of ${this.length} bytes`);
    }
    return this.readByte(position);
  }

  extract(start = 0, end = this.length): Bytes {
    checkRange(start, end, this.length);
    return start === end ? new Uint8Array(0) : (this.readRange(start, end) as Bytes);
  }

  count(pattern: Text): number {
    const bytes = toPattern(pattern);
    return bytes.length > this.length ? 0 : this.countOne(bytes);
  }

  countMany(patterns: readonly Text[]): number[] {
    checkArgument(Array.isArray(patterns), 'patterns must be an array');
    const counts = new Array<number>(patterns.length).fill(0);
    for (let first = 0; first < patterns.length; first += sizes.patternsPerGroup) {
      const group: Uint8Array[] = [];
      const numbers: number[] = [];
      for (let i = first; i < Math.min(patterns.length, first + sizes.patternsPerGroup); i++) {
        const pattern = toPattern(patterns[i]);
        if (pattern.length <= this.length) numbers[group.push(pattern) - 1] = i;
      }
      const found = group.length > 0 ? this.countGroup(group) : [];
      for (let i = 0; i < found.length; i++) counts[numbers[i]] = found[i];
    }
    return counts;
  }

  locate(pattern: Text, options: { limit?: number } = {}): number[] {
    checkOptions('locate', options, { limit: true });
    const { limit = Infinity } = options;
    if (limit !== Infinity) checkInteger(limit, 'limit', 0);
    const bytes = toPattern(pattern);
    if (bytes.length > this.length || limit === 0) return [];
    const sorted = this.findOne(bytes, limit).sort();
    const positions = new Array<number>(sorted.length);
    for (let i = 0; i < sorted.length; i++) positions[i] = sorted[i];
    return positions;
  }

  toBytes(): Bytes {
    const writer = new ByteWriter().u32(MAGIC).u8(METHOD_NAMES.indexOf(this.method)).u8(this.version);
    this.write(writer.varint(this.length));
    return seal(writer).slice();
  }
}

export function checkIndexLength(length: number): void {
  if (length <= MOST_INDEX_BYTES) return;
  throw new LzindexError('LIMIT', `one index holds at most ${MOST_INDEX_BYTES} bytes, not ${length}: build an archive`);
}

/** Checks the envelope that `toBytes` wrote and hands its contents to the method. */
export function readIndex(stored: Uint8Array, methodNamed: (name: MethodName) => Method): BaseIndex {
  const bytes = toBytes(stored, 'a stored index');
  const body = bytes.subarray(0, -CHECKSUM_BYTES);
  const reader = new ByteReader(body);
  checkData(body.length >= 4 && reader.u32() === MAGIC, 'this is not a stored index');
  checkData(unseal(bytes) !== undefined, 'the index fails its checksum');
  const name: MethodName | undefined = METHOD_NAMES[reader.u8()];
  const version = reader.u8();
  if (!name || version < 1 || version > methodNamed(name).version) {
    throw new LzindexError('UNSUPPORTED', 'this index was written by a newer lzindex');
  }
  const index = runSteps(methodNamed(name).read(reader, reader.varint(MOST_INDEX_BYTES), version));
  reader.expectEnd();
  return index;
}

/** Loads a stored index for an entry point that knows one method. */
export function loadOnly(name: MethodName, method: Method, stored: Uint8Array): BaseIndex {
  return readIndex(stored, (storedName) => {
    if (storedName === name) return method;
    throw new LzindexError('UNSUPPORTED', `this index's method is ${storedName}, not ${name}: use loadIndex`);
  });
}

/** What searching asks of one shard's index, whether it is read page by page or held whole in memory. */
import type { MethodName } from '../methods/text-index';

/** In microseconds of one core. */
export interface QueryCosts {
  /** Of counting a pattern, beside its steps. */
  pattern: number;
  /** Of one byte of a pattern. */
  step: number;
  /** Of locating one hit. */
  hit: number;
  /** Of reading one byte of a long range. */
  byte: number;
}

export interface IndexCosts {
  /** Absent for an index that must be loaded whole before any query. */
  paged?: QueryCosts;
  whole: QueryCosts;
  loadMicros: number;
  wholeBytes: number;
}

/** What a plan needs to know of a shard's index. */
export interface IndexState {
  costs: IndexCosts;
  /** Whether it is in memory whole. */
  whole: boolean;
  /** The time that queries have spent on its pages, if all indexes would fit in memory whole; else 0. */
  pagedMicros: number;
}

/** A string with how often it occurs. An index that knows its rows extends it in one step, whatever its length. */
export interface Prefix {
  readonly bytes: Uint8Array;
  readonly count: number;
  readonly firstRow?: number;
}

/** Positions are within the shard, and patterns are not empty. Calls may overlap; each pauses, and heeds its signal. */
export interface ShardIndex {
  readonly method: MethodName;
  readonly length: number;
  /** Without cached pages, and without the whole form of a paged index, which are counted apart. */
  readonly bytesHeld: number;
  /** Whether queries run on the whole index in memory. One that is not paged always is. */
  readonly whole: boolean;
  readonly costs: IndexCosts;
  /** The estimated time that queries have spent on pages since the index was opened or last loaded whole. */
  readonly pagedMicros: number;
  /** A count may stop at `most`, where that saves work. */
  count(patterns: readonly Uint8Array[], signal?: AbortSignal, most?: number): Promise<number[]>;
  /** For each pattern, `limit` of its hits (which may be Infinity), or all if there are fewer, in any order. */
  find(patterns: readonly Uint8Array[], limit: number, signal?: AbortSignal): Promise<Int32Array[]>;
  /** How often each of the 256 bytes follows the pattern within the shard. The empty pattern gives their totals. */
  following(pattern: Uint8Array, signal?: AbortSignal): Promise<Float64Array>;
  /** The bytes that the shard holds. */
  alphabet(signal?: AbortSignal): Promise<number[]>;
  /** Appends `bytes[i]` to `prefixes[i]`, which is a result of this call or has no bytes. */
  extend(prefixes: readonly Prefix[], bytes: readonly number[], signal?: AbortSignal): Promise<Prefix[]>;
  /** Loads the index whole. It stays so until the archive needs the memory for something else. */
  loadWhole(signal?: AbortSignal): Promise<unknown>;
}

/** An index that may be a shard's store. */
export interface ReadableIndex extends ShardIndex {
  /** A fresh array, for 0 <= start < end <= length. */
  read(start: number, end: number): Promise<Uint8Array>;
}

export function appended(bytes: Uint8Array, byte: number): Uint8Array {
  const longer = new Uint8Array(bytes.length + 1);
  longer.set(bytes);
  longer[bytes.length] = byte;
  return longer;
}

export async function alphabetOf(index: ShardIndex, signal: AbortSignal | undefined): Promise<number[]> {
  const totals = await index.following(new Uint8Array(0), signal);
  return [...totals.keys()].filter((byte) => totals[byte] > 0);
}

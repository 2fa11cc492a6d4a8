/** A probe is a pattern as one shard is searched for it: on one strand, in the shard's case, its IUPAC codes as sets. */
import { checkInteger, LzindexError } from '../base/errors';
import type { Pacing } from './pace';
import { reverseComplement } from './reverse-complement';

const MOST_MISMATCHES = 254;
/** The work at each place of a scan can grow with this. Exact patterns have no limit. */
const LONGEST_INEXACT = 16384;
/** A code's place in this list is its set: A is 1, C 2, G 4 and T 8. Sets of lower-case bases are 16 times that. */
const CODES = '?ACMGRSVTWYHKDBN';
const CASE_BIT = 32;
const T = 84;
const U = 85;

export interface MatchOptions extends Pacing {
  bothStrands?: boolean;
  mismatches?: number;
  iupac?: boolean;
  /** Only hits that start in the shards from the first up to the second. */
  shards?: [number, number];
}

export interface Probe {
  /** The number of its pattern. */
  query: number;
  /** 1 for the reverse complement. */
  strand: number;
  bytes: Uint8Array;
  /** With IUPAC codes: for each place the bases that match, or 0 where only the byte itself does. */
  sets: Uint8Array | undefined;
}

let codeSets: Uint8Array | undefined;
let baseSets: Uint8Array | undefined;

function setOf(byte: number): number {
  const letter = String.fromCharCode(byte & ~CASE_BIT).replace('U', 'T');
  return Math.max(0, CODES.indexOf(letter)) << (byte & CASE_BIT ? 4 : 0);
}

/** For each byte of a text, its base as a set of one. A code such as N in the text is no base, and matches no code. */
export function baseSetTable(): Uint8Array {
  baseSets ??= Uint8Array.from({ length: 256 }, (_, byte) => setOf(byte)).map((set) => (set & (set - 1) ? 0 : set));
  return baseSets;
}

export function matchesAt({ bytes, sets }: Probe, place: number, byte: number): boolean {
  return sets?.[place] ? (sets[place] & baseSetTable()[byte]) !== 0 : bytes[place] === byte;
}

export function upperCase(bytes: Uint8Array): Uint8Array {
  const isLower = (byte: number): boolean => byte >= 97 && byte <= 122;
  return bytes.some(isLower) ? bytes.map((byte) => (isLower(byte) ? byte ^ CASE_BIT : byte)) : bytes;
}

export function checkMatchOptions(patterns: readonly Uint8Array[], { mismatches = 0, iupac }: MatchOptions): void {
  checkInteger(mismatches, 'mismatches', 0);
  if (mismatches > MOST_MISMATCHES) {
    throw new LzindexError('LIMIT', `at most ${MOST_MISMATCHES} mismatches are allowed, not ${mismatches}`);
  }
  if ((mismatches > 0 || iupac) && patterns.some(({ length }) => length > LONGEST_INEXACT)) {
    const limit = `with mismatches or IUPAC codes a pattern may have at most ${LONGEST_INEXACT} bytes`;
    throw new LzindexError('LIMIT', `${limit}; maximal matches (mems) suit longer ones`);
  }
}

/** A pattern with U and no T is RNA, whose other strand has U too. */
export function otherStrand(bytes: Uint8Array): Uint8Array {
  const has = (letter: number): boolean => bytes.includes(letter) || bytes.includes(letter | CASE_BIT);
  const reversed = reverseComplement(bytes);
  return has(U) && !has(T) ? reversed.map((byte) => ((byte & ~CASE_BIT) === T ? byte + U - T : byte)) : reversed;
}

/** In the order of the patterns, the forward strand first. */
export function makeProbes(patterns: readonly Uint8Array[], options: MatchOptions, sequences: boolean): Probe[] {
  const table = options.iupac ? (codeSets ??= Uint8Array.from({ length: 256 }, (_, byte) => setOf(byte))) : undefined;
  const probes: Probe[] = [];
  const add = (query: number, strand: number, bytes: Uint8Array): void => {
    probes.push({ query, strand, bytes, sets: table && bytes.map((byte) => table[byte]) });
  };
  for (let query = 0; query < patterns.length; query++) {
    const forward = sequences ? upperCase(patterns[query]) : patterns[query];
    add(query, 0, forward);
    if (options.bothStrands) add(query, 1, otherStrand(forward));
  }
  return probes;
}

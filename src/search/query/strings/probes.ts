/** A probe is a pattern as one shard is searched for it: on one strand, in the shard's case, its IUPAC codes as sets. */
import { CASE_BIT } from '../../../base/ascii';
import { commonLength, compareBytes, isLower } from '../../../base/bytes';
import { checkArgument, checkInteger, LzindexError } from '../../../base/errors';
import { reverseComplement } from '../../reverse-complement';

const MOST_MISMATCHES = 254;
/** The work at each position of a scan can grow with this. Exact patterns have no limit. */
const LONGEST_INEXACT = 16384;
/** A code's place in this list is its set: A is 1, C 2, G 4 and T 8. Sets of lower-case bases are 16 times that. */
const CODES = '?ACMGRSVTWYHKDBN';
/** No case of a letter is more than this many times as long as another. */
const MOST_GROWTH = 3;
const A = 65;
const T = 84;
const U = 85;

export interface Matching {
  bothStrands?: boolean;
  mismatches?: number;
  iupac?: boolean;
  ignoreCase?: boolean;
  regex?: boolean;
}

export interface Probe {
  /** The number of its pattern. */
  pattern: number;
  /** 1 for the reverse complement. */
  strand: number;
  bytes: Uint8Array;
  /** With IUPAC codes: for each position the bases that match, or 0 where only the byte itself does. */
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

export function matchesAt({ bytes, sets }: Probe, position: number, byte: number): boolean {
  return sets?.[position] ? (sets[position] & baseSetTable()[byte]) !== 0 : bytes[position] === byte;
}

export function upperCase(bytes: Uint8Array): Uint8Array {
  return bytes.some(isLower) ? bytes.map((byte) => (isLower(byte) ? byte ^ CASE_BIT : byte)) : bytes;
}

export function checkMatchOptions(patterns: readonly Uint8Array[], options: Matching): void {
  const { mismatches = 0, iupac, bothStrands, regex } = options;
  checkArgument(
    !(regex && (mismatches || iupac || bothStrands)),
    'a regular expression does not go with mismatches, IUPAC codes or both strands',
  );
  checkInteger(mismatches, 'mismatches', 0);
  if (mismatches > MOST_MISMATCHES) {
    throw new LzindexError('LIMIT', `at most ${MOST_MISMATCHES} mismatches are allowed, not ${mismatches}`);
  }
  if ((mismatches > 0 || iupac) && patterns.some(({ length }) => length > LONGEST_INEXACT)) {
    const limit = `with mismatches or IUPAC codes a pattern may have at most ${LONGEST_INEXACT} bytes`;
    throw new LzindexError('LIMIT', `${limit}; maximal matches (mems) suit longer ones`);
  }
}

/** A pattern with U and no T is RNA, whose other strand has U too. One with neither may be either: T comes first. */
export function otherStrands(bytes: Uint8Array): Uint8Array[] {
  const has = (letter: number): boolean => bytes.includes(letter) || bytes.includes(letter | CASE_BIT);
  const asDna = reverseComplement(bytes);
  if (has(T) || !has(A)) return [asDna];
  const asRna = asDna.map((byte) => ((byte & ~CASE_BIT) === T ? byte + U - T : byte));
  return has(U) ? [asRna] : [asDna, asRna];
}

/** In the order of the patterns, the forward strand first. No two probes of a pattern's strand match at one position. */
export function makeProbes(patterns: readonly Uint8Array[], options: Matching): Probe[] {
  const { iupac, mismatches, bothStrands } = options;
  const setsOf = (bytes: Uint8Array): Uint8Array => {
    const table = (codeSets ??= Uint8Array.from({ length: 256 }, (_, byte) => setOf(byte)));
    return bytes.map((byte) => table[byte]);
  };
  const probes: Probe[] = [];
  const add = (pattern: number, strand: number, bytes: Uint8Array): void => {
    probes.push({ pattern, strand, bytes, sets: iupac ? setsOf(bytes) : undefined });
  };
  for (let pattern = 0; pattern < patterns.length; pattern++) {
    add(pattern, 0, patterns[pattern]);
    if (!bothStrands) continue;
    const [bytes, asRna] = otherStrands(patterns[pattern]);
    add(pattern, 1, bytes);
    // As a set, T matches U too.
    if (!asRna || iupac) continue;
    if (mismatches) probes[probes.length - 1].sets = setsOf(bytes).map((set, i) => (bytes[i] === asRna[i] ? 0 : set));
    else add(pattern, 1, asRna);
  }
  return probes;
}

/** The probes of each pattern together. */
export function byPattern(probes: readonly Probe[]): Probe[][] {
  const groups: Probe[][] = [];
  for (const probe of probes) {
    if (groups.at(-1)?.[0].pattern === probe.pattern) groups[groups.length - 1].push(probe);
    else groups.push([probe]);
  }
  return groups;
}

/**
 * Whether a document holds any of the patterns depends only on those that begin with no other, and whether it holds
 * all only on those that no other begins with. Of such exact patterns at most one starts at each position.
 */
export function decidingPatterns(
  patterns: readonly Uint8Array[],
  match: 'all' | 'any',
  { regex, bothStrands }: Matching,
): Uint8Array[] {
  const implies = (long: Uint8Array, short: Uint8Array): boolean => {
    if (short.length > long.length || commonLength(long, short) < short.length) return false;
    // The other strand of a start with U is RNA, and half of a character has no case.
    const readsAlike = !regex && !(bothStrands && upperCase(short).includes(U)) && (long[short.length] & 0xc0) !== 0x80;
    return short.length === long.length || readsAlike;
  };
  const kept: Uint8Array[] = [];
  for (const pattern of patterns.toSorted(compareBytes)) {
    const last = kept.at(-1);
    if (!last || !implies(pattern, last)) kept.push(pattern);
    else if (match === 'all') kept[kept.length - 1] = pattern;
  }
  return kept;
}

/**
 * With k mismatches, one of k + 1 parts of a string matches exactly. This is where a part starts; they differ in length
 * by one at most.
 */
export function partStart(length: number, parts: number, part: number): number {
  return Math.floor((part * length) / parts);
}

export function partsOf(bytes: Uint8Array, parts: number): Uint8Array[] {
  const startOf = (part: number): number => partStart(bytes.length, parts, part);
  return Array.from({ length: parts }, (_, part) => bytes.subarray(startOf(part), startOf(part + 1)));
}

/** How far a match can reach past its start. */
export function reachOf(probes: readonly Probe[], ignoreCase: boolean): number {
  return probes.reduce((most, { bytes }) => Math.max(most, bytes.length), 1) * (ignoreCase ? MOST_GROWTH : 1) - 1;
}

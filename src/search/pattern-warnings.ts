/** Notices patterns that cannot mean what their writer meant, as they would otherwise just find nothing. */
import { fromUtf8 } from '../base/bytes';
import { grouped } from '../base/figures';
import type { Corpus } from '../corpus/corpus';
import type { Matching } from './query/strings/probes';

const SAMPLE_BYTES = 2048;
const LEAST_BASE_SHARE = 0.9;
/** In an archive that holds other text too, a shorter pattern may well be a word. */
const LEAST_DNA_PATTERN = 8;
const LONGEST_SHOWN = 40;

const BASE = 1;
const URACIL = 2;
const UNKNOWN = 4;
const CODE = 8;
const STRAY = 16;

let kinds: Uint8Array | undefined;

function kindTable(): Uint8Array {
  if (kinds) return kinds;
  kinds = new Uint8Array(256).fill(STRAY);
  for (const [letters, kind] of Object.entries({ ACGT: BASE, U: URACIL, N: UNKNOWN, RYSWKMBDHV: CODE })) {
    for (const letter of letters + letters.toLowerCase()) kinds[letter.charCodeAt(0)] = kind;
  }
  return kinds;
}

function shareOf(bytes: Uint8Array, wanted: number): number {
  const table = kindTable();
  return bytes.reduce((count, byte) => count + Number((table[byte] & wanted) !== 0), 0) / bytes.length;
}

export interface Holdings {
  nucleotides: 'all' | 'some' | 'none';
  /** Of the nucleotides, as far as a sample shows. */
  rna: boolean;
}

/** The DNA store is proof. Other shards are judged by the start of the first, sequences before other text. */
async function holdingsOf(corpus: Corpus): Promise<Holdings> {
  const { shards } = corpus;
  const others = shards.filter(({ reference }) => reference?.coder !== 'dna');
  const sampled =
    others.find(({ sequences }) => sequences) ?? (others.length === shards.length ? others[0] : undefined);
  const sample = sampled && (await corpus.read(sampled.start, sampled.start + Math.min(sampled.length, SAMPLE_BYTES)));
  const letters = sample?.filter((byte) => byte >= 65) ?? new Uint8Array(0);
  const likeSample = shareOf(letters, BASE | URACIL | UNKNOWN) >= LEAST_BASE_SHARE;
  const count =
    shards.length - others.filter(({ sequences }) => !likeSample || sequences !== sampled?.sequences).length;
  return {
    nucleotides: count === 0 ? 'none' : count === shards.length ? 'all' : 'some',
    rna: likeSample && others.length === shards.length && shareOf(letters, URACIL) > 0 && !letters.includes(84),
  };
}

function shown(pattern: Uint8Array): string {
  return JSON.stringify(fromUtf8(pattern.subarray(0, LONGEST_SHOWN)) + (pattern.length > LONGEST_SHOWN ? '...' : ''));
}

/** At most one warning of each kind. Only an archive of sequences that are not DNA has some of its text read for it. */
export async function patternWarnings(
  corpus: Corpus,
  patterns: readonly Uint8Array[],
  { bothStrands, iupac, regex, patternNames }: Matching & { patternNames?: readonly (string | undefined)[] },
  known = new WeakMap<Corpus, Holdings>(),
): Promise<string[]> {
  const { shards } = corpus;
  const hasSequences = shards.some(({ sequences, reference }) => sequences || reference?.coder === 'dna');
  if (regex || shards.length === 0 || !(hasSequences || bothStrands || iupac)) return [];
  const table = kindTable();
  const used = patterns.map((pattern) => pattern.reduce((all, byte) => all | table[byte], 0));
  const holdings = known.get(corpus) ?? (await holdingsOf(corpus));
  known.set(corpus, holdings);
  const { nucleotides, rna } = holdings;
  const warnings: string[] = [];
  const warnOf = (
    applies: (kind: number, pattern: Uint8Array) => unknown,
    problem: (pattern: Uint8Array) => string,
  ): void => {
    const [first, ...others] = [...patterns.keys()].filter((i) => applies(used[i], patterns[i]));
    if (first === undefined) return;
    const more = others.length > 0 ? ` (and ${grouped(others.length)} more)` : '';
    const name = patternNames?.[first];
    warnings.push(`the pattern ${name ? `named ${name}` : shown(patterns[first])}${more} ${problem(patterns[first])}`);
  };

  if (nucleotides === 'none') {
    if (bothStrands)
      warnings.push('the archive holds no DNA or RNA, so a reverse complement means nothing: leave out --both-strands');
    if (iupac)
      warnings.push(
        'the archive holds no DNA or RNA, so letters such as N do not stand for themselves: leave out --iupac',
      );
    return warnings;
  }
  const meansDna = (pattern: Uint8Array): boolean =>
    nucleotides === 'all' ||
    bothStrands ||
    (pattern.length >= LEAST_DNA_PATTERN && shareOf(pattern, BASE | URACIL) >= 0.75);
  warnOf(
    (kind, pattern) => kind & STRAY && meansDna(pattern),
    (pattern) => {
      const stray = [
        ...fromUtf8(pattern.subarray(pattern.findIndex((byte) => table[byte] === STRAY)).subarray(0, 4)),
      ][0];
      const remedy = /[.+*?[({|^$\\]/.test(stray)
        ? 'add -E to read the pattern as a regular expression'
        : `remove it${bothStrands ? ', or leave out --both-strands' : ''}`;
      return `holds ${JSON.stringify(stray)}, which is no base and matches only itself: ${remedy}`;
    },
  );
  if (iupac) return warnings;
  warnOf(
    // A run of N is how gaps are sought.
    (kind, pattern) => kind & (CODE | UNKNOWN) && kind !== UNKNOWN && !(kind & STRAY) && meansDna(pattern),
    (pattern) => {
      const at = pattern.findIndex((byte) => (table[byte] & (CODE | UNKNOWN)) !== 0);
      const first = `${String.fromCharCode(pattern[at])} at base ${grouped(at + 1)}`;
      return `holds IUPAC codes, such as ${first}, which match only themselves: add --iupac to read them as sets of bases`;
    },
  );
  warnOf(
    (kind, pattern) =>
      !(kind & STRAY) && (rna ? pattern.includes(84) || pattern.includes(116) : kind & URACIL) && meansDna(pattern),
    () =>
      `holds ${rna ? 'T, and the sequences have U' : 'U, and the sequences have T'}: add --iupac to let one match the other`,
  );
  return warnings;
}

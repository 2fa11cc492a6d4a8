/** Chooses the literals that the kernel looks for ahead of the DFA, and writes their tables. */
import { CASE_BIT } from '../../base/ascii';
import * as layout from './kernel/layout';
import { ANY_CASE, type Literals } from './literals';
import { bestCover, frequencyOf } from './needs';

const MOST_LITERALS = 64;

export interface Prefilter {
  tables: Uint8Array;
  /** Whether the first literal that it finds is the next match. */
  isExact: boolean;
}

/** The offsets at which the literals have their rarest bytes. Neighbours tell less than bytes that lie apart. */
function rarestOffsets(literals: string[]): number[] {
  const length = Math.min(...literals.map((literal) => literal.length));
  const rates = Array.from({ length }, (_, at) =>
    literals.reduce((sum, literal) => sum + frequencyOf(literal.charCodeAt(at)), 0),
  );
  return Array.from({ length: layout.FINGERPRINT_BYTES }, () => {
    const best = rates.indexOf(Math.min(...rates));
    rates[best] = Infinity;
    for (const neighbour of [best - 1, best + 1]) if (neighbour in rates) rates[neighbour] *= 2;
    return best;
  });
}

function tablesOf(literals: string[]): Uint8Array {
  const tables = new Uint8Array(layout.LITERALS + layout.LITERAL_SIZE * literals.length);
  const offsets = rarestOffsets(literals);
  for (const [i, offset] of offsets.entries()) tables[layout.FINGERPRINT_SIZE * i] = offset;
  for (const [number, literal] of literals.entries()) {
    const bucket = Math.floor((number * layout.BUCKETS) / literals.length);
    tables.fill(number + 1, layout.BUCKET_STARTS + bucket + 1, layout.BUCKET_STARTS + layout.BUCKETS + 1);
    const record = layout.LITERALS + layout.LITERAL_SIZE * number;
    tables[record + layout.LITERAL_LENGTH] = literal.length;
    for (let at = 0; at < literal.length; at++) {
      tables[record + at] = literal.charCodeAt(at);
      tables[record + layout.LITERAL_CASE_BITS + at] = literal.charCodeAt(at) >= ANY_CASE ? CASE_BIT : 0;
    }
    for (const [i, offset] of offsets.entries()) {
      const byte = tables[record + offset];
      for (const form of [byte, byte ^ tables[record + layout.LITERAL_CASE_BITS + offset]]) {
        tables[layout.FINGERPRINT_SIZE * i + layout.LOW_NIBBLES + (form & 15)] |= 1 << bucket;
        tables[layout.FINGERPRINT_SIZE * i + layout.HIGH_NIBBLES + (form >> 4)] |= 1 << bucket;
      }
    }
  }
  return tables;
}

/** Whether two of the literals might start at one position, where the order of preference would have to decide. */
function mayCompete(literals: string[]): boolean {
  const begins = (long: string, short: string): boolean => {
    let at = 0;
    while (at < short.length && ((long.charCodeAt(at) ^ short.charCodeAt(at)) & ~(ANY_CASE | CASE_BIT)) === 0) at++;
    return at === short.length;
  };
  return literals.some((long) => literals.some((short) => short.length < long.length && begins(long, short)));
}

export function choosePrefilter({ need, exact }: Literals): Prefilter | undefined {
  const cover = bestCover(need, MOST_LITERALS);
  if (!cover?.length) return undefined;
  // In order, so that a bucket holds literals that are alike.
  const literals = cover.map((literal) => literal.slice(0, layout.LONGEST_LITERAL)).sort();
  const areWhole = exact?.every((literal) => literal.length <= layout.LONGEST_LITERAL) ?? false;
  return { tables: tablesOf(literals), isExact: areWhole && !mayCompete(literals) };
}

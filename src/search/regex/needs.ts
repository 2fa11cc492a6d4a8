/** What an expression's literals come to for each user: an n-gram index, an exact index and the prefilter. */

import { lowerCase, type Requirement } from '../../corpus/requirement';
import { ANY_CASE, type Need } from './literals';

const MOST_SEEDS = 256;
/** The most literals in a requirement, and the most bytes in each. */
const MOST_REQUIRED = 4096;
const LONGEST_REQUIRED = 256;

const SMALL_LETTERS = 'etaoinsrcdlhumpfgbywvkxqjz';

/** A rough share of the bytes of prose and code that this unit of a literal matches. */
export function frequencyOf(unit: number): number {
  if (unit >= ANY_CASE) return 1.25 * frequencyOf(unit - ANY_CASE);
  // A lead byte of UTF-8 is common wherever its script is.
  if (unit >= 0x80) return unit >= 0xc0 ? 0.1 : 0.02;
  const character = String.fromCharCode(unit);
  const rank = SMALL_LETTERS.indexOf(character.toLowerCase());
  if (rank >= 0) return (unit >= 0x61 ? 0.07 : 0.018) * 0.87 ** rank;
  if (character === ' ') return 0.15;
  if ('_\t0'.includes(character)) return 0.04;
  return ',.;()*-=/"12'.includes(character) ? 0.01 : 0.003;
}

/** How often one of the literals may be expected at a position. Bytes are far from independent, hence the root. */
function rateOf(literals: string[]): number {
  let sum = 0;
  for (const literal of literals) {
    let rate = 1;
    for (let i = 0; i < Math.min(literal.length, 64); i++) rate *= frequencyOf(literal.charCodeAt(i));
    sum += rate ** 0.7;
  }
  return sum;
}

/** The rarest set of at most `most` literals of which every match holds one. */
export function bestCover(need: Need, most: number): string[] | undefined {
  if (need === true) return undefined;
  if (typeof need === 'string') return [need];
  if ('all' in need) {
    const covers = need.all.map((part) => bestCover(part, most)).filter((cover) => cover !== undefined);
    return covers.map((cover) => ({ cover, rate: rateOf(cover) })).sort((a, b) => a.rate - b.rate)[0]?.cover;
  }
  const literals = new Set<string>();
  for (const part of need.any) {
    const cover = bestCover(part, most);
    for (const literal of cover ?? []) literals.add(literal);
    if (!cover || literals.size > most) return undefined;
  }
  return [...literals];
}

function bytesOf(literal: string): Uint8Array {
  const bytes = new Uint8Array(literal.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = literal.charCodeAt(i);
  return bytes;
}

/** Every case of the longest part of a literal that has at most `most` of them. */
function variantsOf(literal: string, most: number): string[] {
  const casesAt = (at: number): number => (literal.charCodeAt(at) >= ANY_CASE ? 2 : 1);
  let best = '';
  for (let from = 0, to = 0, count = 1; to < literal.length; ) {
    count *= casesAt(to++);
    while (count > most) count /= casesAt(from++);
    if (to - from > best.length) best = literal.slice(from, to);
  }
  let variants = [''];
  for (const unit of best) {
    const letter = unit.charCodeAt(0) - ANY_CASE;
    const cases = letter < 0 ? [unit] : [String.fromCharCode(letter), String.fromCharCode(letter - 0x20)];
    variants = variants.flatMap((variant) => cases.map((one) => variant + one));
  }
  return variants;
}

export function seedsOf(need: Need): Uint8Array[] | undefined {
  const cover = bestCover(need, MOST_SEEDS);
  if (!cover) return undefined;
  // Short parts of different literals are often the same, so each may get more than an even share.
  for (let share = MOST_SEEDS; share >= 1; share /= 2) {
    const seeds = new Set<string>();
    for (const literal of cover) {
      if (seeds.size <= MOST_SEEDS) for (const variant of variantsOf(literal, share)) seeds.add(variant);
    }
    if (seeds.size <= MOST_SEEDS) return seeds.has('') ? undefined : [...seeds].map(bytesOf);
  }
  return undefined;
}

/** What does not fit is left out, which only weakens it. */
export function requirementOf(need: Need): Requirement {
  let room = MOST_REQUIRED;
  const convert = (part: Need): Requirement => {
    if (part === true || room <= 0) return true;
    if (typeof part === 'string') {
      room--;
      return lowerCase(bytesOf(part.slice(0, LONGEST_REQUIRED)));
    }
    if ('any' in part) {
      const before = room;
      const any = part.any.map(convert);
      if (!any.includes(true)) return { any };
      room = before;
      return true;
    }
    const all = [...new Set(part.all)].map(convert).filter((one) => one !== true);
    return all.length > 1 ? { all } : (all[0] ?? true);
  };
  return convert(need);
}

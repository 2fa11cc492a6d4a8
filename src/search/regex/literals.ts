/**
 * The literals that a match must hold (Cox, "Regular Expression Matching with a Trigram Index").
 *
 * Each part of an expression is summed up by all the strings that it matches, if they are few, or else by how its
 * matches begin and end and what they need in between. A sequence crosses each part's ends with the next one's
 * beginnings. Where that would give too many, the ends become a need of their own, and only their last bytes go on.
 *
 * A literal is a string with a unit for each byte. ANY_CASE plus a small ASCII letter stands for both its cases.
 */
import { LINE_FEED } from '../../base/bytes';
import { giveTurn } from '../../base/turns';
import { casesOf } from './case-folding';
import { bytesOf, type Expression, type Literal, type Repeat } from './expression';

export const ANY_CASE = 0x100;
/** As a `Requirement`, of these literals. */
export type Need = true | string | { all: Need[] } | { any: Need[] };

/** The most strings in a set that is still to be crossed. */
const MOST_STRINGS = 32;
/** What a shortened end keeps, so that every trigram lies within some literal. */
const OVERLAP = 2;
/** Further copies of a repeat tell little more. */
const MOST_COPIES = 16;
/** The most strings that one analysis makes. What is left of the expression is taken to match anything. */
const MOST_WORK = 30_000;

interface Summary {
  /** If so, `starts` and `ends` are both all that it matches, assertions aside. */
  isWhole: boolean;
  starts: string[];
  ends: string[];
  needs: Need[];
}

const whole = (strings: string[]): Summary => ({ isWhole: true, starts: strings, ends: strings, needs: [] });
const anything = (): Summary => ({ isWhole: false, starts: [''], ends: [''], needs: [] });
const distinct = (strings: string[]): string[] => (strings.length > 1 ? [...new Set(strings)] : strings);

function anyOf(needs: Need[]): Need {
  if (needs.some((need) => need === true || need === '')) return true;
  const any = needs.flatMap((need) => (typeof need === 'object' && 'any' in need ? need.any : [need]));
  return any.length === 1 ? any[0] : { any };
}

function needOf({ isWhole, starts, ends, needs }: Summary): Need {
  const all = (isWhole ? [anyOf(starts)] : [anyOf(starts), ...needs, anyOf(ends)]).filter((need) => need !== true);
  return all.length > 1 ? { all } : (all[0] ?? true);
}

/** Cuts strings down, from the side that `cut` drops, until at most `most` differ. */
function shortened(strings: string[], most: number, cut: (string: string, length: number) => string): string[] {
  let result = strings;
  for (let length = 2 * OVERLAP; result.length > most; length--)
    result = distinct(result.map((string) => cut(string, length)));
  return result;
}

const head = (string: string, length: number): string => string.slice(0, length);
const tail = (string: string, length: number): string => string.slice(Math.max(0, string.length - length));

function stringsOf(symbols: number[]): string[] {
  const isPaired = (symbol: number): boolean =>
    (symbol | 0x20) >= 0x61 && (symbol | 0x20) <= 0x7a && symbols.includes(symbol ^ 0x20);
  return distinct(
    symbols
      .filter((symbol) => symbol !== LINE_FEED && (symbol < 0xd800 || symbol > 0xdfff || symbols.length === 1))
      .map((symbol) =>
        isPaired(symbol) ? String.fromCharCode(ANY_CASE | symbol | 0x20) : String.fromCharCode(...bytesOf(symbol)),
      ),
  );
}

class Analysis {
  hasAssertions = false;
  work = 0;

  summarize(node: Expression): Summary {
    if (++this.work > MOST_WORK) return anything();
    switch (node.type) {
      case 'literal':
        return this.literal(node);
      case 'class':
        return node.set.members ? whole(stringsOf(node.set.members)) : anything();
      case 'assertion':
        this.hasAssertions = true;
        return whole(['']);
      case 'sequence':
        return node.items.reduce((left, item) => this.join(left, this.summarize(item)), whole(['']));
      case 'choice':
        return this.either(node.items.map((item) => this.summarize(item)));
      case 'repeat':
        return this.repeat(node);
    }
  }

  private literal({ symbols, folding }: Literal): Summary {
    let summary = whole(['']);
    let run = '';
    for (const symbol of symbols) {
      if (this.work > MOST_WORK) return this.join(this.join(summary, whole([run])), anything());
      const strings =
        folding === 'none' ? [String.fromCharCode(...bytesOf(symbol))] : stringsOf(casesOf(symbol, folding));
      this.work += strings.length / 8;
      if (strings.length === 1) run += strings[0];
      else {
        summary = this.join(this.join(summary, whole([run])), whole(strings));
        run = '';
      }
    }
    return this.join(summary, whole([run]));
  }

  private cross(lefts: string[], rights: string[]): string[] {
    this.work += lefts.length * rights.length;
    return distinct(lefts.flatMap((left) => rights.map((right) => left + right)));
  }

  private join(left: Summary, right: Summary): Summary {
    const needs = left.needs.concat(right.needs);
    this.work += needs.length / 64;
    let { ends } = left;
    let { starts } = right;
    const fits = ends.length * starts.length <= MOST_STRINGS || ends.length === 1 || starts.length === 1;
    if (!fits) {
      if (!left.isWhole) needs.push(anyOf(ends));
      if (!right.isWhole) needs.push(anyOf(starts));
      if (!right.isWhole) starts = shortened(starts, MOST_STRINGS / 4, head);
      ends = shortened(ends, Math.max(1, MOST_STRINGS / starts.length), tail);
    }
    const middle = this.cross(ends, starts);
    const extendsStart = left.isWhole && fits;
    if (!extendsStart && !right.isWhole) needs.push(anyOf(middle));
    return {
      isWhole: extendsStart && right.isWhole,
      starts: extendsStart ? middle : left.starts,
      ends: right.isWhole ? middle : right.ends,
      needs,
    };
  }

  private either(options: Summary[]): Summary {
    const starts = distinct(options.flatMap((option) => option.starts));
    if (starts.length <= MOST_STRINGS && options.every((option) => option.isWhole)) return whole(starts);
    return {
      isWhole: false,
      starts: shortened(starts, MOST_STRINGS, head),
      ends: shortened(distinct(options.flatMap((option) => option.ends)), MOST_STRINGS, tail),
      needs: [anyOf(options.map(needOf))],
    };
  }

  private repeat({ body, min, max }: Repeat): Summary {
    if (max === 0) return whole(['']);
    if (min === 0 && max > 1) return anything();
    const once = this.summarize(body);
    if (min === 0) return this.either([once, whole([''])]);
    let copies = once;
    // What one copy needs within itself need not be said again.
    for (let count = 1; count < Math.min(min, MOST_COPIES); count++) copies = this.join(copies, { ...once, needs: [] });
    // Any more copies still begin and end as these do.
    return min === max && min <= MOST_COPIES ? copies : { ...copies, isWhole: false };
  }
}

export interface Literals {
  need: Need;
  /** All that the expression matches, wherever it occurs, if that is only a few strings. */
  exact?: string[];
}

/** For patterns that are alternatives. `isEnclosed` says that assertions stand round them. */
export async function findLiterals(patterns: Expression[], isEnclosed: boolean): Promise<Literals> {
  const analysis = new Analysis();
  const summaries: Summary[] = [];
  for (const pattern of patterns) {
    if (analysis.work > MOST_WORK) return { need: true };
    if (summaries.push(analysis.summarize(pattern)) > 1) await giveTurn();
  }
  const isExact = !isEnclosed && !analysis.hasAssertions && summaries.every((summary) => summary.isWhole);
  return { need: anyOf(summaries.map(needOf)), exact: isExact ? summaries.flatMap(({ starts }) => starts) : undefined };
}

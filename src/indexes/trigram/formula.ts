/** Turns what a match must hold into the trigrams that a block must hold. */

import { isUpper, LINE_FEED } from '../../base/bytes';
import type { Requirement } from '../../corpus/requirement';

/** A number is a trigram: three bytes, the first of them highest. `true` holds for every block. */
export type Formula = true | number | { all: Formula[] } | { any: Formula[] };

/** On source code, further trigrams of one string rule out next to nothing. */
const MOST_TRIGRAMS = 24;

function trigramsOf(literal: Uint8Array): number[] {
  const trigrams = new Set<number>();
  for (let at = 0, trigram = 0, inLine = 0; at < literal.length; at++) {
    trigram = ((trigram << 8) | literal[at]) & 0xffffff;
    inLine = literal[at] === LINE_FEED ? 0 : inLine + 1;
    if (inLine >= 3) trigrams.add(trigram);
  }
  return [...trigrams];
}

/** Three capitals are listed as they stand too. */
function ofCapitals(trigram: number): boolean {
  return [16, 8, 0].every((shift) => isUpper((trigram >> shift) & 255));
}

/** At most `most` of the items, evenly spread. */
function spread<Item>(items: Item[], most: number): Item[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, i) => items[Math.round((i * (items.length - 1)) / (most - 1))]);
}

function anyOf(any: Formula[]): Formula {
  return any.includes(true) ? true : any.length === 1 ? any[0] : { any };
}

function allOf(terms: Formula[]): Formula {
  const all = terms.flatMap((term) =>
    term === true ? [] : typeof term === 'object' && 'all' in term ? term.all : term,
  );
  return all.length === 0 ? true : all.length === 1 ? all[0] : { all };
}

export function formulaOf(required: Requirement): Formula {
  if (required === true) return true;
  if ('any' in required) return anyOf(required.any.map(formulaOf));
  if ('all' in required) return allOf(required.all.map(formulaOf));
  return allOf(
    spread('cased' in required ? trigramsOf(required.cased).filter(ofCapitals) : trigramsOf(required), MOST_TRIGRAMS),
  );
}

/** The distinct trigrams, of at most `mostTerms` terms of each conjunction. */
export function trigramsIn(formula: Formula, mostTerms = Infinity, found = new Set<number>()): Set<number> {
  if (typeof formula === 'number') found.add(formula);
  else if (formula !== true) {
    for (const term of 'all' in formula ? spread(formula.all, mostTerms) : formula.any)
      trigramsIn(term, mostTerms, found);
  }
  return found;
}

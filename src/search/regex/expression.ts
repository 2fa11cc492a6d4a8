/** The tree of an expression. Its symbols are code points, and stray bytes that are part of no UTF-8 character. */
import type { Folding } from './case-folding';
import { KINDS, LINE_EDGE, NOT_WORD, STRAY_BYTE, WORD } from './kernel/layout';

/** A class is only ever asked about the characters that a text holds, so none needs a table. */
export interface CharacterClass {
  /** Equal for classes that are written alike. */
  key: string;
  has(code: number): boolean;
  /** All that it holds, if that is little. */
  members?: number[];
}

export interface Literal {
  type: 'literal';
  symbols: number[];
  folding: Folding;
}

export interface Repeat {
  type: 'repeat';
  body: Expression;
  min: number;
  max: number;
  greedy: boolean;
}

export type Expression =
  | Literal
  | Repeat
  | { type: 'class'; set: CharacterClass }
  /** Has a bit for each pair of kinds of symbol between which it holds. */
  | { type: 'assertion'; contexts: number }
  | { type: 'sequence'; items: Expression[] }
  /** In order of preference. */
  | { type: 'choice'; items: Expression[] };

export const sequence = (items: Expression[]): Expression =>
  items.length === 1 ? items[0] : { type: 'sequence', items };
export const choice = (items: Expression[]): Expression => (items.length === 1 ? items[0] : { type: 'choice', items });

export const isStray = (symbol: number): boolean => symbol >= STRAY_BYTE && symbol < STRAY_BYTE + 0x100;

export function bytesOf(symbol: number): number[] {
  if (symbol < 0x80 || isStray(symbol)) return [symbol & 0xff];
  const tail = (shift: number): number => 0x80 | ((symbol >> shift) & 0x3f);
  if (symbol < 0x800) return [0xc0 | (symbol >> 6), tail(0)];
  if (symbol < 0x10000) return [0xe0 | (symbol >> 12), tail(6), tail(0)];
  return [0xf0 | (symbol >> 18), tail(12), tail(6), tail(0)];
}

type Condition = (before: number, after: number) => boolean;

function contextsOf(holds: Condition): number {
  let contexts = 0;
  for (let bit = 0; bit < KINDS * KINDS; bit++) if (holds(Math.floor(bit / KINDS), bit % KINDS)) contexts |= 1 << bit;
  return contexts;
}

const holdsIn = (contexts: number, before: number, after: number): boolean =>
  ((contexts >> (KINDS * before + after)) & 1) === 1;

export const assertion = (holds: Condition): Expression => ({ type: 'assertion', contexts: contextsOf(holds) });

/** As in ripgrep, a stray byte does not set a whole word apart: it is most often a letter in another encoding. */
const separates = (kind: number): boolean => kind === LINE_EDGE || kind === NOT_WORD;

export const CONDITIONS = {
  lineStart: (before) => before === LINE_EDGE,
  lineEnd: (_, after) => after === LINE_EDGE,
  boundary: (before, after) => (before === WORD) !== (after === WORD),
  noBoundary: (before, after) => (before === WORD) === (after === WORD),
  wordStart: (before, after) => before !== WORD && after === WORD,
  wordEnd: (before, after) => before === WORD && after !== WORD,
  noWordBefore: (before) => before !== WORD,
  noWordAfter: (_, after) => after !== WORD,
  apartBefore: (before) => separates(before),
  apartAfter: (_, after) => separates(after),
} satisfies Record<string, Condition>;

/** Whether an assertion asks for more than the edges of the line. */
export function tellsWords(contexts: number): boolean {
  const plain = (kind: number): number => (kind === LINE_EDGE ? kind : NOT_WORD);
  return contexts !== contextsOf((before, after) => holdsIn(contexts, plain(before), plain(after)));
}

/** The expression that matches the same texts, read from their ends. */
export function reversed(node: Expression): Expression {
  switch (node.type) {
    case 'literal':
      return { type: 'literal', symbols: node.symbols.slice().reverse(), folding: node.folding };
    case 'class':
      return node;
    case 'assertion':
      return assertion((before, after) => holdsIn(node.contexts, after, before));
    case 'repeat':
      return { ...node, body: reversed(node.body) };
    case 'sequence':
      return sequence(node.items.map(reversed).reverse());
    case 'choice':
      return choice(node.items.map(reversed));
  }
}

/** The characters, classes and operators that it has once its counted repeats are written out. */
export function sizeOf(node: Expression): number {
  switch (node.type) {
    case 'literal':
      return Math.max(1, node.symbols.length);
    case 'repeat':
      return node.max === 0 ? 1 : 1 + sizeOf(node.body) * (node.max === Infinity ? node.min + 1 : node.max);
    case 'sequence':
    case 'choice':
      return Math.max(
        1,
        node.items.reduce((sum, item) => sum + sizeOf(item), 0),
      );
    default:
      return 1;
  }
}

/** The most symbols in a match. */
export function longestMatch(node: Expression): number {
  switch (node.type) {
    case 'literal':
      return node.symbols.length;
    case 'class':
      return 1;
    case 'assertion':
      return 0;
    case 'repeat':
      return node.max && node.max * Math.max(1, longestMatch(node.body));
    case 'sequence':
      return node.items.reduce((sum, item) => sum + longestMatch(item), 0);
    case 'choice':
      return node.items.reduce((most, item) => Math.max(most, longestMatch(item)), 0);
  }
}

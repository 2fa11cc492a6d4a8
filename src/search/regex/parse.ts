/** From the text of a regular expression to its tree, by way of regexpp's parser. */
import { type AST, RegExpParser, RegExpSyntaxError } from '@eslint-community/regexpp';
import { LINE_FEED } from '../../base/bytes';
import {
  ANY,
  complement,
  DIGIT,
  inAnyCase,
  intersection,
  range,
  SPACE,
  unicodeClass,
  union,
  WORD_CHARACTER,
} from './classes';
import { syntaxError, Translation } from './dialect';
import { assertion, type CharacterClass, CONDITIONS, choice, type Expression, isStray, sequence } from './expression';

const ESCAPES = { digit: DIGIT, space: SPACE, word: WORD_CHARACTER };
/** JavaScript has none of these, so they come to the parser as \b. */
const WORD_BORDERS = [
  ['\\<', 'wordStart'],
  ['\\>', 'wordEnd'],
  ['\\b{start}', 'wordStart'],
  ['\\b{end}', 'wordEnd'],
  ['\\b{start-half}', 'noWordBefore'],
  ['\\b{end-half}', 'noWordAfter'],
] as const;
const LONGEST_BORDER = 14;

class Converter {
  constructor(
    private readonly translation: Translation,
    private readonly symbols: number[],
  ) {}

  alternatives(alternatives: AST.Alternative[]): Expression {
    return choice(alternatives.map(({ elements }) => this.elements(elements)));
  }

  private hasFlag(node: AST.Node, flag: string): boolean {
    return this.translation.origins[node.start].flags.includes(flag);
  }

  private fail(node: AST.Node, problem: string): never {
    throw syntaxError(this.translation.source, this.translation.origins[node.start].position, problem);
  }

  private code(node: AST.Character): number {
    if (node.value >= 0xd800 && node.value <= 0xdfff) this.fail(node, 'a surrogate is no character');
    return node.value;
  }

  /** Neighbouring characters become one literal. */
  private elements(elements: AST.Element[]): Expression {
    const items: Expression[] = [];
    for (const element of elements) {
      const item = this.element(element);
      const last = items.at(-1);
      if (
        element.type === 'Character' &&
        item.type === 'literal' &&
        last?.type === 'literal' &&
        last.folding === item.folding
      ) {
        last.symbols.push(element.value);
      } else items.push(item);
    }
    return sequence(items);
  }

  private element(node: AST.Element): Expression {
    switch (node.type) {
      case 'Character':
        if (node.value === LINE_FEED) this.fail(node, 'a match lies within a line, so it cannot hold a line feed');
        return { type: 'literal', symbols: [this.code(node)], folding: this.hasFlag(node, 'i') ? 'simple' : 'none' };
      case 'Group':
        return this.alternatives(node.alternatives);
      case 'Quantifier': {
        const { min, max, greedy, element } = node;
        return { type: 'repeat', body: this.element(element), min, max, greedy: greedy !== this.hasFlag(node, 'U') };
      }
      case 'Assertion':
        return assertion(CONDITIONS[this.condition(node)]);
      default:
        return { type: 'class', set: this.characterClass(node) };
    }
  }

  private condition(node: AST.Assertion): keyof typeof CONDITIONS {
    if (node.kind !== 'word') return node.kind === 'start' ? 'lineStart' : 'lineEnd';
    const { position } = this.translation.origins[node.start];
    const written = String.fromCodePoint(...this.symbols.slice(position, position + LONGEST_BORDER));
    return WORD_BORDERS.find(([form]) => written.startsWith(form))?.[1] ?? (node.negate ? 'noBoundary' : 'boundary');
  }

  /** Case is folded before a class is negated, so that `[^a]` leaves out A too. */
  private characterClass(node: AST.Node): CharacterClass {
    const folded = (set: CharacterClass): CharacterClass => (this.hasFlag(node, 'i') ? inAnyCase(set) : set);
    const signed = (set: CharacterClass): CharacterClass => ('negate' in node && node.negate ? complement(set) : set);
    switch (node.type) {
      case 'CharacterSet':
        if (node.kind === 'any') return ANY;
        return signed(node.kind === 'property' ? folded(unicodeClass(`\\p${node.raw.slice(2)}`)) : ESCAPES[node.kind]);
      case 'CharacterClass': {
        const ranges: CharacterClass[] = [];
        const others: CharacterClass[] = [];
        for (const item of node.elements) {
          if (item.type === 'Character') ranges.push(range(this.code(item), this.code(item)));
          else if (item.type === 'CharacterClassRange') ranges.push(range(this.code(item.min), this.code(item.max)));
          else others.push(this.characterClass(item));
        }
        return signed(union(ranges.length > 0 ? [folded(union(ranges)), ...others] : others));
      }
      case 'ExpressionCharacterClass':
        return signed(this.characterClass(node.expression));
      case 'ClassIntersection':
        return intersection(this.characterClass(node.left), this.characterClass(node.right));
      case 'ClassSubtraction':
        return intersection(this.characterClass(node.left), complement(this.characterClass(node.right)));
      default:
        return this.fail(node, 'this is not supported');
    }
  }
}

export function parseExpression(symbols: number[], ignoreCase: boolean): Expression {
  const source = symbols.map((symbol) => (isStray(symbol) ? '\ufffd' : String.fromCodePoint(symbol))).join('');
  const stray = symbols.findIndex(isStray);
  if (stray >= 0) throw syntaxError(source, stray, 'this is not UTF-8; search for other bytes as a fixed string');
  const translation = new Translation(source, ignoreCase ? 'i' : '');
  const { text, origins } = translation;
  try {
    const pattern = new RegExpParser().parsePattern(text, 0, text.length, { unicodeSets: true });
    return new Converter(translation, symbols).alternatives(pattern.alternatives);
  } catch (error) {
    if (!(error instanceof RegExpSyntaxError)) throw error;
    const problem = error.message.slice(error.message.lastIndexOf(': ') + 2);
    const { position } = origins[Math.min(error.index, text.length - 1)];
    throw syntaxError(source, position, problem[0].toLowerCase() + problem.slice(1));
  }
}

/** Straight-line grammars: checked and laid out on a heap for the kernel, expanded, and made from LZ78 phrases. */
import type { Bytes } from '../../base/bytes';
import { checkArgument } from '../../base/errors';
import { inRanges, runSteps, type Steps } from '../../base/steps';
import { type Heap, withScratch } from '../../wasm/heap';
import { withPhrases } from '../lz78/phrases';
import type { Lz78Factorization } from '../lz78/trie';
import { type Measured, measureSequence } from '../summaries/summary-index';
import { checkIndexLength, MOST_INDEX_BYTES } from '../text-index';
import { repairGrammarKernel } from './grammar-kernel/compiled';
import { ENTRY_BYTES, FIRST_RULE, FRAME_BYTES } from './grammar-kernel/layout';

/**
 * Symbols 0 to 255 are bytes. Symbol `256 + i` stands for `rules[2 * i]` and then `rules[2 * i + 1]`, both of which
 * are smaller symbols. The text is what `sequence` expands to.
 */
export interface Grammar {
  rules: Uint32Array;
  sequence: Uint32Array;
}

/** A grammar on a heap, with the sides of its rules and its sequence filled in. */
export interface GrammarArrays {
  heap: Heap;
  /** The bytes and the rules. */
  symbolCount: number;
  /** Address of an entry for each symbol. */
  table: number;
  sequenceLength: number;
  /** Address of 32-bit symbols. */
  sequence: number;
}

export interface MeasuredGrammar extends GrammarArrays, Measured {
  /** The most rules on a way down from any symbol to a byte. */
  height: number;
}

/** Completes the table. `heights` is room for a word for each symbol. */
export function* measureGrammar(arrays: GrammarArrays, heights: number): Steps<MeasuredGrammar> {
  const { heap, symbolCount, table, sequenceLength, sequence } = arrays;
  const kernel = heap.use(repairGrammarKernel);
  let height = 0;
  yield* inRanges(symbolCount, (from, to) => {
    const greatest = height < 0 ? -1 : kernel.fillTable(table, from, to, MOST_INDEX_BYTES, heights);
    height = greatest < 0 ? -1 : Math.max(height, greatest);
  });
  if (height < 0) return { ...arrays, height, samples: new Uint32Array(0), textLength: -1 };
  const measured = yield* measureSequence(heap, sequenceLength, (from, to, start, samples) =>
    kernel.measureSymbols(table, symbolCount, sequence + 4 * from, to - from, start, samples, MOST_INDEX_BYTES),
  );
  return { ...arrays, ...measured, height };
}

function putGrammar(heap: Heap, { rules, sequence }: Grammar): GrammarArrays {
  const symbolCount = FIRST_RULE + rules.length / 2;
  const table = heap.reserve(ENTRY_BYTES * symbolCount);
  heap.scope(() => heap.use(repairGrammarKernel).putSides(heap.put(rules), rules.length / 2, table));
  return { heap, symbolCount, table, sequenceLength: sequence.length, sequence: heap.put(sequence) };
}

/** Room for any of the kernel's walks through the grammar. */
export function reserveStack({ heap, height }: MeasuredGrammar): number {
  return heap.reserve(FRAME_BYTES * (height + 1));
}

/** Runs `work` on a caller's grammar, once it has proved to stand for a text that an index could hold. */
export function withGrammar<Result>(grammar: Grammar, work: (measured: MeasuredGrammar) => Result): Result {
  const holdsWords = (array: Uint32Array): boolean => ArrayBuffer.isView(array) && array.BYTES_PER_ELEMENT === 4;
  checkArgument(
    holdsWords(grammar?.rules) && holdsWords(grammar.sequence) && grammar.rules.length % 2 === 0,
    'a grammar is a Uint32Array of rules, two symbols each, and a Uint32Array that is its sequence',
  );
  return withScratch((heap) => {
    const arrays = putGrammar(heap, grammar);
    const measured = heap.scope(() => runSteps(measureGrammar(arrays, heap.reserve(4 * arrays.symbolCount))));
    checkArgument(measured.textLength >= 0, 'a symbol of the grammar is used before its rule');
    checkIndexLength(measured.textLength);
    return work(measured);
  });
}

/** The text that a grammar stands for. */
export function expandGrammar(grammar: Grammar): Bytes {
  return withGrammar(grammar, (measured) => {
    const { heap, table, sequence, textLength } = measured;
    const output = heap.reserve(textLength);
    if (textLength > 0)
      heap.use(repairGrammarKernel).expand(table, sequence, 0, output, textLength, reserveStack(measured));
    return heap.u8(output, textLength).slice();
  });
}

/** The grammar of an LZ78 parse: a rule for each phrase of two bytes or more, and the phrases as its sequence. */
export function lz78Grammar(factorization: Lz78Factorization): Grammar {
  const count = withPhrases(factorization, (phrases) => phrases.count);
  const { parents, symbols } = factorization;
  const rules = new Uint32Array(2 * count);
  const sequence = new Uint32Array(count);
  let sides = 0;
  for (let i = 0; i < count; i++) {
    sequence[i] = parents[i] ? FIRST_RULE + sides / 2 : symbols[i];
    if (!parents[i]) continue;
    rules[sides++] = sequence[parents[i] - 1];
    rules[sides++] = symbols[i];
  }
  return { rules: rules.slice(0, sides), sequence };
}

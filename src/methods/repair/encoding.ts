/** The stored form of a grammar, on its own or inside an index. `grammar-kernel/coding.ts` has the bit stream. */
import { type Bytes, toBytes } from '../../base/bytes';
import { checkData, LzindexError } from '../../base/errors';
import { inRanges, runSteps, type Steps } from '../../base/steps';
import { ByteReader, ByteWriter } from '../../coding/byte-stream';
import { CHECKSUM_BYTES, seal, unseal } from '../../coding/seal';
import { type Heap, withScratch } from '../../wasm/heap';
import { BitWindow } from '../summaries/bit-window';
import { type Grammar, type GrammarArrays, type MeasuredGrammar, reserveStack, withGrammar } from './grammar';
import { repairGrammarKernel } from './grammar-kernel/compiled';
import { ENTRY_BYTES, FIRST_RULE, PROGRESS_WORDS, RULES_DONE } from './grammar-kernel/layout';

/** "LZGR" */
const MAGIC = 0x52475a4c;
const VERSION = 1;
/** Each rule and each symbol of the sequence pushes a symbol, which takes more than one byte and less than this. */
const MOST_PUSH_BYTES = 4;

export function writeGrammar(writer: ByteWriter, grammar: MeasuredGrammar): void {
  const { heap, table, symbolCount, sequence, sequenceLength } = grammar;
  const kernel = heap.use(repairGrammarKernel);
  heap.scope(() => {
    const progress = heap.alloc(4 * PROGRESS_WORDS);
    const names = heap.alloc(4 * symbolCount);
    const output = heap.reserve(MOST_PUSH_BYTES * (symbolCount + sequenceLength));
    const size = kernel.encodeRules(progress, table, sequence, sequenceLength, names, reserveStack(grammar), output);
    writer.varint(heap.u32(progress, PROGRESS_WORDS)[RULES_DONE]).varint(sequenceLength).block(heap.u8(output, size));
  });
}

/** Whatever the bytes, every symbol in the result comes after its rule. `heapFor` is told about how large it is. */
export function* readGrammar(reader: ByteReader, heapFor: (bytes: number) => Heap): Steps<GrammarArrays> {
  const ruleCount = reader.varint();
  const sequenceLength = reader.varint();
  const stored = reader.block();
  checkData(ruleCount + sequenceLength <= stored.length, 'the grammar ends too soon');
  const heap = heapFor(ENTRY_BYTES * ruleCount + 4 * sequenceLength);
  const symbolCount = FIRST_RULE + ruleCount;
  const table = heap.reserve(ENTRY_BYTES * symbolCount);
  // The decoder's stack outgrows the sequence only by the grammar's height, so most of this room stays untouched.
  const sequence = heap.reserve(4 * (ruleCount + sequenceLength));
  const progress = heap.alloc(4 * PROGRESS_WORDS);
  const kernel = heap.use(repairGrammarKernel);
  const input = new BitWindow(heap, stored);
  const problem = 'the grammar does not match its counts';
  // A push for each rule and each symbol of the sequence, and a join for each rule. The kernel refuses more of either.
  yield* inRanges(2 * ruleCount + sequenceLength, (from, to) => {
    const decode = (window: number, bit: number): number =>
      kernel.decodeRules(progress, window, bit, to - from, ruleCount, sequenceLength, table, sequence);
    checkData(input.advance(MOST_PUSH_BYTES * (to - from), decode), problem);
  });
  checkData(input.isAtEnd, problem);
  return { heap, symbolCount, table, sequenceLength, sequence };
}

/** A compact, checksummed form: about one symbol's bits for each rule and for each symbol of the sequence. */
export function encodeGrammar(grammar: Grammar): Bytes {
  const writer = new ByteWriter().u32(MAGIC).u8(VERSION);
  withGrammar(grammar, (measured) => writeGrammar(writer, measured));
  return seal(writer).slice();
}

/** The grammar that was encoded, without unused rules, and the others numbered as their first uses end in the text. */
export function decodeGrammar(encoded: Uint8Array): Grammar {
  const bytes = toBytes(encoded, 'an encoded grammar');
  const body = bytes.subarray(0, -CHECKSUM_BYTES);
  const reader = new ByteReader(body);
  checkData(body.length >= 4 && reader.u32() === MAGIC, 'this is not an encoded grammar');
  checkData(unseal(bytes) !== undefined, 'the grammar fails its checksum');
  if (reader.u8() !== VERSION) throw new LzindexError('UNSUPPORTED', 'this grammar was written by a newer lzindex');
  return withScratch((heap) => {
    const { symbolCount, table, sequenceLength, sequence } = runSteps(readGrammar(reader, () => heap));
    reader.expectEnd();
    const ruleCount = symbolCount - FIRST_RULE;
    const sides = heap.reserve(8 * ruleCount);
    heap.use(repairGrammarKernel).takeSides(table, ruleCount, sides);
    return { rules: heap.u32(sides, 2 * ruleCount).slice(), sequence: heap.u32(sequence, sequenceLength).slice() };
  });
}

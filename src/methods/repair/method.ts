/**
 * The `repair` index: a Re-Pair grammar of height O(log n), with the length of every rule's expansion.
 *
 * A read finds its symbol in the sequence by a predecessor query and descends by those lengths: O(log n) and then
 * O(1) a byte. A search examines each of the g rules and sequence symbols once: O(gm) to count a pattern of m bytes,
 * but O(g) when few borders follow a prefix of it. To list the hits, it descends into the rules that hold some.
 */
import { type Text, toBytes } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { runSteps, type Steps } from '../../base/steps';
import { ByteReader, ByteWriter } from '../../coding/byte-stream';
import { longLivedHeap } from '../../wasm/heap';
import { SUMMARY_BYTES } from '../summaries/assembly/layout';
import { SummaryIndex } from '../summaries/summary-index';
import { loadOnly, type Method, type TextIndex } from '../text-index';
import { readGrammar, writeGrammar } from './encoding';
import { type MeasuredGrammar, measureGrammar, reserveStack, withGrammar } from './grammar';
import { type RepairGrammarExports, repairGrammarKernel } from './grammar-kernel/compiled';
import { ENTRY_BYTES } from './grammar-kernel/layout';
import { MOST_HEIGHT, rePair } from './re-pair';

const VERSION = 1;

class RepairIndex extends SummaryIndex {
  readonly method = 'repair';
  readonly version = VERSION;
  readonly bytesHeld: number;
  private readonly kernel: RepairGrammarExports;
  /** The address of the running search's stack. */
  private readonly stack: number;

  /** `summaries` is the address of room for one for each symbol. */
  constructor(
    private readonly grammar: MeasuredGrammar,
    private readonly summaries: number,
  ) {
    super(grammar.textLength, grammar.heap, grammar.heap.use(repairGrammarKernel), grammar.samples);
    this.kernel = this.heap.use(repairGrammarKernel);
    this.stack = reserveStack(grammar);
    const { symbolCount, sequenceLength, samples } = grammar;
    this.bytesHeld = (ENTRY_BYTES + SUMMARY_BYTES) * symbolCount + 4 * sequenceLength + samples.byteLength;
  }

  protected readInto(start: number, end: number, output: number): void {
    const { table, sequence } = this.grammar;
    const { index, offset } = this.sampleBefore(start);
    this.kernel.expand(table, sequence + 4 * index, offset, output, end - start, reserveStack(this.grammar));
  }

  protected countStep(search: number, items: number, most: number): number {
    const { table, sequence, sequenceLength } = this.grammar;
    return this.kernel.countInSequence(search, table, sequence, sequenceLength, this.summaries, items, most);
  }

  protected findStep(search: number, items: number, most: number, output: number): number {
    const { summaries, stack } = this;
    const { table, sequence, sequenceLength } = this.grammar;
    return this.kernel.findInSequence(search, table, sequence, sequenceLength, summaries, stack, items, most, output);
  }

  write(writer: ByteWriter): void {
    writeGrammar(writer, this.grammar);
  }
}

function* read(reader: ByteReader, length: number): Steps<RepairIndex> {
  const arrays = yield* readGrammar(reader, longLivedHeap);
  const summaries = arrays.heap.reserve(SUMMARY_BYTES * arrays.symbolCount);
  // Until the first search, the summaries' room is free to hold the heights.
  const grammar = yield* measureGrammar(arrays, summaries);
  checkData(grammar.textLength === length, 'the grammar does not add up to the length of the text');
  checkData(grammar.height <= MOST_HEIGHT, 'the grammar is too deep');
  return new RepairIndex(grammar, summaries);
}

/** The stored form numbers the rules by first use, which spares cache misses and lets a search stop early. */
function build(text: Uint8Array): RepairIndex {
  const writer = new ByteWriter();
  withGrammar(rePair(text, { balanced: true }), (grammar) => writeGrammar(writer, grammar));
  return runSteps(read(new ByteReader(writer.view()), text.length));
}

export const repairMethod: Method = { version: VERSION, build, read };

/** A `repair` index, as `buildIndex` gives, without the code of the other methods. */
export function buildRepairIndex(text: Text): TextIndex {
  return repairMethod.build(toBytes(text), {});
}

/** Loads what a `repair` index's `toBytes` wrote, as `loadIndex` does, without the code of the other methods. */
export function loadRepairIndex(stored: Uint8Array): TextIndex {
  return loadOnly('repair', repairMethod, stored);
}

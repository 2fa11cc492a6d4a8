/** Runs a program over a text, a window at a time. Between windows a search keeps its own cursor, and needs no machine. */
import { LINE_FEED, MIB } from '../../base/bytes';
import { LzindexError } from '../../base/errors';
import * as layout from './kernel/layout';
import { MARGIN, Machine, type Program } from './machine';

const LONGEST_TEXT = 2 ** 31 - MIB;
/** New symbols that are classified in one step. */
const MOST_NEW_SYMBOLS = 64;
/**
 * To know that a match is the preferred one, the DFA may have to read far past its end, as `a.*z|a` does in a line of
 * a's. This many bytes may be read again, and this many more for each byte of the text.
 */
const FREE_OVERSHOOT = 512 * MIB;
const OVERSHOOT_PER_BYTE = 64;
/**
 * Where nearly every byte leads the DFA to a new state, a byte costs a pass over the expression. Each byte earns so many
 * steps of the NFA, and about a second's worth can be saved up.
 */
const EFFORT_PER_BYTE = 256;
const MOST_SAVED_EFFORT = 2 ** 27;

const NOTHING = new Int32Array(0);

export class Searcher {
  private machine: Machine | undefined;
  private savedEffort = MOST_SAVED_EFFORT;

  constructor(private readonly program: Program) {}

  *search(text: Uint8Array, wantsLines: boolean): Generator<Int32Array> {
    if (text.length > LONGEST_TEXT) throw new LzindexError('LIMIT', 'a line of 2 GiB is too long to search');
    let cursor: Int32Array | undefined;
    let threads = NOTHING;
    let allowance = FREE_OVERSHOOT + OVERSHOOT_PER_BYTE * text.length;
    for (let reached = 0; ; ) {
      if (!this.machine?.claim()) this.machine = new Machine(this.program, this.machine !== undefined);
      const { machine } = this;
      const { record, words } = machine;
      const threadsAt = record[layout.THREADS] / 4;
      if (cursor) {
        record.set(cursor);
        words.set(threads, threadsAt);
      } else {
        for (let word = 0; word < layout.CURSOR_WORDS; word++) record[word] = 0;
        record[layout.PREVIOUS_END] = -1;
      }
      record[layout.WANTS_LINES] = Number(wantsLines);
      this.loadWindow(machine, text);
      const isDone = step(machine);
      this.spend(record[layout.EFFORT], Math.max(0, record[layout.AT] - reached));
      reached = Math.max(reached, record[layout.AT]);

      const outputAt = record[layout.OUTPUT] / 4;
      const found = record[layout.OUTPUT_COUNT]
        ? words.slice(outputAt, outputAt + record[layout.OUTPUT_COUNT])
        : NOTHING;
      if (isDone) return yield found;
      cursor = record.slice(0, layout.CURSOR_WORDS);
      threads = words.slice(threadsAt, threadsAt + record[layout.THREAD_COUNT]);
      allowance -= record[layout.OVERSHOOT];
      if (allowance < 0) {
        throw new LzindexError(
          'LIMIT',
          'listing the matches of this expression reads a long line over and over; bound its repeats, as in .{0,100}',
        );
      }
      yield found;
    }
  }

  private spend(effort: number, newBytes: number): void {
    this.savedEffort = Math.min(MOST_SAVED_EFFORT, this.savedEffort + EFFORT_PER_BYTE * newBytes - effort);
    if (this.savedEffort >= 0) return;
    throw new LzindexError(
      'LIMIT',
      `matching takes over ${EFFORT_PER_BYTE} steps for each byte of this text; lower the counts of repeats such as {1000}, or give fewer patterns`,
    );
  }

  /** Copies in the text that lies ahead of the cursor, in its direction, and a little of what lies behind. */
  private loadWindow({ record, bytes, window }: Machine, text: Uint8Array): void {
    const { windowBytes } = this.program.tuning;
    const behind = windowBytes >> 6;
    const isBackward = record[layout.PHASE] % 2 === 1;
    const low = Math.max(0, record[layout.AT] - (isBackward ? windowBytes - behind - 1 : behind));
    const high = Math.min(text.length + 1, low + windowBytes);
    const start = Math.max(0, low - MARGIN);
    const end = Math.min(text.length, high + MARGIN);
    bytes.set(end - start === text.length ? text : text.subarray(start, end), window);
    bytes[window - 1] = bytes[window + end - start] = LINE_FEED;
    record[layout.TEXT] = window - start;
    record[layout.TEXT_LENGTH] = text.length;
    record[layout.LOW] = low;
    record[layout.HIGH] = high;
  }
}

/** Runs the machine until it pauses, and says whether the search is over. */
function step(machine: Machine): boolean {
  const { record } = machine;
  record[layout.OUTPUT_COUNT] = record[layout.OVERSHOOT] = record[layout.EFFORT] = 0;
  let status = machine.run();
  for (let count = 0; status === layout.NEW_SYMBOL && count < MOST_NEW_SYMBOLS; count++) {
    machine.learn(record[layout.SYMBOL]);
    status = machine.run();
  }
  return status === layout.DONE;
}

/**
 * Re-Pair (Larsson and Moffat): replace the most frequent pair of symbols by a new symbol, until no pair occurs
 * twice. Linear time, with neither a hash table nor linked lists of occurrences.
 *
 * Every occurrence of a pair comes into being in the round that makes its younger symbol. So a pair's positions are
 * written once, side by side and in text order, and can be loaded ahead; a position that has since changed is known by
 * its cell, which names the pair that starts there. Counts only fall, so a pair may wait in the queue of a count that
 * it has lost, and moves when its turn comes. Equal counts are served oldest first, which keeps the grammar shallow.
 *
 * A run of k equal symbols counts floor(k / 2) times. When a run loses an end, it is walked to learn its parity.
 * That is linear too: the runs walked hold at most three symbols for each count of their pair, and that pair is no
 * more frequent than the one being replaced.
 *
 * A round has two passes: `replace` rewrites the positions and tallies their neighbours, and `listNewPairs` gives
 * each pair that was tallied twice a record.
 */

import { SLICE } from '../../../wasm/assembly/slices';
import { keepLoads } from '../../../wasm/assembly/words';

/**
 * A cell of the sequence: its symbol, and the pair that starts there or 0. Both are negative in a gap, whose first
 * cell holds the complement of the next live cell's number, and whose last cell that of the previous one.
 */
const CELL_BYTES: usize = 8;
const SYMBOL: usize = 0;
const PAIR: usize = 4;

/** A pair is named by its record's address in words. The record: count, next in its queue, positions listed, positions. */
const COUNT: usize = 0;
const NEXT: usize = 4;
const LISTED: usize = 8;
const POSITIONS: usize = 12;

/** A symbol: this round's tallies of it before and after the new symbol, its rule's sides, its length and its height. */
const SYMBOL_BYTES: usize = 24;
const BEFORE: usize = 0;
const AFTER: usize = 4;
const LEFT: usize = 8;
const RIGHT: usize = 12;
const LENGTH: usize = 16;
const HEIGHT: usize = 20;
/** The symbol of the cells at both ends, which is in no pair twice. Rules follow it. */
const BORDER = 256;

/** Positions whose cells are loaded ahead of a pass, so that their cache misses overlap. */
const AHEAD = 32;

let cells: usize = 0;
let symbols: usize = 0;
/** For each count, the last pair of a circular queue, or 0. */
let queues: usize = 0;
let freeRecord: usize = 0;
let symbolCount = 0;

// @inline
function cellAt(position: i32): usize {
  return cells + <usize>position * CELL_BYTES;
}

// @inline
function symbolAt(position: i32): i32 {
  return load<i32>(cellAt(position), SYMBOL);
}

// @inline
function pairAt(position: i32): i32 {
  return load<i32>(cellAt(position), PAIR);
}

// @inline
function after(position: i32): i32 {
  const symbol = symbolAt(position + 1);
  return select(~symbol, position + 1, symbol < 0);
}

// @inline
function before(position: i32): i32 {
  const pair = pairAt(position - 1);
  return select(~pair, position - 1, pair < 0);
}

// @inline
function entryOf(symbol: i32): usize {
  return symbols + <usize>symbol * SYMBOL_BYTES;
}

// @inline
function word(address: usize, i: i32): usize {
  return address + ((<usize>i) << 2);
}

// @inline
function recordOf(pair: i32): usize {
  return word(0, pair);
}

// @inline
function positionOf(pair: i32, i: i32): i32 {
  return load<i32>(word(recordOf(pair), i), POSITIONS);
}

// @inline
function increase(address: usize, amount: i32): void {
  store<i32>(address, load<i32>(address) + amount);
}

function addSymbol(length: i32, height: i32): i32 {
  const entry = entryOf(symbolCount);
  store<i32>(entry, 0, BEFORE);
  store<i32>(entry, 0, AFTER);
  store<i32>(entry, length, LENGTH);
  store<i32>(entry, height, HEIGHT);
  return symbolCount++;
}

function enqueue(pair: i32): void {
  const count = load<i32>(recordOf(pair), COUNT);
  if (count < 2) return;
  const last = load<i32>(word(queues, count));
  store<i32>(recordOf(pair), last ? load<i32>(recordOf(last), NEXT) : pair, NEXT);
  if (last) store<i32>(recordOf(last), pair, NEXT);
  store<i32>(word(queues, count), pair);
}

function dequeue(count: i32): i32 {
  const last = load<i32>(word(queues, count));
  const first = load<i32>(recordOf(last), NEXT);
  if (first === last) store<i32>(word(queues, count), 0);
  else store<i32>(recordOf(last), load<i32>(recordOf(first), NEXT), NEXT);
  return first;
}

/**
 * Lists a position of a new pair. Its tally holds the number of positions, then the complement of the pair while they are
 * listed, then zero again. Returns the pair if this was its last position, else 0.
 */
// @inline
function list(tally: usize, position: i32): i32 {
  const total = load<i32>(tally);
  if (total === 1) {
    store<i32>(tally, 0);
    return 0;
  }
  let pair = ~total;
  if (total > 0) {
    pair = <i32>(freeRecord >> 2);
    store<i32>(freeRecord, total, COUNT);
    store<i32>(freeRecord, 0, LISTED);
    freeRecord = word(freeRecord + POSITIONS, total);
    store<i32>(tally, ~pair);
  }
  const record = recordOf(pair);
  const listed = load<i32>(record, LISTED);
  store<i32>(word(record, listed), position, POSITIONS);
  store<i32>(record, listed + 1, LISTED);
  store<i32>(cellAt(position), pair, PAIR);
  if (listed + 1 < load<i32>(record, COUNT)) return 0;
  store<i32>(tally, 0);
  return pair;
}

/** Queues a pair whose positions are all listed. Of a pair of equal symbols, only positions that do not overlap count. */
function admit(pair: i32, isRun: bool): void {
  if (isRun) {
    let count = 0;
    for (let i = 0, taken = 0, listed = load<i32>(recordOf(pair), LISTED); i < listed; i++) {
      const position = positionOf(pair, i);
      if (position === taken) continue;
      taken = after(position);
      count++;
    }
    store<i32>(recordOf(pair), count, COUNT);
  }
  enqueue(pair);
}

/** Fills the cells of a range of bytes, and tallies the pairs that end there. Returns the largest tally that it met. */
function takeBytes(text: usize, from: i32, to: i32, tallies: usize): i32 {
  let most = 0;
  for (; from + SLICE < to; from += SLICE) most = max(most, takeBytes(text, from, from + SLICE, tallies));
  for (let i = from; i < to; i++) store<u64>(cellAt(i + 1), load<u8>(text + i));
  for (let i = max(from, 1); i < to; i++) {
    const tally = word(tallies, load<u16>(text + i - 1));
    increase(tally, 1);
    most = max(most, load<i32>(tally));
  }
  return most;
}

function listPositions(from: i32, to: i32, tallies: usize): void {
  for (; from + SLICE < to; from += SLICE) listPositions(from, from + SLICE, tallies);
  for (let position = from; position < to; position++) {
    const left = symbolAt(position);
    const right = symbolAt(position + 1);
    const pair = list(word(tallies, left | (right << 8)), position);
    if (pair) admit(pair, left === right);
  }
}

/** Fills the cells and lists the pairs of bytes. Returns a bound on their counts. */
function listBytePairs(text: usize, length: i32, tallies: usize): i32 {
  store<u64>(cellAt(0), BORDER);
  store<u64>(cellAt(length + 1), BORDER);
  const most = min(takeBytes(text, 0, length, tallies), length >> 1);
  memory.fill(queues, 0, word(0, most + 1));
  listPositions(1, length, tallies);
  return most;
}

/** Whether the run that has an end at `position`, and goes on in the given direction, has an even length. */
function isEvenRun(position: i32, forward: bool): bool {
  let isEven = true;
  for (let at = position, symbol = symbolAt(position); symbolAt(at) === symbol; at = forward ? after(at) : before(at)) {
    isEven = !isEven;
  }
  return isEven;
}

// @inline
function lookAhead(pair: i32, from: i32, to: i32): void {
  let sum = 0;
  for (let i = from; i < to; i++) {
    const position = positionOf(pair, i);
    sum += symbolAt(position - 1) + symbolAt(position + 2);
  }
  keepLoads(sum);
}

/** Replaces a pair from left to right, and leaves the positions that it replaced at the front of its list. */
function replace(pair: i32, left: i32, right: i32, symbol: i32): void {
  const listed = load<i32>(recordOf(pair), LISTED);
  for (let i = 0, replaced = 0; i < listed; i++) {
    if (!(i & (AHEAD - 1))) lookAhead(pair, i, min(i + AHEAD, listed));
    const position = positionOf(pair, i);
    if (pairAt(position) !== pair) continue;
    const previous = before(position);
    const second = after(position);
    const next = after(second);
    const lostBefore = pairAt(previous);
    const lostAfter = pairAt(second);
    if (lostBefore && (symbolAt(previous) !== left || isEvenRun(position, false))) {
      increase(recordOf(lostBefore) + COUNT, -1);
    }
    if (lostAfter && lostAfter !== pair && (symbolAt(next) !== right || isEvenRun(second, true))) {
      increase(recordOf(lostAfter) + COUNT, -1);
    }
    store<i32>(cellAt(previous), 0, PAIR);
    store<u64>(cellAt(position), <u64>symbol);
    store<i64>(cellAt(second), -1);
    store<i32>(cellAt(position + 1), ~next, SYMBOL);
    store<i32>(cellAt(next - 1), ~position, PAIR);
    store<i32>(word(recordOf(pair), replaced++), position, POSITIONS);
    increase(entryOf(symbolAt(previous)) + BEFORE, 1);
    // If the next cell is replaced too, it will tally the pair that the two make.
    if (pairAt(next) !== pair) increase(entryOf(symbolAt(next)) + AFTER, 1);
  }
}

function listNewPairs(pair: i32, count: i32, symbol: i32): void {
  for (let i = 0; i < count; i++) {
    if (count > AHEAD && !(i & (AHEAD - 1))) lookAhead(pair, i, min(i + AHEAD, count));
    const position = positionOf(pair, i);
    const previous = before(position);
    const ending = list(entryOf(symbolAt(previous)) + BEFORE, previous);
    if (ending) admit(ending, symbolAt(previous) === symbol);
    const following = symbolAt(after(position));
    const starting = following === symbol ? 0 : list(entryOf(following) + AFTER, position);
    if (starting) enqueue(starting);
  }
}

/** Makes a pair's rule, unless its height would pass `slack` plus the number of bits in its length squared. */
function makeRule(pair: i32, count: i32, slack: i32): void {
  let first = 0;
  while (pairAt(positionOf(pair, first)) !== pair) first++;
  const left = symbolAt(positionOf(pair, first));
  const right = symbolAt(after(positionOf(pair, first)));
  const length = load<i32>(entryOf(left), LENGTH) + load<i32>(entryOf(right), LENGTH);
  const height = max(load<i32>(entryOf(left), HEIGHT), load<i32>(entryOf(right), HEIGHT)) + 1;
  // Doubling earns two levels, so the pair of a run is never passed over, as the cost of walking runs requires.
  if (height > slack + 64 - <i32>clz(<u64>length * <u64>length)) return;
  const symbol = addSymbol(length, height);
  store<i32>(entryOf(symbol), left, LEFT);
  store<i32>(entryOf(symbol), right, RIGHT);
  replace(pair, left, right, symbol);
  listNewPairs(pair, count, symbol);
}

/** Serves the queues from that of `count` down, until there are `mostSymbols`. Returns the count that it reached. */
function makeRules(count: i32, mostSymbols: i32, slack: i32): i32 {
  while (count >= 2 && symbolCount + SLICE < mostSymbols) count = makeRules(count, symbolCount + SLICE, slack);
  for (; count >= 2; count--) {
    while (load<i32>(word(queues, count))) {
      if (symbolCount === mostSymbols) return count;
      const pair = dequeue(count);
      if (load<i32>(recordOf(pair), COUNT) === count) makeRule(pair, count, slack);
      else enqueue(pair);
    }
  }
  return count;
}

/** The most that the records take: a position for each byte, and for each replacement two positions and one record's head. */
// @inline
function recordBytes(length: i32): f64 {
  return <f64>(4 + 8 + POSITIONS) * length + <f64>POSITIONS * min(length, 65536);
}

/** The size of the arena that `rePair` needs at worst. What it does not need stays untouched. */
export function arenaBytes(length: i32, mostRules: i32): f64 {
  const fixed = <f64>CELL_BYTES * (length + 4) + 4 * <f64>((length >> 1) + 1);
  return fixed + <f64>SYMBOL_BYTES * (BORDER + 1 + mostRules) + recordBytes(length);
}

function layOut(arena: usize, length: i32, mostRules: i32): void {
  cells = arena;
  queues = cellAt(length + 4);
  symbols = word(queues, (length >> 1) + 1);
  freeRecord = entryOf(BORDER + 1 + mostRules);
}

/** Where in the arena the text must go: among the first records, which are written once it has been read. */
export function textAddress(arena: usize, length: i32, mostRules: i32): usize {
  layOut(arena, length, mostRules);
  return freeRecord;
}

/** Works on the text at `textAddress`. `tallies` is 65,536 zeroed words. Returns the number of rules. */
export function rePair(arena: usize, length: i32, mostRules: i32, slack: i32, tallies: usize): i32 {
  layOut(arena, length, mostRules);
  symbolCount = 0;
  while (symbolCount <= BORDER) addSymbol(1, 0);
  makeRules(listBytePairs(freeRecord, length, tallies), BORDER + 1 + mostRules, slack);
  return symbolCount - BORDER - 1;
}

/** Outside this kernel, rules count from 256. */
// @inline
function withoutBorder(symbol: i32): i32 {
  return symbol - <i32>(symbol > BORDER);
}

/** Writes the two sides of every rule over the start of the arena, then what is left of the sequence. */
export function gatherGrammar(arena: usize, length: i32, mostRules: i32, ruleCount: i32): i32 {
  layOut(arena, length, mostRules);
  const ruleWords = 2 * ruleCount;
  let remaining = 0;
  for (let position = after(0); position <= length; position = after(position)) {
    store<i32>(word(cells, remaining++), withoutBorder(symbolAt(position)));
  }
  memory.copy(word(cells, ruleWords), cells, word(0, remaining));
  for (let i = 0; i < ruleWords; i++) {
    store<i32>(word(cells, i), withoutBorder(load<i32>(word(entryOf(BORDER + 1 + (i >> 1)), i & 1), LEFT)));
  }
  return remaining;
}

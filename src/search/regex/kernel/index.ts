/**
 * The search for matching lines, or for matches, as a machine that can pause anywhere.
 *
 * It seeks a candidate, by the prefilter or by the lanes, and backs up to where a match could start. The DFA then finds
 * the end of the match, and the DFA of the reversed expression its start; for lines, the first sign of a match is
 * enough. The machine sees a window of the text, and pauses when it would leave that or has worked for long. All that
 * it knows between calls is in its record.
 */
import { LINE_FEED } from '../../../base/ascii';
import {
  addTransition,
  clearCache,
  DEAD,
  isIdle,
  kindOf,
  MATCHED,
  restoreState,
  STATE_MASK,
  saveState,
  startState,
  UNKNOWN,
} from './dfa';
import { candidatesOf, listCandidates } from './lanes';
import {
  AT,
  BACK_UP,
  BYTE_COLUMNS,
  BYTEWISE,
  CACHE_TOP,
  CANDIDATE,
  CREDIT,
  DONE,
  EFFORT,
  FIND_END,
  FIND_LINE_END,
  FIND_LINE_START,
  FIND_START,
  FROM,
  HIGH,
  IS_EXACT,
  LANE_GROUP,
  LOW,
  MATCH_END,
  MATCH_START,
  MOST_CREDIT,
  NEW_SYMBOL,
  OUTPUT,
  OUTPUT_COUNT,
  OUTPUT_WORDS,
  OVERSHOOT,
  PAUSED,
  PHASE,
  PREFILTER,
  PREVIOUS_END,
  REACH,
  SEEK,
  SYMBOL,
  SYMBOL_COLUMNS,
  TEXT,
  TEXT_LENGTH,
  THREAD_COUNT,
  WANTS_LINES,
} from './layout';
import { findLiteral, foundLength, misses } from './prefilter';
import { address, get, set } from './record';
import { LENGTH_SHIFT, lastLineStart, nextLineFeed, SYMBOL_MASK, symbolAt, symbolBefore } from './text';

/** A phase's result when the search can go on. */
const RUNNING = -1;
/** Instructions of the NFA, and bytes read twice, in one call: a few milliseconds. */
const MOST_EFFORT = 400000;
/** Less text than this is not worth sharing out among lanes. */
const LEAST_GROUP = 256;
/** In a long line, the DFA checks this often whether the prefilter could take over again. */
const IDLE_CHECK = 256;
/** A failed comparison of a literal takes as long as the lanes do for this many bytes. */
const MISS_COST = 12;
/** A prefilter that has used up its credit rests for this many bytes. */
const REST = 1 << 20;

// These hold only during a call of `run`.
let machine: usize = 0;
let text: usize = 0;
let at = 0;
let phase = 0;
/** The lanes' candidates that are still to be taken, and the end of the lines that they stand for. */
let nextCandidate = 0;
let candidateCount = 0;
let groupEnd = 0;

// @inline
function columnOf(symbol: i32): i32 {
  return load<u16>(address(machine, SYMBOL_COLUMNS) + ((symbol & SYMBOL_MASK) << 1));
}

// @inline
function isBytewise(): bool {
  return get(machine, BYTEWISE) !== 0;
}

// @inline
function usesPrefilter(): bool {
  return get(machine, PREFILTER) !== 0 && get(machine, CREDIT) >= 0;
}

function askFor(symbol: i32): i32 {
  set(machine, SYMBOL, symbol & SYMBOL_MASK);
  return NEW_SYMBOL;
}

function chargePrefilter(cost: i32): void {
  const credit = get(machine, CREDIT) - cost;
  set(machine, CREDIT, credit < 0 ? -REST : min(credit, MOST_CREDIT));
}

function restPrefilter(bytes: i32): void {
  const credit = get(machine, CREDIT) + bytes;
  set(machine, CREDIT, credit < 0 ? credit : MOST_CREDIT);
}

// @inline
function emit(start: i32, end: i32): void {
  const count = get(machine, OUTPUT_COUNT);
  set(address(machine, OUTPUT), count, start);
  set(address(machine, OUTPUT), count + 1, end);
  set(machine, OUTPUT_COUNT, count + 2);
}

// @inline
function enter(next: i32, position: i32): i32 {
  phase = next;
  at = position;
  return RUNNING;
}

// @inline
function seekFrom(position: i32): i32 {
  set(machine, FROM, position);
  return enter(SEEK, position);
}

// @inline
function examine(candidate: i32): i32 {
  set(machine, CANDIDATE, candidate);
  return enter(BACK_UP, candidate);
}

// @inline
function takeLine(position: i32): i32 {
  set(machine, MATCH_END, position);
  return enter(FIND_LINE_START, position);
}

function seekLiteral(): i32 {
  const high = get(machine, HIGH);
  const found = findLiteral(address(machine, PREFILTER), text, at, high);
  chargePrefilter(misses * MISS_COST - (found - at));
  if (found === high) return enter(SEEK, high);
  if (!get(machine, IS_EXACT)) {
    set(machine, FROM, max(get(machine, FROM), found - get(machine, REACH)));
    return examine(found);
  }
  if (get(machine, WANTS_LINES)) return takeLine(found);
  emit(found, found + foundLength);
  return seekFrom(found + foundLength);
}

function seekByLanes(): i32 {
  if (load<u8>(text + at - 1) !== LINE_FEED) return examine(at);
  if (at >= groupEnd) {
    const end = lastLineStart(text, at, at + min(LANE_GROUP, get(machine, HIGH) - at));
    if (end - at < LEAST_GROUP) return examine(at);
    groupEnd = end;
    nextCandidate = 0;
    candidateCount = listCandidates(machine, text, at, end);
    restPrefilter(end - at);
  }
  while (nextCandidate < candidateCount) {
    const candidate = get(candidatesOf(machine), nextCandidate++);
    if (candidate >= at) return examine(candidate);
  }
  return seekFrom(groupEnd);
}

/** Moves back to the start of the line, or to `least`. Returns false if the window ends first. */
// @inline
function moveBack(least: i32): bool {
  at = lastLineStart(text, max(least, get(machine, LOW)), at);
  return at === least || load<u8>(text + at - 1) === LINE_FEED;
}

function backUp(): i32 {
  if (!moveBack(get(machine, FROM))) return PAUSED;
  set(machine, FROM, at);
  set(machine, MATCH_END, -1);
  return enter(FIND_END, at);
}

/** No match starts before `position`, which the DFA has reached. */
function giveUp(position: i32): i32 {
  const scanned = min(position - get(machine, FROM), REST);
  if (usesPrefilter()) chargePrefilter(2 * (scanned + MISS_COST));
  else restPrefilter(scanned);
  return seekFrom(position);
}

function pauseIn(state: usize, position: i32, reason: i32): i32 {
  saveState(machine, state);
  at = position;
  return reason;
}

function findEnd(): i32 {
  const bytewise = isBytewise();
  let state: usize;
  if (get(machine, THREAD_COUNT)) state = restoreState(machine);
  else {
    const before = symbolBefore(text + at, bytewise);
    if (!columnOf(before)) return askFor(before);
    state = startState(machine, false, kindOf(machine, columnOf(before)));
  }
  const bytes = text;
  const columns = address(machine, BYTE_COLUMNS);
  const high = get(machine, HIGH);
  let position = at;
  while (position < high) {
    const stop = position + min(high - position, IDLE_CHECK);
    while (position < stop) {
      let next = get(state, load<u8>(columns + load<u8>(bytes + position)));
      if (next >= 0) {
        state = <usize>next;
        position++;
        continue;
      }
      let length = 1;
      if (next === UNKNOWN) {
        const symbol = symbolAt(bytes + position, bytewise);
        const column = columnOf(symbol);
        if (!column) return pauseIn(state, position, askFor(symbol));
        length = symbol >> LENGTH_SHIFT;
        next = get(state, column);
        if (next === UNKNOWN) {
          if (get(machine, EFFORT) > MOST_EFFORT) return pauseIn(state, position, PAUSED);
          next = addTransition(machine, state, column, false);
        }
      }
      if (next & MATCHED) {
        if (get(machine, WANTS_LINES)) return takeLine(position);
        set(machine, MATCH_END, position);
      }
      if (next & DEAD) {
        const end = get(machine, MATCH_END);
        // Without a match, only an LF ends the thread that waits for one.
        if (end < 0) return giveUp(position + 1);
        set(machine, OVERSHOOT, get(machine, OVERSHOOT) + position - end);
        return enter(FIND_START, end);
      }
      state = <usize>(next & STATE_MASK);
      position += length;
    }
    if (get(machine, PREFILTER) && position > get(machine, CANDIDATE) && isIdle(machine, state))
      return giveUp(position);
  }
  return pauseIn(state, position, PAUSED);
}

function takeMatch(): i32 {
  const start = get(machine, MATCH_START);
  const end = get(machine, MATCH_END);
  // An empty match does not count where another has just ended.
  if (end !== get(machine, PREVIOUS_END)) emit(start, end);
  set(machine, PREVIOUS_END, end);
  return seekFrom(start < end ? end : end + (symbolAt(text + end, isBytewise()) >> LENGTH_SHIFT));
}

function findStart(): i32 {
  const bytewise = isBytewise();
  let state: usize;
  if (get(machine, THREAD_COUNT)) state = restoreState(machine);
  else {
    const after = symbolAt(text + at, bytewise);
    if (!columnOf(after)) return askFor(after);
    state = startState(machine, true, kindOf(machine, columnOf(after)));
  }
  let position = at;
  while (position >= get(machine, LOW)) {
    const byte = <i32>load<u8>(text + position - 1);
    const symbol = byte < 0x80 ? (1 << LENGTH_SHIFT) | byte : symbolBefore(text + position, bytewise);
    const column = columnOf(symbol);
    if (!column) return pauseIn(state, position, askFor(symbol));
    let next = get(state, column);
    if (next === UNKNOWN) {
      if (get(machine, EFFORT) > MOST_EFFORT) return pauseIn(state, position, PAUSED);
      next = addTransition(machine, state, column, true);
    }
    if (next & MATCHED) set(machine, MATCH_START, position);
    if (next & DEAD || position <= get(machine, FROM)) return takeMatch();
    state = <usize>(next & STATE_MASK);
    position -= symbol >> LENGTH_SHIFT;
  }
  return pauseIn(state, position, PAUSED);
}

function findLineStart(): i32 {
  if (!moveBack(0)) return PAUSED;
  set(machine, MATCH_START, at);
  return enter(FIND_LINE_END, get(machine, MATCH_END));
}

function findLineEnd(): i32 {
  at = nextLineFeed(text, at, get(machine, HIGH));
  if (at === get(machine, HIGH)) return PAUSED;
  emit(get(machine, MATCH_START), at);
  return seekFrom(at + 1);
}

// @inline
function runPhase(): i32 {
  if (at > get(machine, TEXT_LENGTH)) return DONE;
  if (at < get(machine, LOW) || at >= get(machine, HIGH)) return PAUSED;
  if (phase === BACK_UP) return backUp();
  if (phase === FIND_END) return findEnd();
  if (phase === FIND_START) return findStart();
  if (phase === FIND_LINE_START) return findLineStart();
  if (phase === FIND_LINE_END) return findLineEnd();
  if (get(machine, OUTPUT_COUNT) === OUTPUT_WORDS || get(machine, OVERSHOOT) > MOST_EFFORT) return PAUSED;
  return usesPrefilter() ? seekLiteral() : seekByLanes();
}

/** Goes on with the search in the machine's record, and says why it stopped. */
export function run(record: usize): i32 {
  machine = record;
  text = address(record, TEXT);
  at = get(record, AT);
  phase = get(record, PHASE);
  groupEnd = 0;
  if (!get(record, CACHE_TOP)) clearCache(record);
  let status = RUNNING;
  while (status === RUNNING) status = runPhase();
  set(record, AT, at);
  set(record, PHASE, phase);
  return status;
}

/**
 * How a page of differences is coded, in both directions. A page is a series of steps: each gives one new difference in full,
 * or replays a run of earlier ones from a template, which is usually a related sample (RLZ over the phrases).
 * The template keeps pace with the cursor, so taking it up again after a private variant costs a few bits.
 */
import { log2 } from '../../../wasm/assembly/bits';
import {
  atOf,
  cursorOf,
  endOf,
  kindOf,
  LONGEST_RUN,
  MOST_BASES,
  nextOf,
  PAYLOAD,
  setDifference,
  startOf,
  whatOf,
  widthOf,
} from './differences';
import { BASES, DIFFERENCE_BYTES, DIFFERENCE_END, KIND_SHIFT, MODEL_BYTES, RUN, SUBSTITUTION } from './layout';
import { CONTEXT, codeBit, codeBits, codeNumber, codeTree, codeUniform, NUMBER } from './range-coder';

// Where each group of contexts lies in the model.
const REPLAYS: usize = 0;
const SWITCHES = REPLAYS + 32 * CONTEXT;
const KINDS = SWITCHES + 4 * CONTEXT;
const PHASES = KINDS + 8 * CONTEXT;
const CHANGES = PHASES + 8 * CONTEXT;
const REGULAR = CHANGES + 4 * CONTEXT;
const SIGNS = REGULAR + CONTEXT;
const WIDTHS = SIGNS + 2 * CONTEXT;
const BYTES = WIDTHS + 16 * CONTEXT;
const MOVES = BYTES + 256 * CONTEXT;
const SUBSTITUTION_GAPS = MOVES + 40 * CONTEXT;
const OTHER_GAPS = SUBSTITUTION_GAPS + 4 * NUMBER;
const RUN_LENGTHS = OTHER_GAPS + 3 * NUMBER;
const DISTANCES = RUN_LENGTHS + 2 * NUMBER;
const SOURCES = DISTANCES + 2 * NUMBER;
const SKIPS = SOURCES + NUMBER;
const REPLAY_LENGTHS = SKIPS + 2 * NUMBER;
/** Not contexts: the positions that the cursor last leapt from, latest first. */
const DEPARTURES = REPLAY_LENGTHS + 2 * NUMBER;
const DEPARTURE_COUNT = 4;

// Ways to give a difference's `next`.
const OVER = 0;
const STAY = 1;
const NEAR = 2;
const BACK = 3;
const FAR = BACK + DEPARTURE_COUNT;
const NEAR_DISTANCE = 1024;

/** After a full BASES difference, which more bases tend to follow. */
const FULL = 3;
const MOST_PASSED = 64;
const PASSED_MARGIN = 64;

let model: usize = 0;
let bases = 0;
let separator: u32 = 0;
let lastKind = 0;
let replayed = 0;
/** A moving average of the magnitudes of gaps between substitutions, times 16. */
let spacing = 0;
/** A byte for each position modulo 3, of how often it was substituted lately: genes vary at every third base. */
let phaseScores: u32 = 0;
let lastSeparator = 0;
let lastDocumentLength = 0;

/** The next difference of the template, or 0. */
export let template: usize = 0;
/** Where the template's page ends, or 0 if that is the page being coded. */
export let templateEnd: usize = 0;

/** Sets all of this file's state, and codes the cursor at which the page starts. */
export function startPage(modelAddress: usize, referenceBases: i32, separatorByte: u32, start: i32, cursor: i32): i32 {
  model = modelAddress;
  bases = referenceBases;
  separator = separatorByte;
  memory.fill(model, 0, MODEL_BYTES);
  phaseScores = 0;
  lastKind = replayed = spacing = lastDocumentLength = 0;
  template = templateEnd = 0;
  lastSeparator = start;
  return codeCursor(cursor);
}

function codeCursor(cursor: i32): i32 {
  return <i32>codeUniform(2 * bases, cursor + bases) - bases;
}

/** Where the differences that the template can offer to `difference` end. */
// @inline
export function templateLimit(difference: usize): usize {
  return templateEnd ? templateEnd : difference;
}

/** Whether the step at `difference` is a replay: the nearer the template's next difference, the likelier. */
export function codeIsReplay(difference: usize, value: bool): bool {
  let nearness = 0;
  if (template && template < templateLimit(difference)) {
    const distance = atOf(template) - cursorOf(difference);
    nearness = distance < 0 ? 1 : min(2 + (log2(distance + 1) * 2) / 3, 11);
  }
  return codeBit(model + REPLAYS + (2 * nearness + replayed) * CONTEXT, value) !== 0;
}

export function codeIsSwitch(value: bool): bool {
  return template === 0 || codeBit(model + SWITCHES + replayed * CONTEXT, value) !== 0;
}

/** The page of a new template: 0 for this one, else its rank, from 1, among this page's sources. */
export function codeSource(value: i32): i32 {
  return codeNumber(model + SOURCES, value);
}

export function codeSkip(value: i32): i32 {
  return codeNumber(model + SKIPS + replayed * NUMBER, value);
}

export function codeReplayLength(switched: bool, value: i32): i32 {
  return codeNumber(model + REPLAY_LENGTHS + <usize>switched * NUMBER, value - 1) + 1;
}

/** Notes that `length` differences from `source` were replayed, the last of them at `last`. */
export function noteReplay(source: usize, sourceEnd: usize, length: i32, last: usize): void {
  template = source + length * DIFFERENCE_BYTES;
  templateEnd = sourceEnd;
  replayed = 1;
  noteDifference(last);
}

// @inline
function phaseOf(cursor: i32): i32 {
  return <i32>((<u32>cursor + (3 << 29)) % 3);
}

// @inline
export function endsDocument(what: u32): bool {
  return kindOf(what) === RUN && (what & 255) === separator;
}

function noteDifference(difference: usize): void {
  const what = whatOf(difference);
  lastKind = kindOf(what);
  if (lastKind === SUBSTITUTION) {
    phaseScores += (31 << (8 * phaseOf(atOf(difference)))) - ((phaseScores >> 3) & 0x1f1f1f);
    spacing += 4 * log2(atOf(difference) - cursorOf(difference) + 1) - (spacing >> 2);
  } else if (lastKind === BASES) {
    if (widthOf(what) === MOST_BASES) lastKind = FULL;
  } else if (endsDocument(what)) {
    lastDocumentLength = endOf(difference) - widthOf(what) - lastSeparator;
    lastSeparator = endOf(difference);
  }
}

function codeSubstitution(difference: usize, cursor: i32): void {
  let favoured = 0;
  let top = phaseScores & 255;
  for (let phase = 1; phase < 3; phase++) {
    const score = (phaseScores >> (8 * phase)) & 255;
    favoured = select(phase, favoured, score > top);
    top = max(top, score);
  }
  const phases = model + PHASES + 2 * min<u32>(3, (max<u32>(top, 96) - 96) >> 5) * CONTEXT;
  const wanted = (phaseOf(atOf(difference)) - favoured + 3) % 3;
  const off = codeBit(phases, wanted !== 0);
  const phase = favoured + (off ? 1 + codeBit(phases + CONTEXT, wanted === 2) : 0);
  const gaps =
    model + SUBSTITUTION_GAPS + (<i32>(spacing >= 40) + <i32>(spacing >= 64) + <i32>(spacing >= 96)) * NUMBER;
  const at = cursor + 3 * codeNumber(gaps, (atOf(difference) - cursor) / 3) + ((phase - phaseOf(cursor) + 3) % 3);
  // Transitions, which are XOR 3, are the commonest change.
  const changes = model + CHANGES + 2 * off * CONTEXT;
  const change = codeBit(changes, whatOf(difference) !== 3)
    ? 1 + codeBit(changes + CONTEXT, whatOf(difference) === 2)
    : 3;
  setDifference(difference, 0, at, at + 1, change);
}

function codeDistance(back: bool, distance: i32): i32 {
  const size = codeNumber(model + DISTANCES + <usize>back * NUMBER, abs(distance));
  return size !== 0 && codeBit(model + SIGNS + <usize>back * CONTEXT, distance < 0) ? -size : size;
}

// @inline
function departure(rank: i32): usize {
  return model + DEPARTURES + 4 * rank;
}

function chooseMove(at: i32, width: i32, next: i32): i32 {
  if (next === at) return STAY;
  if (next === at + width) return OVER;
  let least = abs(next - at);
  if (least < NEAR_DISTANCE) return NEAR;
  let move = NEAR;
  for (let rank = 0; rank < DEPARTURE_COUNT; rank++) {
    const distance = abs(next - load<i32>(departure(rank)));
    if (distance >= least) continue;
    least = distance;
    move = BACK + rank;
  }
  return least < bases >> 6 ? move : FAR;
}

function codeNext(context: i32, at: i32, width: i32, next: i32): i32 {
  const move = codeTree(model + MOVES + 8 * context * CONTEXT, 3, chooseMove(at, width, next));
  if (move === OVER) return at + width;
  if (move === STAY) return at;
  if (move === NEAR) return at + codeDistance(false, next - at);
  const rank = min(move - BACK, DEPARTURE_COUNT - 1);
  const from = load<i32>(departure(rank));
  for (let i = rank; i > 0; i--) store<i32>(departure(i), load<i32>(departure(i - 1)));
  store<i32>(departure(0), at);
  return move === FAR ? codeCursor(next) : from + codeDistance(true, next - from);
}

function codeBases(difference: usize, cursor: i32): void {
  const gap = codeNumber(model + OTHER_GAPS + <usize>(lastKind === FULL) * NUMBER, atOf(difference) - cursor);
  const full = codeBit(model + WIDTHS, widthOf(whatOf(difference)) === MOST_BASES);
  const width = full ? MOST_BASES : min(codeTree(model + WIDTHS, 4, widthOf(whatOf(difference))), MOST_BASES);
  const what = (BASES << KIND_SHIFT) | (1 << (2 * width)) | codeBits(2 * width, whatOf(difference));
  const next = codeNext(full ? 2 : <i32>(width > 0), cursor + gap, width, nextOf(difference));
  setDifference(difference, 0, cursor + gap, next, what);
}

function codeRun(difference: usize, cursor: i32): void {
  const wanted = whatOf(difference) & 255;
  const other = codeBit(model + BYTES, wanted !== separator);
  const byte = other ? <u32>codeTree(model + BYTES, 8, wanted) : separator;
  // Short reads all have one length.
  let gap = lastSeparator + lastDocumentLength - startOf(difference);
  if (other || codeBit(model + REGULAR, atOf(difference) - cursor !== gap)) {
    gap = codeNumber(model + OTHER_GAPS + 2 * NUMBER, atOf(difference) - cursor);
  }
  const width = (codeNumber(model + RUN_LENGTHS + other * NUMBER, widthOf(whatOf(difference)) - 1) + 1) & LONGEST_RUN;
  const what = (RUN << KIND_SHIFT) | ((width << 8) & PAYLOAD) | byte;
  setDifference(difference, 0, cursor + gap, codeNext(3 + other, cursor + gap, width, nextOf(difference)), what);
}

/** Codes the difference in place. A decoder has yet to check it. */
export function codeDifference(difference: usize): void {
  const cursor = cursorOf(difference);
  const kinds = model + KINDS + 2 * lastKind * CONTEXT;
  const kind = kindOf(whatOf(difference));
  if (!codeBit(kinds, kind !== SUBSTITUTION)) codeSubstitution(difference, cursor);
  else if (codeBit(kinds + CONTEXT, kind === RUN)) codeRun(difference, cursor);
  else codeBases(difference, cursor);
  const end = startOf(difference) + atOf(difference) - cursor + widthOf(whatOf(difference));
  store<i32>(difference, end, 4 * DIFFERENCE_END);
  replayed = 0;
  noteDifference(difference);
  if (template) template = passDifferences(template, templateLimit(difference), difference);
}

/** Moves a template past its differences in the range of the reference that `difference` went over. */
export function passDifferences(from: usize, limit: usize, difference: usize): usize {
  const low = cursorOf(difference) - PASSED_MARGIN;
  const step = nextOf(difference) - atOf(difference);
  const high =
    step >= 0 && step <= max(NEAR_DISTANCE, widthOf(whatOf(difference))) ? nextOf(difference) : atOf(difference);
  const stop = min(limit, from + MOST_PASSED * DIFFERENCE_BYTES);
  let passed = from;
  while (passed < stop && atOf(passed) >= low && atOf(passed) < high) passed += DIFFERENCE_BYTES;
  return passed;
}

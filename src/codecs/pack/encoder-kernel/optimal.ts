/**
 * The thorough parse: a cheapest path through a range of text, where an edge is a literal or a copy.
 *
 * Every candidate is extended backward as well as forward, so it is enough to meet it once, anywhere along its
 * length. Hence the inside of a long match is skipped, and a distance already tried is not tried again.
 */

import { get, set } from '../../../wasm/assembly/words';
import {
  BLOCK_START,
  contextAfterCopy,
  contextAfterLiterals,
  FIRST_LITERAL,
  FRESH,
  freshContext,
  KIND_SYMBOLS,
  lengthBits,
  lengthBucket,
  movesAnchor,
  NEAR,
  NEAR_CONTEXT,
  NEXT_LITERAL,
  numberBits,
  numberBucket,
  REPEAT,
} from '../decoder-kernel/format';
import { ROW_BYTES } from '../decoder-kernel/layout';
import {
  CHAIN_REACH,
  entriesWithTag,
  hashKey,
  keyLengthOf,
  linkOf,
  MOST_TABLES,
  matchAhead,
  matchBehind,
  offsetMask,
  replaceHead,
  rowOf,
  tableAt,
  tableCount,
  tagOf,
  windowStart,
} from './matches';
import { BIT, pricesOf } from './statistics';
import { addPhrase, kindOf, zigzag } from './writer';

export const MOST_RANGE = 1 << 14;
/** Searching resumes this far before the end of the longest match so far. */
const LOOK_BACK = 48;
const CHAIN_TRIES = 12;
/** How many of the earliest starts of a copy are compared. */
const START_TRIES = 6;
/** A copy is offered to ever earlier ends until it has lost this often. */
const LOSSES = 2;
/** Added to the price of every copy. Prices come from the parse itself, so cheap short copies would breed more. */
const COPY_BIAS = 2 * BIT;
/** Once a range has had this many more distant candidates than bytes, as prose has, the weakest are left out. */
const CROWD_ALLOWANCE = 2304;
/** A distant copy that is shorter, and ends no further than another, is then not priced. */
const WEAK_LENGTH = 14;
const TRIED_BITS = 10;
const UNREACHED_BYTE: u8 = 0x3f;

// A node is the cheapest known way to a position. Its last edge is noted at once, the rest only when it is needed.
const NODE_BYTES = 32;
const LENGTH = 0;
/** 0 for a literal. */
const DISTANCE = 4;
/** The context of the next phrase, or -1 until the node is settled. */
const CONTEXT = 8;
/** The length of the run of literals that ends here, times 32, plus the context in which it began. */
const RUN = 12;
/** The three latest distances and the anchor: one vector. */
const RECENT = 16;
const ANCHOR = 28;

const PRICES_BYTES = 4 * (MOST_RANGE + 16);
const TRIED_BYTES = 8 << TRIED_BITS;
const CANDIDATES_BYTES = ROW_BYTES * (MOST_TABLES + 1);
export const PARSER_BYTES = PRICES_BYTES + TRIED_BYTES + CANDIDATES_BYTES + NODE_BYTES * (MOST_RANGE + 1);

let prices: usize = 0;
/** Distances tried, each with the address at which its match ended. */
let tried: usize = 0;
let candidates: usize = 0;
let nodes: usize = 0;
let text: usize = 0;
let textEnd: usize = 0;
/** The furthest position that any edge has reached. */
let reach = 0;
let distantCandidates = 0;
let crowded = false;
/** The next address to put on the chains. */
let chained: usize = 0;

export function useParser(room: usize): void {
  prices = room;
  tried = prices + PRICES_BYTES;
  candidates = tried + TRIED_BYTES;
  nodes = candidates + CANDIDATES_BYTES;
}

export function startPath(start: usize): void {
  store<i32>(nodes, BLOCK_START, CONTEXT);
  store<i32>(nodes, 0, RUN);
  store<i32>(nodes, 0, DISTANCE);
  v128.store(nodes, i32x4(1, 2, 3, 0), RECENT);
  memory.fill(tried, 0, TRIED_BYTES);
  chained = start;
}

// @inline
function nodeAt(position: i32): usize {
  return nodes + <usize>(position * NODE_BYTES);
}

// @inline
function kindFrom(node: usize, distance: i32): i32 {
  const latest = load<i32>(node, RECENT);
  return kindOf(distance, latest, load<i32>(node, RECENT + 4), load<i32>(node, RECENT + 8), load<i32>(node, ANCHOR));
}

/** The run of literals that one more literal after this node makes. */
// @inline
function longerRun(node: usize): i32 {
  const run = load<i32>(node, RUN);
  return (run ? run : load<i32>(node, CONTEXT)) + 32;
}

function settle(node: usize): void {
  const length = load<i32>(node, LENGTH);
  const distance = load<i32>(node, DISTANCE);
  const before = node - <usize>(length * NODE_BYTES);
  v128.store(node, v128.load(before, RECENT), RECENT);
  if (distance === 0) {
    const run = longerRun(before);
    store<i32>(node, run, RUN);
    store<i32>(node, contextAfterLiterals(run & 31, run >> 5), CONTEXT);
    return;
  }
  const kind = kindFrom(before, distance);
  if (kind > REPEAT + 1) store<i32>(node, load<i32>(before, RECENT + 4), RECENT + 8);
  if (kind > REPEAT) store<i32>(node, load<i32>(before, RECENT), RECENT + 4);
  store<i32>(node, distance, RECENT);
  if (movesAnchor(length, distance)) store<i32>(node, distance, ANCHOR);
  store<i32>(node, 0, RUN);
  store<i32>(node, contextAfterCopy(kind, length, distance), CONTEXT);
}

// @inline
function settled(position: i32): usize {
  const node = nodeAt(position);
  if (load<i32>(node, CONTEXT) < 0) settle(node);
  return node;
}

// @inline
function improve(position: i32, price: i32, length: i32, distance: i32): bool {
  if (price >= get(prices, position)) return false;
  set(prices, position, price);
  const node = nodeAt(position);
  store<i32>(node, length, LENGTH);
  store<i32>(node, distance, DISTANCE);
  store<i32>(node, -1, CONTEXT);
  return true;
}

// @inline
function lengthPrice(heads: usize, length: i32): i32 {
  const bucket = lengthBucket(length);
  return get(heads, bucket) + lengthBits(bucket) * BIT;
}

// @inline
function offerLiteral(position: i32, node: usize): void {
  const run = longerRun(node);
  const length = run >> 5;
  const heads = pricesOf(run & 31);
  const at = text + <usize>position;
  let price = get(prices, position) + lengthPrice(heads, length);
  if (length > 1) price -= lengthPrice(heads, length - 1);
  price += get(pricesOf(length > 1 ? NEXT_LITERAL + <i32>load<u8>(at - 1) : FIRST_LITERAL), <i32>load<u8>(at));
  improve(position + 1, price, 1, 0);
}

/** Offers copies from `start` to the ends from `end` down, but only beyond `position`, as the nodes to there are final. */
function offerCopy(start: i32, position: i32, end: i32, distance: i32): void {
  const node = settled(start);
  const kind = kindFrom(node, distance);
  const heads = pricesOf(load<i32>(node, CONTEXT)) + <usize>(4 * kind * KIND_SYMBOLS);
  let base = get(prices, start) + COPY_BIAS;
  let bucket = 0;
  if (kind >= NEAR) {
    bucket = numberBucket(kind === FRESH ? distance - 1 : zigzag(distance - load<i32>(node, ANCHOR)));
    base += numberBits(bucket) * BIT;
    if (kind === NEAR) base += get(pricesOf(NEAR_CONTEXT), bucket);
  }
  const least = max(position + 1, start + 2);
  for (let to = end, losses = 0; to >= least && losses < LOSSES; to--) {
    let price = base + lengthPrice(heads, to - start);
    if (kind === FRESH) price += get(pricesOf(freshContext(to - start)), bucket);
    if (!improve(to, price, to - start, distance)) losses++;
  }
  if (end >= least) reach = max(reach, end);
}

// @inline
function triedSlot(distance: i32): usize {
  return tried + <usize>(((<u32>distance * 0x9e3779b1) >>> (32 - TRIED_BITS)) << 3);
}

// @inline
function wasTried(distance: i32, at: usize): bool {
  const slot = triedSlot(distance);
  return load<i32>(slot) === distance && <usize>load<u32>(slot, 4) > at;
}

/** Measures the match at a distance in both directions, and offers it from its most promising starts. */
function tryDistance(position: i32, distance: i32): void {
  const at = text + <usize>position;
  const ahead = matchAhead(at - <usize>distance, at, textEnd);
  if (ahead === 0) return;
  const slot = triedSlot(distance);
  store<i32>(slot, distance);
  store<u32>(slot, <u32>at + ahead, 4);
  const first = position - matchBehind(at - <usize>distance, at, text);
  if (crowded && position + ahead < reach && position + ahead - first < WEAK_LENGTH && distance > CHAIN_REACH) return;
  let start = first;
  for (let other = first + 1, last = min(position, first + START_TRIES); other <= last; other++) {
    if (get(prices, other) <= get(prices, start)) start = other;
  }
  if (get(prices, position) <= get(prices, start)) start = position;
  offerCopy(start, position, position + ahead, distance);
  if (start !== first && get(prices, first) < get(prices, start) + 8 * BIT) {
    offerCopy(first, position, position + ahead, distance);
  }
}

// @inline
function tryRecent(position: i32, node: usize): void {
  const at = text + <usize>position;
  for (let i = 0; i < 4; i++) {
    const distance = get(node + RECENT, i);
    if (distance === 0 || <usize>distance > at - windowStart) continue;
    if (load<u16>(at) !== load<u16>(at - <usize>distance)) continue;
    if (!wasTried(distance, at)) tryDistance(position, distance);
    else if (distance !== load<i32>(node, DISTANCE)) {
      offerCopy(position, position, <i32>(<usize>load<u32>(triedSlot(distance), 4) - text), distance);
    }
  }
}

// @inline
function tryChain(position: i32): void {
  const at = text + <usize>position;
  for (; chained <= at; chained++) store<u32>(linkOf(chained), <u32>replaceHead(chained));
  let source = <usize>load<u32>(linkOf(at));
  for (let tries = 0; source && at - source < <usize>CHAIN_REACH && tries < CHAIN_TRIES; tries += 1 + <i32>crowded) {
    const distance = <i32>(at - source);
    if (load<u32>(source) === load<u32>(at) && !wasTried(distance, at)) {
      tryDistance(position, distance);
      if (text + <usize>reach === textEnd) break;
    }
    source = <usize>load<u32>(linkOf(source));
  }
}

/** Gathers and touches all candidates before measuring any, so that their cache misses overlap. */
// @inline
function tryTables(position: i32): void {
  const at = text + <usize>position;
  let count = 0;
  let sum = 0;
  for (let index = tableCount - 1; index >= 0; index--) {
    const table = tableAt(index);
    const keyLength = keyLengthOf(table);
    // A key well inside the longest match so far would only find more of the same.
    if (4 * (reach - position) > 5 * keyLength) break;
    if (at + <usize>keyLength > textEnd || (crowded && keyLength <= WEAK_LENGTH && reach - position >= keyLength))
      continue;
    const hash = hashKey(at, keyLength);
    const row = rowOf(table, hash);
    sum += load<i32>(rowOf(table, hashKey(at + 2, keyLength)));
    for (let entries = entriesWithTag(row, tagOf(hash)); entries; entries &= entries - 1) {
      const source = windowStart + <usize>(get(row, ctz(entries)) & offsetMask);
      if (source === windowStart || wasTried(<i32>(at - source), at)) continue;
      sum += <i32>load<u8>(source);
      set(candidates, count++, <i32>(at - source));
    }
  }
  // Stored only so that the compiler keeps the look-ahead loads.
  set(candidates, count, sum);
  distantCandidates += count;
  crowded = distantCandidates > position + CROWD_ALLOWANCE;
  for (let i = 0; i < count; i++) tryDistance(position, get(candidates, i));
}

/** Follows the cheapest path back from the end, then hands over its edges in order. */
function addPath(length: i32): void {
  let count = 0;
  for (let position = length; position > 0; position -= load<i32>(nodeAt(position), LENGTH)) {
    set(prices, count++, position);
  }
  while (count > 0) {
    const node = nodeAt(get(prices, --count));
    addPhrase(load<i32>(node, LENGTH), load<i32>(node, DISTANCE));
  }
}

/** Parses the next range of a block, of at most `MOST_RANGE` bytes. */
export function parseOptimally(start: usize, end: usize): void {
  const length = <i32>(end - start);
  text = start;
  textEnd = end;
  reach = 0;
  distantCandidates = 0;
  crowded = false;
  memory.fill(prices, UNREACHED_BYTE, 4 * (length + 1));
  set(prices, 0, 0);
  for (let position = 0; position < length; position = max(position + 1, reach - LOOK_BACK)) {
    const node = settled(position);
    offerLiteral(position, node);
    if (position + 2 <= length) tryRecent(position, node);
    if (position + 4 > length) continue;
    tryChain(position);
    tryTables(position);
  }
  memory.copy(nodes + DISTANCE, settled(length) + DISTANCE, NODE_BYTES - DISTANCE);
  addPath(length);
}

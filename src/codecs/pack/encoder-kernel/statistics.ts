/**
 * Counts of symbols by context, and the two things made from them: prices for the parser and a model's description.
 *
 * Rows are numbered by context; after them comes one row for each group.
 */

import { endBits, gammaBits, startBits, writeGamma } from '../../../wasm/assembly/bit-stream';
import { log2 } from '../../../wasm/assembly/bits';
import { get, set } from '../../../wasm/assembly/words';
import { CONTEXTS, ESCAPE, GROUPS, groupOf, STATES, SYMBOLS } from '../decoder-kernel/format';

/** Prices count in these parts of a bit. */
export const BIT = 64;
const ROWS = CONTEXTS + GROUPS;
const ROW_BYTES = 1024;
/** A context with fewer symbols than this is priced as its group is. */
const TRUSTED_COUNT = 200;
/** The weight, in symbols, that a group's distribution has in that of a context. */
const GROUP_WEIGHT: f32 = 48;
/** Counts are scaled down to this total before their roots are stored. */
const MOST_WEIGHT = 12 * STATES;
/** A table of its own must save this many bits more than it takes: it costs the reader time and cache too. */
const TABLE_PENALTY: f32 = 64;

let counts: usize = 0;
let prices: usize = 0;
let totals: usize = 0;
/** The address of each context's row of prices. */
let priceRows: usize = 0;
/** Whether each context gets a table of its own. */
let chosen: usize = 0;
/** The table in the making: the escape's root, then each symbol's. */
let roots: usize = 0;
let groupCosts: usize = 0;

export const STATISTICS_BYTES = (2 * ROWS + 10) * ROW_BYTES;

export function useStatistics(room: usize): void {
  counts = room;
  prices = counts + ROWS * ROW_BYTES;
  totals = prices + ROWS * ROW_BYTES;
  priceRows = totals + 2 * ROW_BYTES;
  chosen = priceRows + 2 * ROW_BYTES;
  roots = chosen + 2 * ROW_BYTES;
  groupCosts = roots + 2 * ROW_BYTES;
}

export function forgetCounts(): void {
  memory.fill(totals, 0, 4 * ROWS);
}

// @inline
function countsOf(row: i32): usize {
  return counts + <usize>(row * ROW_BYTES);
}

/** A row is cleared on first use, so that a small input touches little memory. */
// @inline
export function tally(context: i32, symbol: i32): void {
  const total = get(totals, context);
  const row = countsOf(context);
  if (total === 0) memory.fill(row, 0, ROW_BYTES);
  set(totals, context, total + 1);
  set(row, symbol, get(row, symbol) + 1);
}

// @inline
export function pricesOf(context: i32): usize {
  return <usize>get(priceRows, context);
}

/** Within 0.01, from the exponent and a parabola through the mantissa. */
// @inline
function roughLog2(value: f32): f32 {
  const bits = reinterpret<i32>(value);
  const fraction = <f32>(bits & 0x7fffff) / 8388608;
  return <f32>((bits >> 23) - 127) + fraction + 0.3466 * fraction * (1 - fraction);
}

/** Sums into each group's row the contexts that have no table of their own. */
function sumGroups(): void {
  memory.fill(countsOf(CONTEXTS), 0, GROUPS * ROW_BYTES);
  memory.fill(totals + 4 * CONTEXTS, 0, 4 * GROUPS);
  for (let context = 0; context < CONTEXTS; context++) {
    if (get(totals, context) === 0 || get(chosen, context)) continue;
    const group = CONTEXTS + groupOf(context);
    const from = countsOf(context);
    const to = countsOf(group);
    for (let i: usize = 0; i < <usize>ROW_BYTES; i += 16) {
      v128.store(to + i, i32x4.add(v128.load(to + i), v128.load(from + i)));
    }
    set(totals, group, get(totals, group) + get(totals, context));
  }
}

function priceRow(row: i32, group: i32): usize {
  const out = prices + <usize>(row * ROW_BYTES);
  // Before anything is counted, a symbol of any group costs about six bits.
  const groupScale = GROUP_WEIGHT / <f32>(get(totals, group) + 32);
  const own = row === group ? 0 : 1;
  const whole = roughLog2(<f32>(own * get(totals, row)) + GROUP_WEIGHT);
  for (let symbol = 0; symbol < 256; symbol++) {
    const weight = <f32>(own * get(countsOf(row), symbol)) + (<f32>get(countsOf(group), symbol) + 0.5) * groupScale;
    set(out, symbol, <i32>(min<f32>(whole - roughLog2(weight), 15) * <f32>BIT));
  }
  return out;
}

export function updatePrices(): void {
  memory.fill(chosen, 0, 4 * CONTEXTS);
  sumGroups();
  for (let group = CONTEXTS; group < ROWS; group++) set(priceRows, group, <i32>priceRow(group, group));
  for (let context = 0; context < CONTEXTS; context++) {
    const group = CONTEXTS + groupOf(context);
    const trusted = get(totals, context) >= TRUSTED_COUNT;
    set(priceRows, context, trusted ? <i32>priceRow(context, group) : get(priceRows, group));
  }
}

/** Fills `roots` for a row. Rare symbols share the escape, which in a sample also stands for the unseen ones. */
function makeRoots(row: i32, sampled: bool): void {
  const total = get(totals, row);
  const scale = min<f32>(1, <f32>MOST_WEIGHT / <f32>max(total, 1));
  let escapes = <i32>sampled;
  for (let symbol = 0; symbol < 256; symbol++) {
    const count = get(countsOf(row), symbol);
    const rare = count <= total / (4 * STATES) || (count === 1 && !sampled && total < 64);
    if (rare || (sampled && count === 1)) escapes += count;
    set(roots, symbol + 1, rare ? 0 : <i32>nearest(sqrt(<f32>count * scale)));
  }
  set(roots, 0, escapes > 0 || total === 0 ? max(1, <i32>nearest(sqrt(<f32>escapes * scale))) : 0);
}

/** The size in bits of the table in `roots`, which is also written if `write` is set. */
function describeTable(write: bool): i32 {
  let count = 0;
  for (let i = 0; i < SYMBOLS; i++) count += <i32>(get(roots, i) > 0);
  if (write) writeGamma(count);
  let bits = gammaBits(count);
  for (let i = 0, previous = -1; i < SYMBOLS; i++) {
    const root = get(roots, i);
    if (root === 0) continue;
    bits += gammaBits(i - previous) + gammaBits(root);
    if (write) {
      writeGamma(i - previous);
      writeGamma(root);
    }
    previous = i;
  }
  return bits;
}

/** About how many bits a row's symbols take under the table in `roots`. */
function codedBits(row: i32): f32 {
  let weight = 0;
  for (let i = 0; i < SYMBOLS; i++) weight += get(roots, i) * get(roots, i);
  const whole = roughLog2(<f32>weight);
  const escaped = whole - 2 * roughLog2(<f32>max(get(roots, 0), 1)) + <f32>log2(ESCAPE);
  let bits: f32 = 0;
  for (let symbol = 0; symbol < 256; symbol++) {
    const root = get(roots, symbol + 1);
    const cost = root > 0 ? whole - 2 * roughLog2(<f32>root) : escaped;
    if (row >= CONTEXTS) store<f32>(groupCosts + <usize>(4 * symbol), cost);
    bits += <f32>get(countsOf(row), symbol) * cost;
  }
  return bits;
}

/** Whether a table of its own saves more, over the whole text, than it takes. `groupCosts` holds the alternative. */
function paysForTable(context: i32, scale: f32): bool {
  if (<f32>get(totals, context) * scale < TABLE_PENALTY) return false;
  makeRoots(context, scale > 1);
  let saved = -codedBits(context);
  for (let symbol = 0; symbol < 256; symbol++) {
    const count = get(countsOf(context), symbol);
    saved += <f32>count * load<f32>(groupCosts + <usize>(4 * symbol));
    // A table fits its own sample better than it will fit the rest.
    if (count > 0 && scale > 1) saved -= 1.5;
  }
  return saved * scale > <f32>describeTable(false) + TABLE_PENALTY;
}

/**
 * Describes the model for a text `scale` times as long as what was counted, and returns the description's end.
 * With a scale of 1, it can code only the symbols that were counted.
 */
export function describeModel(out: usize, scale: f32): usize {
  memory.fill(chosen, 0, 4 * CONTEXTS);
  sumGroups();
  let own = 0;
  for (let context = 0; context < CONTEXTS; context++) {
    if (context === 0 || groupOf(context) !== groupOf(context - 1)) {
      makeRoots(CONTEXTS + groupOf(context), scale > 1);
      codedBits(CONTEXTS + groupOf(context));
    }
    set(chosen, context, <i32>paysForTable(context, scale));
    own += get(chosen, context);
  }
  sumGroups();
  startBits(out);
  writeGamma(own + 1);
  for (let group = CONTEXTS; group < ROWS; group++) {
    makeRoots(group, scale > 1);
    if (<f32>describeTable(false) > (8 * <f32>get(totals, group) - codedBits(group)) * scale) {
      memory.fill(roots, 0, 4 * SYMBOLS);
      set(roots, 0, 1);
    }
    describeTable(true);
  }
  for (let context = 0, previous = -1; context < CONTEXTS; context++) {
    if (!get(chosen, context)) continue;
    writeGamma(context - previous);
    makeRoots(context, scale > 1);
    describeTable(true);
    previous = context;
  }
  return endBits();
}

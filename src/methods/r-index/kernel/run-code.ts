/**
 * How a run is coded: one prefix code for the classes of its gap and of its length, then the low bits of each.
 *
 * A small number is a class of its own, since versions of a text make a few exact values common. A larger one is
 * classed by its highest bit, and the bits below that follow the code.
 */
import { log2, peek } from '../../../wasm/assembly/bits';
import { CLASSES, EXACT, EXACT_BITS } from './layout';

/** The fields of an entry of the decoding table, by their lowest bits. It opens with all the bits of the run. */
const ENTRY_CODE_BITS: u32 = 7;
const ENTRY_GAP_BITS: u32 = 11;
const ENTRY_GAP_LEAD: u32 = 16;
const ENTRY_LENGTH_BITS: u32 = 20;
const ENTRY_LENGTH_LEAD: u32 = 25;

// @inline
function fieldOf(entry: u32, from: u32, to: u32): u32 {
  return (entry >> from) & ((1 << (to - from)) - 1);
}

// @inline
export function classOf(value: u32): u32 {
  return value < <u32>EXACT ? value : EXACT - EXACT_BITS + log2(value);
}

// @inline
export function lowBitsOf(kind: u32): u32 {
  return kind < <u32>EXACT ? 0 : kind - EXACT + EXACT_BITS;
}

/** A number is this, shifted up by its low bits, plus those. */
// @inline
function leadOf(kind: u32): u32 {
  return kind < <u32>EXACT ? kind : 1;
}

export function tableEntry(symbol: u32, codeBits: u32): u32 {
  const gap = symbol / CLASSES;
  const length = symbol % CLASSES;
  const total = codeBits + lowBitsOf(gap) + lowBitsOf(length);
  return (
    total |
    (codeBits << ENTRY_CODE_BITS) |
    (lowBitsOf(gap) << ENTRY_GAP_BITS) |
    (leadOf(gap) << ENTRY_GAP_LEAD) |
    (lowBitsOf(length) << ENTRY_LENGTH_BITS) |
    (leadOf(length) << ENTRY_LENGTH_LEAD)
  );
}

// @inline
export function bitsOfRun(entry: u32): u32 {
  return fieldOf(entry, 0, ENTRY_CODE_BITS);
}

// @inline
function join(lead: u32, lowBits: u32, bits: u32): u32 {
  return (lead << lowBits) | (bits & ((1 << lowBits) - 1));
}

/** `bits` start at the run's code. */
// @inline
export function gapOfRun(entry: u32, bits: u64): u32 {
  const low = <u32>(bits >> fieldOf(entry, ENTRY_CODE_BITS, ENTRY_GAP_BITS));
  return join(fieldOf(entry, ENTRY_GAP_LEAD, ENTRY_LENGTH_BITS), fieldOf(entry, ENTRY_GAP_BITS, ENTRY_GAP_LEAD), low);
}

/** `end` is the bit after the run. */
// @inline
export function lengthOfRun(entry: u32, block: usize, end: u32): u32 {
  const lowBits = fieldOf(entry, ENTRY_LENGTH_BITS, ENTRY_LENGTH_LEAD);
  return join(entry >> ENTRY_LENGTH_LEAD, lowBits, <u32>peek(block, end - lowBits));
}

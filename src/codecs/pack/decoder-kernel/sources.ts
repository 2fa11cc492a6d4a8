/**
 * Where the copies of a block come from.
 *
 * Distances count as if a block had before it some slots of equal size, each holding a chunk of the reference that
 * the block lists, and before those the reference's core. In memory the chunks lie anywhere, so a table gives each
 * of these regions an origin: a copy that starts `beyond` bytes before the block is at the origin minus `beyond`.
 * Region 0 is the block itself, then come the slots, nearest first, and last the core.
 */
import { MOST_SLOTS } from './layout';

// What a section's blocks share, as `startSources` notes it.
const REFERENCE = 0;
const REFERENCE_LENGTH = 4;
export const SLOT_BITS = 8;
export const SLOT_COUNT = 12;
/** How far before the block the core starts. */
export const REACH = 16;
const REGIONS = 24;

// A region: its origin, and how far before the block its text ends.
export const ORIGIN = 0;
export const END = 4;
const REGION_BYTES = 8;

export const SOURCES_BYTES = REGIONS + REGION_BYTES * (MOST_SLOTS + 2);
/** The end of a region that a copy may run out of, and of one that holds nothing. */
const OPEN = -(1 << 30) - 1;
const UNUSED = i32.MAX_VALUE;

export function sourcesBytes(): i32 {
  return SOURCES_BYTES;
}

// @inline
function setRegion(sources: usize, region: i32, origin: usize, end: i32): void {
  const entry = sources + REGIONS + <usize>(region * REGION_BYTES);
  store<u32>(entry, <u32>origin, ORIGIN);
  store<i32>(entry, end, END);
}

/** For blocks that copy from the first `coreLength` bytes of a reference, and list chunks of its first `length`. */
export function startSources(
  sources: usize,
  reference: usize,
  length: i32,
  coreLength: i32,
  slotBits: i32,
  slotCount: i32,
): void {
  const slotsLength = slotCount << slotBits;
  store<u32>(sources, <u32>reference, REFERENCE);
  store<i32>(sources, length, REFERENCE_LENGTH);
  store<i32>(sources, slotBits, SLOT_BITS);
  store<i32>(sources, slotCount, SLOT_COUNT);
  store<i32>(sources, slotsLength + coreLength, REACH);
  setRegion(sources, slotCount + 1, reference + <usize>(coreLength + slotsLength), slotsLength);
}

/** For text at `out` that copies only from itself and the `history` bytes before it. */
export function startHistory(sources: usize, out: usize, history: i32): void {
  startSources(sources, out - <usize>history, history, history, 0, 0);
  setRegion(sources, 0, out, OPEN);
  setRegion(sources, 1, out, OPEN);
}

/** Fills the slots of a block that is to lie at `out` from the list that opens its page. Returns the list's length. */
export function readList(sources: usize, page: usize, out: usize): i32 {
  setRegion(sources, 0, out, OPEN);
  const slotCount = load<i32>(sources, SLOT_COUNT);
  if (slotCount === 0) return 0;
  const slotBits = load<i32>(sources, SLOT_BITS);
  const length = load<i32>(sources, REFERENCE_LENGTH);
  const listed = <i32>load<u8>(page);
  if (listed > slotCount) unreachable();
  let at = page + 1;
  for (let slot = 1; slot <= listed; slot++) {
    let chunk = 0;
    for (let shift = 0, more = true; more; shift += 7, at++) {
      if (shift > 21) unreachable();
      chunk |= (<i32>load<u8>(at) & 127) << shift;
      more = load<u8>(at) > 127;
    }
    if (chunk > (length - 1) >> slotBits) unreachable();
    const start = chunk << slotBits;
    const origin = <usize>load<u32>(sources, REFERENCE) + <usize>(start + (slot << slotBits));
    setRegion(sources, slot, origin, (slot << slotBits) - min(1 << slotBits, length - start));
  }
  for (let slot = listed + 1; slot <= slotCount; slot++) setRegion(sources, slot, 0, UNUSED);
  return <i32>(at - page);
}

/** The entry of the region in which a copy starts that reaches `beyond` bytes before the block, or none of it. */
// @inline
export function regionAt(sources: usize, beyond: i32): usize {
  const slot = (beyond - 1) >> load<i32>(sources, SLOT_BITS);
  return sources + REGIONS + <usize>((max(min(slot, load<i32>(sources, SLOT_COUNT)), -1) + 1) * REGION_BYTES);
}

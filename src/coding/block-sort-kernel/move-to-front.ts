/** Move-to-front in place. The list holds all 256 bytes; its first 16, where most ranks fall, stay in a register. */
import { SLICE } from '../../wasm/assembly/slices';

/** Moves the entries before `rank` back by one, and puts `byte` first. Returns the new front of the list. */
// @inline
function promote(list: usize, front: v128, rank: u32, byte: u8): v128 {
  if (rank >= 16) {
    v128.store(list, front);
    memory.copy(list + 16, list + 15, rank - 15);
  }
  const ranks = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const moved = i8x16.shuffle(front, i8x16.splat(byte), 31, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14);
  return v128.bitselect(moved, front, i8x16.le_u(ranks, i8x16.splat(<i8>rank)));
}

/** Returns the largest rank. */
export function moveToFront(bytes: usize, length: u32, list: usize): u32 {
  let largest: u32 = 0;
  for (; length > <u32>SLICE; length -= SLICE, bytes += SLICE) largest = max(largest, moveToFront(bytes, SLICE, list));
  let front = v128.load(list);
  for (let at = bytes; at < bytes + length; at++) {
    const byte = load<u8>(at);
    let rank: u32 = 0;
    let found = i8x16.bitmask(i8x16.eq(front, i8x16.splat(byte)));
    while (found === 0) {
      rank += 16;
      found = i8x16.bitmask(i8x16.eq(v128.load(list + rank), i8x16.splat(byte)));
    }
    rank += ctz(found);
    store<u8>(at, rank);
    if (rank) front = promote(list, front, rank, byte);
    largest = max(largest, rank);
  }
  v128.store(list, front);
  return largest;
}

/** Returns the largest rank. */
export function undoMoveToFront(ranks: usize, length: u32, list: usize): u32 {
  let largest: u32 = 0;
  for (; length > <u32>SLICE; length -= SLICE, ranks += SLICE)
    largest = max(largest, undoMoveToFront(ranks, SLICE, list));
  let front = v128.load(list);
  for (let at = ranks; at < ranks + length; at++) {
    const rank = <u32>load<u8>(at);
    const byte =
      rank < 16 ? i8x16.extract_lane_u(i8x16.swizzle(front, i8x16.splat(<i8>rank)), 0) : load<u8>(list + rank);
    store<u8>(at, byte);
    front = promote(list, front, rank, byte);
    largest = max(largest, rank);
  }
  v128.store(list, front);
  return largest;
}

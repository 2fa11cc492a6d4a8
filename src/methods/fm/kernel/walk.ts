/**
 * Walks backward through the text by LF mapping: to a sample to locate, and from one to extract.
 *
 * Walks run in lanes, one level of the tree a round, with each round's lines loaded ahead so that the misses overlap.
 */

import { widthOf } from '../../../wasm/assembly/bits';
import { keepLoads } from '../../../wasm/assembly/words';
import {
  EDGE_BYTES,
  EDGE_TARGET,
  FIELD_EDGES,
  FIELD_LANES,
  FIELD_LENGTH,
  FIELD_ROOT_STRUCTURE,
  FIELD_SAMPLING,
  FIELD_TREE_STRUCTURE,
  LANE_BYTES,
  LANES,
} from './layout';
import { markOf, sampleAt, touchMarks } from './samples';
import { check, columnPosition, field, foundDigit, use } from './state';
import { getPacked } from './stream';
import { read, touch } from './structures';

/** A lane opens with its row while it is at the root, which is node 0, and else with its position in the tree. */
const NODE = 4;
/** To locate: the steps taken, and the address of the result. To extract: the position, and where to stop. */
const PROGRESS = 8;
const GOAL = 12;

// @inline
function structureOf(node: u32): u32 {
  return select(field(FIELD_TREE_STRUCTURE), field(FIELD_ROOT_STRUCTURE), node);
}

// @inline
function positionOf(lane: usize): u32 {
  return select(load<u32>(lane), columnPosition(load<u32>(lane)), load<u32>(lane, NODE));
}

// @inline
function touchLanes(lanes: usize, end: usize): void {
  let sum: u32 = 0;
  for (let lane = lanes; lane < end; lane += LANE_BYTES)
    sum += touch(structureOf(load<u32>(lane, NODE)), positionOf(lane));
  keepLoads(sum);
}

/** Goes down one level. At a leaf, the lane is back at the root with the next row, and the result is `~byte`. */
// @inline
function descend(lane: usize): i32 {
  const node = load<u32>(lane, NODE);
  const rank = read(structureOf(node), positionOf(lane));
  const edge = field(FIELD_EDGES) + node + foundDigit * EDGE_BYTES;
  const target = load<i32>(edge, EDGE_TARGET);
  const position = load<u32>(edge) + rank;
  // No edge leads to the root, so 0 stands for a digit that the node does not have.
  check((<i32>(target > 0) | (<i32>(target < 0) & <i32>(position <= field(FIELD_LENGTH)))) !== 0);
  store<u32>(lane, position);
  store<i32>(lane, target & ~(target >> 31), NODE);
  return target;
}

// @inline
function rowAtRoot(lane: usize): u32 {
  return select<u32>(0, load<u32>(lane), load<u32>(lane, NODE));
}

/** Replaces each of `count` rows by the position of its suffix. */
export function locateRows(index: usize, rows: usize, count: u32): void {
  use(index);
  const lanes: usize = field(FIELD_LANES);
  const sampling = field(FIELD_SAMPLING);
  let end = lanes;
  for (let next: u32 = 0; next < count || end > lanes; ) {
    for (; next < count && end < lanes + LANES * LANE_BYTES; next++, end += LANE_BYTES) {
      const result = rows + (next << 2);
      v128.store(end, i32x4(load<i32>(result), 0, 0, <i32>result));
    }
    touchLanes(lanes, end);
    let sum: u32 = 0;
    for (let lane = lanes; lane < end; lane += LANE_BYTES) sum += touchMarks(rowAtRoot(lane));
    keepLoads(sum);
    for (let lane = end; lane > lanes; ) {
      lane -= LANE_BYTES;
      const steps = load<u32>(lane, PROGRESS);
      // Row 0 is never marked, so a lane within the tree needs no branch of its own.
      const mark = markOf(rowAtRoot(lane));
      if (mark < 0) {
        check(steps < sampling);
        store<u32>(lane, steps + (descend(lane) >>> 31), PROGRESS);
      } else {
        store<u32>(load<usize>(lane, GOAL), sampleAt(mark) * sampling + steps);
        end -= LANE_BYTES;
        v128.store(lane, v128.load(end));
      }
    }
  }
}

/** Writes the text from `start` to `stop`. `rows` holds the row of every `stride`-th position; each starts a walk. */
export function extract(index: usize, rows: usize, stride: u32, start: u32, stop: u32, output: usize): void {
  use(index);
  const lanes: usize = field(FIELD_LANES);
  const length = field(FIELD_LENGTH);
  let end = lanes;
  for (let from = start; from < stop || end > lanes; ) {
    for (; from < stop && end < lanes + LANES * LANE_BYTES; end += LANE_BYTES) {
      const sample = from / stride + 1;
      const to = min(sample * stride, length);
      const row: u32 = to === length ? 0 : getPacked(rows, widthOf(length), sample);
      check(row <= length);
      v128.store(end, i32x4(row, 0, to, from));
      from = to;
    }
    touchLanes(lanes, end);
    for (let lane = end; lane > lanes; ) {
      lane -= LANE_BYTES;
      const target = descend(lane);
      const position = load<u32>(lane, PROGRESS);
      // What an inner node writes here, its leaf overwrites.
      if (position <= stop) store<u8>(output + (position - 1 - start), ~target);
      const reached = position - (target >>> 31);
      store<u32>(lane, reached, PROGRESS);
      if (reached === load<u32>(lane, GOAL)) {
        end -= LANE_BYTES;
        v128.store(lane, v128.load(end));
      }
    }
  }
}

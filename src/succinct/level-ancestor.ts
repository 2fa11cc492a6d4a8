/**
 * Level ancestors: the ancestor of a node at a given depth in O(1) time and linear space (Bender and Farach-Colton).
 *
 * A node is micro if its subtree fits the bits of one word; it keeps a mask of its micro ancestors. The other,
 * macro, nodes are cut into longest paths, and each path is extended upward by its own length into a ladder. Only
 * the foot of a path has jump pointers, to 2^k levels up; there is at most one foot in 33 nodes. One jump lands on a
 * ladder that reaches the answer.
 *
 * Space: 16 to about 20 bytes a node. A query has two cache misses below the macro nodes, and at most six.
 */

import { checkArgument, checkInteger } from '../base/errors';
import { widthOf } from '../coding/bits';
import { countOnes } from './words';

const MOST_NODES = 2 ** 28;
const MICRO_NODES = 32;
const NONE = -1;

const NODE_WORDS = 3;
const DEPTH = 0;
/** Micro: the complement of where its tree starts in `lists`. Macro: where it stands there, on its own ladder. */
const LIST_INDEX = 1;
/** Micro: a bit for itself and each ancestor in its tree. Macro: where its path's jumps start in `lists`. */
const DETAIL = 2;

/** The index of the set bit that has `above` set bits above it. */
function selectFromTop(word: number, above: number): number {
  let index = 0;
  for (let step = 16; step > 0; step >>= 1) if (countOnes(word >>> (index + step)) > above) index += step;
  return index;
}

/** The nodes, each before its parent. */
function childrenFirst(parents: ArrayLike<number>): Int32Array {
  const { length } = parents;
  const waiting = new Int32Array(length);
  for (let node = 0; node < length; node++) {
    checkInteger(parents[node], 'a parent', NONE, length - 1);
    if (parents[node] !== NONE) waiting[parents[node]]++;
  }
  const order = new Int32Array(length);
  let ordered = 0;
  for (let node = length - 1; node >= 0; node--) if (waiting[node] === 0) order[ordered++] = node;
  for (let i = 0; i < ordered; i++) {
    const parent = parents[order[i]];
    if (parent !== NONE && --waiting[parent] === 0) order[ordered++] = parent;
  }
  checkArgument(ordered === length, 'the parents form a cycle');
  return order;
}

/** Answers which ancestor of a node lies at a depth, in a forest that does not change. */
export class LevelAncestors {
  /** The number of nodes. */
  readonly length: number;
  private readonly nodes: Int32Array;
  /**
   * Lists of three kinds. A micro tree: its root's parent, then its nodes, each after its ancestors. A ladder: its
   * nodes from the top down. Jumps: the depth of a path's foot, then the foot's ancestors 1, 2, 4... levels up.
   */
  private lists: Int32Array;
  private listed = 0;

  /** `parents[node]` is the node's parent, or -1 for a root. Nodes may come in any order. It is not kept. */
  constructor(parents: ArrayLike<number>) {
    checkInteger(parents?.length, 'the number of nodes', 0, MOST_NODES);
    this.length = parents.length;
    const order = childrenFirst(parents);
    const sizes = new Int32Array(this.length).fill(1);
    for (let i = 0; i < order.length; i++) if (parents[order[i]] !== NONE) sizes[parents[order[i]]] += sizes[order[i]];
    this.nodes = new Int32Array(NODE_WORDS * this.length);
    // Micro trees and ladders take at most two entries a node, and jumps less than one.
    this.lists = new Int32Array(3 * this.length);
    const macro = order.filter((node) => sizes[node] > MICRO_NODES);
    this.listMicroTrees(parents, order, sizes);
    for (const foot of this.listLadders(parents, macro)) this.listJumps(parents, foot);
    this.lists = this.lists.slice(0, this.listed);
  }

  /** The memory that the structure holds. */
  get byteLength(): number {
    return this.nodes.byteLength + this.lists.byteLength;
  }

  /** The number of edges between a node and its root. */
  depth(node: number): number {
    checkInteger(node, 'a node', 0, this.length - 1);
    return this.nodes[NODE_WORDS * node + DEPTH];
  }

  /** The node's ancestor at a depth from 0, which gives its root, to its own, which gives the node. */
  ancestor(node: number, depth: number): number {
    const ownDepth = this.depth(node);
    checkInteger(depth, 'depth', 0, ownDepth);
    const { nodes, lists } = this;
    let macro = node;
    if (nodes[NODE_WORDS * node + LIST_INDEX] < 0) {
      const tree = ~nodes[NODE_WORDS * node + LIST_INDEX];
      const mask = nodes[NODE_WORDS * node + DETAIL];
      if (ownDepth - depth < countOnes(mask)) return lists[tree + 1 + selectFromTop(mask, ownDepth - depth)];
      macro = lists[tree];
    }
    const jumps = nodes[NODE_WORDS * macro + DETAIL];
    const levels = lists[jumps] - depth;
    return levels === 0 ? macro : this.climbLadder(lists[jumps + widthOf(levels)], depth);
  }

  private climbLadder(node: number, depth: number): number {
    return this.lists[this.nodes[NODE_WORDS * node + LIST_INDEX] - this.nodes[NODE_WORDS * node + DEPTH] + depth];
  }

  /** Also sets every depth. Once a micro root is listed, its entry in `sizes` counts the nodes listed in its tree. */
  private listMicroTrees(parents: ArrayLike<number>, order: Int32Array, sizes: Int32Array): void {
    const { nodes, lists } = this;
    for (let i = order.length - 1; i >= 0; i--) {
      const node = order[i];
      const parent = parents[node];
      const own = NODE_WORDS * node;
      const above = NODE_WORDS * parent;
      if (parent !== NONE) nodes[own + DEPTH] = nodes[above + DEPTH] + 1;
      if (sizes[node] > MICRO_NODES) continue;
      if (parent !== NONE && nodes[above + LIST_INDEX] < 0) {
        const tree = ~nodes[above + LIST_INDEX];
        const bit = sizes[lists[tree + 1]]++;
        nodes[own + LIST_INDEX] = ~tree;
        nodes[own + DETAIL] = nodes[above + DETAIL] | (1 << bit);
        lists[tree + 1 + bit] = node;
      } else {
        nodes[own + LIST_INDEX] = ~this.listed;
        nodes[own + DETAIL] = 1;
        lists[this.listed] = parent;
        lists[this.listed + 1] = node;
        this.listed += 1 + sizes[node];
        sizes[node] = 1;
      }
    }
  }

  /** Returns the feet of the paths. Until the jumps are listed, a macro node's `DETAIL` is its foot's complement. */
  private listLadders(parents: ArrayLike<number>, macro: Int32Array): number[] {
    const { nodes, lists } = this;
    const depthOf = (node: number): number => nodes[NODE_WORDS * node + DEPTH];
    const footOf = (node: number): number => ~nodes[NODE_WORDS * node + DETAIL];
    for (const node of macro) nodes[NODE_WORDS * node + DETAIL] = ~node;
    for (const node of macro) {
      const parent = parents[node];
      if (parent !== NONE && depthOf(footOf(node)) > depthOf(footOf(parent))) {
        nodes[NODE_WORDS * parent + DETAIL] = ~footOf(node);
      }
    }
    const feet: number[] = [];
    for (const top of macro) {
      const foot = footOf(top);
      if (parents[top] !== NONE && footOf(parents[top]) === foot) continue;
      feet.push(foot);
      const pathLength = depthOf(foot) - depthOf(top) + 1;
      const rungs = pathLength + Math.min(pathLength, depthOf(top));
      this.listed += rungs;
      for (let rung = 1, node = foot; rung <= rungs; rung++, node = parents[node]) {
        lists[this.listed - rung] = node;
        if (rung <= pathLength) nodes[NODE_WORDS * node + LIST_INDEX] = this.listed - rung;
      }
    }
    return feet;
  }

  /** A node that a jump of 2^k reached has a ladder that goes 2^k higher, so each jump follows from the one before. */
  private listJumps(parents: ArrayLike<number>, foot: number): void {
    const { nodes, lists } = this;
    const jumps = this.listed;
    const depth = nodes[NODE_WORDS * foot + DEPTH];
    lists[this.listed++] = depth;
    for (let levels = 1, node = parents[foot]; levels <= depth; levels *= 2) {
      if (levels > 1) node = this.climbLadder(node, depth - levels);
      lists[this.listed++] = node;
    }
    for (let node = foot; node !== NONE && nodes[NODE_WORDS * node + DETAIL] === ~foot; node = parents[node]) {
      nodes[NODE_WORDS * node + DETAIL] = jumps;
    }
  }
}

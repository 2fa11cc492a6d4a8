/**
 * The shape of the wavelet tree, which follows from the counts of the bytes.
 *
 * It is a Huffman tree, so frequent bytes take few levels. The digits of all its nodes lie in one sequence, root
 * first. Going down an edge is then one rank in that sequence plus a constant, and at a leaf it gives the row.
 */
import * as layout from './kernel/layout';

/** Positions in the tree are 32-bit, and a loop over them must be able to pass the last. */
export const MOST_TREE_LENGTH = 2 ** 32 - 2 ** 16;

export interface TreeNode {
  /** A leaf's byte. Inner nodes go on from 256 in the order of their making, which breaks ties. */
  readonly id: number;
  /** How many bytes of the text pass through it. */
  readonly size: number;
  /** By digit; none for a leaf. */
  readonly children?: readonly (TreeNode | undefined)[];
  /** For a leaf, the first row that starts with its byte. Else where its digits start in their structure. */
  start: number;
  /** An inner node's index in `Shape.nodes`. */
  number: number;
}

export interface Shape {
  /** The inner nodes, breadth first. */
  readonly nodes: readonly TreeNode[];
  readonly rootStructure: number;
  /** The structure of all nodes but a root of letters, and the number of digits in it. */
  readonly treeStructure: number;
  readonly treeLength: number;
}

export function arityOf(structure: number): number {
  return structure === layout.BITS ? 2 : 8;
}

export function structureOf(shape: Shape, node: TreeNode): number {
  return node.number === 0 ? shape.rootStructure : shape.treeStructure;
}

function parentOf(children: (TreeNode | undefined)[], id: number): TreeNode {
  return { id, size: children.reduce((sum, child) => sum + (child?.size ?? 0), 0), children, start: 0, number: 0 };
}

function huffmanTree(leaves: TreeNode[], arity: number): TreeNode | undefined {
  const queue = [...leaves];
  for (let id = 256; queue.length > 1; id++) {
    // All but the newest node are in order already, which the sort makes use of.
    queue.sort((a, b) => a.size - b.size || a.id - b.id);
    // Only the first node can be short of children, and it is the lightest.
    queue.push(parentOf(queue.splice(0, 2 + ((queue.length - 2) % (arity - 1))), id));
  }
  return queue[0];
}

/** `letters` are the bytes of a root of letters; there are none for other structures. */
export function shapeOf(counts: Uint32Array, rootStructure: number, letters: readonly number[]): Shape {
  const leaves: TreeNode[] = [];
  for (let byte = 0, row = 1; byte < counts.length; row += counts[byte++]) {
    if (counts[byte] > 0) leaves.push({ id: byte, size: counts[byte], start: row, number: 0 });
  }
  const treeStructure = rootStructure === layout.BITS ? layout.BITS : layout.DIGITS;
  const others = leaves.filter((leaf) => !letters.includes(leaf.id));
  const tree = huffmanTree(others, arityOf(treeStructure));
  const top = letters.map((byte) => leaves.find((leaf) => leaf.id === byte));
  top[rootStructure === layout.LETTERS ? layout.RARE_DIGIT : 0] = tree;
  const nodes = [rootStructure !== layout.LETTERS && tree?.children ? tree : parentOf(top, -1)];
  let treeLength = 0;
  for (const [number, node] of nodes.entries()) {
    node.number = number;
    node.start = treeLength;
    if (number > 0 || rootStructure !== layout.LETTERS) treeLength += node.size;
    for (const child of node.children ?? []) if (child?.children) nodes.push(child);
  }
  return { nodes, rootStructure, treeStructure, treeLength };
}

/** Every byte's steps from the root to its leaf, laid out for the kernels, each with the value of its edge. */
export function pathTable(shape: Shape, valueOfEdge: (node: TreeNode, digit: number) => number): Uint32Array {
  const words = new Array<number>(layout.PATH_TABLE_BYTES / 4).fill(0);
  const flag = (value: number, offset: number): number => value << (8 * (offset % 4));
  const stepsTo: number[][] = [[]];
  for (const node of shape.nodes) {
    node.children?.forEach((child, digit) => {
      if (!child) return;
      const flags =
        flag(digit, layout.STEP_DIGIT) |
        flag(structureOf(shape, node), layout.STEP_STRUCTURE) |
        flag(child.children ? 0 : 1, layout.STEP_IS_LAST);
      const steps = [...stepsTo[node.number], valueOfEdge(node, digit), flags];
      if (child.children) stepsTo[child.number] = steps;
      else {
        words[child.id] = 4 * words.length;
        words.push(...steps);
      }
    });
  }
  return Uint32Array.from(words);
}

/**
 * Three ways to walk from the root of the suffix tree along a suffix, learning at each node where its string first
 * occurs. The last walks the suffix array, whose ranges are the nodes.
 */
import { firstWhere } from '../../base/bytes';
import { RangeMinimum } from '../../succinct/range-minimum';
import { suffixArray } from '../../suffix/suffix-array';
import { SuffixTree } from '../../suffix/suffix-tree';

export interface Descent {
  /** Where the suffixes start, in sorted order. */
  readonly starts: Int32Array;
  /** Goes back to the root. */
  reset(): void;
  /**
   * Goes one node down along the suffix at `position`, of which `matched` bytes lie behind. Returns the node's depth,
   * or anything from `most` on if it is at least that.
   */
  step(position: number, matched: number, most: number): number;
  /** The node's suffixes in `starts`. */
  range(): [number, number];
  leftmost(): number;
}

/** Without `byRangeMinimum` it reads the smallest leaf that the tree keeps in each node. */
export function treeDescent(text: Uint8Array, byRangeMinimum: boolean): Descent {
  const tree = new SuffixTree(text);
  const { starts } = tree;
  const minima = byRangeMinimum ? new RangeMinimum(starts) : undefined;
  let node = tree.root;
  return {
    starts,
    reset: () => void (node = tree.root),
    step: (position, matched) => tree.stringDepth((node = tree.child(node, text[position + matched]))),
    range: () => tree.leafRange(node),
    leftmost: () => (minima ? starts[minima.indexOfMinimum(...tree.leafRange(node))] : tree.smallestLeaf(node)),
  };
}

export function arrayDescent(text: Uint8Array): Descent {
  const starts = suffixArray(text);
  const minima = new RangeMinimum(starts);
  let [from, to] = [0, 0];
  const byteAt = (row: number, depth: number): number =>
    starts[row] + depth < text.length ? text[starts[row] + depth] : -1;
  const firstAbove = (byte: number, depth: number): number => firstWhere(from, to, (row) => byteAt(row, depth) > byte);
  return {
    starts,
    reset: () => void ([from, to] = [0, text.length]),
    step(position, matched, most) {
      from = firstAbove(text[position + matched] - 1, matched);
      to = firstAbove(text[position + matched], matched);
      // A suffix that is alone has no earlier occurrence, so its depth does not matter.
      let depth = matched + 1;
      while (to - from > 1 && depth < most && byteAt(from, depth) === byteAt(to - 1, depth)) depth++;
      return depth;
    },
    range: () => [from, to],
    leftmost: () => starts[minima.indexOfMinimum(from, to)],
  };
}

/**
 * The suffix tree in flat arrays, built in linear time by one pass over the suffix and LCP arrays (Kasai et al.).
 *
 * The text ends in a sentinel that is not stored, so each of the n + 1 suffixes, the empty one too, has a leaf.
 * Leaves are nodes 0 to n, in sorted order. Inner nodes follow, each after its children, and the root is last.
 * About 40 bytes for each byte of text, and 18 more once a suffix link is asked for.
 */
import { MIB, type Text, toBytes } from '../base/bytes';
import { checkInteger, LzindexError } from '../base/errors';
import { RangeMinimum } from '../succinct/range-minimum';
import { lcpArray } from './lcp';
import { suffixArray } from './suffix-array';

const MOST_BYTES = 128 * MIB;
const NONE = -1;

/** An inner node's record. Its children end where the next one's start. */
const DEPTH = 0;
const FIRST_LEAF = 1;
const END_LEAF = 2;
const SMALLEST = 3;
const CHILDREN = 4;
const WORDS = 5;

/** What finds the lowest common ancestor of two leaves. */
interface Meeting {
  /** The leaf of each suffix. */
  leaves: Int32Array;
  /** For each leaf but the first, its lowest common ancestor with the leaf before, and that node's depth. */
  owners: Int32Array;
  depths: RangeMinimum;
}

export class SuffixTree {
  readonly leafCount: number;
  readonly nodeCount: number;
  readonly root: number;
  /** @internal Where the suffix of each leaf starts. */
  readonly starts: Int32Array;
  private readonly text: Uint8Array;
  private readonly inner: Int32Array;
  private readonly parents: Int32Array;
  private readonly childLists: Int32Array;
  /** Beside each entry of those lists, the first byte of its edge, or -1 for the sentinel. */
  private readonly edgeBytes: Int16Array;
  private meeting: Meeting | undefined;

  /** The text is copied. */
  constructor(text: Text) {
    this.text = toBytes(text).slice();
    const { length } = this.text;
    if (length > MOST_BYTES)
      throw new LzindexError('LIMIT', `a suffix tree covers at most ${MOST_BYTES} bytes, not ${length}`);
    const suffixes = suffixArray(this.text);
    this.leafCount = length + 1;
    this.starts = new Int32Array(this.leafCount).fill(length, 0, 1);
    this.starts.set(suffixes, 1);
    // Room that is never used is never touched, and so costs no memory.
    this.inner = new Int32Array(WORDS * (length + 2));
    this.parents = new Int32Array(2 * this.leafCount);
    this.childLists = new Int32Array(2 * this.leafCount);
    this.edgeBytes = new Int16Array(2 * this.leafCount);
    this.root = this.build(lcpArray(this.text, suffixes));
    this.nodeCount = this.root + 1;
    this.parents[this.root] = NONE;
  }

  isLeaf(node: number): boolean {
    checkInteger(node, 'a node', 0, this.root);
    return node < this.leafCount;
  }

  /** -1 for the root. */
  parent(node: number): number {
    checkInteger(node, 'a node', 0, this.root);
    return this.parents[node];
  }

  /** In the order of their edges' first bytes. A leaf whose edge is only the sentinel comes first. */
  children(node: number): number[] {
    if (this.isLeaf(node)) return [];
    return [...this.childLists.subarray(this.field(node, CHILDREN), this.field(node + 1, CHILDREN))];
  }

  /** The child whose edge starts with a byte, or -1. */
  child(node: number, byte: number): number {
    checkInteger(byte, 'a byte', 0, 255);
    if (this.isLeaf(node)) return NONE;
    for (let from = this.field(node, CHILDREN), to = this.field(node + 1, CHILDREN); from < to; ) {
      const middle = (from + to) >>> 1;
      if (this.edgeBytes[middle] === byte) return this.childLists[middle];
      if (this.edgeBytes[middle] < byte) from = middle + 1;
      else to = middle;
    }
    return NONE;
  }

  /** The length of the string from the root to the node, without the sentinel. */
  stringDepth(node: number): number {
    return this.isLeaf(node) ? this.text.length - this.starts[node] : this.field(node, DEPTH);
  }

  /** The least start of a suffix below the node: where its string first occurs. For a leaf, its suffix's start. */
  smallestLeaf(node: number): number {
    return this.isLeaf(node) ? this.starts[node] : this.field(node, SMALLEST);
  }

  /** The leaves below the node are those from the first number up to the second. */
  leafRange(node: number): [number, number] {
    return this.isLeaf(node) ? [node, node + 1] : [this.field(node, FIRST_LEAF), this.field(node, END_LEAF)];
  }

  /** The node whose string is this one's without its first byte; -1 if that is empty already. O(1) after the first. */
  suffixLink(node: number): number {
    if (this.stringDepth(node) === 0) return NONE;
    const { leaves, owners, depths } = (this.meeting ??= this.prepareMeeting());
    const [first, end] = this.leafRange(node);
    const [left, right] = [leaves[this.starts[first] + 1], leaves[this.starts[end - 1] + 1]];
    return left === right ? left : owners[depths.indexOfMinimum(left + 1, right + 1)];
  }

  private field(node: number, which: number): number {
    return this.inner[WORDS * (node - this.leafCount) + which];
  }

  /** Returns the root. Subtrees wait on a stack until the LCP falls below the depth of their parent. */
  private build(lcp: Int32Array): number {
    const { leafCount } = this;
    const waiting = new Int32Array(leafCount + 1);
    /** For each open node, its depth and where its children start in `waiting`. */
    const open = new Int32Array(2 * (leafCount + 1));
    let [waitingCount, top, next] = [0, 0, leafCount];
    for (let leaf = 0; leaf < leafCount; leaf++) {
      waiting[waitingCount++] = leaf;
      // What this leaf shares with the next. The LCP array lacks the empty suffix, which shifts it by one.
      const shared = leaf + 1 < leafCount ? lcp[leaf] : -1;
      for (; top >= 0 && open[top] > shared; top -= 2) {
        this.close(next, open[top], waiting, open[top + 1], waitingCount, leaf + 1);
        waitingCount = open[top + 1];
        waiting[waitingCount++] = next++;
      }
      if (top < 0 || open[top] === shared) continue;
      open[(top += 2)] = shared;
      open[top + 1] = waitingCount - 1;
    }
    return next - 1;
  }

  private close(node: number, depth: number, waiting: Int32Array, from: number, to: number, endLeaf: number): void {
    const { inner, leafCount, text } = this;
    const record = WORDS * (node - leafCount);
    let entry = inner[record + CHILDREN];
    let smallest = text.length;
    for (let i = from; i < to; i++) {
      const child = waiting[i];
      const start = child < leafCount ? this.starts[child] : this.field(child, SMALLEST);
      smallest = Math.min(smallest, start);
      this.parents[child] = node;
      this.edgeBytes[entry] = start + depth < text.length ? text[start + depth] : NONE;
      this.childLists[entry++] = child;
    }
    inner[record + DEPTH] = depth;
    inner[record + FIRST_LEAF] = waiting[from] < leafCount ? waiting[from] : this.field(waiting[from], FIRST_LEAF);
    inner[record + END_LEAF] = endLeaf;
    inner[record + SMALLEST] = smallest;
    inner[record + WORDS + CHILDREN] = entry;
  }

  private prepareMeeting(): Meeting {
    const { leafCount, starts, parents } = this;
    const [leaves, owners, depths] = [0, 1, 2].map(() => new Int32Array(leafCount));
    for (let leaf = 0; leaf < leafCount; leaf++) leaves[starts[leaf]] = leaf;
    for (let node = 0; node < this.root; node++) {
      const first = node < leafCount ? node : this.field(node, FIRST_LEAF);
      if (first === this.field(parents[node], FIRST_LEAF)) continue;
      owners[first] = parents[node];
      depths[first] = this.field(parents[node], DEPTH);
    }
    return { leaves, owners, depths: new RangeMinimum(depths) };
  }
}

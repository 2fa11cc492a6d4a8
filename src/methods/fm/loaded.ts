/**
 * An FM-index as it lies in memory, made from its stored parts and turned back into them.
 *
 * Counts are not stored but made in one pass, and then checked against the shape of the tree. So whatever the stored
 * bytes were, a plain index maps rows to rows. A compact one checks its positions as it goes.
 */
import { totalLength } from '../../base/bytes';
import { checkData } from '../../base/errors';
import type { Steps } from '../../base/steps';
import type { ByteWriter } from '../../coding/byte-stream';
import { type Heap, longLivedHeap } from '../../wasm/heap';
import { copyInSteps } from '../paged/copy';
import { type FmExports, fmKernel } from './kernel/compiled';
import * as layout from './kernel/layout';
import { type Header, type Parts, packedBytes, type Sections, sampleCount, unitsFor, writeParts } from './parts';
import { arityOf, pathTable, type Shape, structureOf, type TreeNode } from './shape';

const GATHERED_LINES = 1024;

export class LoadedIndex {
  readonly heap: Heap;
  readonly kernel: FmExports;
  readonly header: Header;
  /** The address of the fields, by which the kernel knows the index. */
  readonly address: number;
  bytesHeld = 0;
  private readonly storedBytes: Record<'marks' | 'blockHeaders' | 'tree', number>;
  /** The stored runs of rare positions: they are small, so they are kept as they came. */
  private readonly exceptions: Uint8Array;

  private constructor({ header, sections }: Parts) {
    const { marks, blockHeaders, tree } = sections;
    this.header = header;
    this.storedBytes = { marks: marks.length, blockHeaders: blockHeaders.length, tree: tree.length };
    this.exceptions = new Uint8Array(sections.exceptions);
    this.bytesHeld = this.exceptions.length;
    this.heap = longLivedHeap(Math.max(2 * totalLength(Object.values(sections)), header.length / 8));
    this.kernel = this.heap.use(fmKernel);
    this.address = this.alloc(4 * layout.FIELD_COUNT);
  }

  /** Copies the parts. */
  static *load(parts: Parts): Steps<LoadedIndex> {
    const { header, shape, sections } = parts;
    const index = new LoadedIndex(parts);
    index.set(layout.FIELD_LENGTH, header.length);
    index.set(layout.FIELD_SENTINEL_ROW, header.sentinelRow);
    index.set(layout.FIELD_SAMPLING, header.sampling);
    index.set(layout.FIELD_ROOT_STRUCTURE, shape.rootStructure);
    index.set(layout.FIELD_TREE_STRUCTURE, shape.treeStructure);
    index.set(layout.FIELD_TREE_LENGTH, shape.treeLength);
    index.set(layout.FIELD_LANES, index.alloc(layout.LANES * layout.LANE_BYTES));
    yield* index.loadSamples(sections);
    if (shape.rootStructure === layout.LETTERS) yield* index.loadLetters(sections, shape);
    if (shape.treeStructure === layout.BITS) yield* index.loadBits(sections, shape);
    else yield* index.loadDigits(sections, shape);
    yield;
    index.link(shape);
    return index;
  }

  /** Zeroed memory that lasts as long as the index. Not to be called within a scope of the heap. */
  alloc(bytes: number): number {
    this.bytesHeld += bytes;
    return this.heap.alloc(bytes);
  }

  put(data: ArrayBufferView): number {
    this.bytesHeld += data.byteLength;
    return this.heap.put(data);
  }

  set(field: number, value: number): void {
    this.heap.u32(this.address, layout.FIELD_COUNT)[field] = value;
  }

  write(writer: ByteWriter): void {
    this.heap.scope(() => writeParts(writer, this.header, (name) => this.section(name)));
  }

  private *putLarge(data: Uint8Array): Steps<number> {
    const address = this.alloc(data.length);
    yield* copyInSteps(this.heap, data, address);
    return address;
  }

  private get(field: number): number {
    return this.heap.u32(this.address, layout.FIELD_COUNT)[field];
  }

  private *loadSamples({ marks, samples }: Sections): Steps<void> {
    const { heap, header } = this;
    this.set(layout.FIELD_SAMPLES, yield* this.putLarge(samples));
    this.set(layout.FIELD_MARKS, this.alloc(sampleCount(header)));
    this.set(
      layout.FIELD_BUCKETS,
      this.alloc(layout.BUCKET_BYTES * (unitsFor(header.length, layout.ROWS_PER_BUCKET) + 1)),
    );
    heap.scope(() => this.kernel.loadMarks(this.address, heap.put(marks), marks.length));
  }

  private *loadLines(planes: Uint8Array): Steps<number> {
    const count = planes.length / layout.PLANE_BYTES;
    this.bytesHeld += count * layout.LINE_BYTES;
    const lines = this.heap.reserve(count * layout.LINE_BYTES);
    yield* copyInSteps(this.heap, planes, lines + count * layout.COUNT_BYTES);
    this.kernel.spreadPlanes(lines, count);
    yield;
    return lines;
  }

  private *loadLetters({ letterPlanes, exceptions }: Sections, shape: Shape): Steps<void> {
    const { heap, kernel, address } = this;
    const { exceptionLines } = this.header;
    const rare = shape.nodes[0].children?.[layout.RARE_DIGIT]?.size ?? 0;
    this.set(layout.FIELD_LETTER_LINES, yield* this.loadLines(letterPlanes));
    this.set(layout.FIELD_EXCEPTIONS, this.alloc(exceptionLines * layout.EXCEPTION_BYTES));
    heap.scope(() => kernel.loadExceptions(address, heap.put(exceptions), exceptions.length, rare, exceptionLines));
    kernel.countLetters(address);
  }

  private *loadDigits({ tree }: Sections, { treeLength }: Shape): Steps<void> {
    this.set(layout.FIELD_TREE, yield* this.loadLines(tree));
    this.set(layout.FIELD_TREE_TOTALS, this.alloc(unitsFor(treeLength, layout.SUPERBLOCK) * layout.DIGIT_TOTALS_BYTES));
    this.kernel.countDigits(this.address);
  }

  private *loadBits({ tree, blockHeaders }: Sections, { treeLength }: Shape): Steps<void> {
    const { heap, kernel, address } = this;
    // One table for decoding runs serves all the indexes of a heap.
    let runTable = heap.tables.get('runs');
    if (!runTable) {
      heap.tables.set('runs', (runTable = this.alloc(layout.RUN_TABLE_BYTES)));
      kernel.makeRunTable(runTable);
    }
    this.set(layout.FIELD_RUN_TABLE, runTable);
    const entries = unitsFor(treeLength, layout.BITS_PER_BLOCK) + 1;
    this.set(layout.FIELD_TREE, yield* this.putLarge(tree));
    this.set(layout.FIELD_TREE_TOTALS, this.alloc(unitsFor(treeLength, layout.SUPERBLOCK) * layout.BIT_TOTALS_BYTES));
    this.set(layout.FIELD_BLOCK_ENTRIES, this.alloc(entries * layout.BLOCK_ENTRY_BYTES));
    heap.scope(() => kernel.loadBlockHeaders(address, heap.put(blockHeaders), blockHeaders.length, tree.length));
  }

  /** Works out what each edge adds to a rank, and checks that each node sends its children what they hold. */
  private link(shape: Shape): void {
    const arity = arityOf(shape.treeStructure);
    const edges = new Int32Array((shape.nodes.length * arity * layout.EDGE_BYTES) / 4);
    const wordOf = (node: TreeNode, digit: number): number => ((node.number * arity + digit) * layout.EDGE_BYTES) / 4;
    for (const node of shape.nodes) {
      node.children?.forEach((child, digit) => {
        if (!child) return;
        const rank = (position: number): number =>
          this.kernel.rankOf(this.address, structureOf(shape, node), digit, position) >>> 0;
        const before = rank(node.start);
        checkData(rank(node.start + node.size) - before === child.size, 'the FM-index disagrees with its counts');
        edges[wordOf(node, digit)] = child.start - before;
        edges[wordOf(node, digit) + layout.EDGE_TARGET / 4] = child.children ? 4 * wordOf(child, 0) : ~child.id;
      });
    }
    this.set(layout.FIELD_EDGES, this.put(edges));
    this.set(layout.FIELD_PATHS, this.put(pathTable(shape, (node, digit) => edges[wordOf(node, digit)])));
  }

  /** A view that is valid until the next allocation. */
  private section(name: keyof Sections): Uint8Array {
    const { heap, kernel, header, storedBytes } = this;
    const made = (bytes: number, fill: (address: number) => void): Uint8Array => {
      const address = heap.alloc(bytes);
      fill(address);
      return heap.u8(address, bytes);
    };
    switch (name) {
      case 'marks':
        return made(storedBytes.marks, (to) => kernel.storeMarks(this.address, to, storedBytes.marks));
      case 'samples':
        return heap.u8(this.get(layout.FIELD_SAMPLES), packedBytes(sampleCount(header), sampleCount(header)));
      case 'exceptions':
        return this.exceptions;
      case 'letterPlanes':
        return this.planes(layout.FIELD_LETTER_LINES, unitsFor(header.length, layout.LETTERS_PER_LINE));
      case 'blockHeaders':
        return made(storedBytes.blockHeaders, (to) =>
          kernel.storeBlockHeaders(this.address, to, storedBytes.blockHeaders),
        );
      case 'tree':
        if (header.rootStructure === layout.BITS) return heap.u8(this.get(layout.FIELD_TREE), storedBytes.tree);
        return this.planes(layout.FIELD_TREE, storedBytes.tree / layout.PLANE_BYTES);
    }
  }

  /** Gathers in chunks, since a heap never shrinks. */
  private planes(field: number, count: number): Uint8Array {
    const planes = new Uint8Array(count * layout.PLANE_BYTES);
    const chunk = this.heap.reserve(Math.min(count, GATHERED_LINES) * layout.PLANE_BYTES);
    for (let line = 0; line < count; line += GATHERED_LINES) {
      const lines = Math.min(count - line, GATHERED_LINES);
      this.kernel.gatherPlanes(this.get(field) + line * layout.LINE_BYTES, lines, chunk);
      planes.set(this.heap.u8(chunk, lines * layout.PLANE_BYTES), line * layout.PLANE_BYTES);
    }
    return planes;
  }
}

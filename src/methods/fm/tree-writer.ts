/** Spreads the last column over the rank structures of an FM-index. The column may come in chunks. */

import type { Steps } from '../../base/steps';
import type { Heap } from '../../wasm/heap';
import type { FmBuildExports } from './build-kernel/compiled';
import { fourLettersOf } from './dna-share';
import * as layout from './kernel/layout';
import { type Header, type Parts, packedBytes, sampleCount, unitsFor } from './parts';
import { MOST_TREE_LENGTH, pathTable, type Shape, shapeOf } from './shape';

/** A range of the heap. Unlike a view, it outlasts later allocations. */
export interface Allocation {
  readonly address: number;
  bytes: number;
}

/** Compressing this many takes about 2 ms. */
const BLOCKS_PER_STEP = 2048;
const SUMMARY_BYTES = 4;
const MOST_HEADER_BYTES = 3;

function allocate(heap: Heap, bytes: number): Allocation {
  return { address: heap.alloc(bytes), bytes };
}

export function allocateSamples(
  heap: Heap,
  length: number,
  sampling: number,
): { samples: Allocation; marks: Allocation } {
  const count = sampleCount({ length, sampling });
  // A gap's code is at most as wide as the sampling, and its unary part adds at most two bits on average.
  return {
    samples: allocate(heap, packedBytes(count, count)),
    marks: allocate(heap, packedBytes(count, 4 * sampling)),
  };
}

function chooseShape(counts: Uint32Array, compact: boolean): { shape: Shape; letters: number[] } {
  if (compact) {
    const shape = shapeOf(counts, layout.BITS, []);
    // Only the longest of texts, with all bytes about equally frequent, has too many bits.
    if (shape.treeLength <= MOST_TREE_LENGTH) return { shape, letters: [] };
  }
  const letters = fourLettersOf(counts) ?? [];
  return { shape: shapeOf(counts, letters.length > 0 ? layout.LETTERS : layout.DIGITS, letters), letters };
}

export class TreeWriter {
  private readonly shape: Shape;
  private readonly letters: number[];
  private readonly paths: number;
  /** Where each node's next digit goes. */
  private readonly cursors: number;
  private readonly exceptions: Allocation;
  private readonly exceptionProgress: number;
  private readonly letterPlanes: Allocation;
  /** The tree's digits, or its bits before they are compressed. */
  private readonly plain: Allocation;
  private added = 0;

  constructor(
    private readonly heap: Heap,
    private readonly kernel: FmBuildExports,
    private readonly header: Pick<Header, 'length' | 'sampling' | 'sentinelRow' | 'counts'>,
    compact: boolean,
  ) {
    ({ shape: this.shape, letters: this.letters } = chooseShape(header.counts, compact));
    const { rootStructure, treeLength, nodes } = this.shape;
    const hasLetters = rootStructure === layout.LETTERS;
    const rare = (hasLetters && nodes[0].children?.[layout.RARE_DIGIT]?.size) || 0;
    this.paths = heap.put(pathTable(this.shape, (node) => node.number));
    this.cursors = heap.put(Uint32Array.from(nodes, (node) => node.start));
    // Two gamma codes take at most 16 bytes for a run, and less than one for each position that they cover.
    this.exceptions = allocate(heap, Math.min(16 * rare, header.length + 1));
    this.exceptionProgress = heap.alloc(layout.EXCEPTIONS_PROGRESS_BYTES);
    const letterLines = hasLetters ? unitsFor(header.length, layout.LETTERS_PER_LINE) : 0;
    this.letterPlanes = allocate(heap, letterLines * layout.PLANE_BYTES);
    this.plain = allocate(
      heap,
      rootStructure === layout.BITS
        ? unitsFor(treeLength, layout.BITS_PER_BLOCK) * layout.BLOCK_BYTES
        : unitsFor(treeLength, layout.DIGITS_PER_LINE) * layout.PLANE_BYTES,
    );
  }

  /** Takes the next chunk of the column, and spoils it. All chunks but the last hold a multiple of 64 bytes. */
  add(chunk: number, length: number): void {
    const { kernel, paths, exceptions, added } = this;
    let inTree = length;
    if (this.shape.rootStructure === layout.LETTERS) {
      if (exceptions.bytes > 0) {
        kernel.writeExceptions(
          this.exceptionProgress,
          chunk,
          added,
          length,
          paths,
          exceptions.address,
          exceptions.bytes,
        );
      }
      inTree = kernel.writeLetters(chunk, length, paths, this.letterPlanes.address + added / 4);
    }
    kernel.writeTree(chunk, inTree, paths, this.cursors, this.plain.address);
    this.added += length;
  }

  /** The sections are views of the heap. */
  *finish(marks: Allocation, samples: Allocation): Steps<Parts> {
    const { heap, shape, letters } = this;
    const { rootStructure } = shape;
    const { tree, blockHeaders } =
      rootStructure === layout.BITS ? yield* this.compress() : { tree: this.plain, blockHeaders: allocate(heap, 0) };
    const progress = (field: number): number => heap.u32(this.exceptionProgress + field, 1)[0];
    const view = ({ address, bytes }: Allocation): Uint8Array => heap.u8(address, bytes);
    return {
      header: { ...this.header, rootStructure, letters, exceptionLines: progress(layout.EXCEPTIONS_LINES) },
      shape,
      sections: {
        marks: view(marks),
        samples: view(samples),
        exceptions: heap.u8(this.exceptions.address, Math.ceil(progress(layout.EXCEPTIONS_BITS) / 8)),
        letterPlanes: view(this.letterPlanes),
        blockHeaders: view(blockHeaders),
        tree: view(tree),
      },
    };
  }

  private *compress(): Steps<{ tree: Allocation; blockHeaders: Allocation }> {
    const { heap, kernel, plain } = this;
    const blocks = plain.bytes / layout.BLOCK_BYTES;
    const tree = { address: heap.alloc(plain.bytes), bytes: 0 };
    const summaries = heap.reserve(SUMMARY_BYTES * blocks);
    const changes = heap.reserve(2 * layout.BITS_PER_BLOCK);
    for (let first = 0; first < blocks; first += BLOCKS_PER_STEP) {
      const bits = plain.address + first * layout.BLOCK_BYTES;
      const count = Math.min(BLOCKS_PER_STEP, blocks - first);
      tree.bytes += kernel.compressBits(
        bits,
        count,
        tree.address + tree.bytes,
        summaries + SUMMARY_BYTES * first,
        changes,
      );
      yield;
    }
    const headers = allocate(heap, MOST_HEADER_BYTES * blocks);
    headers.bytes = kernel.writeBlockHeaders(plain.address, blocks, summaries, headers.address, headers.bytes);
    return { tree, blockHeaders: headers };
  }
}

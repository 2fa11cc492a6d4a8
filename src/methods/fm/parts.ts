/** The stored form of an FM-index (docs/format/fm-index.md), which building makes and loading takes. */

import { EMPTY } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { widthOf } from '../../coding/bits';
import type { ByteReader, ByteWriter } from '../../coding/byte-stream';
import { readCounts, writeCounts } from './byte-counts';
import * as layout from './kernel/layout';
import { MOST_TREE_LENGTH, type Shape, shapeOf } from './shape';

export const DEFAULT_SAMPLING = 32;
export const MOST_SAMPLING = 2 ** 16;

export interface Header {
  readonly length: number;
  readonly sampling: number;
  readonly sentinelRow: number;
  /** How often each of the 256 bytes occurs. */
  readonly counts: Uint32Array;
  readonly rootStructure: number;
  /** For a root of letters: their bytes, and how many lines hold a rare symbol. */
  readonly letters: readonly number[];
  readonly exceptionLines: number;
}

/** Views that belong to whoever made them. Those that the structure lacks are empty. */
export interface Sections {
  readonly marks: Uint8Array;
  readonly samples: Uint8Array;
  readonly exceptions: Uint8Array;
  readonly letterPlanes: Uint8Array;
  readonly blockHeaders: Uint8Array;
  /** Planes of digits, or the data of the blocks of bits. */
  readonly tree: Uint8Array;
}

export interface Parts {
  readonly header: Header;
  readonly shape: Shape;
  readonly sections: Sections;
}

/** The lines or blocks for `length` positions. A rank may be asked at the very end, so that position has one too. */
export function unitsFor(length: number, perUnit: number): number {
  return Math.floor(length / perUnit) + 1;
}

/** The bytes of `count` numbers, each as wide as `largest`. */
export function packedBytes(count: number, largest: number): number {
  return Math.ceil((count * widthOf(largest)) / 8);
}

export function sampleCount({ length, sampling }: Pick<Header, 'length' | 'sampling'>): number {
  return Math.ceil(length / sampling);
}

/** Writes the sections in this order, so that each need exist only while it is written. */
export function writeParts(writer: ByteWriter, header: Header, section: (name: keyof Sections) => Uint8Array): void {
  const { counts, rootStructure } = header;
  writer.u8(rootStructure).varint(header.sampling).varint(header.sentinelRow);
  writeCounts(writer, counts);
  writer.block(section('marks')).raw(section('samples'));
  if (rootStructure === layout.LETTERS) {
    writer.block(Uint8Array.from(header.letters)).varint(header.exceptionLines);
    writer.block(section('exceptions')).raw(section('letterPlanes'));
  }
  if (rootStructure === layout.BITS) writer.block(section('blockHeaders')).block(section('tree'));
  else writer.raw(section('tree'));
}

/** Checks that the stored bytes are enough for the numbers in them, which bounds what loading allocates. */
export function readParts(reader: ByteReader, length: number): Parts {
  const rootStructure = reader.u8();
  const sampling = reader.varint(MOST_SAMPLING);
  const sentinelRow = reader.varint(length);
  const isSound = rootStructure <= layout.BITS && sampling > 0 && (sentinelRow > 0 || length === 0);
  checkData(isSound, 'the header of the FM-index is malformed');
  const counts = readCounts(reader, length);
  const marks = reader.block();
  const count = sampleCount({ length, sampling });
  const samples = reader.raw(packedBytes(count, count));

  const hasLetters = rootStructure === layout.LETTERS;
  const letterLines = hasLetters ? unitsFor(length, layout.LETTERS_PER_LINE) : 0;
  const letterBytes = hasLetters ? reader.block() : EMPTY;
  const isLetter = (byte: number, digit: number): boolean => counts[byte] > 0 && letterBytes.indexOf(byte) === digit;
  checkData(
    letterBytes.length <= layout.RARE_DIGIT && letterBytes.every(isLetter),
    'the letters of the FM-index are malformed',
  );
  const letters = Array.from(letterBytes);
  const exceptionLines = hasLetters ? reader.varint(letterLines) : 0;
  const exceptions = hasLetters ? reader.block() : EMPTY;
  const letterPlanes = reader.raw(letterLines * layout.PLANE_BYTES);

  const shape = shapeOf(counts, rootStructure, letters);
  const isCompact = rootStructure === layout.BITS;
  const blockHeaders = isCompact ? reader.block() : EMPTY;
  const tree = isCompact
    ? reader.block()
    : reader.raw(unitsFor(shape.treeLength, layout.DIGITS_PER_LINE) * layout.PLANE_BYTES);
  const hasHeaders = !isCompact || 4 * blockHeaders.length >= unitsFor(shape.treeLength, layout.BITS_PER_BLOCK);
  checkData(shape.treeLength <= MOST_TREE_LENGTH && hasHeaders, 'the tree of the FM-index is too long');
  return {
    header: { length, sampling, sentinelRow, counts, rootStructure, letters, exceptionLines },
    shape,
    sections: { marks, samples, exceptions, letterPlanes, blockHeaders, tree },
  };
}

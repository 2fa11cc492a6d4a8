/** Whole numbers of one width, from 0 to 32 bits, with no gaps between them. A read is one cache miss. */

import { checkInteger } from '../base/errors';
import { widthOf } from '../coding/bits';
import type { ByteReader, ByteWriter } from '../coding/byte-stream';
import { largestOf, MOST_ITEMS } from './words';

export class PackedInts {
  /** Values fill each word from its low end. One more word follows, so that a read may always take two. */
  private readonly words: Uint32Array;

  /** All are zero at first. */
  constructor(
    readonly length: number,
    readonly width: number,
  ) {
    checkInteger(length, 'the length', 0, MOST_ITEMS);
    checkInteger(width, 'the width', 0, 32);
    this.words = new Uint32Array(Math.floor((length * width) / 32) + 2);
  }

  /** By default as narrow as the values allow. */
  static from(values: ArrayLike<number>, width = widthOf(largestOf(values))): PackedInts {
    const packed = new PackedInts(values.length, width);
    for (let i = 0; i < values.length; i++) packed.set(i, values[i]);
    return packed;
  }

  /** @internal */
  static read(reader: ByteReader, length: number, width: number): PackedInts {
    const bytes = reader.raw(Math.ceil((length * width) / 8));
    const packed = new PackedInts(length, width);
    new Uint8Array(packed.words.buffer).set(bytes);
    return packed;
  }

  get byteLength(): number {
    return this.words.byteLength;
  }

  get(index: number): number {
    checkInteger(index, 'an index', 0, this.length - 1);
    const bit = index * this.width;
    const word = Math.floor(bit / 32);
    const shift = bit & 31;
    const bits = (this.words[word] >>> shift) | ((this.words[word + 1] << 1) << (31 - shift));
    return (bits & this.mask) >>> 0;
  }

  set(index: number, value: number): void {
    const { words, mask } = this;
    checkInteger(index, 'an index', 0, this.length - 1);
    checkInteger(value, 'a value', 0, mask);
    const bit = index * this.width;
    const word = Math.floor(bit / 32);
    const shift = bit & 31;
    words[word] = (words[word] & ~(mask << shift)) | (value << shift);
    words[word + 1] = (words[word + 1] & ~((mask >>> 1) >>> (31 - shift))) | ((value >>> 1) >>> (31 - shift));
  }

  toArray(): Uint32Array {
    const values = new Uint32Array(this.length);
    for (let i = 0; i < values.length; i++) values[i] = this.get(i);
    return values;
  }

  /** @internal */
  write(writer: ByteWriter): void {
    writer.raw(new Uint8Array(this.words.buffer, 0, Math.ceil((this.length * this.width) / 8)));
  }

  private get mask(): number {
    return this.width === 0 ? 0 : -1 >>> (32 - this.width);
  }
}

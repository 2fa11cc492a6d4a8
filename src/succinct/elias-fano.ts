/**
 * An ascending list of n numbers up to u in about n (2 + log(u / n)) bits, with access and predecessor search
 * (Elias; Fano).
 *
 * The low bits of each number are packed. The high bits are written in unary: number i sets bit i + high. Access is
 * one select; a predecessor is two, and a binary search among the numbers that share their high bits.
 */

import { checkArgument, checkData } from '../base/errors';
import { widthOf } from '../coding/bits';
import type { ByteReader, ByteWriter } from '../coding/byte-stream';
import { BitVector } from './bit-vector';
import { PackedInts } from './packed-ints';
import { largestOf } from './words';

function shapeOf(length: number, largest: number): { lowBits: number; highLength: number } {
  const lowBits = Math.max(0, widthOf(Math.floor(largest / Math.max(length, 1))) - 1);
  return { lowBits, highLength: length + (largest >>> lowBits) + 1 };
}

export class EliasFano {
  readonly length: number;

  private constructor(
    private readonly lows: PackedInts,
    private readonly highs: BitVector,
  ) {
    this.length = lows.length;
  }

  /** The values are below 2^32, and none is less than the one before. */
  static from(values: ArrayLike<number>): EliasFano {
    const largest = largestOf(values);
    const { lowBits, highLength } = shapeOf(values.length, largest);
    const lows = new PackedInts(values.length, lowBits);
    const words = new Uint32Array(Math.ceil(highLength / 32));
    for (let i = 0; i < values.length; i++) {
      checkArgument(i === 0 || values[i - 1] <= values[i], 'the values must be in ascending order');
      lows.set(i, values[i] % 2 ** lowBits);
      const bit = i + (values[i] >>> lowBits);
      words[bit >>> 5] |= 1 << bit;
    }
    return new EliasFano(lows, BitVector.ofWords(words, highLength));
  }

  /** @internal The order of the values is not checked. */
  static read(reader: ByteReader, length: number, largest: number): EliasFano {
    const { lowBits, highLength } = shapeOf(length, largest);
    const words = reader.words(Math.ceil(highLength / 32));
    const highs = BitVector.ofWords(words, highLength);
    checkData(highs.ones === length && highs.rank1(highLength - 1) === length, 'an Elias-Fano list is inconsistent');
    return new EliasFano(PackedInts.read(reader, length, lowBits), highs);
  }

  get byteLength(): number {
    return this.lows.byteLength + this.highs.byteLength;
  }

  get(index: number): number {
    return this.lows.get(index) + (this.highs.select1(index) - index) * 2 ** this.lows.width;
  }

  /** The last index whose value is at most `value`, or -1. */
  predecessor(value: number): number {
    checkArgument(typeof value === 'number' && !Number.isNaN(value), 'a value must be a number');
    const { highs, lows } = this;
    const high = Math.floor(value / 2 ** lows.width);
    if (high < 0) return -1;
    if (high >= highs.length - highs.ones) return this.length - 1;
    let from = high === 0 ? 0 : highs.select0(high - 1) - high + 1;
    for (let to = highs.select0(high) - high; from < to; ) {
      const middle = (from + to) >>> 1;
      if (lows.get(middle) <= value % 2 ** lows.width) from = middle + 1;
      else to = middle;
    }
    return from - 1;
  }

  toArray(): Uint32Array {
    return this.slice(0, this.length);
  }

  /** @internal The values from index `from` up to `to`. */
  slice(from: number, to: number): Uint32Array {
    const values = new Uint32Array(to - from);
    if (from === to) return values;
    const { lows } = this;
    const { words } = this.highs;
    const scale = 2 ** lows.width;
    const first = this.highs.select1(from);
    let at = first >>> 5;
    // `word` holds the ones of word `at` that are still to be read.
    for (let i = from, word = words[at] & (-1 << first); i < to; i++, word &= word - 1) {
      while (word === 0) word = words[++at] | 0;
      values[i - from] = lows.get(i) + (32 * at + 31 - Math.clz32(word & -word) - i) * scale;
    }
    return values;
  }

  /** @internal */
  write(writer: ByteWriter): void {
    this.lows.write(writer.raw(this.highs.words));
  }
}

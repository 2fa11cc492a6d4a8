/**
 * A bit vector with rank and select.
 *
 * A count of ones is kept for every 128 bits, which adds 25%. Rank reads one count and at most four words: two
 * cache misses. Select searches the counts between two samples, which takes O(1) steps unless the bits are very uneven.
 */
import { checkInteger } from '../base/errors';
import { checkList, countOnes, MOST_ITEMS } from './words';

const BLOCK_WORDS = 4;
const BLOCK_BITS = 32 * BLOCK_WORDS;
/** The block of every so-manyth one, and zero, is noted. */
const SELECT_STEP = 1024;

export class BitVector {
  /** The number of ones. */
  readonly ones: number;
  /** The ones before each block. */
  private readonly ranks: Uint32Array;
  /** For zeros and for ones; made by the first select. */
  private readonly samples: (Uint32Array | undefined)[] = [];

  /** Bit `i` is bit `i % 32` of word `i / 32`, and the bits past `length` are zero. The words are kept. */
  private constructor(
    /** @internal */
    readonly words: Uint32Array,
    readonly length: number,
  ) {
    this.ranks = new Uint32Array(Math.floor(words.length / BLOCK_WORDS) + 1);
    let ones = 0;
    for (let i = 0; i < words.length; i++) {
      ones += countOnes(words[i]);
      if (i % BLOCK_WORDS === BLOCK_WORDS - 1) this.ranks[(i + 1) / BLOCK_WORDS] = ones;
    }
    this.ones = ones;
  }

  /** Truthy items are ones. */
  static from(bits: ArrayLike<number | boolean>): BitVector {
    checkList(bits, 'the bits', 4 * MOST_ITEMS);
    const words = new Uint32Array(Math.ceil(bits.length / 32));
    for (let i = 0; i < bits.length; i++) if (bits[i]) words[i >>> 5] |= 1 << i;
    return new BitVector(words, bits.length);
  }

  /** @internal */
  static ofWords(words: Uint32Array, length: number): BitVector {
    return new BitVector(words, length);
  }

  get byteLength(): number {
    return this.words.byteLength + this.ranks.byteLength;
  }

  get(position: number): 0 | 1 {
    checkInteger(position, 'a position', 0, this.length - 1);
    return ((this.words[position >>> 5] >>> position) & 1) as 0 | 1;
  }

  /** The number of ones before a position, which may be the length. */
  rank1(position: number): number {
    checkInteger(position, 'a position', 0, this.length);
    const { words } = this;
    const last = position >>> 5;
    let rank = this.ranks[position >>> 7];
    for (let word = last & -BLOCK_WORDS; word < last; word++) rank += countOnes(words[word]);
    return position & 31 ? rank + countOnes(words[last] << -position) : rank;
  }

  rank0(position: number): number {
    return position - this.rank1(position);
  }

  /** The position of the one that has `rank` ones before it. */
  select1(rank: number): number {
    checkInteger(rank, 'a rank', 0, this.ones - 1);
    return this.select(1, rank);
  }

  select0(rank: number): number {
    checkInteger(rank, 'a rank', 0, this.length - this.ones - 1);
    return this.select(0, rank);
  }

  private before(bit: number, block: number): number {
    return bit ? this.ranks[block] : block * BLOCK_BITS - this.ranks[block];
  }

  private sample(bit: number): Uint32Array {
    const samples = new Uint32Array(Math.floor((bit ? this.ones : this.length - this.ones) / SELECT_STEP) + 2);
    for (let i = 0, block = 0; i < samples.length; i++) {
      while (block + 1 < this.ranks.length && this.before(bit, block + 1) <= i * SELECT_STEP) block++;
      samples[i] = block;
    }
    return samples;
  }

  private select(bit: number, rank: number): number {
    const samples = (this.samples[bit] ??= this.sample(bit));
    let block = samples[Math.floor(rank / SELECT_STEP)];
    for (let last = samples[Math.floor(rank / SELECT_STEP) + 1]; block < last; ) {
      const middle = (block + last + 1) >>> 1;
      if (this.before(bit, middle) <= rank) block = middle;
      else last = middle - 1;
    }
    for (let at = block * BLOCK_WORDS, left = rank - this.before(bit, block); ; at++) {
      let word = bit ? this.words[at] : ~this.words[at];
      const count = countOnes(word);
      if (left >= count) left -= count;
      else {
        for (; left > 0; left--) word &= word - 1;
        return 32 * at + 31 - Math.clz32(word & -word);
      }
    }
  }
}

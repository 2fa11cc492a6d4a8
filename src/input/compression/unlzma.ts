/**
 * LZMA as zip holds it: LZ77 whose literals, lengths and distances are range-coded a bit at a time, each bit with a
 * probability that adapts. The xz decoder reads only LZMA2, and the portable ones on npm take a whole file at once.
 */
import { KIB, MIB } from '../../base/bytes';
import { MOST_LZMA_WINDOW_BYTES } from '../limits';
import { ChunkCursor } from '../streams/chunk-cursor';
import { CUT_SHORT, DAMAGED, littleEndian, readBytes, readNumber, TooLarge } from '../streams/framing';

const STEP = 64 * KIB;
/** More input than one phrase can take. */
const PHRASE_BYTES = 64;
const PROPERTY_BYTES = 5;
const LEAST_WINDOW = 4 * KIB;
const PROBABILITY_BITS = 11;
const ADAPTATION = 5;
/** A state tells the kinds of the last few phrases. In those below this one, the last was a literal. */
const AFTER_COPY = 7;
const STATES = 12;
const STATE_AFTER_LITERAL = [0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 4, 5];
const MOST_PHASES = 16;
const SHORTEST_COPY = 2;
/** A distance's slot gives its two highest bits and its width. From this slot on, only its lowest bits are modelled. */
const FIRST_FAR_SLOT = 14;
const LOW_BITS = 4;
const LITERAL_MODEL = 0x300;

function evenOdds(count: number): Uint16Array {
  return new Uint16Array(count).fill(1 << (PROBABILITY_BITS - 1));
}

class RangeDecoder {
  /** The width of the interval, and the place in it that the input names. They are unsigned words. */
  private readonly words = Uint32Array.of(0xffffffff, 0);

  constructor(private readonly input: ChunkCursor) {
    if (this.byte() !== 0) throw new Error(DAMAGED);
    for (let i = 0; i < 4; i++) this.words[1] = (this.words[1] << 8) | this.byte();
  }

  bit(odds: Uint16Array, at: number): number {
    const chance = odds[at];
    const bit = this.split(Math.imul(this.words[0] >>> PROBABILITY_BITS, chance) >>> 0);
    odds[at] = bit ? chance - (chance >> ADAPTATION) : chance + (((1 << PROBABILITY_BITS) - chance) >> ADAPTATION);
    return bit;
  }

  /** A number from its highest bit down, each bit in the context of those before. */
  tree(odds: Uint16Array, start: number, bits: number): number {
    let node = 1;
    for (let i = 0; i < bits; i++) node = 2 * node + this.bit(odds, start + node);
    return node - (1 << bits);
  }

  /** The same, from the lowest bit up. */
  reversedTree(odds: Uint16Array, start: number, bits: number): number {
    const reversed = this.tree(odds, start, bits);
    let value = 0;
    for (let i = 0; i < bits; i++) value = 2 * value + ((reversed >> i) & 1);
    return value;
  }

  /** A number whose bits have even odds. */
  direct(bits: number): number {
    const { words } = this;
    let value = 0;
    for (let i = 0; i < bits; i++) {
      words[0] &= ~1;
      value = 2 * value + this.split(words[0] >>> 1);
    }
    return value;
  }

  /** Keeps the part of the interval below `bound` or the rest, whichever the input names. */
  private split(bound: number): number {
    const { words } = this;
    const bit = words[1] < bound ? 0 : 1;
    if (bit) words[1] -= bound;
    words[0] = bit ? words[0] - bound : bound;
    if (words[0] < 1 << 24) {
      words[0] <<= 8;
      words[1] = (words[1] << 8) | this.byte();
    }
    return bit;
  }

  private byte(): number {
    const { input } = this;
    if (input.available === 0) throw new Error(CUT_SHORT);
    return input.bytes[input.at++];
  }
}

class LengthModel {
  private readonly choices = evenOdds(2);
  private readonly short = evenOdds(8 * MOST_PHASES);
  private readonly middling = evenOdds(8 * MOST_PHASES);
  private readonly long = evenOdds(256);

  read(coder: RangeDecoder, phase: number): number {
    if (!coder.bit(this.choices, 0)) return SHORTEST_COPY + coder.tree(this.short, 8 * phase, 3);
    if (!coder.bit(this.choices, 1)) return SHORTEST_COPY + 8 + coder.tree(this.middling, 8 * phase, 3);
    return SHORTEST_COPY + 16 + coder.tree(this.long, 0, 8);
  }
}

class PhraseDecoder {
  /** The place in the window, which is a ring whose length is a multiple of `MOST_PHASES`. */
  at = 0;
  /** The bytes that the current copy still has to give. */
  pending = 0;
  private wrapped = false;
  private state = 0;
  /** The last four distances, the latest first. */
  private readonly distances = [1, 1, 1, 1];
  private readonly contextBits: number;
  private readonly literalPhases: number;
  private readonly phases: number;
  private readonly literals: Uint16Array;
  private readonly isCopy = evenOdds(STATES * MOST_PHASES);
  private readonly isRepeat = evenOdds(STATES);
  private readonly isOlder = evenOdds(STATES * 3);
  private readonly isLong = evenOdds(STATES * MOST_PHASES);
  private readonly slots = evenOdds(4 * 64);
  private readonly nearBits = evenOdds(1 << (FIRST_FAR_SLOT / 2));
  private readonly lowBits = evenOdds(1 << LOW_BITS);
  private readonly lengths = new LengthModel();
  private readonly repeatLengths = new LengthModel();

  /** `properties` packs the numbers that LZMA calls lc, lp and pb. */
  constructor(
    private readonly input: ChunkCursor,
    private readonly coder: RangeDecoder,
    private readonly window: Uint8Array,
    properties: number,
  ) {
    this.contextBits = properties % 9;
    this.literalPhases = 1 << (Math.floor(properties / 9) % 5);
    this.phases = 1 << Math.floor(properties / 45);
    if (this.phases > MOST_PHASES) throw new Error(DAMAGED);
    this.literals = evenOdds((LITERAL_MODEL * this.literalPhases) << this.contextBits);
  }

  /** Fills the window up to `end`, unless fewer than `spare` bytes of input are left first. */
  decode(end: number, spare: number): void {
    const { window, input } = this;
    while (this.at < end && (this.pending > 0 || input.available >= spare)) {
      if (this.pending === 0) this.readPhrase();
      for (; this.pending > 0 && this.at < end; this.pending--, this.at++) {
        window[this.at] = this.before(this.distances[0]);
      }
    }
  }

  wrap(): void {
    this.at = 0;
    this.wrapped = true;
  }

  private before(distance: number): number {
    return this.window[this.at - distance + (distance > this.at ? this.window.length : 0)];
  }

  private readPhrase(): void {
    const { coder, distances, state } = this;
    const phase = this.at & (this.phases - 1);
    if (!coder.bit(this.isCopy, state * MOST_PHASES + phase)) {
      const literal = this.readLiteral();
      this.window[this.at++] = literal;
      this.state = STATE_AFTER_LITERAL[state];
      return;
    }
    const isRepeat = coder.bit(this.isRepeat, state);
    let age = isRepeat ? 0 : 3;
    while (age < 3 && coder.bit(this.isOlder, 3 * state + age)) age++;
    const isOneByte = age === 0 && !coder.bit(this.isLong, state * MOST_PHASES + phase);
    this.pending = isOneByte ? 1 : (isRepeat ? this.repeatLengths : this.lengths).read(coder, phase);
    const distance = isRepeat ? distances[age] : this.readDistance(this.pending);
    if (distance > (this.wrapped ? this.window.length : this.at)) throw new Error(DAMAGED);
    for (; age > 0; age--) distances[age] = distances[age - 1];
    distances[0] = distance;
    if (state < AFTER_COPY) this.state = isOneByte ? 9 : isRepeat ? 8 : 7;
    else this.state = isRepeat ? 11 : 10;
  }

  /** After a copy, the byte that would have continued it is the context for as long as the two agree. */
  private readLiteral(): number {
    const { coder, literals, contextBits } = this;
    const context = ((this.at & (this.literalPhases - 1)) << contextBits) | (this.before(1) >> (8 - contextBits));
    const expected = this.before(this.distances[0]);
    let node = 1;
    for (let shift = 7, agrees = this.state >= AFTER_COPY; shift >= 0; shift--) {
      const expectedBit = (expected >> shift) & 1;
      const bit = coder.bit(literals, LITERAL_MODEL * context + (agrees ? 256 << expectedBit : 0) + node);
      agrees &&= bit === expectedBit;
      node = 2 * node + bit;
    }
    return node & 255;
  }

  private readDistance(length: number): number {
    const { coder } = this;
    const slot = coder.tree(this.slots, 64 * Math.min(length - SHORTEST_COPY, 3), 6);
    if (slot < 4) return 1 + slot;
    const bits = (slot >> 1) - 1;
    const base = ((2 + (slot & 1)) << bits) >>> 0;
    if (slot < FIRST_FAR_SLOT) return 1 + base + coder.reversedTree(this.nearBits, base - slot, bits);
    return 1 + base + (coder.direct(bits - LOW_BITS) << LOW_BITS) + coder.reversedTree(this.lowBits, 0, LOW_BITS);
  }
}

/** Gives the `size` bytes that the zip file states, and leaves their checksum to it. An end marker is not read. */
export async function* unlzma(chunks: AsyncIterable<Uint8Array>, size: number): AsyncIterable<Uint8Array> {
  const input = new ChunkCursor(chunks);
  try {
    // The version of the program that wrote it comes first.
    await readBytes(input, 2);
    if ((await readNumber(input, 2)) !== PROPERTY_BYTES) throw new Error(DAMAGED);
    const header = (await readBytes(input, PROPERTY_BYTES)).slice();
    const reach = Math.max(LEAST_WINDOW, Math.min(size, littleEndian(header.subarray(1))));
    if (reach > MOST_LZMA_WINDOW_BYTES)
      throw new TooLarge(`it has a dictionary of more than ${MOST_LZMA_WINDOW_BYTES / MIB} MiB`);
    const window = new Uint8Array(Math.ceil(reach / MOST_PHASES) * MOST_PHASES);
    await input.fill(PHRASE_BYTES);
    const decoder = new PhraseDecoder(input, new RangeDecoder(input), window, header[0]);
    for (let left = size; left > 0; ) {
      if (decoder.at === window.length) decoder.wrap();
      const spare = (await input.fill(PHRASE_BYTES)) ? PHRASE_BYTES : 0;
      const start = decoder.at;
      decoder.decode(Math.min(window.length, start + Math.min(STEP, left)), spare);
      left -= decoder.at - start;
      yield window.subarray(start, decoder.at);
    }
    if (decoder.pending > 0) throw new Error(DAMAGED);
  } finally {
    await input.close();
  }
}

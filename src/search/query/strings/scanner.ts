/** Drives the scan kernel over windows of plain text. Between windows it holds nothing on the heap. */

import { LzindexError } from '../../../base/errors';
import { withScratch } from '../../../wasm/heap';
import { type HitList, keyOf } from './hit-list';
import { stringsKernel } from './kernel/compiled';
import { MOST_BYTES_PER_PLACE, PER_PATTERN, PROBE_WORDS, SEED_WORDS } from './kernel/layout';
import { baseSetTable, type Probe, partStart } from './probes';
import { seedWidth } from './seeding';

/** So many keys are sorted in a few milliseconds. */
const KEY_ROOM = 2 ** 17;

export class Scanner {
  readonly longest: number = 0;
  /** The probes' records, bytes and sets, as the kernel reads them. */
  private readonly image: Uint8Array;
  /** Records, by the width of the seeds. */
  private readonly seeds = new Map<number, Int32Array>();
  /** The numbers of the probes that have no seeds. */
  private readonly unseeded: number[] = [];
  private readonly hasSets: boolean;
  private readonly patternCount: number;

  constructor(
    probes: readonly Probe[],
    private readonly mismatches: number,
  ) {
    let at = 4 * PROBE_WORDS * probes.length;
    this.image = new Uint8Array(probes.reduce((size, { bytes, sets }) => size + bytes.length * (sets ? 2 : 1), at));
    const records = new Int32Array(this.image.buffer, 0, PROBE_WORDS * probes.length);
    const seeds = new Map<number, number[]>();
    for (let number = 0; number < probes.length; number++) {
      const probe = probes[number];
      const { bytes, sets, pattern, strand } = probe;
      const record = PROBE_WORDS * number;
      records[record] = at;
      records[record + 1] = bytes.length;
      records[record + 2] = sets ? at + bytes.length : 0;
      records[record + 3] = 2 * pattern + strand;
      this.image.set(bytes, at);
      if (sets) this.image.set(sets, at + bytes.length);
      at += bytes.length * (sets ? 2 : 1);
      this.longest = Math.max(this.longest, bytes.length);
      const width = seedWidth(probe, probes.length, mismatches);
      if (width === 0) this.unseeded.push(number);
      else if (!seeds.has(width)) seeds.set(width, []);
      for (let part = 0; width > 0 && part <= mismatches; part++) {
        seeds.get(width)?.push(number, partStart(bytes.length, mismatches + 1, part), 0, 0);
      }
    }
    for (const [width, words] of seeds) this.seeds.set(width, Int32Array.from(words));
    this.hasSets = probes.some(({ sets }) => sets);
    this.patternCount = probes.reduce((count, { pattern }) => Math.max(count, pattern + 1), 0);
  }

  /** For exact probes: how many matches of each pattern start before `startsBefore` and end after `endsAfter`. */
  count(text: Uint8Array, startsBefore: number, endsAfter: number): Int32Array {
    return this.run(text, startsBefore, endsAfter, true) as Int32Array;
  }

  /** Those matches, for fewer starts than `PER_PATTERN` has keys for. They are placed from `offset` on. */
  *find(text: Uint8Array, startsBefore: number, endsAfter: number, offset: number): Generator<HitList> {
    for (let from = 0, step = startsBefore; from < startsBefore; ) {
      const count = Math.min(step, startsBefore - from);
      const found = this.run(text.subarray(from, from + count + this.longest - 1), count, endsAfter - from, false);
      if (!found) {
        step = Math.ceil(count / 4);
        continue;
      }
      const all = found as Float64Array;
      for (let i = 0; i < all.length; ) {
        const pattern = Math.floor(all[i] / PER_PATTERN);
        const shift = keyOf(offset + from) - pattern * PER_PATTERN;
        const first = i;
        let kept = i;
        for (let last = -1; i < all.length && all[i] < (pattern + 1) * PER_PATTERN; i++) {
          if (all[i] !== last) all[kept++] = (last = all[i]) + shift;
        }
        yield { pattern, keys: all.slice(first, kept) };
      }
      from += count;
    }
  }

  /** Sorted keys, counts, or undefined if the keys did not fit. */
  private run(
    text: Uint8Array,
    startsBefore: number,
    endsAfter: number,
    counting: boolean,
  ): Int32Array | Float64Array | undefined {
    return withScratch((heap) => {
      const kernel = heap.use(stringsKernel);
      const counts = counting ? heap.alloc(4 * this.patternCount) : 0;
      kernel.useProbes(heap.put(this.image), this.mismatches, counts);
      const start = heap.put(text);
      const bases = this.hasSets ? heap.reserve(text.length) : 0;
      if (bases) kernel.translate(start, bases, text.length, heap.put(baseSetTable()));
      // One position must always fit, with a key for each seed.
      const room = counting ? 0 : KEY_ROOM + 2 * this.patternCount * (this.mismatches + 1);
      const keys = heap.reserve(8 * room);
      kernel.useText(start, bases, text.length, startsBefore, endsAfter, keys, room);
      const giveUp = (): undefined => {
        if (!kernel.wasOverworked()) return undefined;
        const limit = `a search may compare ${MOST_BYTES_PER_PLACE} bytes for each byte of text`;
        throw new LzindexError('LIMIT', `the pattern nearly matches everywhere, and ${limit}: take a shorter one`);
      };
      for (const [width, seeds] of this.seeds) {
        const count = seeds.length / SEED_WORDS;
        const bits = Math.max(12, 35 - Math.clz32(count));
        const fits = heap.scope(() => {
          const heads = heap.alloc(4 * 2 ** bits);
          kernel.indexSeeds(heap.put(seeds), count, width, heads, bits);
          return kernel.scanSeeds(width, heads, bits);
        });
        if (!fits) return giveUp();
      }
      if (!this.unseeded.every((number) => kernel.scanProbe(number))) return giveUp();
      if (counting) return heap.i32(counts, this.patternCount).slice();
      return new Float64Array(heap.bytes.buffer.slice(keys, kernel.keysEnd() >>> 0)).sort();
    });
  }
}

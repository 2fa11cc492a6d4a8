/**
 * Inexact matching through an exact index, by the pigeonhole principle.
 *
 * If a probe with k mismatches is cut into p pieces, one of them has at most floor(k / p). Every spelling of each piece
 * with up to that many is found, and the places found are checked against the text. Fewer pieces mean more spellings
 * and fewer places; the index counts both before anything is located, and the cheapest cut is taken.
 */
import type { BaseIndex } from '../methods/text-index';
import { CHECK_MICROS, COSTS } from './costs';
import { matchesAt, type Probe } from './probes';

/** Longer pieces would hardly be rarer. */
const LONGEST_PIECE = 24;
const MOST_LOOK_UPS = 200_000;

export interface SeedPlan {
  /** Those that occur, each with its place in the probe. */
  seeds: Uint8Array[];
  offsets: number[];
  /** What locating and checking them will take. */
  micros: number;
}

const alphabets = new WeakMap<BaseIndex, number[]>();

export function alphabetOf(index: BaseIndex): number[] {
  let alphabet = alphabets.get(index);
  if (!alphabet) {
    const counts = index.countBatch(Array.from({ length: 256 }, (_, byte) => Uint8Array.of(byte)));
    alphabets.set(index, (alphabet = [...counts.keys()].filter((byte) => counts[byte] > 0)));
  }
  return alphabet;
}

/** A string that occurs in the text, with how often, and how many mismatches it has. */
interface Spelling {
  bytes: Uint8Array;
  errors: number;
  count: number;
}

/** Grows spellings a byte at a time, and drops those that the text lacks. It gives up after so many look-ups. */
class Speller {
  constructor(
    private readonly index: BaseIndex,
    private readonly alphabet: number[],
    private readonly probe: Probe,
    private lookUpsLeft: number,
  ) {}

  spellingsOf(start: number, length: number, mostErrors: number): Spelling[] | undefined {
    let alive: Spelling[] = [{ bytes: new Uint8Array(0), errors: 0, count: 0 }];
    for (let place = 0; place < length && alive.length > 0; place++) {
      const matching = this.alphabet.filter((byte) => matchesAt(this.probe, start + place, byte));
      const longer: Spelling[] = [];
      for (const shorter of alive) {
        for (const byte of shorter.errors < mostErrors ? this.alphabet : matching) {
          if (--this.lookUpsLeft < 0) return undefined;
          const bytes = new Uint8Array(place + 1);
          bytes.set(shorter.bytes);
          bytes[place] = byte;
          longer.push({ bytes, errors: shorter.errors + Number(!matching.includes(byte)), count: 0 });
        }
      }
      const counts = longer.length > 0 ? this.index.countBatch(longer.map(({ bytes }) => bytes)) : [];
      alive = longer.filter((spelling, i) => (spelling.count = counts[i]) > 0);
    }
    return alive;
  }
}

/** The cheapest plan for a probe that fits in the index's text, if there is one that takes less than `budget` µs. */
export function planSeeds(
  index: BaseIndex,
  alphabet: number[],
  probe: Probe,
  mismatches: number,
  budget: number,
): SeedPlan | undefined {
  const costs = COSTS[index.method];
  let best: SeedPlan | undefined;
  for (let errors = 0; errors <= mismatches; errors++) {
    const pieces = Math.floor(mismatches / (errors + 1)) + 1;
    const step = Math.floor(probe.bytes.length / pieces);
    if (step <= errors || errors > Math.floor(mismatches / pieces)) continue;
    const toBeat = best?.micros ?? budget;
    const speller = new Speller(index, alphabet, probe, Math.min(MOST_LOOK_UPS, toBeat / 2 / costs.count(index)));
    const plan: SeedPlan = { seeds: [], offsets: [], micros: 0 };
    for (let piece = 0; piece < pieces; piece++) {
      const spellings = speller.spellingsOf(piece * step, Math.min(step, LONGEST_PIECE), errors);
      if (!spellings) return best;
      for (const { bytes, count } of spellings) {
        plan.seeds.push(bytes);
        plan.offsets.push(piece * step);
        plan.micros += count * (costs.hit + CHECK_MICROS);
      }
    }
    if (plan.micros < toBeat) best = plan;
  }
  return best;
}

/** The places where the plan says that the probe may start, ascending and distinct. */
export function candidatesOf(index: BaseIndex, probe: Probe, { seeds, offsets }: SeedPlan): Int32Array {
  const last = index.length - probe.bytes.length;
  const starts: number[] = [];
  for (const [i, hits] of (seeds.length > 0 ? index.findBatch(seeds, Infinity) : []).entries()) {
    for (const hit of hits) if (hit >= offsets[i] && hit - offsets[i] <= last) starts.push(hit - offsets[i]);
  }
  return Int32Array.from(starts)
    .sort()
    .filter((start, i, all) => i === 0 || start !== all[i - 1]);
}

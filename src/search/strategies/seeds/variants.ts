/**
 * Inexact matching through an exact index, by the pigeonhole principle.
 *
 * If a probe with k mismatches is cut into p seeds, one of them has at most floor(k / p). Every variant of each seed
 * with up to that many is found, and the positions found are checked against the text. Fewer seeds mean more variants
 * and fewer positions; the index counts both before anything is located, and the cheapest cut is taken.
 */
import { EMPTY } from '../../../base/bytes';
import type { Prefix, QueryCosts, ShardIndex } from '../../../corpus/shard-index';
import { matchesAt, type Probe, partStart } from '../../query/strings/probes';

/** Longer seeds would hardly be rarer. */
const LONGEST_SEED = 24;
const MOST_LOOK_UPS = 200_000;
/** A whole index counts each variant afresh, and they are about this long on average. */
const STEPS_PER_RECOUNT = 10;
/** Checking one candidate against the store, whose block is seldom at hand: an uncached read. */
const CHECK_MICROS = 50;

export interface SeedPlan {
  /** The variants that occur, each with its offset in the probe. */
  seeds: Uint8Array[];
  offsets: number[];
  /** What locating and checking them will take. */
  micros: number;
}

export interface SeedSearch {
  index: ShardIndex;
  /** The bytes that a match may hold. */
  alphabet: readonly number[];
  mismatches: number;
  signal?: AbortSignal;
}

interface Variant {
  prefix: Prefix;
  errors: number;
}

function costsOf({ whole, costs }: ShardIndex): QueryCosts {
  return (!whole && costs.paged) || costs.whole;
}

/**
 * Grows the variants of the seeds at `offsets` together, a byte at a time, and drops those that the text lacks.
 * It gives up when that takes more than `lookUps`.
 */
async function variantsOf(
  { index, alphabet, signal }: SeedSearch,
  probe: Probe,
  seeds: { offsets: number[]; length: number; mostErrors: number },
  lookUps: number,
): Promise<Variant[][] | undefined> {
  let alive = seeds.offsets.map((): Variant[] => [{ prefix: { bytes: EMPTY, count: 0 }, errors: 0 }]);
  for (let at = 0, left = lookUps; at < seeds.length; at++) {
    const prefixes: Prefix[] = [];
    const bytes: number[] = [];
    const errors: number[] = [];
    const seedOf: number[] = [];
    for (const [seed, offset] of seeds.offsets.entries()) {
      const matching = alphabet.filter((byte) => matchesAt(probe, offset + at, byte));
      for (const variant of alive[seed]) {
        for (const byte of variant.errors < seeds.mostErrors ? alphabet : matching) {
          if (--left < 0) return undefined;
          prefixes.push(variant.prefix);
          bytes.push(byte);
          errors.push(variant.errors + Number(!matching.includes(byte)));
          seedOf.push(seed);
        }
      }
    }
    alive = alive.map(() => []);
    if (prefixes.length === 0) break;
    for (const [i, prefix] of (await index.extend(prefixes, bytes, signal)).entries()) {
      if (prefix.count > 0) alive[seedOf[i]].push({ prefix, errors: errors[i] });
    }
  }
  return alive;
}

/** The cheapest plan for a probe that fits in the index's text, if there is one that takes less than `budget` µs. */
export async function planSeeds(search: SeedSearch, probe: Probe, budget: number): Promise<SeedPlan | undefined> {
  const { index, mismatches } = search;
  const { pattern, step, hit } = costsOf(index);
  const lookUpMicros = pattern + step * (index.whole ? STEPS_PER_RECOUNT : 1);
  let best: SeedPlan | undefined;
  for (let mostErrors = 0; mostErrors <= mismatches; mostErrors++) {
    const seedCount = Math.floor(mismatches / (mostErrors + 1)) + 1;
    const stride = Math.floor(probe.bytes.length / seedCount);
    if (stride <= mostErrors || mostErrors > Math.floor(mismatches / seedCount)) continue;
    const toBeat = best?.micros ?? budget;
    const offsets = Array.from({ length: seedCount }, (_, seed) => partStart(probe.bytes.length, seedCount, seed));
    const seeds = { offsets, length: Math.min(stride, LONGEST_SEED), mostErrors };
    // Giving up wastes all that was read, so the first plan may overrun. A better one must leave a clear gain.
    const allowed = best ? toBeat / 2 : 3 * toBeat;
    const variants = await variantsOf(search, probe, seeds, Math.min(MOST_LOOK_UPS, allowed / lookUpMicros));
    if (!variants) return best;
    const plan: SeedPlan = { seeds: [], offsets: [], micros: 0 };
    for (const [seed, offset] of offsets.entries()) {
      for (const { prefix } of variants[seed]) {
        plan.seeds.push(prefix.bytes);
        plan.offsets.push(offset);
        plan.micros += prefix.count * (hit + CHECK_MICROS);
      }
    }
    if (plan.micros < toBeat) best = plan;
  }
  return best;
}

/** The positions where the plan says that the probe may start, ascending and distinct. */
export async function candidatesOf(
  { index, signal }: SeedSearch,
  probe: Probe,
  { seeds, offsets }: SeedPlan,
): Promise<Int32Array> {
  const last = index.length - probe.bytes.length;
  const starts: number[] = [];
  for (const [i, hits] of (await index.find(seeds, Infinity, signal)).entries()) {
    for (const hit of hits) if (hit >= offsets[i] && hit - offsets[i] <= last) starts.push(hit - offsets[i]);
  }
  return Int32Array.from(starts)
    .sort()
    .filter((start, i, all) => i === 0 || start !== all[i - 1]);
}

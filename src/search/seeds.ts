/**
 * Inexact matching through an exact index, by the pigeonhole principle.
 *
 * If a probe with k mismatches is cut into p pieces, one of them has at most floor(k / p). Every spelling of each piece
 * with that many is looked up, and the places found are checked against the text. Fewer pieces mean more spellings
 * and fewer places; the index counts both before anything is located, and the cheapest cut is taken.
 */
import type { BaseIndex } from '../methods/text-index';
import { CHECK_MICROS, COSTS } from './costs';
import { matchesAt, type Probe } from './probes';

/** Longer pieces would hardly be rarer. */
const LONGEST_PIECE = 24;
const MOST_SPELLINGS = 50_000;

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

/** For each place of a piece, the bytes of the text's alphabet that match and that do not. */
type Choices = { matching: number[]; others: number[] }[];

function countSpellings(choices: Choices, errors: number): number {
  // Entry e is the number of spellings so far with e mismatches.
  let ways: number[] = Array.from({ length: errors + 1 }, (_, e) => Number(e === 0));
  for (const { matching, others } of choices) {
    const before = ways;
    ways = before.map((count, e) => count * matching.length + (before[e - 1] ?? 0) * others.length);
  }
  return ways.reduce((sum, count) => sum + count);
}

/** Recursion is as deep as a piece is long. */
function spell(choices: Choices, errors: number, onSpelling: (bytes: Uint8Array) => void): void {
  const bytes = new Uint8Array(choices.length);
  // Without this bound, a place that nothing matches would be found only at the end of each path.
  const forced = choices.map(
    (_, from) => choices.slice(from + 1).filter(({ matching }) => matching.length === 0).length,
  );
  const extend = (place: number, left: number): void => {
    if (place === choices.length) return void onSpelling(bytes.slice());
    for (const [cost, options] of [choices[place].matching, choices[place].others].entries()) {
      if (left - cost < forced[place]) continue;
      for (const byte of options) {
        bytes[place] = byte;
        extend(place + 1, left - cost);
      }
    }
  };
  extend(0, errors);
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
  const choicesAt = (place: number): Choices[number] => ({
    matching: alphabet.filter((byte) => matchesAt(probe, place, byte)),
    others: alphabet.filter((byte) => !matchesAt(probe, place, byte)),
  });
  let best: SeedPlan | undefined;
  for (let errors = 0; errors <= mismatches; errors++) {
    const pieceCount = Math.floor(mismatches / (errors + 1)) + 1;
    const step = Math.floor(probe.bytes.length / pieceCount);
    if (step <= errors || errors > Math.floor(mismatches / pieceCount)) continue;
    const length = Math.min(step, LONGEST_PIECE);
    const pieces = Array.from({ length: pieceCount }, (_, piece) =>
      Array.from({ length }, (_, i) => choicesAt(piece * step + i)),
    );
    const spellings = pieces.reduce((sum, choices) => sum + countSpellings(choices, errors), 0);
    if (spellings > MOST_SPELLINGS || spellings * costs.count(index) >= (best?.micros ?? budget)) break;
    const all: Uint8Array[] = [];
    const offsets: number[] = [];
    for (const [piece, choices] of pieces.entries())
      spell(choices, errors, (bytes) => (offsets[all.push(bytes) - 1] = piece * step));
    const counts = all.length > 0 ? index.countBatch(all) : [];
    const micros = counts.reduce((sum, count) => sum + count, 0) * (costs.hit + CHECK_MICROS);
    if (micros >= (best?.micros ?? budget)) continue;
    best = { seeds: all.filter((_, i) => counts[i] > 0), offsets: offsets.filter((_, i) => counts[i] > 0), micros };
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

/** Finds probes of any kind in a window of plain text. */
import { findByKmp } from '../../../methods/kmp';
import type { Sizes } from '../../sizes';
import { CaseFolder, translate } from './case-folder';
import { type HitList, keyOf, keysOf, sortedTogether, startOf } from './hit-list';
import { byPattern, type Probe, reachOf } from './probes';
import { Scanner } from './scanner';
import { matchNanosOf } from './seeding';

/** A window takes about this long, so that the search pauses often enough. */
const WINDOW_NANOS = 8e6;
const LEAST_WINDOW = 256;
/** A window is searched for a long probe only if it holds this much of its start. */
const LONG_PROBE_START = 32;

export interface ProbeSearch {
  probes: readonly Probe[];
  mismatches: number;
  ignoreCase: boolean;
  sizes: Sizes;
}

export class WindowSearch {
  /** How far a match can reach past its start. */
  readonly reach: number;
  readonly windowBytes: number;
  private readonly scanner: Scanner | undefined;
  private readonly long: Probe[];
  private readonly longStarts: Scanner | undefined;
  private readonly folder: CaseFolder | undefined;
  private readonly lengths = new Map<number, number>();

  constructor({ probes: given, mismatches, ignoreCase, sizes }: ProbeSearch) {
    const folder = (this.folder = ignoreCase ? new CaseFolder(given.map(({ bytes }) => bytes)) : undefined);
    const probes = folder ? given.map((probe) => foldedProbe(probe, folder)) : given;
    if (folder) for (const { pattern, bytes } of probes) this.lengths.set(pattern, bytes.length);
    const isLong = ({ bytes, sets }: Probe): boolean =>
      mismatches === 0 && !sets && bytes.length > sizes.longestScanned;
    const short = probes.filter((probe) => !isLong(probe));
    this.long = probes.filter(isLong);
    if (short.length > 0) this.scanner = new Scanner(short, mismatches);
    const starts = this.long.map((probe) => ({ ...probe, bytes: probe.bytes.subarray(0, LONG_PROBE_START) }));
    if (starts.length > 0) this.longStarts = new Scanner(starts, 0);
    this.reach = reachOf(given, ignoreCase);
    const affordable = Math.max(
      LEAST_WINDOW,
      2 ** Math.floor(Math.log2(WINDOW_NANOS / (matchNanosOf(short, mismatches) || 1))),
    );
    // Windows at least as long as their overlap keep the time linear.
    this.windowBytes = Math.max(Math.min(sizes.window, affordable), Math.min(this.reach, 2 ** 21));
  }

  /** For exact probes: how many matches of each pattern start before `startsBefore`. */
  *count(original: Uint8Array, startsBefore: number): Generator<Int32Array> {
    const folded = this.folder?.fold(original);
    const text = folded?.text ?? original;
    const before = folded ? translate(startsBefore, folded.original, folded.folded) : startsBefore;
    if (this.scanner) yield this.scanner.count(text, before, 0);
    if (this.long.length === 0) return;
    const counts = new Int32Array(this.long[this.long.length - 1].pattern + 1);
    for (const { pattern, keys } of this.findLong(text, before, 0)) counts[pattern] = keys.length;
    yield counts;
  }

  /** The matches that start before `startsBefore` and end after `endsAfter`. The text lies at `offset` in its shard. */
  *find(original: Uint8Array, startsBefore: number, endsAfter: number, offset: number): Generator<HitList> {
    const folded = this.folder?.fold(original);
    const toFolded = (position: number): number =>
      folded ? translate(position, folded.original, folded.folded) : position;
    const text = folded?.text ?? original;
    const [before, after] = [toFolded(startsBefore), folded ? 0 : endsAfter];
    for (const search of [this.scanner?.find(text, before, after, 0) ?? [], this.findLong(text, before, after)]) {
      for (const { pattern, keys } of search) {
        if (!folded) {
          for (let i = 0; i < keys.length; i++) keys[i] += keyOf(offset);
          yield { pattern, keys };
          continue;
        }
        const ends = new Int32Array(keys.length);
        let kept = 0;
        for (const key of keys) {
          const start = startOf(key);
          const end = translate(start + (this.lengths.get(pattern) as number), folded.folded, folded.original);
          if (end <= endsAfter) continue;
          ends[kept] = offset + end;
          keys[kept++] = key + keyOf(offset + translate(start, folded.folded, folded.original) - start);
        }
        yield { pattern, keys: keys.subarray(0, kept), ends: ends.subarray(0, kept) };
      }
    }
  }

  private *findLong(text: Uint8Array, startsBefore: number, endsAfter: number): Generator<HitList> {
    const starting = this.longStarts?.count(text, startsBefore, 0);
    for (const group of byPattern(this.long.filter(({ pattern }) => starting?.[pattern]))) {
      const found = group.map(({ bytes, strand }) => {
        const starts = findByKmp(text.subarray(0, startsBefore + bytes.length - 1), bytes);
        return keysOf(
          starts.filter((start) => start + bytes.length > endsAfter),
          strand,
        );
      });
      yield { pattern: group[0].pattern, keys: sortedTogether(found) };
    }
  }
}

/** Sets of lower-case bases are 16 times those of upper-case ones. */
function foldedProbe(probe: Probe, folder: CaseFolder): Probe {
  const bytes = folder.fold(probe.bytes).text;
  const sets = bytes.length === probe.bytes.length ? probe.sets?.map((set) => (set < 16 ? set << 4 : set)) : undefined;
  return { ...probe, bytes, sets };
}

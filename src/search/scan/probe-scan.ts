/** Decodes ranges of a shard window by window, and finds probes in them. */
import { findByKmp } from '../../methods/kmp';
import { type Corpus, documentsIn, type Span } from '../corpus';
import { keysOf, sortedTogether } from '../keys';
import type { Pace } from '../pace';
import type { Sizes } from '../plan/sizes';
import { byQuery, type Probe } from '../probes';
import { readSpans } from '../read-spans';
import type { ScanRange } from '../spans';
import { CaseFolder, MOST_GROWTH, translate } from './case-folder';
import { PER_START } from './kernel/layout';
import { type QueryKeys, Scanner } from './scanner';

/** A window takes about this long, so that the search pauses often enough. */
const WINDOW_NANOS = 8e6;
const LEAST_WINDOW = 256;
/** A window is searched for a long probe only if it holds this much of its start. */
const LONG_PROBE_START = 32;

/** Hits, or what to add to the count of each query. */
export type Found = QueryKeys | { counts: ArrayLike<number> };

export interface ProbeSearch {
  probes: readonly Probe[];
  mismatches: number;
  ignoreCase: boolean;
  sizes: Sizes;
}

export interface ProbeJob extends ProbeSearch {
  type: 'probes';
  shard: number;
  ranges: ScanRange[];
  /** What each match adds to its query's count, or 0 to list the matches. */
  weight: 1 | 0 | -1;
  /** Once so many queries have a hit in a document, the rest of it need not be searched. */
  deciding?: number;
}

/** Finds probes of any kind in plain text. */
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
    if (folder) for (const { query, bytes } of probes) this.lengths.set(query, bytes.length);
    const isLong = ({ bytes, sets }: Probe): boolean =>
      mismatches === 0 && !sets && bytes.length > sizes.longestScanned;
    const short = probes.filter((probe) => !isLong(probe));
    this.long = probes.filter(isLong);
    if (short.length > 0) this.scanner = new Scanner(short, mismatches);
    const starts = this.long.map((probe) => ({ ...probe, bytes: probe.bytes.subarray(0, LONG_PROBE_START) }));
    if (starts.length > 0) this.longStarts = new Scanner(starts, 0);
    this.reach = probes.reduce((most, { bytes }) => Math.max(most, bytes.length), 1) * (folder ? MOST_GROWTH : 1) - 1;
    const affordable = Math.max(
      LEAST_WINDOW,
      2 ** Math.floor(Math.log2(WINDOW_NANOS / (this.scanner?.nanosPerByte ?? 1))),
    );
    // Windows at least as long as their overlap keep the time linear.
    this.windowBytes = Math.max(Math.min(sizes.window, affordable), Math.min(this.reach, 2 ** 21));
  }

  /** For exact probes: how many matches of each query start before `startsBefore`. */
  *count(original: Uint8Array, startsBefore: number): Generator<Int32Array> {
    const folded = this.folder?.fold(original);
    const text = folded?.text ?? original;
    const before = folded ? translate(startsBefore, folded.original, folded.folded) : startsBefore;
    if (this.scanner) yield this.scanner.count(text, before, 0);
    if (this.long.length === 0) return;
    const counts = new Int32Array(this.long[this.long.length - 1].query + 1);
    for (const { query, keys } of this.findLong(text, before, 0)) counts[query] = keys.length;
    yield counts;
  }

  /** The matches that start before `startsBefore` and end after `endsAfter`. The text lies at `offset` in its shard. */
  *find(original: Uint8Array, startsBefore: number, endsAfter: number, offset: number): Generator<QueryKeys> {
    const folded = this.folder?.fold(original);
    const toFolded = (position: number): number =>
      folded ? translate(position, folded.original, folded.folded) : position;
    const text = folded?.text ?? original;
    const [before, after] = [toFolded(startsBefore), folded ? 0 : endsAfter];
    for (const search of [this.scanner?.find(text, before, after, 0) ?? [], this.findLong(text, before, after)]) {
      for (const { query, keys } of search) {
        if (!folded) {
          for (let i = 0; i < keys.length; i++) keys[i] += offset * PER_START;
          yield { query, keys };
          continue;
        }
        const ends = new Int32Array(keys.length);
        let kept = 0;
        for (const key of keys) {
          const start = Math.floor(key / PER_START);
          const end = translate(start + (this.lengths.get(query) as number), folded.folded, folded.original);
          if (end <= endsAfter) continue;
          ends[kept] = offset + end;
          keys[kept++] = (offset + translate(start, folded.folded, folded.original)) * PER_START + (key % PER_START);
        }
        yield { query, keys: keys.subarray(0, kept), ends: ends.subarray(0, kept) };
      }
    }
  }

  private *findLong(text: Uint8Array, startsBefore: number, endsAfter: number): Generator<QueryKeys> {
    const starting = this.longStarts?.count(text, startsBefore, 0);
    for (const group of byQuery(this.long.filter(({ query }) => starting?.[query]))) {
      const found = group.map(({ bytes, strand }) => {
        const starts = findByKmp(text.subarray(0, startsBefore + bytes.length - 1), bytes);
        return keysOf(
          starts.filter((start) => start + bytes.length > endsAfter),
          strand,
        );
      });
      yield { query: group[0].query, keys: sortedTogether(found) };
    }
  }
}

/** Sets of lower-case bases are 16 times those of upper-case ones. */
function foldedProbe(probe: Probe, folder: CaseFolder): Probe {
  const bytes = folder.fold(probe.bytes).text;
  const sets = bytes.length === probe.bytes.length ? probe.sets?.map((set) => (set < 16 ? set << 4 : set)) : undefined;
  return { ...probe, bytes, sets };
}

const searches = new WeakMap<readonly Probe[], WindowSearch>();

/** A list of probes is always searched with the same options, and often in many shards. */
export function windowSearchOf(search: ProbeSearch): WindowSearch {
  let made = searches.get(search.probes);
  if (!made) searches.set(search.probes, (made = new WindowSearch(search)));
  return made;
}

export async function* scanProbes(corpus: Corpus, job: ProbeJob, pace: Pace): AsyncIterable<Found> {
  const search = windowSearchOf(job);
  const { reach, windowBytes } = search;
  const shardStart = corpus.shards[job.shard].start;
  // The document that is open at the end of the last window, the queries that it has hits of, and whether that decides it.
  let open = { start: 0, end: 0, queries: new Set<number>() };
  const isDecided = (start: number, end: number): boolean =>
    end <= open.end && start >= open.start && open.queries.size >= (job.deciding ?? Infinity);
  function* windows(): Generator<Span & { starts: number }> {
    for (const { start, end, limit } of job.ranges) {
      for (let at = start; at < end; at += windowBytes) {
        const starts = Math.min(windowBytes, end - at);
        if (!isDecided(at, at + starts)) yield { start: at, end: Math.min(at + starts + reach, limit), starts };
      }
    }
  }
  let counts = new Float64Array(0);
  for await (const [{ start, starts }, text] of readSpans(corpus, windows(), job.sizes.window)) {
    if (isDecided(start, start + starts)) continue;
    if (job.deciding && start + starts > open.end) {
      const document = (await documentsIn(corpus, start + starts - 1, start + starts)).starts;
      open = { start: document[0], end: document[1], queries: new Set() };
    }
    for (const found of job.weight === 0 ? search.find(text, starts, 0, start - shardStart) : []) {
      const last = shardStart + Math.floor(found.keys[found.keys.length - 1] / PER_START);
      if (last >= open.start && last + reach < open.end - 1) open.queries.add(found.query);
      yield found;
      await pace.step();
    }
    for (const more of job.weight === 0 ? [] : search.count(text, starts)) {
      if (more.length > counts.length) counts = Float64Array.from(more, (_, query) => counts[query] ?? 0);
      for (let query = 0; query < more.length; query++) counts[query] += job.weight * more[query];
    }
    await pace.step();
  }
  if (counts.length > 0) yield { counts };
}

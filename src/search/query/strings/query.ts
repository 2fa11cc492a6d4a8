/** Fixed strings: exact, in any case, with mismatches or with IUPAC codes, on one strand or both. */
import { totalLength } from '../../../base/bytes';
import type { Pace } from '../../../base/pace';
import { type Corpus, documentAt, type ShardInfo } from '../../../corpus/corpus';
import { lowerCase, type Requirement } from '../../../corpus/requirement';
import type { ScanRange } from '../../../corpus/spans';
import type { Sizes } from '../../sizes';
import type { PreparedQuery, Scan } from '../query';
import { acrossEnd, readWindows } from '../windows';
import { requiredInAnyCase } from './case-folder';
import { type HitList, startOf } from './hit-list';
import { makeProbes, type Probe, partsOf, reachOf } from './probes';
import { matchNanosOf } from './seeding';
import type { ProbeSearch, WindowSearch } from './window-search';

/** More probes than this take longer to hand to a thread than to scan for. */
const MOST_SHARED_PROBES = 20_000;
/** With more, looking up what each requires would take longer than any scan. */
const MOST_REQUIRING_PROBES = 2000;

/** Hits, some of which may join two documents or lie in a hidden one; or what to add to the count of each pattern. */
export type Found = HitList | { counts: ArrayLike<number> };

export interface StringSpec extends ProbeSearch {
  kind: 'strings';
  /** Counts may be given in place of hits. */
  counting: boolean;
  /** Once so many patterns have a hit in a document, the rest of it need not be searched. */
  deciding?: number;
}

export class StringQuery implements PreparedQuery<Found> {
  readonly probes: readonly Probe[];
  readonly spec: StringSpec | undefined;
  readonly matchNanos: number;
  readonly longestMatch: number;
  readonly anchors = undefined;
  /** Of all the probes together. */
  readonly bytes: number;
  /** `exact` probes are found as they are. `inexact` ones have mismatches or IUPAC codes, and `folded` ones any case. */
  readonly matching: 'exact' | 'inexact' | 'folded';
  /** The query of which this one has some probes, or itself. */
  readonly whole: StringQuery;
  private search: Promise<WindowSearch> | undefined;
  private readonly splits = new Map<number, [StringQuery, StringQuery]>();

  constructor(
    readonly options: StringSpec,
    whole?: StringQuery,
  ) {
    const { probes, mismatches, ignoreCase } = options;
    this.probes = probes;
    this.spec = probes.length <= MOST_SHARED_PROBES ? options : undefined;
    this.matchNanos = matchNanosOf(probes, mismatches);
    this.longestMatch = reachOf(probes, ignoreCase) + 1;
    this.bytes = totalLength(probes.map(({ bytes }) => bytes));
    this.matching = ignoreCase ? 'folded' : mismatches > 0 || probes[0]?.sets ? 'inexact' : 'exact';
    this.whole = whole ?? this;
  }

  /** Lists the hits of some strings as they stand. */
  static exact(strings: readonly Uint8Array[], sizes: Sizes): StringQuery {
    const probes = makeProbes(strings, {});
    return new StringQuery({ kind: 'strings', probes, mismatches: 0, ignoreCase: false, counting: false, sizes });
  }

  /** The same query for the probes that pass. It is this one, with its caches, if all do. */
  only(passes: (probe: Probe) => boolean): StringQuery {
    const { options, probes, whole } = this;
    return probes.every(passes) ? this : new StringQuery({ ...options, probes: probes.filter(passes) }, whole);
  }

  /** Whether a match of the probe can hold the shard's separator, and so may join two documents. */
  mayJoinDocuments({ bytes, sets }: Probe, { separator }: ShardInfo): boolean {
    const { mismatches, ignoreCase } = this.options;
    return mismatches > 0 || !!sets || bytes.includes(separator) || (separator > 127 && ignoreCase);
  }

  /** The probes whose matches in a shard may simply be counted, and those whose hits must be listed. */
  split(shard: ShardInfo): [counted: StringQuery, listed: StringQuery] {
    let parts = this.splits.get(shard.separator);
    if (!parts) {
      // The hits of a pattern come from one list, so its strands stay together.
      const joining = new Set(
        this.probes.filter((probe) => this.mayJoinDocuments(probe, shard)).map(({ pattern }) => pattern),
      );
      const isListed = ({ pattern }: Probe): boolean => !this.options.counting || joining.has(pattern);
      this.splits.set(shard.separator, (parts = [this.only((probe) => !isListed(probe)), this.only(isListed)]));
    }
    return parts;
  }

  required(within: number): Requirement {
    const { probes, mismatches, ignoreCase } = this.options;
    const requiredBy = ({ bytes, sets }: Probe): Requirement => {
      if (sets || (ignoreCase && mismatches > 0)) return true;
      if (ignoreCase) return requiredInAnyCase(bytes, within);
      const cased = bytes.subarray(0, within);
      return mismatches > 0
        ? { any: partsOf(lowerCase(cased), mismatches + 1) }
        : { all: [lowerCase(cased), { cased }] };
    };
    return probes.length > MOST_REQUIRING_PROBES ? true : { any: probes.map(requiredBy) };
  }

  windowSearch(): Promise<WindowSearch> {
    return (this.search ??= import('./window-search').then(({ WindowSearch }) => new WindowSearch(this.options)));
  }

  async mayCross(corpus: Corpus, range: ScanRange): Promise<boolean> {
    const search = await this.windowSearch();
    const windowing = { windowBytes: search.windowBytes, reach: search.reach, readBytes: this.options.sizes.window };
    for await (const [{ startsBefore, endsAfter }, text] of readWindows(
      corpus,
      [acrossEnd(range, this.longestMatch)],
      windowing,
    )) {
      for (const { keys } of search.find(text, startsBefore, endsAfter, 0)) if (keys.length > 0) return true;
    }
    return false;
  }

  async *scan(corpus: Corpus, { shard: number, ranges: given, subtract }: Scan, pace: Pace): AsyncIterable<Found> {
    const { deciding = Infinity, sizes } = this.options;
    const shard = corpus.shards[number];
    const searches = await Promise.all(
      this.split(shard).map((part) => (part.probes.length > 0 ? part.windowSearch() : undefined)),
    );
    const [counted, listed] = searches;
    // A limit in a later shard lies just past a separator, which may be another byte than this shard's.
    const ranges = given.map((range) =>
      range.limit > shard.start + shard.length ? { ...range, limit: range.limit - 1 } : range,
    );
    const reach = this.longestMatch - 1;
    /** The document that is open at the end of the last window, and the patterns that it has hits of. */
    let open = { start: 0, end: 0, patterns: new Set<number>() };
    const skips = (start: number, end: number): boolean =>
      start >= open.start && end <= open.end && open.patterns.size >= deciding;
    const windowBytes = Math.min(...searches.map((search) => search?.windowBytes ?? Infinity));
    let counts = new Float64Array(0);
    for await (const [window, text] of readWindows(corpus, ranges, {
      windowBytes,
      reach,
      readBytes: sizes.window,
      skips,
    })) {
      const { start, startsBefore, endsAfter } = window;
      if (skips(start, start + startsBefore)) continue;
      if (deciding !== Infinity && start + startsBefore > open.end) {
        open = { ...(await documentAt(corpus, start + startsBefore - 1)), patterns: new Set() };
      }
      for (const search of endsAfter > 0 ? searches : [listed]) {
        for (const hits of search?.find(text, startsBefore, endsAfter, start - shard.start) ?? []) {
          const last = shard.start + startOf(hits.keys[hits.keys.length - 1]);
          if (last >= open.start && last + reach < open.end - 1) open.patterns.add(hits.pattern);
          yield hits;
          await pace.step();
        }
      }
      for (const more of (endsAfter === 0 && counted?.count(text, startsBefore)) || []) {
        if (more.length > counts.length) counts = Float64Array.from(more, (_, pattern) => counts[pattern] ?? 0);
        for (let pattern = 0; pattern < more.length; pattern++)
          counts[pattern] += subtract ? -more[pattern] : more[pattern];
      }
      await pace.step();
    }
    if (counts.length > 0) yield { counts };
  }
}

export function isStringQuery(query: PreparedQuery): query is StringQuery {
  return query instanceof StringQuery;
}

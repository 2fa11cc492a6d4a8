/** Searches a shard of genomes on its differences. A long probe is found by its start, and checked in the text. */
import { counted } from '../../base/figures';
import { outside } from '../../corpus/spans';
import { mayNarrow } from '../../indexes/minimizer/kind';
import { BASES_PER_BYTE } from '../../stores/dna/read-kernel/layout';
import { type Found, isStringQuery, StringQuery } from '../query/strings/query';
import type { Visit, Work } from '../run/visit';
import { rangesRound } from './anchors';
import type { DifferenceSearch } from './differences/search';
import type { Strategy } from './strategy';

/** A substitution that is given in full takes 1.5 bytes or so, and other differences more. */
const STORED_BYTES_PER_DIFFERENCE = 2;
/** Cutting, hashing and decoding for one such difference and its replays: the count in the bench suite `pangenome`. */
const DIFFERENCE_NANOS = 300;
/** Setting up, for each shard. */
const START_MICROS = 100;
/** A scan uses all cores and this search one, so it must be that much cheaper on a small machine. */
const CORES = 2;
/** Assemblies copy from either strand of the reference, and finished genomes mostly from one. */
const STRANDS = 1.5;
/** Setting up the scan of a range takes as long, for each probe, as scanning this many bytes. */
const SETUP_BYTES_PER_PROBE = 16;

/**
 * A longer probe is found by a start of this length, as the text round each difference grows with the longest probe.
 * Many probes have many candidates to check, and many mismatches would let a short start match anywhere.
 */
function longestSought({ probes, options }: StringQuery): number {
  return Math.min(options.sizes.longestScanned, probes.length <= 64 && options.mismatches <= 4 ? 64 : 256);
}

/** What it keeps from shard to shard is of all the probes, so it always searches for the whole query. */
export class Differences implements Strategy<StringQuery> {
  readonly name = 'differences';
  readonly serves = isStringQuery;
  private readonly parts = new Map<StringQuery, { short: StringQuery; long: StringQuery; starts: StringQuery }>();
  private readonly searches = new Map<StringQuery, DifferenceSearch>();

  estimate({ whole: query }: StringQuery, visit: Visit): number {
    const { reference, indexed, separatorInText, store, length } = visit.shard;
    if (reference?.coder !== 'dna' || reference.bytes === 0 || indexed || separatorInText) return Infinity;
    if (query.matching === 'folded') return Infinity;
    const differences = store.pagesLength / STORED_BYTES_PER_DIFFERENCE;
    const window = Math.min(query.bytes / query.probes.length, longestSought(query));
    const share = (reference.bytes * BASES_PER_BYTE) / reference.textLength;
    const scanned = Math.min(1, STRANDS * share) * length + Math.min(length, 2 * window * differences);
    const nanos = mayNarrow(visit.shard, query.probes.length * (query.options.mismatches + 1), query.bytes)
      ? (differences * DIFFERENCE_NANOS) / 4
      : differences * DIFFERENCE_NANOS + scanned * visit.nanosPerByte(query);
    return START_MICROS + (CORES * nanos) / 1000;
  }

  async run({ whole: query }: StringQuery, visit: Visit): Promise<Work[]> {
    const { short, long, starts } = this.partsOf(query);
    const work: Work[] = [];
    if (short.probes.length > 0) work.push({ run: () => this.search(short, visit) });
    if (long.probes.length > 0) work.push({ run: () => this.checkStarts(starts, long, visit) });
    return work;
  }

  private partsOf(query: StringQuery): { short: StringQuery; long: StringQuery; starts: StringQuery } {
    let parts = this.parts.get(query);
    if (!parts) {
      const most = longestSought(query);
      const long = query.only(({ bytes }) => bytes.length > most);
      // The starts are sought as if they were of one pattern.
      const probes = long.probes.map(({ bytes, sets }) => ({
        pattern: 0,
        strand: 0,
        bytes: bytes.subarray(0, most),
        sets: sets?.subarray(0, most),
      }));
      const starts = new StringQuery({ ...query.options, probes, counting: false });
      this.parts.set(query, (parts = { short: query.only(({ bytes }) => bytes.length <= most), long, starts }));
    }
    return parts;
  }

  private async *search(query: StringQuery, visit: Visit): AsyncIterable<Found> {
    let search = this.searches.get(query);
    if (!search?.serves(visit.shard)) {
      const { DifferenceSearch } = await import('./differences/search');
      this.searches.set(query, (search = new DifferenceSearch(visit, query, await query.windowSearch())));
    }
    yield* search.run(visit);
  }

  private async *checkStarts(starts: StringQuery, long: StringQuery, visit: Visit): AsyncIterable<Found> {
    const gap = Math.max(visit.sizes.seedGap, SETUP_BYTES_PER_PROBE * long.probes.length);
    const ranges = (await rangesRound([{ run: () => this.search(starts, visit) }], starts, visit, gap)) ?? [];
    if (ranges.length === 0) return;
    visit.note(() => `decodes and scans ${counted(ranges.length, 'range')} where long patterns may start`);
    yield* long.scan(visit.corpus, { shard: visit.number, ranges: outside(ranges, visit.hidden) }, visit.pace);
  }
}

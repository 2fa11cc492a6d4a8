/**
 * Maximal exact matches by seeding and extending.
 *
 * A match of at least L bytes holds a whole seed of k bytes that starts at a multiple of L - k + 1 in the query. Those
 * seeds are located like any patterns, and each hit that no known match covers is extended both ways in the text.
 */

import { checkInteger, LzindexError } from '../../base/errors';
import { Pace } from '../../base/pace';
import { type Corpus, type Span, textLengthOf } from '../../corpus/corpus';
import { otherStrands, upperCase } from '../query/strings/probes';
import type * as Named from '../rows';
import type { RunOptions } from '../run/options';
import { countMany, locateMany } from './hits';
import type { Hit } from './pass';

const SEEDS_PER_PASS = 2 ** 17;
/**
 * A query may have this many seed hits to check, and so many more for each of its bytes and for each of the text's.
 * Relatives give at most one for each byte of text, so only a query that repeats itself comes near the limit.
 */
const MOST_SEED_HITS = { base: 1_000_000, perQueryByte: 20, perTextByte: 2 };
/** The matches of a query wait to be sorted: this many always may, and more as the archive's memory allows. */
const MOST_MATCHES = 5_000_000;
const BYTES_PER_MATCH = 200;
const MOST_KEPT_SPANS = 2 ** 20;
const FIRST_READ = 128;
const LONGEST_READ = 2 ** 20;

export interface MaximalMatchOptions extends RunOptions {
  minLength: number;
  bothStrands?: boolean;
}

export type MaximalMatch = Omit<Named.MaximalMatch, 'name'>;

/** One strand of one query. */
interface Side {
  query: number;
  strand: '+' | '-';
  bytes: Uint8Array;
  folded?: Uint8Array;
  /** Seed hits so far, for the query's strands together. */
  work: { hits: number };
}

interface Seed {
  side: Side;
  offset: number;
}

function* seedsOf(
  queries: readonly Uint8Array[],
  width: number,
  { minLength, bothStrands }: MaximalMatchOptions,
): Generator<Seed[]> {
  let seeds: Seed[] = [];
  for (const [query, bytes] of queries.entries()) {
    const work = { hits: 0 };
    const sides: Side[] = [{ query, strand: '+', bytes, work }];
    for (const other of bothStrands ? otherStrands(bytes) : []) sides.push({ query, strand: '-', bytes: other, work });
    for (const side of bytes.length >= minLength ? sides : []) {
      for (let offset = 0; offset + width <= bytes.length; offset += minLength - width + 1) {
        if (seeds.push({ side, offset }) < SEEDS_PER_PASS) continue;
        yield seeds;
        seeds = [];
      }
    }
  }
  if (seeds.length > 0) yield seeds;
}

/** How many bytes agree, up to `most`, from `offset` in the query and `position` in the text, going in a direction. */
async function agreeing(
  corpus: Corpus,
  query: Uint8Array,
  offset: number,
  position: number,
  most: number,
  direction: 1 | -1,
): Promise<number> {
  for (let done = 0, size = FIRST_READ; done < most; size = Math.min(4 * size, LONGEST_READ)) {
    const count = Math.min(size, most - done);
    const from = direction > 0 ? position + done : position - done - count + 1;
    const text = await corpus.read(from, from + count);
    for (const end = done + count; done < end; done++) {
      if (text[position + direction * done - from] !== query[offset + direction * done]) return done;
    }
  }
  return most;
}

function tooMany(query: number, what: string): LzindexError {
  return new LzindexError(
    'LIMIT',
    `query ${query + 1} has more than ${what}: raise the minimum length, or cut the query up`,
  );
}

class Extender {
  matches: MaximalMatch[] = [];
  private side: Side | undefined;
  /** Whether the query's other strand has been matched both as DNA and as RNA. */
  private eitherStrand = false;
  /** For each diagonal (text position less query offset), how far into the query it is known. */
  private readonly reached = new Map<number, number>();
  private readonly spans = new Map<number, Span & { sequences: boolean }>();

  constructor(
    private readonly corpus: Corpus,
    private readonly minLength: number,
  ) {}

  /** Seeds must come in order. Among relatives most hits lie in a known match, and cost no more than a look-up. */
  async extendAll(seed: Seed, hits: readonly Hit[]): Promise<void> {
    const { side, offset } = seed;
    const { reached, spans } = this;
    // Forgetting is safe: a match that is met again is known by its start.
    if (side !== this.side || reached.size > MOST_MATCHES) reached.clear();
    if (spans.size > MOST_KEPT_SPANS) spans.clear();
    if (side !== this.side && side.query === this.side?.query && side.strand === this.side.strand)
      this.eitherStrand = true;
    this.side = side;
    for (const hit of hits) {
      let span = spans.get(hit.document);
      if (!span) spans.set(hit.document, (span = await this.corpus.spanOf(hit.document)));
      const known = reached.get(span.start + hit.start - offset) ?? 0;
      if (known < offset + hit.end - hit.start) await this.extend(seed, hit, span);
    }
  }

  private async extend({ side, offset }: Seed, hit: Hit, span: Span & { sequences: boolean }): Promise<void> {
    const { corpus, reached } = this;
    const position = span.start + hit.start;
    const width = hit.end - hit.start;
    const query = span.sequences ? (side.folded ??= upperCase(side.bytes)) : side.bytes;
    const stride = this.minLength - width + 1;
    const before = await agreeing(corpus, query, offset - 1, position - 1, Math.min(offset, hit.start, stride), -1);
    if (before === stride) return;
    const room = Math.min(query.length - offset, span.end - position) - width;
    const after = width + (await agreeing(corpus, query, offset + width, position + width, room, 1));
    if (after >= width + stride) reached.set(position - offset, offset + after);
    if (before + after < this.minLength) return;
    const [from, to] = [offset - before, offset + after];
    const [queryStart, queryEnd] = side.strand === '+' ? [from, to] : [query.length - to, query.length - from];
    const range = { document: hit.document, start: hit.start - before, end: hit.start + after };
    const most = Math.max(MOST_MATCHES, Math.floor(corpus.memory / BYTES_PER_MATCH));
    if (this.matches.push({ ...range, strand: side.strand, query: side.query, queryStart, queryEnd }) > most) {
      throw tooMany(side.query, `${most} matches, which is all that --memory holds`);
    }
  }

  take(): MaximalMatch[] {
    const order = (a: MaximalMatch, b: MaximalMatch): number =>
      a.document - b.document ||
      a.start - b.start ||
      Number(a.strand === '-') - Number(b.strand === '-') ||
      a.queryStart - b.queryStart;
    const matches = this.matches.splice(0).sort(order);
    if (!this.eitherStrand) return matches;
    this.eitherStrand = false;
    // What the DNA and the RNA of the other strand have in common is found twice, and may go on in only one of them.
    const ends = new Map<string, number>();
    return matches.filter(({ document, start, end, strand, queryEnd }) => {
      const diagonal = `${document} ${start + queryEnd}`;
      return strand === '+' || ((ends.get(diagonal) ?? 0) < end && ends.set(diagonal, end));
    });
  }
}

/** Query by query, each in document order. Positions in a query are on its forward strand. */
export async function* maximalMatchesMany(
  corpus: Corpus,
  queries: readonly Uint8Array[],
  options: MaximalMatchOptions,
): AsyncIterable<MaximalMatch[]> {
  const { minLength, signal } = options;
  // The sides of the queries stand for both strands, and a seed is sought as it stands whatever else was passed.
  const exact = {
    ...options,
    bothStrands: false,
    mismatches: 0,
    iupac: false,
    ignoreCase: false,
    regex: false,
    limit: Infinity,
  };
  checkInteger(minLength, 'the minimum length', 1);
  const width = minLength >= 40 ? 32 : Math.min(minLength, 16);
  const extender = new Extender(corpus, minLength);
  const pace = new Pace({ signal });
  for (const seeds of seedsOf(queries, width, options)) {
    const all = seeds.map(({ side, offset }) => side.bytes.subarray(offset, offset + width));
    const counts = await countMany(corpus, all, exact);
    for (const [i, { side }] of seeds.entries()) {
      const { base, perQueryByte, perTextByte } = MOST_SEED_HITS;
      const most = base + perQueryByte * side.bytes.length + perTextByte * textLengthOf(corpus);
      if ((side.work.hits += counts[i]) > most) throw tooMany(side.query, `${most} places to check`);
    }
    const found = seeds.filter((_, i) => counts[i] > 0);
    for await (const hits of locateMany(
      corpus,
      all.filter((_, i) => counts[i] > 0),
      { ...exact, onProgress: undefined, onStep: undefined },
    )) {
      const seed = found[hits[0].pattern];
      if (extender.matches.length > 0 && extender.matches[0].query !== seed.side.query) yield extender.take();
      await extender.extendAll(seed, hits);
      await pace.step();
    }
  }
  if (extender.matches.length > 0) yield extender.take();
}

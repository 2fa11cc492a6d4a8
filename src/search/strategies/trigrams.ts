/** Scans only the blocks in which the shard's grep index has the trigrams that a match needs. */
import { counted, grouped } from '../../base/figures';
import { bytesIn } from '../../corpus/spans';
import { OVERLAP } from '../../indexes/trigram/format';
import { type Formula, formulaOf, trigramsIn } from '../../indexes/trigram/formula';
import { openTrigramIndex, trigramIndex } from '../../indexes/trigram/kind';
import { BLOCK_BYTES } from '../../stores/store';
import type { PreparedQuery } from '../query/query';
import type { Visit, Work } from '../run/visit';
import type { Strategy } from './strategy';

/** Reading, checking and decoding one list. */
const LOOK_UP_MICROS = 25;
/** The share of the blocks that the index is taken to leave. On `linux` it is 0.03% to 13%. */
const CANDIDATE_SHARE = 0.03;

export class Trigrams implements Strategy {
  readonly name = 'trigrams';
  readonly narrowsFirst = true;
  private latest: { query: PreparedQuery; overlap: number; formula: Formula; trigrams: number } | undefined;

  estimate(query: PreparedQuery, visit: Visit): number {
    const trigrams = visit.shard.attached[trigramIndex.section] ? this.needsOf(query, OVERLAP).trigrams : 0;
    const left = CANDIDATE_SHARE * (visit.shard.length - visit.hiddenBytes);
    return trigrams > 0 ? trigrams * LOOK_UP_MICROS + visit.scanMicros(query, left, 1 + left / BLOCK_BYTES) : Infinity;
  }

  async run(query: PreparedQuery, visit: Visit): Promise<Work[]> {
    const { start: base } = visit.shard;
    const index = await openTrigramIndex(visit.corpus, visit.number);
    if (!index) return visit.scan(query, [visit.whole]);
    const lines = query.longestMatch === Infinity;
    const runs = await index.candidates(this.needsOf(query, index.overlap).formula, lines);
    const blocks = Math.ceil(bytesIn(runs) / index.blockSize);
    visit.note(() => `the grep index leaves ${grouped(blocks)} of ${counted(index.blockCount, 'block')}`);
    // The end of a longer match may lie in a block that is no candidate.
    const fits = lines || query.longestMatch <= index.overlap;
    return visit.scan(
      query,
      runs.map(({ start, end }) => ({ start: base + start, end: base + end, limit: fits ? base + end : visit.end })),
    );
  }

  /** `overlap` is how many bytes of a match are sure to be indexed with its first block. */
  private needsOf(query: PreparedQuery, overlap: number): { formula: Formula; trigrams: number } {
    if (this.latest?.query !== query || this.latest.overlap !== overlap) {
      const formula = formulaOf(query.required(overlap));
      this.latest = { query, overlap, formula, trigrams: trigramsIn(formula).size };
    }
    return this.latest;
  }
}

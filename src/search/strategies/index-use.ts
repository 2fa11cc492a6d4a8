/** What the strategies on a shard's FM-index, r-index or other full-text index share. */
import type { QueryCosts, ShardIndex } from '../../corpus/shard-index';
import type { Visit } from '../run/visit';

export interface IndexUse {
  /** The index is to be loaded whole. */
  whole: boolean;
  micros: number;
  /** Of locating one hit. */
  hitMicros: number;
}

const UNUSABLE: IndexUse = { whole: false, micros: Infinity, hitMicros: Infinity };

/**
 * The plan for looking up so many strings, of so many bytes together. Loading an index whole is like buying skis: it is
 * done once renting, which is reading pages, has cost as much, or will in this one query.
 */
export function planLookUps({ corpus, number, shard, sizes }: Visit, strings: number, bytes: number): IndexUse {
  if (!shard.indexed) return UNUSABLE;
  const { costs, whole: loaded, pagedMicros } = corpus.indexState(number);
  const { paged, loadMicros, wholeBytes } = costs;
  const microsWith = ({ pattern, step }: QueryCosts): number => strings * pattern + bytes * step;
  const repaysLoading = (onPages: QueryCosts): boolean =>
    wholeBytes <= corpus.memory && pagedMicros + microsWith(onPages) - microsWith(costs.whole) > loadMicros;
  const whole = !paged || loaded || repaysLoading(paged);
  const used = whole ? costs.whole : paged;
  // An index that has no pages was built to be loaded, and later queries will find it so.
  const loading = whole && paged && !loaded ? Math.max(0, loadMicros - pagedMicros) : 0;
  return { whole, micros: microsWith(used) + loading, hitMicros: sizes.bias * used.hit };
}

export async function openIndex({ corpus, number, options }: Visit, { whole }: IndexUse): Promise<ShardIndex> {
  const index = await corpus.searchIndex(number);
  if (whole && !index.whole) await index.loadWhole(options.signal);
  return index;
}

export function nameOfIndex({ method, whole }: ShardIndex): string {
  const name = method === 'fm' ? 'FM-index' : method === 'r-index' ? method : `${method} index`;
  return `the ${name}, ${whole ? 'loaded whole' : 'page by page'}`;
}

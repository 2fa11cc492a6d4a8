/** All kinds of index. A shard's sections are written in this order. */
import { shardEdges } from './edges/kind';
import { type FullTextOptions, fullTextIndex } from './full-text/kind';
import type { IndexKind } from './index-kind';
import { minimizerIndex } from './minimizer/kind';
import { type TrigramOptions, trigramIndex } from './trigram/kind';

const KINDS = [fullTextIndex, trigramIndex, shardEdges, minimizerIndex];

/** The switches of those kinds. */
export interface IndexSwitches extends FullTextOptions, TrigramOptions {}

export type IndexSection = (typeof KINDS)[number]['section'];
export const INDEX_KINDS: readonly IndexKind<IndexSection>[] = KINDS;

/** By name, with the help for on and off. */
export const INDEX_SWITCHES: Record<keyof IndexSwitches, readonly [on: string, off: string]> =
  /* @__PURE__ */ Object.assign({}, ...INDEX_KINDS.map(({ switches }) => switches));

/** An object with one value under the name of each switch. */
export function forEachSwitch<const Value>(value: Value): Record<keyof IndexSwitches, Value> {
  return Object.assign({}, ...Object.keys(INDEX_SWITCHES).map((name) => ({ [name]: value })));
}

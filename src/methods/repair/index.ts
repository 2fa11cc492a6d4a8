/** `lzindex/repair`: Re-Pair, grammars and their compact form, and the index on them. */
export type { Text } from '../../base/bytes';
export type { Lz78Factorization } from '../lz78/trie';
export type { TextIndex } from '../text-index';
export { decodeGrammar, encodeGrammar } from './encoding';
export { expandGrammar, type Grammar, lz78Grammar } from './grammar';
export { buildRepairIndex, loadRepairIndex } from './method';
export { type RePairOptions, rePair } from './re-pair';

/** `lzindex/lz78`: the LZ78 parse, whole or streamed, its decoding, and the index on it. */
export type { Text } from '../../base/bytes';
export type { TextIndex } from '../text-index';
export { buildLz78Index, loadLz78Index } from './method';
export { decodeLz78 } from './phrases';
export { countLz78Phrases, factorizeLz78, Lz78Builder, type Lz78Factorization } from './trie';

/** `lzindex/lz77`: the greedy LZ77 factorization, its decoding, and the index on a height-bounded parse. */
export type { Text } from '../../base/bytes';
export type { TextIndex } from '../text-index';
export { decodeLz77, factorizeLz77, type Lz77Factorization, type Lz77Options } from './factorize';
export { buildLz77Index, loadLz77Index } from './method';

/** `lzindex/suffix`: the structures that come from sorting a text's suffixes. */
export type { Text } from '../base/bytes';
export { type Bwt, bwt, inverseBwt } from './bwt';
export { lcpArray } from './lcp';
export { suffixArray } from './suffix-array';
export { SuffixTree } from './suffix-tree';

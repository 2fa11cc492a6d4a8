/** `lzindex/succinct`: compact structures over bits, numbers and trees. */
export { BitVector } from './bit-vector';
export { EliasFano } from './elias-fano';
export { LevelAncestors } from './level-ancestor';
export { PackedInts } from './packed-ints';
export { RangeMinimum } from './range-minimum';
export { WaveletMatrix } from './wavelet-matrix';

/** `lzindex/codecs`: the classic whole-stream codecs, and each of their stages alone. */
export { arithmeticDecode, arithmeticEncode } from '../coding/arithmetic';
export { gammaDecode, gammaEncode } from '../coding/gamma';
export { type HuffmanCode, huffmanCode, huffmanDecode, huffmanEncode } from '../coding/huffman';
export { type MoveToFrontOptions, moveToFrontDecode, moveToFrontEncode } from '../coding/move-to-front';
export type { DecodeOptions } from '../coding/symbols';
export { zeroRunDecode, zeroRunEncode } from '../coding/zero-runs';
export type { CodecInput } from './chunk-reader';
export type { CodecName } from './frame';
export { type LzssOptions, type LzssToken, lzssDecode, lzssEncode } from './lzss';
export { type LzwCodeOptions, type LzwOptions, lzwDecode, lzwEncode } from './lzw';
export type { LzwPolicy } from './lzw-coder';
export { type CompressOptions, compress, type DecompressOptions, decompress } from './streams';

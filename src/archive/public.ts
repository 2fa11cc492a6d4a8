/** What the main entry point exports in every runtime. */
export type { Text } from '../base/bytes';
export { type ErrorCode, LzindexError } from '../base/errors';
export type { Format } from '../input/types';
export { type Measures, measure } from '../methods/measure';
export { buildIndex, loadIndex } from '../methods/registry';
export type { IndexOptions, MethodName, TextIndex } from '../methods/text-index';
export { reverseComplement } from '../search/reverse-complement';
export type { BuildOptions, DocumentInput } from './build/options';
export type { ArchiveSource, OpenOptions } from './open-archive';
export type { ByteSource } from './sources/byte-source';
export type * from './types';

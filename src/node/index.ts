/** `lzindex/node`: archives as files. */
export {
  type AddOptions,
  addToArchive,
  compactArchive,
  type MergeOptions,
  mergeArchives,
  type WriteOptions,
  writeArchive,
} from './archive-files';
export { buildShard, type JoinOptions, joinShards, planBuild } from './build-steps';
export type { Input } from './input-files';
export { type ArchiveServer, type ServeOptions, serveArchive } from './serve';
export { type UnpackOptions, type UnpackSummary, unpackArchive } from './unpack';

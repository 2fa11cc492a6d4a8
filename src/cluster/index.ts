/** `lzindex/cluster`: builds and searches spread over workers, through BullMQ, Redis and a shared folder. */
export { buildOnCluster } from './build';
export type { ClusterOptions } from './redis';
export { countOnCluster, locateOnCluster } from './search';
export { type ClusterWorker, startWorker, type WorkerOptions } from './worker';

/** Loads BullMQ, which is optional, and connects to Redis without ever waiting for good. */
import type { Redis } from 'ioredis';
import { checkArgument, LzindexError } from '../base/errors';

export const QUEUE = 'lzindex';
const CONNECT_MILLISECONDS = 5000;
const COMMAND_MILLISECONDS = 20_000;

export interface ClusterOptions {
  /** A `redis://` or `rediss://` URL. */
  redis: string;
  /** The folder that the coordinator and all workers can reach, under whatever path. Default: the current one. */
  shared?: string;
}

/** A path in the shared folder. The absolute form serves when the worker was given a folder further up. */
export interface SharedPath {
  relative: string;
  absolute: string;
}

export interface JobData {
  folder: SharedPath;
  job: number;
  /** For a search. */
  archive?: SharedPath;
}

export async function loadLibraries(): Promise<[typeof import('bullmq'), typeof import('ioredis')]> {
  try {
    return await Promise.all([import('bullmq'), import('ioredis')]);
  } catch (cause) {
    throw new LzindexError('UNSUPPORTED', 'a cluster needs two more packages: npm install bullmq ioredis', { cause });
  }
}

/** The URL without its password. */
export function showUrl(url: string): string {
  const { protocol, host } = new URL(url);
  return `${protocol}//${host}`;
}

/** A `patient` connection, as a worker needs, outlasts a Redis that goes away after it was first reached. */
export async function connect(url: string, patient: boolean): Promise<Redis> {
  checkArgument(/^rediss?:\/\//.test(url) && URL.canParse(url), 'the Redis URL must look like redis://host:6379');
  const [, { Redis }] = await loadLibraries();
  const limits = patient
    ? { maxRetriesPerRequest: null }
    : { maxRetriesPerRequest: 10, commandTimeout: COMMAND_MILLISECONDS };
  const redis = new Redis(url, { ...limits, lazyConnect: true, retryStrategy: (tries) => Math.min(200 * tries, 1000) });
  let timer: NodeJS.Timeout | undefined;
  const failure = new Promise((_, reject) => {
    redis.on('error', reject);
    timer = setTimeout(() => reject(new Error('it does not answer')), CONNECT_MILLISECONDS);
  });
  try {
    await Promise.race([failure, redis.connect()]);
    return redis;
  } catch (cause) {
    redis.disconnect();
    const { message, code } = cause as NodeJS.ErrnoException;
    throw new LzindexError('NETWORK', `cannot reach Redis at ${showUrl(url)}: ${message || code}`, { cause });
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Which workers are alive. Each renews a key that expires, and is listed in a set.
 *
 * BullMQ's own count comes from CLIENT LIST, which covers all databases, and which many Redis users may not run.
 */
import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import { QUEUE } from './redis';

/** Beside BullMQ's keys, so that one pattern of an access list covers both. */
const WORKERS = `bull:${QUEUE}:workers`;
const HEARTBEAT_MILLISECONDS = 1500;
const EXPIRY_MILLISECONDS = 5000;

const keyOf = (worker: string): string => `${WORKERS}:${worker}`;

/** Returns the function that takes the worker off the list. */
export async function announceWorker(redis: Redis): Promise<() => Promise<void>> {
  const worker = randomUUID();
  const renew = (): Promise<unknown> =>
    Promise.all([redis.set(keyOf(worker), 1, 'PX', EXPIRY_MILLISECONDS), redis.sadd(WORKERS, worker)]);
  await renew();
  const heartbeat = setInterval(() => redis.status === 'ready' && renew().catch(() => {}), HEARTBEAT_MILLISECONDS);
  return async () => {
    clearInterval(heartbeat);
    if (redis.status === 'ready') await redis.srem(WORKERS, worker).catch(() => {});
  };
}

export async function countWorkers(redis: Redis): Promise<number> {
  const listed = await redis.smembers(WORKERS);
  if (listed.length === 0) return 0;
  const alive = await redis.mget(listed.map(keyOf));
  const dead = listed.filter((_, i) => alive[i] === null);
  if (dead.length > 0) await redis.srem(WORKERS, dead);
  return listed.length - dead.length;
}

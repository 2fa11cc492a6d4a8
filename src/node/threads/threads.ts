/**
 * Runs jobs on worker threads, or on this one where threads cannot start, as in a bundle.
 *
 * Even one thread is worth having for a large job, as the main thread then stays free for progress and Ctrl-C.
 */
import { availableParallelism } from 'node:os';
import type { Tinypool } from 'tinypool';
import { weightOf } from '../../archive/build/jobs';
import { type StartWorkers, startInline } from '../../archive/build/pipeline';
import { KIB } from '../../base/bytes';
import { abortedError, LzindexError } from '../../base/errors';
import { warnThrough } from '../../base/options';
import { useNativeChecksum } from '../native-checksum';
import { packageFile } from '../package-files';
import type { CALLS, CallName, Reply } from './worker';

/** Until a job is this large, starting a thread would take longer than the work. */
const LEAST_THREADED_JOB = 256 * KIB;
const WATCH_MILLISECONDS = 200;

type OnWarning = (message: string) => void;

export class ThreadPool {
  private constructor(private readonly pool: Tinypool) {}

  static async start(threads: number, onWarning?: OnWarning): Promise<ThreadPool | undefined> {
    const filename = packageFile('lzindex-worker.js');
    if (!filename) {
      const problem = 'lzindex-worker.js is not beside the code, as in a bundle, so all work is done on one thread';
      warnThrough(onWarning, `${problem}: leave lzindex out of the bundle`);
      return undefined;
    }
    let started: ThreadPool | undefined;
    try {
      const { Tinypool } = await import('tinypool');
      // With atomics a thread is woken before its message has arrived, in Deno, and sleeps again for good.
      const pool = new Tinypool({
        filename,
        useAtomics: false,
        minThreads: threads,
        maxThreads: threads,
        execArgv: [],
      });
      started = new ThreadPool(pool);
      await Promise.race([started.run('probe', undefined), new Promise((_, reject) => pool.on('error', reject))]);
      return started;
    } catch (error) {
      warnThrough(onWarning, `threads cannot start, so all work is done on one: ${(error as Error).message}`);
      await started?.close().catch(() => {});
      return undefined;
    }
  }

  async run<Name extends CallName>(
    name: Name,
    argument: Parameters<(typeof CALLS)[Name]>[0],
  ): Promise<Awaited<ReturnType<(typeof CALLS)[Name]>>> {
    const reply: Reply = await this.pool.run({ name, argument });
    if ('code' in reply) throw new LzindexError(reply.code, reply.message);
    return reply.value as never;
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}

/** `wanted` is the caller's `threads` option. */
export function threadsUpTo(wanted: number | undefined, onWarning?: OnWarning): StartWorkers {
  useNativeChecksum();
  return (most) => {
    const threads = Math.min(most, wanted ?? availableParallelism());
    const inline = startInline(1);
    let starting: Promise<ThreadPool | undefined> | undefined;
    let closed = false;
    return {
      threads,
      allocate: (length) =>
        length < LEAST_THREADED_JOB ? new Uint8Array(length) : new Uint8Array(new SharedArrayBuffer(length)),
      async run(job, onShare) {
        if (!closed && weightOf(job) >= LEAST_THREADED_JOB) starting ??= ThreadPool.start(threads, onWarning);
        const pool = await starting;
        if (closed) throw abortedError();
        if (!pool) return inline.run(job, onShare);
        const share = new Float32Array(new SharedArrayBuffer(4));
        const watch = setInterval(() => share[0] > 0 && onShare(share[0]), WATCH_MILLISECONDS);
        const { joined, lengths, ...result } = await pool
          .run('job', { job, share })
          .finally(() => clearInterval(watch));
        let at = 0;
        return { ...result, pages: lengths.map((length) => joined.subarray(at, (at += length))) };
      },
      async close() {
        closed = true;
        await (await starting)?.close();
      },
    };
  };
}

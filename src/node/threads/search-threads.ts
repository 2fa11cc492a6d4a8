/** The threads that help to search an open archive. They serve all its queries, and end when it has long been idle. */

import { setMaxListeners } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Contents } from '../../archive/contents';
import { onAbort } from '../../base/abort';
import { MIB } from '../../base/bytes';
import { abortedError, LzindexError } from '../../base/errors';
import { warnThrough } from '../../base/options';
import { JobClient, type JobReply, type SearchThread } from '../../search/run/threads';
import { packageFile } from '../package-files';
import { READY, type ReadReply, type ReadRequest, type SearchThreadData } from './search-messages';

const NO_FILE =
  'lzindex-search.cjs is not beside the code, as in a bundle, so a search runs on one thread: leave lzindex out of the bundle';
const IDLE_MILLISECONDS = 10_000;
/** A scan passes through each shard once, so a thread needs room for little more than one. */
const THREAD_MEMORY = 64 * MIB;

export class Helper {
  readonly ready: Promise<SearchThread | undefined>;
  ended = false;
  private readonly worker: Worker;
  private idle: ReturnType<typeof setTimeout> | undefined;
  private users = 0;

  constructor(
    private readonly contents: Contents,
    file: string,
    descriptor: number | undefined,
  ) {
    const { container, text } = contents;
    const workerData: SearchThreadData = {
      header: container.header.slice(),
      size: container.source.size,
      memory: Math.min(THREAD_MEMORY, text.memory),
      descriptor,
    };
    const worker = (this.worker = new Worker(file, { workerData, execArgv: [], stdout: true, stderr: true }));
    // Only a thread whose reply is awaited keeps the process alive.
    const client = new JobClient(
      (request) => worker.postMessage(request),
      text.traffic,
      (busy) => (busy ? worker.ref() : worker.unref()),
    );
    this.ready = new Promise((resolve) => {
      const end = (cause: unknown): void => {
        client.fail(
          this.ended ? 'CLOSED' : 'IO',
          this.ended ? 'the archive is closed' : `a search thread failed: ${cause}`,
        );
        this.ended = true;
        resolve(undefined);
      };
      worker.on('error', end).on('exit', end);
      worker.on('message', (message: typeof READY | ReadRequest | JobReply) => {
        if (message === READY) resolve(client);
        else if ('read' in message) void this.read(message);
        else client.receive(message);
      });
    });
    worker.unref();
  }

  /** Keeps the thread until the signal ends the query that uses it. */
  useUntil(signal: AbortSignal): void {
    clearTimeout(this.idle);
    this.users++;
    onAbort(signal, () => {
      if (--this.users === 0) this.idle = setTimeout(() => this.stop(), IDLE_MILLISECONDS).unref?.();
    });
  }

  stop(): void {
    this.ended = true;
    clearTimeout(this.idle);
    void this.worker.terminate();
  }

  private async read({ read, offset, length }: ReadRequest): Promise<void> {
    let reply: ReadReply;
    try {
      // What is asked for after the last query has ended would be left to retry on its own.
      if (this.users === 0) throw abortedError();
      // A view would be sent with all of its buffer.
      reply = { read, bytes: new Uint8Array(await this.contents.container.fetch(offset, length)) };
    } catch (error) {
      reply = { read, code: error instanceof LzindexError ? error.code : 'IO', message: (error as Error).message };
    }
    this.worker.postMessage(reply);
  }
}

/** Adds to `helpers` until they are `count`. Where threads cannot start, as in a bundle that has left their file behind, the search goes on without. */
export function useHelpers(
  helpers: Helper[],
  contents: Contents,
  descriptor: number | undefined,
  count: number,
  until: AbortSignal,
): Promise<SearchThread | undefined>[] {
  const file = packageFile('lzindex-search.cjs');
  if (!file) warnThrough(undefined, NO_FILE);
  if (!file) return [];
  // Each thread listens, and so does each of its jobs.
  setMaxListeners(0, until);
  try {
    while (helpers.length < count) helpers.push(new Helper(contents, file, descriptor));
  } catch {}
  return helpers.slice(0, count).map((helper) => {
    helper.useUntil(until);
    return helper.ready;
  });
}

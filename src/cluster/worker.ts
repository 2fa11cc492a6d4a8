/** A process that takes jobs from the queue, one at a time. */
import { posix } from 'node:path';
import type { Disposes } from '../base/disposable';
import { checkInteger, LzindexError } from '../base/errors';
import { checkOptions } from '../base/options';
import { ThreadPool } from '../node/threads/threads';
import { CALLS } from '../node/threads/worker';
import { announceWorker } from './presence';
import { CLUSTER_OPTIONS, type ClusterOptions, connect, type JobData, loadLibraries, QUEUE, showUrl } from './redis';
import { fromSharedPath, realPath } from './shared-folder';

/** The job of a worker that has been silent this long goes to another. */
const LOCK_MILLISECONDS = 10_000;
const MOST_DEATHS = 3;

export interface WorkerOptions extends ClusterOptions {
  /** For searches, as in `openArchive`. */
  memory?: number;
  /** Told when a job begins. */
  onJob?: (description: string) => void;
  onWarning?: (message: string) => void;
}

export interface ClusterWorker extends Disposes {
  /** The real path of its shared folder. */
  readonly shared: string;
  /** Finishes the job in hand, then stops. */
  close(): Promise<void>;
}

/** Resolves once the worker is listening. It touches nothing outside its shared folder. */
export async function startWorker(options: WorkerOptions): Promise<ClusterWorker> {
  checkOptions('startWorker', options, { ...CLUSTER_OPTIONS, memory: true, onJob: true, onWarning: true });
  const { memory, onJob, onWarning } = options;
  const shared = realPath(options.shared ?? '.');
  const link = await connect(options.redis, true);
  const { connection } = link;
  const withdraw = await announceWorker(connection).catch((cause) => {
    connection.disconnect();
    throw new LzindexError('NETWORK', `Redis at ${showUrl(options.redis)}: ${cause.message}`, { cause });
  });
  const [{ UnrecoverableError, Worker }] = await loadLibraries();
  // On a thread of its own, a long job cannot keep this one from renewing the job's lock.
  const pool = await ThreadPool.start(1, onWarning);

  async function run({ folder, job, archive }: JobData): Promise<void> {
    checkInteger(job, 'the number of the job', 0);
    const stored = {
      folder: fromSharedPath(shared, folder),
      job,
      archive: archive && fromSharedPath(shared, archive),
      memory,
    };
    onJob?.(`job ${job} of ${posix.dirname(folder.relative)}`);
    await (pool ? pool.run('stored', stored) : CALLS.stored(stored));
  }

  const worker = new Worker<JobData>(
    QUEUE,
    ({ data }) =>
      run(data).catch((error) => {
        onWarning?.(`a job failed: ${error.message}`);
        if (!(error instanceof LzindexError) || error.code === 'IO') throw error;
        throw new UnrecoverableError(`${error.code}: ${error.message}`);
      }),
    {
      ...link,
      lockDuration: LOCK_MILLISECONDS,
      stalledInterval: LOCK_MILLISECONDS / 4,
      maxStalledCount: MOST_DEATHS,
    },
  );
  let lastProblem = '';
  worker.on('error', ({ message }) => {
    if (message !== lastProblem) onWarning?.(`Redis at ${showUrl(options.redis)}: ${(lastProblem = message)}`);
  });
  await worker.waitUntilReady();
  async function close(): Promise<void> {
    await worker.close(connection.status !== 'ready');
    await withdraw();
    connection.disconnect();
    await pool?.close();
  }
  return { shared, close, [Symbol.asyncDispose]: close };
}

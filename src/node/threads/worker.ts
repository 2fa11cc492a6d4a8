/** What a worker thread runs. */
import { type Job, type JobResult, runJob } from '../../archive/build/jobs';
import { concatBytes } from '../../base/bytes';
import { type ErrorCode, LzindexError } from '../../base/errors';

/** Pages travel joined, since one buffer is cloned far quicker than thousands. */
export interface JoinedResult extends Omit<JobResult, 'pages'> {
  joined: Uint8Array;
  lengths: number[];
}

export const CALLS = {
  /** Shows that the thread works. */
  async probe(): Promise<void> {},

  /** `share` is shared memory, in which the main thread watches the job's progress. */
  async job({ job, share }: { job: Job; share: Float32Array }): Promise<JoinedResult> {
    const { pages, meta, ...label } = await runJob(job, (done) => share.fill(done));
    return { meta: meta.slice(), ...label, joined: concatBytes(pages), lengths: pages.map((page) => page.length) };
  },

  /** A job in a folder: of a search if it has an archive, else of a build. */
  async stored(stored: { folder: string; job: number; archive?: string; memory?: number }): Promise<void> {
    const folder = new (await import('../steps/job-folder')).JobFolder(stored.folder);
    if (stored.archive === undefined) await (await import('../steps/planned-job')).runPlannedJob(folder, stored.job);
    else await (await import('../steps/search-steps')).runSearchJob(folder, stored.job, stored.archive, stored.memory);
  },
};

export type CallName = keyof typeof CALLS;

/** An error's code would not survive the trip between threads. */
export type Reply = { value: unknown } | { code: ErrorCode; message: string };

export default async function work({ name, argument }: { name: CallName; argument: never }): Promise<Reply> {
  try {
    return { value: await CALLS[name](argument) };
  } catch (error) {
    if (error instanceof LzindexError) return { code: error.code, message: error.message };
    throw error;
  }
}

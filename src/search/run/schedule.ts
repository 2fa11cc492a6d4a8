/**
 * Runs the work of a query on all threads, and gives its results in order.
 *
 * Shards are planned ahead into a queue of work. *Lanes*, one on this thread and two for each other, take jobs from
 * its front, and their results wait until the work before them is done. Lanes stop while too much waits, so memory
 * is bounded whatever the reader's pace. They rest while the reader stays away, so a dropped query takes no time.
 * Work that is no job runs on this thread when its turn comes.
 */

import { onAbort } from '../../base/abort';
import { checkNotAborted } from '../../base/errors';
import { Pace, ReaderDemand } from '../../base/pace';
import { giveTurn } from '../../base/turns';
import { textLengthOf } from '../../corpus/corpus';
import { bytesIn, splitRanges } from '../../corpus/spans';
import { firstReadMicros } from '../costs';
import { bytesOf, type Job, type SearchThread } from './threads';
import type { Run, Visit, Work } from './visit';

/** So many shards ask a remote source for their index's pages together. */
const PLANNED_TOGETHER = 128;
const MOST_QUEUED = 256;

export interface ShardWork {
  readonly visit: Visit;
  /** Its work holds much memory, so it is not planned until that of earlier shards has run. */
  isHeavy(): boolean;
  plan(): Promise<Work[]>;
}

interface Entry {
  /** The place of its shard among those given. */
  shard: number;
  work: Work;
  state: 'queued' | 'taken' | 'done';
  results: object[];
  error?: unknown;
}

export class Schedule {
  private readonly queue: Entry[] = [];
  /** The query may well stop early. */
  private readonly lazy: boolean;
  private readonly stopping = new AbortController();
  private readonly demand = new ReaderDemand();
  private waiters: (() => void)[] = [];
  private plannedShards = 0;
  private plannedMicros = 0;
  private firstReadsMicros = 0;
  private waitingBytes = 0;
  /** 0 until this thread's lane runs. */
  private threads = 0;
  private askedForThreads = false;

  constructor(
    private readonly run: Run,
    private readonly shards: readonly ShardWork[],
  ) {
    this.lazy = run.quota !== undefined;
  }

  /** Each result with the visit that it is from. */
  async *results(): AsyncIterable<[Visit, object]> {
    const { queue, demand, run } = this;
    const stopListening = onAbort(run.options.signal, () => this.stop());
    void this.planShards();
    try {
      for (let reported = 0; ; ) {
        const head: Entry | undefined = queue[0];
        const finished = head?.shard ?? this.plannedShards;
        while (reported < finished) this.report(reported++);
        checkNotAborted(run.options.signal);
        if (finished === this.shards.length) return;
        if (head && 'run' in head.work) {
          for await (const result of head.work.run()) {
            demand.leave();
            yield [this.shards[head.shard].visit, result];
            demand.resume();
          }
          head.state = 'done';
        }
        if (head?.results.length) {
          for (const result of head.results.splice(0)) {
            this.waitingBytes -= bytesOf(result);
            demand.leave();
            yield [this.shards[head.shard].visit, result];
            demand.resume();
          }
        } else if (head?.state === 'done') {
          if ('error' in head) throw head.error;
          queue.shift();
        } else {
          await this.change();
          continue;
        }
        this.notify();
      }
    } finally {
      stopListening();
      this.stop();
    }
  }

  private stop(): void {
    this.stopping.abort();
    this.demand.end();
    this.notify();
  }

  private report(shard: number): void {
    const { start, length } = this.shards[shard].visit.shard;
    checkNotAborted(this.run.options.signal);
    this.run.options.onProgress?.(start + length, textLengthOf(this.run.corpus));
  }

  private change(): Promise<void> {
    return new Promise((resolve) => this.waiters.push(resolve));
  }

  private notify(): void {
    const { waiters } = this;
    if (waiters.length > 0) this.waiters = [];
    for (const wake of waiters) wake();
  }

  /** False if the query has ended first. */
  private async until(holds: () => unknown): Promise<boolean> {
    const { stopping, demand } = this;
    while (!stopping.signal.aborted && (demand.resting || !holds())) await (demand.resting ?? this.change());
    return !stopping.signal.aborted;
  }

  private async planShards(): Promise<void> {
    const { queue, lazy, run } = this;
    const together = run.options.local || lazy ? 1 : PLANNED_TOGETHER;
    const planning: Promise<Work[]>[] = [];
    for (const shard of this.shards) {
      const heavy = shard.isHeavy();
      while (planning.length >= (heavy ? 1 : together)) this.enqueue(await (planning.shift() as Promise<Work[]>));
      const hasRoom = (): boolean =>
        queue.length < (lazy && this.threads < 2 ? 1 : MOST_QUEUED) &&
        !(heavy && queue.some(({ work }) => 'run' in work));
      await giveTurn();
      if (!(await this.until(hasRoom))) return;
      // A failure is met when the shard's turn comes.
      planning.push(shard.plan().catch((error) => [failing(error)]));
    }
    for (const planned of planning) this.enqueue(await planned);
  }

  private enqueue(planned: Work[]): void {
    const shard = this.plannedShards++;
    for (const work of planned) {
      this.queue.push({ shard, work, state: 'queued', results: [] });
      if ('job' in work) this.plannedMicros += work.micros;
    }
    this.notify();
    if (this.stopping.signal.aborted || !planned.some((work) => 'job' in work)) return;
    if (this.threads === 0) {
      this.threads = 1;
      void this.lane(
        { run: (job, signal, demand) => job.query.scan(this.run.corpus, job, new Pace({ signal, demand })) },
        0,
      );
    }
    // This counts towards starting threads, but cutting the job would not share it.
    this.firstReadsMicros += firstReadMicros(this.run.corpus, this.shards[shard].visit.number);
    // A candidate in the first shard or two says little about the others.
    const firstReads = (this.firstReadsMicros * this.shards.length) / (this.plannedShards + 4);
    // A query that may end at any hit gets threads only once it has shown that it lasts.
    const expected = this.plannedMicros + (this.lazy ? -this.queuedMicros() : this.unplannedMicros() + firstReads);
    if (!this.askedForThreads && expected > this.run.sizes.threadedMicros) void this.startThreads();
  }

  private async startThreads(): Promise<void> {
    this.askedForThreads = true;
    for (const starting of (await this.run.options.startThreads?.(this.stopping.signal)) ?? []) {
      this.threads++;
      void starting.then((thread) => {
        if (!thread) return void this.threads--;
        // The second lane keeps the thread at work while this one is too busy to hand it a job.
        void this.lane(thread, 0);
        void this.lane(thread, this.threads);
      });
    }
  }

  private queuedJobs(): Entry[] {
    return this.queue.filter(({ work, state }) => state === 'queued' && 'job' in work);
  }

  private queuedMicros(): number {
    return this.queuedJobs().reduce((sum, { work }) => sum + ('job' in work ? work.micros : 0), 0);
  }

  private unplannedMicros(): number {
    return (this.plannedMicros / this.plannedShards) * (this.shards.length - this.plannedShards);
  }

  /** Takes jobs while more than `spare` are left for the other lanes. */
  private async lane(thread: SearchThread, spare: number): Promise<void> {
    const { queue, run } = this;
    for (;;) {
      const mayTake = (): boolean => {
        const jobs = this.queuedJobs();
        return jobs.length > spare && (jobs[0] === queue[0] || this.waitingBytes < run.sizes.waitingBytes);
      };
      if (!(await this.until(mayTake))) return;
      // Another lane may have woken first.
      if (!mayTake()) continue;
      const entry = this.queuedJobs()[0];
      const job = this.take(entry);
      const hasRoom = (): boolean =>
        this.waitingBytes < run.sizes.waitingBytes || (entry === queue[0] && entry.results.length === 0);
      try {
        for await (const result of thread.run(job, this.stopping.signal, this.demand)) {
          entry.results.push(result);
          this.waitingBytes += bytesOf(result);
          this.notify();
          if (!hasRoom() && !(await this.until(hasRoom))) return;
        }
      } catch (error) {
        entry.error = error;
      }
      entry.state = 'done';
      this.notify();
    }
  }

  /** Jobs are whole shards, whose reference one thread then decodes, until the end nears (guided self-scheduling). */
  private take(entry: Entry): Job {
    const { job, micros } = entry.work as { job: Job; micros: number };
    const share = Math.max(
      this.run.sizes.leastJobMicros,
      (this.queuedMicros() + this.unplannedMicros()) / (this.threads + 1),
    );
    entry.state = 'taken';
    if (this.threads < 2 || micros < 1.5 * share) return job;
    const [first, rest] = splitRanges(job.ranges, Math.ceil((bytesIn(job.ranges) * share) / micros));
    if (rest.length === 0) return job;
    const work = { job: { ...job, ranges: rest }, micros: micros - share };
    this.queue.splice(this.queue.indexOf(entry) + 1, 0, { shard: entry.shard, work, state: 'queued', results: [] });
    this.notify();
    return { ...job, ranges: first };
  }
}

function failing(error: unknown): Work {
  return {
    run() {
      throw error;
    },
  };
}

/**
 * Runs the work of a query on all threads, and gives its results in order.
 *
 * Shards are planned ahead into a queue of tasks. *Lanes*, one on this thread and two for each other, take jobs from
 * its front, and their results wait until the tasks before them are done. Lanes stop while too much waits, so memory
 * is bounded whatever the reader's pace. They rest while the reader stays away, so a dropped query takes no time.
 * Tasks that are no jobs run on this thread when their turn comes.
 */

import { onAbort } from '../../base/abort';
import { checkNotAborted } from '../../base/errors';
import { giveTurn } from '../../base/turns';
import { type Corpus, type ShardInfo, textLengthOf } from '../corpus';
import { Pace, ReaderDemand } from '../pace';
import { CORE_MICROS } from '../plan/costs';
import { type Sizes, sizesOf } from '../plan/sizes';
import type { Scope } from '../scope';
import { bytesIn, splitRanges } from '../spans';
import { bytesOf, type Job, type Result, runJob } from './job';
import type { SearchThread } from './remote';

/** So many shards ask a remote source for their index's pages together. */
const PLANNED_TOGETHER = 128;
const MOST_QUEUED = 256;

export type Task<Out> = { job: Job; micros: number } | { run(): AsyncIterable<Out> | Iterable<Out> };

export interface ShardTasks<Out> {
  readonly shard: ShardInfo;
  /** Its tasks hold a whole index, so it is not planned until those of earlier shards have run. */
  isHeavy(): boolean;
  plan(): Promise<Task<Out>[]>;
}

interface Entry<Out> {
  /** The place of its shard among those given. */
  shard: number;
  task: Task<Out>;
  state: 'queued' | 'taken' | 'done';
  results: Out[];
  error?: unknown;
}

/** The shards that earlier jobs have read, whose references are likely to be at hand. */
const readShards = new WeakMap<Corpus, Set<ShardInfo>>();

/** What a job costs beyond its ranges. It counts towards starting threads, but cutting the job would not share it. */
function firstReadMicros(corpus: Corpus, shard: ShardInfo): number {
  const read = readShards.get(corpus) ?? new Set();
  if (read.has(shard) || shard.store.kind !== 'text store') return 0;
  readShards.set(corpus, read.add(shard));
  return Math.min(CORE_MICROS, shard.length / 1000);
}

class Schedule<Out extends Result> {
  private readonly queue: Entry<Out>[] = [];
  private readonly sizes: Sizes;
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
    private readonly corpus: Corpus,
    private readonly shards: readonly ShardTasks<Out>[],
    private readonly scope: Scope,
    private readonly lazy: boolean,
  ) {
    this.sizes = sizesOf(scope);
  }

  async *results(): AsyncIterable<[number, Out]> {
    const { queue, scope, demand } = this;
    const stopListening = onAbort(scope.signal, () => this.stop());
    void this.planShards();
    try {
      for (let reported = 0; ; ) {
        const head: Entry<Out> | undefined = queue[0];
        const finished = head?.shard ?? this.plannedShards;
        while (reported < finished) this.report(reported++);
        checkNotAborted(scope.signal);
        if (finished === this.shards.length) return;
        if (head && 'run' in head.task) {
          for await (const result of head.task.run()) {
            demand.leave();
            yield [head.shard, result];
            demand.resume();
          }
          head.state = 'done';
        }
        if (head?.results.length) {
          for (const result of head.results.splice(0)) {
            this.waitingBytes -= bytesOf(result);
            demand.leave();
            yield [head.shard, result];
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
    const { start, length } = this.shards[shard].shard;
    checkNotAborted(this.scope.signal);
    this.scope.onProgress?.(start + length, textLengthOf(this.corpus));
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
    const { queue, lazy, scope } = this;
    const together = scope.local || lazy ? 1 : PLANNED_TOGETHER;
    const planning: Promise<Task<Out>[]>[] = [];
    for (const shard of this.shards) {
      const heavy = shard.isHeavy();
      while (planning.length >= (heavy ? 1 : together)) this.enqueue(await (planning.shift() as Promise<Task<Out>[]>));
      const hasRoom = (): boolean =>
        queue.length < (lazy && this.threads < 2 ? 1 : MOST_QUEUED) &&
        !(heavy && queue.some(({ task }) => 'run' in task));
      await giveTurn();
      if (!(await this.until(hasRoom))) return;
      // A failure is met when the shard's turn comes.
      planning.push(shard.plan().catch((error) => [failing(error)]));
    }
    for (const tasks of planning) this.enqueue(await tasks);
  }

  private enqueue(tasks: Task<Out>[]): void {
    const shard = this.plannedShards++;
    for (const task of tasks) {
      this.queue.push({ shard, task, state: 'queued', results: [] });
      if ('job' in task) this.plannedMicros += task.micros;
    }
    this.notify();
    if (this.stopping.signal.aborted || !tasks.some((task) => 'job' in task)) return;
    if (this.threads === 0) {
      this.threads = 1;
      void this.lane({ run: (job, signal, demand) => runJob(this.corpus, job, new Pace({ signal, demand })) }, 0);
    }
    this.firstReadsMicros += firstReadMicros(this.corpus, this.shards[shard].shard);
    // A candidate in the first shard or two says little about the others.
    const firstReads = (this.firstReadsMicros * this.shards.length) / (this.plannedShards + 4);
    // A query that may end at any hit gets threads only once it has shown that it lasts.
    const expected = this.plannedMicros + (this.lazy ? -this.queuedMicros() : this.unplannedMicros() + firstReads);
    if (!this.askedForThreads && expected > this.sizes.threadedMicros) void this.startThreads();
  }

  private async startThreads(): Promise<void> {
    this.askedForThreads = true;
    for (const starting of (await this.scope.startThreads?.(this.stopping.signal)) ?? []) {
      this.threads++;
      void starting.then((thread) => {
        if (!thread) return void this.threads--;
        // The second lane keeps the thread at work while this one is too busy to hand it a job.
        void this.lane(thread, 0);
        void this.lane(thread, this.threads);
      });
    }
  }

  private queuedJobs(): Entry<Out>[] {
    return this.queue.filter(({ task, state }) => state === 'queued' && 'job' in task);
  }

  private queuedMicros(): number {
    return this.queuedJobs().reduce((sum, { task }) => sum + ('job' in task ? task.micros : 0), 0);
  }

  private unplannedMicros(): number {
    return (this.plannedMicros / this.plannedShards) * (this.shards.length - this.plannedShards);
  }

  /** Takes jobs while more than `spare` are left for the other lanes. */
  private async lane(thread: SearchThread, spare: number): Promise<void> {
    const { queue, sizes } = this;
    for (;;) {
      const mayTake = (): boolean => {
        const jobs = this.queuedJobs();
        return jobs.length > spare && (jobs[0] === queue[0] || this.waitingBytes < sizes.waitingBytes);
      };
      if (!(await this.until(mayTake))) return;
      // Another lane may have woken first.
      if (!mayTake()) continue;
      const entry = this.queuedJobs()[0];
      const job = this.take(entry);
      const hasRoom = (): boolean =>
        this.waitingBytes < sizes.waitingBytes || (entry === queue[0] && entry.results.length === 0);
      try {
        for await (const result of thread.run(job, this.stopping.signal, this.demand)) {
          entry.results.push(result as Out);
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
  private take(entry: Entry<Out>): Job {
    const { job, micros } = entry.task as { job: Job; micros: number };
    const share = Math.max(
      this.sizes.leastJobMicros,
      (this.queuedMicros() + this.unplannedMicros()) / (this.threads + 1),
    );
    entry.state = 'taken';
    if (this.threads < 2 || micros < 1.5 * share) return job;
    const [first, rest] = splitRanges(job.ranges, Math.ceil((bytesIn(job.ranges) * share) / micros));
    if (rest.length === 0) return job;
    const task = { job: { ...job, ranges: rest }, micros: micros - share };
    this.queue.splice(this.queue.indexOf(entry) + 1, 0, { shard: entry.shard, task, state: 'queued', results: [] });
    this.notify();
    return { ...job, ranges: first };
  }
}

function failing(error: unknown): Task<never> {
  return {
    run() {
      throw error;
    },
  };
}

/** Each result with the place of its shard in `shards`. `lazy` is for a query that may well stop early. */
export function inOrder<Out extends Result>(
  corpus: Corpus,
  shards: readonly ShardTasks<Out>[],
  scope: Scope,
  lazy: boolean,
): AsyncIterable<[number, Out]> {
  return new Schedule(corpus, shards, scope, lazy).results();
}

/**
 * Runs jobs on another thread, over a message port. The thread has the archive open itself, and works only when it is
 * asked for more results, so that a slow reader holds it back. A job that is told to rest answers at once with what it
 * has, and leaves the thread to others.
 */
import { onAbort } from '../../base/abort';
import { MIB } from '../../base/bytes';
import { type ErrorCode, LzindexError } from '../../base/errors';
import { lazy } from '../../base/lazy-cache';
import { Demand, Pace } from '../../base/pace';
import type { Corpus } from '../../corpus/corpus';
import { prepare } from '../query/kinds';
import type { PreparedQuery, Scan } from '../query/query';

/** A reply is sent once it holds this much, or has something and has taken this long. */
const REPLY_BYTES = 2 * MIB;
const REPLY_MILLISECONDS = 250;

export interface Job<Result extends object = object> extends Scan {
  query: PreparedQuery<Result>;
}

/** About the memory that a result takes. */
export function bytesOf(result: object): number {
  return Object.values(result).reduce((sum: number, part) => sum + (part?.byteLength ?? 0), 256);
}

export interface SearchThread {
  /** The signal ends the job's whole query. */
  run(job: Job, signal: AbortSignal, demand: Demand): AsyncIterable<object>;
}

/** For a query that the signal ends. Each thread settles when it is ready, with nothing if it could not start. */
export type StartThreads = (until: AbortSignal) => Promise<Promise<SearchThread | undefined>[]>;

/** A query is sent once, and known by its number until it is dropped. The first request for a job's results brings the job. */
export type JobRequest =
  | { id: number; spec: NonNullable<PreparedQuery['spec']> }
  | { id: number; drop: true }
  | { id: number; job?: Scan & { query: number } }
  | { id: number; rest: true }
  | { id: number; cancel: true };

export type JobReply =
  | { id: number; results: object[]; done: boolean; traffic: Corpus['traffic'] }
  | { id: number; code: ErrorCode | undefined; message: string };

/** The asking side. */
export class JobClient implements SearchThread {
  private readonly waiting = new Map<number, (reply: JobReply) => void>();
  private readonly sent = new Map<PreparedQuery, number>();
  private ids = 0;
  private failure: LzindexError | undefined;

  /** `onBusy` is told whether any reply is awaited. What the thread reads and decodes is added to `traffic`. */
  constructor(
    private readonly send: (request: JobRequest) => void,
    private readonly traffic: Corpus['traffic'],
    private readonly onBusy: (busy: boolean) => void,
  ) {}

  receive(reply: JobReply): void {
    this.waiting.get(reply.id)?.(reply);
    if (this.waiting.delete(reply.id) && this.waiting.size === 0) this.onBusy(false);
  }

  /** The thread has gone. */
  fail(code: ErrorCode, message: string): void {
    this.failure ??= new LzindexError(code, message);
    for (const id of this.waiting.keys()) this.receive({ id, code, message });
  }

  async *run({ query, ...scan }: Job, signal: AbortSignal, demand: Demand): AsyncIterable<object> {
    if (signal.aborted) return;
    const job = { ...scan, query: this.sent.get(query) ?? this.sendQuery(query, signal) };
    const id = this.ids++;
    const cancel = (): void => {
      this.send({ id, cancel: true });
      this.receive({ id, code: 'ABORTED', message: 'the work was cancelled' });
    };
    const rest = (): void => this.send({ id, rest: true });
    const stopListening = onAbort(signal, cancel);
    demand.onRest.add(rest);
    try {
      for (let request: JobRequest = { id, job }; !signal.aborted; request = { id }) {
        const reply = await this.ask(request);
        if ('message' in reply)
          throw reply.code ? new LzindexError(reply.code, reply.message) : new Error(reply.message);
        this.traffic.read += reply.traffic.read;
        this.traffic.decoded += reply.traffic.decoded;
        yield* reply.results;
        if (reply.done) return;
        while (demand.resting) await demand.resting;
      }
    } finally {
      stopListening();
      demand.onRest.delete(rest);
    }
  }

  private sendQuery(query: PreparedQuery, until: AbortSignal): number {
    const id = this.ids++;
    this.sent.set(query, id);
    if (query.spec) this.send({ id, spec: query.spec });
    onAbort(until, () => {
      this.sent.delete(query);
      this.send({ id, drop: true });
    });
    return id;
  }

  private ask(request: JobRequest): Promise<JobReply> {
    if (this.failure) throw this.failure;
    this.onBusy(true);
    this.send(request);
    return new Promise((resolve) => this.waiting.set(request.id, resolve));
  }
}

/** A job on the working side. */
class OpenJob {
  readonly demand = new Demand();
  done = false;
  private readonly controller = new AbortController();
  private readonly results: AsyncIterator<object>;
  /** The step that was under way when the job last rested. */
  private step: Promise<IteratorResult<object>> | undefined;

  constructor(corpus: Corpus, query: () => Promise<PreparedQuery>, scan: Scan) {
    const pace = new Pace({ signal: this.controller.signal, demand: this.demand });
    this.results = (async function* () {
      yield* (await query()).scan(corpus, scan, pace);
    })();
  }

  async take(): Promise<object[]> {
    const { demand } = this;
    const began = Date.now();
    const results: object[] = [];
    const rested = new Promise<void>((resolve) => demand.onRest.add(resolve));
    for (let bytes = 0; bytes < REPLY_BYTES && (bytes === 0 || Date.now() - began < REPLY_MILLISECONDS); ) {
      const next = await Promise.race([rested, (this.step ??= this.results.next())]);
      if (!next) break;
      this.step = undefined;
      if (next.done) {
        this.done = true;
        break;
      }
      results.push(next.value);
      bytes += bytesOf(next.value);
    }
    demand.onRest.clear();
    return results;
  }

  cancel(): void {
    this.controller.abort();
    this.demand.rest();
    this.demand.resume();
    // A job that waits between two replies must still let go of its reference.
    this.results.return?.().catch(() => {});
  }
}

/** The working side. Returns what takes its requests. They are served in turn, so that its caches serve one job. */
export function serveJobs(corpus: Corpus, send: (reply: JobReply) => void): (request: JobRequest) => void {
  const open = new Map<number, OpenJob>();
  const queries = new Map<number, () => Promise<PreparedQuery>>();
  let queue = Promise.resolve();

  async function answer(id: number): Promise<void> {
    const job = open.get(id);
    if (!job) return;
    try {
      const results = job.demand.resting ? [] : await job.take();
      if (job.done) open.delete(id);
      send({ id, results, done: job.done, traffic: { ...corpus.traffic } });
      corpus.traffic.read = corpus.traffic.decoded = 0;
    } catch (error) {
      open.delete(id);
      send({ id, code: error instanceof LzindexError ? error.code : undefined, message: (error as Error).message });
    }
  }

  return (request) => {
    const { id } = request;
    if ('spec' in request)
      return void queries.set(
        id,
        lazy(() => prepare(request.spec)),
      );
    if ('drop' in request) return void queries.delete(id);
    if ('rest' in request) return open.get(id)?.demand.rest();
    if ('cancel' in request) {
      open.get(id)?.cancel();
      return void open.delete(id);
    }
    const query = request.job && queries.get(request.job.query);
    if (request.job && query) open.set(id, new OpenJob(corpus, query, request.job));
    open.get(id)?.demand.resume();
    queue = queue.then(() => answer(id));
  };
}

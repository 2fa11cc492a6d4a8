/**
 * The lifetime of the calls on an open archive.
 *
 * A call holds the state that it began on, until it ends or is *interrupted*: by its signal, by `close`, or by leaving
 * its iterator. It then fails at once, whatever its work is waiting for, and the work learns of it by a signal.
 */
import { SharedSignals } from '../base/abort';
import { abortedError, checkNotAborted, checkSignal, type LzindexError } from '../base/errors';
import type { Contents } from './contents';
import type { PendingReads } from './sources/pending-reads';

export class Calls {
  readonly open = new Set<Call>();
  readonly signals = new SharedSignals();
  /** How many answers are awaited. An iterator between two rows awaits none. */
  private awaited = 0;
  /** What a read that no call is left for fails with. No caller sees it. */
  private readonly unwanted = abortedError();

  constructor(readonly reads: PendingReads) {}

  beginWait(): void {
    this.awaited++;
    this.reads.want();
  }

  /** To be called too when a call has left `open`. */
  endWaits(count: number): void {
    this.awaited -= count;
    if (this.open.size === 0) this.reads.fail(this.unwanted);
    else if (this.awaited === 0) this.reads.holdBack();
  }
}

export class Call {
  /** An answer has failed, so no further one is due. */
  hasToldFailure = false;
  private failure: LzindexError | undefined;
  private controller: AbortController | undefined;
  /** Fails the answer that is awaited, if one is. */
  private reject: ((error: unknown) => void) | undefined;
  private readonly stopListening: () => void;

  constructor(
    private readonly calls: Calls,
    readonly contents: Contents,
    signal: AbortSignal | undefined,
  ) {
    checkSignal(signal);
    checkNotAborted(signal);
    contents.hold();
    calls.open.add(this);
    this.stopListening = calls.signals.onAbort(signal, () => this.interrupt(abortedError(signal)));
  }

  get isAwaited(): boolean {
    return this.reject !== undefined;
  }

  get isInterrupted(): boolean {
    return this.failure !== undefined;
  }

  /** Fires when the call is interrupted. It is made on demand, as that takes about as long as a short read. */
  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.failure) this.controller.abort(this.failure.cause);
    return this.controller.signal;
  }

  /** The outcome of `work`, unless the call is interrupted first. It ends with a failure, or an answer that `isLast`. */
  answer<Result>(work: () => Promise<Result>, isLast: (result: Result) => boolean): Promise<Result> {
    const { calls } = this;
    if (this.failure) {
      this.hasToldFailure = true;
      return Promise.reject(this.failure);
    }
    return new Promise((resolve, reject) => {
      this.reject = reject;
      calls.beginWait();
      (calls.reads.settling?.then(() => this.attempt(work)) ?? this.attempt(work)).then(
        (result) => {
          if (!this.failure) this.leave(isLast(result));
          resolve(result);
        },
        (error) => {
          if (this.failure) return;
          this.hasToldFailure = true;
          this.leave(true);
          reject(error);
        },
      );
    });
  }

  /** Does nothing to a call that has ended. */
  interrupt(reason?: LzindexError): void {
    if (!this.end()) return;
    const failure = (this.failure = reason ?? abortedError());
    this.controller?.abort(failure.cause);
    this.calls.reads.noteInterrupt();
    const { reject } = this;
    this.reject = undefined;
    this.hasToldFailure = reject !== undefined;
    this.calls.endWaits(reject ? 1 : 0);
    reject?.(failure);
  }

  private attempt<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return this.failure ? Promise.reject(this.failure) : work();
    } catch (error) {
      return Promise.reject(error);
    }
  }

  private leave(last: boolean): void {
    this.reject = undefined;
    if (last) this.end();
    this.calls.endWaits(1);
  }

  /** False if it had ended before. */
  private end(): boolean {
    if (!this.calls.open.delete(this)) return false;
    this.stopListening();
    if (this.controller) dropped.unregister(this);
    this.contents.letGo();
    return true;
  }
}

/** Interrupts the call of an iterator that was dropped without `return`, once it is collected. */
const dropped = /* @__PURE__ */ new FinalizationRegistry<Call>((call) => call.interrupt());

/** Rows come in arrays, so that most cost their caller no more than one settled promise. */
export type RowsOf<Row> = (contents: Contents, call: Call) => AsyncIterable<readonly Row[]>;

const FINISHED: IteratorReturnResult<undefined> = { done: true, value: undefined };

interface Steps<Row> {
  /** The next row, if it is at hand. */
  take(): IteratorResult<Row> | undefined;
  fetch(): Promise<IteratorResult<Row>>;
}

/** Apart from `Rows`, so that nothing which an idle call keeps alive leads back to the iterator that its caller has. */
function stepsOf<Row>(call: Call, rows: RowsOf<Row>): Steps<Row> {
  let iterator: AsyncIterator<readonly Row[]> | undefined;
  let [held, next]: [readonly Row[], number] = [[], 0];
  call.signal.addEventListener('abort', () => void iterator?.return?.().catch(() => {}));
  const take = (): IteratorResult<Row> | undefined =>
    next < held.length ? { done: false, value: held[next++] } : undefined;
  async function fetch(): Promise<IteratorResult<Row>> {
    iterator ??= rows(call.contents, call)[Symbol.asyncIterator]();
    for (;;) {
      const { done, value } = await iterator.next();
      if (done) return { ...FINISHED };
      [held, next] = [value, 0];
      if (held.length > 0) return take() as IteratorResult<Row>;
    }
  }
  return { take, fetch };
}

/**
 * The rows of a call, which begins when the first is asked for. It acts as a generator does, but adds less to
 * the time of each row.
 */
export class Rows<Row> implements AsyncGenerator<Row, undefined> {
  private begun: { call: Call; steps: Steps<Row> } | undefined;
  private finished = false;
  /** The latest answer. A request that comes before it has settled waits for it. */
  private answer: Promise<IteratorResult<Row>> | undefined;
  private readonly isLast = ({ done }: IteratorResult<Row>): boolean => (this.finished = done === true);

  constructor(
    private readonly begin: () => Call,
    private readonly rows: RowsOf<Row>,
  ) {}

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<Row>> {
    if (this.begun?.call.isAwaited) return this.afterAnswer(() => this.next());
    if (this.finished || this.begun?.call.hasToldFailure) return Promise.resolve({ ...FINISHED });
    try {
      const { call, steps } = (this.begun ??= this.start());
      const row = call.isInterrupted ? undefined : steps.take();
      return row ? Promise.resolve(row) : (this.answer = call.answer(steps.fetch, this.isLast));
    } catch (error) {
      this.finished = true;
      return Promise.reject(error);
    }
  }

  return(): Promise<IteratorResult<Row>> {
    if (this.begun?.call.isAwaited) return this.afterAnswer(() => this.return());
    this.finished = true;
    this.begun?.call.interrupt();
    return Promise.resolve({ ...FINISHED });
  }

  throw(error: unknown): Promise<IteratorResult<Row>> {
    return this.return().then(() => Promise.reject(error));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.return();
  }

  private start(): NonNullable<Rows<Row>['begun']> {
    const call = this.begin();
    dropped.register(this, call, call);
    return { call, steps: stepsOf(call, this.rows) };
  }

  private afterAnswer(request: () => Promise<IteratorResult<Row>>): Promise<IteratorResult<Row>> {
    return (this.answer as Promise<unknown>).then(request, request);
  }
}

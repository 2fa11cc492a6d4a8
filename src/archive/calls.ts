/**
 * The lifetime of the calls on an open archive.
 *
 * A call holds the state that it began on, until it ends or is *cut*: by its signal, by `close`, or by leaving its
 * iterator. A cut call fails at once, whatever its work is waiting for, and the work learns of it by a signal.
 */
import { onAbort } from '../base/abort';
import { abortedError, checkNotAborted, checkSignal, type LzindexError } from '../base/errors';
import type { Contents } from './contents';
import type { PendingReads } from './sources/pending-reads';

/** What a call's work is given beside the state. */
export interface CallContext {
  /** Fires when the call is cut. */
  readonly signal: AbortSignal;
}

export class Calls {
  readonly open = new Set<Call>();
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

export class Call implements CallContext {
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
    this.stopListening = onAbort(signal, () => this.cut(abortedError(signal)));
  }

  /** Made on demand, as that takes about as long as a short read. */
  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.failure) this.controller.abort(this.failure.cause);
    return this.controller.signal;
  }

  /** The outcome of `work`, unless the call is cut first. The call ends with a failure, or an answer that `isLast`. */
  answer<Result>(work: () => Promise<Result>, isLast: (result: Result) => boolean): Promise<Result> {
    const { calls } = this;
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => {
      this.reject = reject;
      calls.beginWait();
      const leave = (last: boolean): void => {
        if (this.failure) return;
        this.reject = undefined;
        if (last) this.end();
        calls.endWaits(1);
      };
      (calls.reads.settling?.then(() => (this.failure ? Promise.reject(this.failure) : work())) ?? work()).then(
        (result) => {
          leave(isLast(result));
          resolve(result);
        },
        (error) => {
          leave(true);
          reject(error);
        },
      );
    });
  }

  /** Does nothing to a call that has ended. */
  cut(reason?: LzindexError): void {
    if (!this.end()) return;
    const failure = (this.failure = reason ?? abortedError());
    this.controller?.abort(failure.cause);
    this.calls.reads.noteCut();
    this.calls.endWaits(this.reject ? 1 : 0);
    this.reject?.(failure);
  }

  /** False if it had ended before. */
  private end(): boolean {
    if (!this.calls.open.delete(this)) return false;
    this.stopListening();
    this.contents.letGo();
    return true;
  }
}

/** Cuts the call of an iterator that was dropped without `return`, once it is collected. */
const dropped = /* @__PURE__ */ new FinalizationRegistry<Call>((call) => call.cut());

const isDone = ({ done }: IteratorResult<unknown>): boolean => done === true;

/** Apart from `rowsOf`, so that nothing which a call keeps alive leads back to the iterator that its caller has. */
function stepsOf<Row>(call: Call, rows: AsyncIterable<Row>): () => Promise<IteratorResult<Row>> {
  const iterator = rows[Symbol.asyncIterator]();
  call.signal.addEventListener('abort', () => void iterator.return?.().catch(() => {}));
  return () => iterator.next();
}

/** The rows of a call, which begins when the first is asked for. */
export async function* rowsOf<Row>(
  begin: () => Call,
  rows: (contents: Contents, call: CallContext) => AsyncIterable<Row>,
): AsyncIterable<Row> {
  const call = begin();
  const token = {};
  dropped.register(token, call, token);
  try {
    const next = stepsOf(call, rows(call.contents, call));
    for (let step = await call.answer(next, isDone); !step.done; step = await call.answer(next, isDone)) {
      yield step.value;
    }
  } finally {
    dropped.unregister(token);
    call.cut();
  }
}

/**
 * The reads that are under way at an archive's source.
 *
 * Calls share reads through the caches, so no read belongs to one call, and none can be failed while any call is open.
 * Those that were under way at an interrupt are *doubtful*: they are sent only while some call waits for an answer.
 */
import type { LzindexError } from '../../base/errors';
import { inNextTurn } from '../../base/turns';

/** A source that says nothing of itself is remote if its reads take longer than this. A local disk is well below. */
const REMOTE_MILLISECONDS = 0.5;
/** The share of the latest read in the mean of their times. */
const LATEST_SHARE = 1 / 4;

interface Read {
  send(signal: AbortSignal): Promise<Uint8Array>;
  resolve(bytes: Uint8Array): void;
  reject(error: unknown): void;
  doubtful: boolean;
  /** Undefined while it is held back. */
  request?: AbortController;
}

export class PendingReads {
  /** Set from when reads are failed until the caches have forgotten them. A new call must wait for it. */
  settling: Promise<void> | undefined;
  private readonly reads = new Set<Read>();
  private meanMilliseconds = 0;
  /** A call has been interrupted, and none has begun to wait since: so a new read may be what is left of it. */
  private afterInterrupt = false;
  private refusal: LzindexError | undefined;
  private wanted = true;
  private mayResume = false;

  get seemRemote(): boolean {
    return this.meanMilliseconds > REMOTE_MILLISECONDS;
  }

  /** `send` is called again if its signal fires and the bytes are wanted after all. */
  add(send: Read['send']): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      const read: Read = { send, resolve, reject, doubtful: this.afterInterrupt };
      this.reads.add(read);
      if (this.afterInterrupt && this.refusal) this.fail(this.refusal);
      else if (this.wanted || !read.doubtful) this.send(read);
    });
  }

  /** A call has ended before its work did. */
  noteInterrupt(): void {
    this.afterInterrupt = true;
    for (const read of this.reads) read.doubtful = true;
  }

  /** A call begins to wait. One that is answered within this turn of the event loop sends nothing anew. */
  want(): void {
    this.wanted = true;
    this.afterInterrupt = false;
    this.refusal = undefined;
    if (this.mayResume || this.reads.size === 0) return;
    this.mayResume = true;
    inNextTurn(() => {
      this.mayResume = false;
      if (this.wanted) for (const read of this.reads) if (!read.request) this.send(read);
    });
  }

  /** No call waits, but an iterator may come back. */
  holdBack(): void {
    this.wanted = false;
    for (const read of this.reads) if (read.doubtful) this.withdraw(read);
  }

  /** No call is open. */
  fail(error: LzindexError): void {
    this.refusal = error;
    if (this.reads.size === 0) return;
    for (const read of this.reads) {
      this.reads.delete(read);
      this.withdraw(read);
      read.reject(error);
    }
    this.settling ??= new Promise((resolve) => inNextTurn(() => resolve((this.settling = undefined))));
  }

  private send(read: Read): void {
    const request = (read.request = new AbortController());
    // The time of a read among others would include their turns.
    const began = this.reads.size === 1 ? performance.now() : undefined;
    const isAnswer = (): boolean => read.request === request && this.reads.delete(read);
    read.send(request.signal).then(
      (bytes) => {
        if (!isAnswer()) return;
        if (began) this.meanMilliseconds += LATEST_SHARE * (performance.now() - began - this.meanMilliseconds);
        read.resolve(bytes);
      },
      (error) => isAnswer() && read.reject(error),
    );
  }

  private withdraw(read: Read): void {
    const { request } = read;
    read.request = undefined;
    request?.abort();
  }
}

/** Progress and cancelling. A search over memory never waits for anything, so it must pause for a signal to arrive. */
import { checkNotAborted } from '../base/errors';

const MILLISECONDS_BETWEEN_PAUSES = 30;

export interface Pacing {
  signal?: AbortSignal;
  /** In bytes of text, for the pass that is under way. */
  onProgress?: (done: number, total: number) => void;
}

export class Pace {
  private lastPause = performance.now();

  constructor(
    private readonly options: Pacing,
    private readonly total: number,
  ) {
    checkNotAborted(options.signal);
  }

  /** To be awaited between steps of work. */
  step(done?: number): Promise<void> | undefined {
    const { signal, onProgress } = this.options;
    if (!signal && !onProgress) return undefined;
    if (done !== undefined) onProgress?.(done, this.total);
    checkNotAborted(signal);
    if (performance.now() - this.lastPause < MILLISECONDS_BETWEEN_PAUSES) return undefined;
    return new Promise((resolve) => setTimeout(resolve, 0)).then(() => {
      this.lastPause = performance.now();
      checkNotAborted(signal);
    });
  }
}

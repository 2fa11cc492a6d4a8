/** Progress, pauses and cancelling. */
import { checkNotAborted } from './errors';
import { giveTurn } from './turns';

export interface Pacing {
  signal?: AbortSignal;
  /** In bytes of text, for the pass that is under way. */
  onProgress?: (done: number, total: number) => void;
}

/** Whether anyone is likely to come for the results of some work. While none is, the work *rests*. */
export class Demand {
  /** Each is called whenever the work is to rest. */
  readonly onRest = new Set<() => void>();
  /** Undefined unless the work rests, and then settled when it may go on. */
  resting: Promise<void> | undefined;
  private wake = (): void => {};

  rest(): void {
    this.resting ??= new Promise((resolve) => (this.wake = resolve));
    for (const listener of this.onRest) listener();
  }

  resume(): void {
    this.resting = undefined;
    this.wake();
  }
}

/** The least and the most time for which work goes on while its reader is away. */
const LOOK_AHEAD_MILLISECONDS = { least: 10, most: 500 };

/**
 * The demand of one who reads an iterator, and may drop it without a word. Work runs ahead for half as long as the
 * reader has stayed, so a slow reader finds results waiting, and one who took a single result costs next to nothing.
 */
export class ReaderDemand extends Demand {
  private firstLeftAt = 0;
  private leftAt: number | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  /** The reader has been handed a result. */
  leave(): void {
    this.leftAt = Date.now();
    this.firstLeftAt ||= this.leftAt;
    if (this.timer === undefined) this.watch();
  }

  /** The reader asks for another. */
  override resume(): void {
    this.leftAt = undefined;
    super.resume();
  }

  end(): void {
    clearTimeout(this.timer);
    this.resume();
  }

  private watch(): void {
    this.timer = undefined;
    if (this.leftAt === undefined) return;
    const { least, most } = LOOK_AHEAD_MILLISECONDS;
    const allowed = Math.min(most, least + Math.abs(this.leftAt - this.firstLeftAt) / 2);
    const left = allowed - Math.abs(Date.now() - this.leftAt);
    if (left > 0) this.timer = setTimeout(() => this.watch(), left);
    else this.rest();
  }
}

export class Pace {
  constructor(private readonly options: { signal?: AbortSignal; demand?: Demand }) {
    checkNotAborted(options.signal);
  }

  get signal(): AbortSignal | undefined {
    return this.options.signal;
  }

  /** To be awaited between steps of work. */
  step(): Promise<void> | undefined {
    const { signal, demand } = this.options;
    checkNotAborted(signal);
    return (demand?.resting ?? giveTurn())?.then(() => checkNotAborted(signal));
  }
}

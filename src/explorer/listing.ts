/** A list of rows that is read a screenful at a time. Its search waits while nobody asks for more. */
import type { Row } from './rows';

const ROWS_PER_GROUP = 50;
/** A group that has a row waits no longer than this for others. */
const PATIENCE_MILLISECONDS = 100;

export interface RowGroup {
  rows: Row[];
  isLast: boolean;
}

export class Listing {
  private readonly stopper = new AbortController();
  readonly signal = this.stopper.signal;
  private readonly rows: AsyncGenerator<Row>;
  /** A row that the last group did not wait for. */
  private pending: Promise<IteratorResult<Row>> | undefined;

  constructor(start: (signal: AbortSignal) => AsyncGenerator<Row>) {
    this.rows = start(this.signal);
  }

  async more(): Promise<RowGroup> {
    const rows: Row[] = [];
    let patience: Promise<undefined> | undefined;
    while (rows.length < ROWS_PER_GROUP) {
      this.pending ??= this.rows.next();
      const next = await (patience ? Promise.race([this.pending, patience]) : this.pending);
      if (!next) break;
      this.pending = undefined;
      if (next.done) return { rows, isLast: true };
      rows.push(next.value);
      patience ??= new Promise((resolve) => setTimeout(() => resolve(undefined), PATIENCE_MILLISECONDS));
    }
    return { rows, isLast: false };
  }

  stop(): void {
    this.stopper.abort();
    // Nobody is left to hear how it ends.
    this.rows.return(undefined).catch(() => {});
  }
}

const MILLISECONDS_BETWEEN_TURNS = 50;

/** Work that never waits for anything must pause now and then, or no timer, message or signal gets through. */
export class Turns {
  private last = performance.now();

  /** To be awaited between steps. */
  give(): Promise<void> | undefined {
    if (performance.now() - this.last < MILLISECONDS_BETWEEN_TURNS) return undefined;
    return new Promise((resolve) => setTimeout(resolve, 0)).then(() => {
      this.last = performance.now();
    });
  }
}

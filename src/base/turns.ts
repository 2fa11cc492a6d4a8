/** Work that never waits for anything must pause now and then, or no timer, message or signal gets through. */

/** With steps of up to about 20 ms between pauses, the event loop never waits 50 ms. */
const MILLISECONDS_BETWEEN_TURNS = 10;

/** When this thread last paused. All work shares it, so calls that follow each other closely pause too. */
let lastTurn = 0;
/** One of these goes on in each round of the event loop, however many have paused. */
const paused: (() => void)[] = [];

function resumeOne(): void {
  lastTurn = Date.now();
  paused.shift()?.();
  if (paused.length > 0) inNextTurn(resumeOne);
}

/** Browsers delay a chain of timers by 4 ms each, and a message not at all. */
export function inNextTurn(resume: () => void): void {
  if (typeof globalThis.setImmediate === 'function') return void globalThis.setImmediate(resume);
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    resume();
  };
  port2.postMessage(0);
}

/** To be awaited between steps. It costs a reading of the clock unless a pause is due. */
export function giveTurn(): Promise<void> | undefined {
  if (Math.abs(Date.now() - lastTurn) < MILLISECONDS_BETWEEN_TURNS) return undefined;
  return new Promise((resolve) => {
    if (paused.push(resolve) === 1) inNextTurn(resumeOne);
  });
}

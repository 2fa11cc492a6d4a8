/** Listening to a signal. */

/** Returns what stops the listening. A signal that has fired already tells nothing. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  signal?.addEventListener('abort', listener);
  return () => signal?.removeEventListener('abort', listener);
}

/** For signals that many calls may share. Node warns of a leak at a signal's eleventh listener, so each gets one. */
export class SharedSignals {
  private readonly listening = new Map<AbortSignal, { listeners: Set<() => void>; stop(): void }>();

  onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
    if (!signal) return () => {};
    const listeners = this.listening.get(signal)?.listeners ?? new Set();
    if (listeners.add(listener).size === 1) {
      this.listening.set(signal, { listeners, stop: onAbort(signal, () => listeners.forEach((tell) => void tell())) });
    }
    return () => {
      if (!listeners.delete(listener) || listeners.size > 0) return;
      this.listening.get(signal)?.stop();
      this.listening.delete(signal);
    };
  }
}

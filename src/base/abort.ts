/** Listening to a signal that many calls may share. Node warns of a leak at its eleventh listener, so it gets one. */

const listenersOf = new WeakMap<AbortSignal, Set<() => void>>();

function tell({ target }: Event): void {
  for (const listener of listenersOf.get(target as AbortSignal) ?? []) listener();
}

/** Returns what stops the listening. A signal that has fired already tells nothing. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (!signal) return () => {};
  const listeners = listenersOf.get(signal) ?? new Set();
  if (listeners.size === 0) signal.addEventListener('abort', tell);
  listenersOf.set(signal, listeners.add(listener));
  return () => {
    if (listeners.delete(listener) && listeners.size === 0) signal.removeEventListener('abort', tell);
  };
}

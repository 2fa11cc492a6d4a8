/** Work that must be undone if the process ends first, as it does on Ctrl-C in the CLI. */
import { orElse } from '../../base/errors';

const pending = new Set<() => void>();

export function undoAll(): void {
  for (const undo of [...pending].reverse()) undo();
}

/** Returns a function that undoes the work now. Either way `undo` runs once, and its failure is no news. */
export function undoAtExit(undo: () => void): () => void {
  const once = (): void => {
    if (!pending.delete(once)) return;
    if (pending.size === 0) process.off('exit', undoAll);
    orElse(undo, undefined);
  };
  if (pending.size === 0) process.on('exit', undoAll);
  pending.add(once);
  return once;
}

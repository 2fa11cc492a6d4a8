/** Passes on the warnings of an archive's queries, without repeating itself to one listener. */
import { warnThrough } from '../../base/options';
import type { Corpus } from '../../corpus/corpus';
import type { Holdings } from '../../search/pattern-warnings';

const MOST_REMEMBERED = 1000;

export type Warn = (message: string) => void;

export class Warnings {
  private readonly told = new WeakMap<object, Set<string>>();

  /** What each state of the archive holds, as far as warnings about patterns need to know. */
  readonly holdings = new WeakMap<Corpus, Holdings>();

  /** Without a listener they go to the console, where one of each kind is enough. */
  to(onWarning: Warn | undefined): Warn {
    const listener = typeof onWarning === 'function' ? onWarning : this;
    return (message) => {
      const told = this.told.get(listener) ?? new Set();
      this.told.set(listener, told);
      if (told.size >= MOST_REMEMBERED) told.clear();
      const key = listener === this ? message.slice(message.lastIndexOf(': ') + 1) : message;
      if (told.size < told.add(key).size) warnThrough(onWarning, message);
    };
  }
}

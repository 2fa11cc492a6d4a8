/** A reader skips an index that it does not know. A writer cannot keep one true, so it drops that or refuses. */
import { LzindexError } from '../../base/errors';
import { warnThrough } from '../../base/options';
import type { Sections } from './container-reader';
import { UNKNOWN_INDEX } from './kinds';

const hasUnknownIndex = ({ records }: Sections): boolean => records.some(({ kind }) => kind === UNKNOWN_INDEX);

/** For a write that makes a new file. */
export function warnOfUnknownIndex(sections: Sections, onWarning: ((message: string) => void) | undefined): void {
  if (hasUnknownIndex(sections)) warnThrough(onWarning, 'an index that a newer lzindex wrote is left out');
}

/** For a write that appends. */
export function refuseUnknownIndex(sections: Sections): void {
  if (!hasUnknownIndex(sections)) return;
  const problem = 'it has an index that a newer lzindex wrote, which this one cannot keep up to date';
  throw new LzindexError('UNSUPPORTED', `${problem}: upgrade, or run compact, which drops the index`);
}

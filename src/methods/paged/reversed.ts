/** An index of a reversed text, which answers for the text as it stands. */

import { totalLength } from '../../base/bytes';
import type { Steps } from '../../base/steps';
import type { BaseIndex, MethodName } from '../text-index';

/** What an archive asks of an index in memory. */
export type HeldIndex = Pick<
  BaseIndex,
  | 'method'
  | 'length'
  | 'bytesHeld'
  | 'readRange'
  | 'countOne'
  | 'countGroup'
  | 'findGroup'
  | 'countInSteps'
  | 'findInSteps'
>;

/** Views of one buffer, which is far quicker to make than many. */
function reversedAll(patterns: readonly Uint8Array[]): Uint8Array[] {
  const joined = new Uint8Array(totalLength(patterns));
  let end = 0;
  return patterns.map((pattern) => {
    const start = end;
    for (let at = pattern.length - 1; at >= 0; at--) joined[end++] = pattern[at];
    return new Uint8Array(joined.buffer, start, pattern.length);
  });
}

/** Turns the starts of a reversed pattern in the reversed text into those of the pattern, in place. */
export function mirrorHits(hits: Int32Array, textLength: number, patternLength: number): Int32Array {
  for (let i = 0; i < hits.length; i++) hits[i] = textLength - patternLength - hits[i];
  return hits;
}

export class ReversedIndex implements HeldIndex {
  readonly method: MethodName;
  readonly length: number;
  readonly bytesHeld: number;

  constructor(private readonly inner: BaseIndex) {
    ({ method: this.method, length: this.length, bytesHeld: this.bytesHeld } = inner);
  }

  readRange(start: number, end: number): Uint8Array {
    return this.inner.readRange(this.length - end, this.length - start).reverse();
  }

  countOne(pattern: Uint8Array): number {
    return this.inner.countOne(pattern.toReversed());
  }

  countGroup(patterns: readonly Uint8Array[]): number[] {
    return this.inner.countGroup(reversedAll(patterns));
  }

  findGroup(patterns: readonly Uint8Array[], limit: number): Int32Array[] {
    const found = this.inner.findGroup(reversedAll(patterns), limit);
    return found.map((hits, i) => mirrorHits(hits, this.length, patterns[i].length));
  }

  countInSteps(pattern: Uint8Array, limit: number): Steps<number> {
    return this.inner.countInSteps(pattern.toReversed(), limit);
  }

  *findInSteps(pattern: Uint8Array, limit: number): Steps<Int32Array> {
    return mirrorHits(yield* this.inner.findInSteps(pattern.toReversed(), limit), this.length, pattern.length);
  }
}

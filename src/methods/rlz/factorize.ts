/**
 * Relative Lempel-Ziv (Kuruppu, Puglisi and Zobel): a text as copies from a fixed reference.
 *
 * Each phrase is the longest match that the reference's suffix array finds, in O(length + log reference) steps as a rule.
 */
import { type Bytes, type Text, toBytes } from '../../base/bytes';
import { checkArgument } from '../../base/errors';
import { suffixArrayOnHeap } from '../../suffix/suffix-array';
import { withScratch } from '../../wasm/heap';
import { checkIndexLength } from '../text-index';
import { rlzFactorKernel } from './factor-kernel/compiled';

/** A copy of `length` bytes from position `source` of the reference, or one byte that the reference lacks. */
export type RlzPhrase = { source: number; length: number } | { literal: number };

/** @internal Phrase i is the text from `starts[i]` up to `starts[i + 1]`; a negative source marks literals. */
export interface Parse {
  starts: Int32Array;
  sources: Int32Array;
}

/** @internal Matches shorter than `leastCopy` become literals. */
export function parseAgainst(text: Uint8Array, reference: Uint8Array, leastCopy: number): Parse {
  checkIndexLength(text.length);
  return withScratch((heap) => {
    const kernel = heap.use(rlzFactorKernel);
    const address = heap.put(reference);
    const suffixes = suffixArrayOnHeap(heap, address, reference.length);
    const most = Math.ceil((2 * text.length) / (leastCopy + 1)) + 2;
    const starts = heap.reserve(4 * most);
    const sources = heap.reserve(4 * most);
    const count = kernel.factorize(
      address,
      reference.length,
      suffixes,
      heap.put(text),
      text.length,
      leastCopy,
      starts,
      sources,
    );
    heap.i32(starts, count + 1)[count] = text.length;
    return { starts: heap.i32(starts, count + 1).slice(), sources: heap.i32(sources, count).slice() };
  });
}

/** The greedy factorization: from left to right, the longest match in the reference, or else one literal byte. */
export function factorizeRlz(text: Text, reference: Text): RlzPhrase[] {
  const bytes = toBytes(text);
  const { starts, sources } = parseAgainst(bytes, toBytes(reference, 'the reference'), 1);
  const phrases: RlzPhrase[] = [];
  sources.forEach((source, i) => {
    if (source >= 0) phrases.push({ source, length: starts[i + 1] - starts[i] });
    else for (const literal of bytes.subarray(starts[i], starts[i + 1])) phrases.push({ literal });
  });
  return phrases;
}

function isWithin(value: unknown, most: number): boolean {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) <= most;
}

/** The text that phrases stand for. */
export function decodeRlz(phrases: readonly RlzPhrase[], reference: Text): Bytes {
  const bytes = toBytes(reference, 'the reference');
  checkArgument(Array.isArray(phrases), 'phrases must be an array');
  let length = 0;
  for (const phrase of phrases) {
    checkArgument(typeof phrase === 'object' && phrase !== null, 'a phrase must be an object');
    if ('literal' in phrase) checkArgument(isWithin(phrase.literal, 255), 'a literal must be a byte');
    else {
      const fits = isWithin(phrase.source, bytes.length) && isWithin(phrase.length, bytes.length - phrase.source);
      checkArgument(fits, 'a copy must lie within the reference');
    }
    length += 'literal' in phrase ? 1 : phrase.length;
  }
  checkIndexLength(length);
  const text = new Uint8Array(length);
  let at = 0;
  for (const phrase of phrases) {
    if ('literal' in phrase) text[at++] = phrase.literal;
    else {
      text.set(bytes.subarray(phrase.source, phrase.source + phrase.length), at);
      at += phrase.length;
    }
  }
  return text;
}

/**
 * Ignoring case in fixed strings: the patterns and the text are brought to one case, and then searched exactly.
 *
 * Beyond ASCII only the patterns' own letters are folded. The cases of a letter may differ in length, as k and the
 * Kelvin sign do, so positions in folded text are mapped back.
 */
import { concatBytes, lastAtMost, lowered, toBytes } from '../../../base/bytes';
import type { Requirement } from '../../../corpus/requirement';
import { textKernel } from '../../../corpus/text-kernel/compiled';
import { withScratch } from '../../../wasm/heap';
import { casesOf } from '../../regex/case-folding';

const encode = (code: number): Uint8Array => toBytes(String.fromCodePoint(code));

/** The length of the UTF-8 sequence at a position, or 1 if there is none. */
function sequenceLength(bytes: Uint8Array, at: number): number {
  const length = bytes[at] < 0xc2 ? 1 : bytes[at] < 0xe0 ? 2 : bytes[at] < 0xf0 ? 3 : 4;
  for (let i = 1; i < length; i++) if ((bytes[at + i] & 0xc0) !== 0x80) return 1;
  return length;
}

/** A sequence as one number, its first byte highest. */
function packed(bytes: Uint8Array, at: number, length: number): number {
  let value = 0;
  for (let i = 0; i < length; i++) value = (value << 8) | bytes[at + i];
  return value;
}

/** The cases of the character at a position, without A to Z. The first stands for all. */
function casesAt(bytes: Uint8Array, at: number, length: number): Uint8Array[] {
  const own = bytes.subarray(at, at + length);
  const code = own.reduce(
    (sum, byte, i) => (sum << 6) | (byte & (i > 0 ? 0x3f : length > 1 ? 0x7f >> length : 0xff)),
    0,
  );
  if (code > 0x10ffff || encode(code).length !== length) return [own];
  const cases = [...new Set(casesOf(code, 'fixed').map(lowered))].sort((a, b) => a - b);
  return cases.length > 1 || length === 1 ? cases.map(encode) : [own];
}

export interface FoldedText {
  text: Uint8Array;
  /** From each of these positions on, folded and original text run in step. Both start with 0. */
  folded: number[];
  original: number[];
}

export function translate(position: number, from: readonly number[], to: readonly number[]): number {
  const i = lastAtMost(from, position);
  return Math.min(to[i] + position - from[i], to[i + 1] ?? Infinity);
}

export class CaseFolder {
  /** By the sequence that they replace. */
  private readonly replacements = new Map<number, Uint8Array>();
  private readonly leads = new Set<number>();

  constructor(patterns: readonly Uint8Array[]) {
    const seen = new Set<number>();
    for (const pattern of patterns) {
      for (let at = 0, length = 0; at < pattern.length; at += length) {
        length = sequenceLength(pattern, at);
        if (seen.size === seen.add(packed(pattern, at, length)).size) continue;
        const [first, ...others] = casesAt(pattern, at, length);
        for (const other of others) {
          this.replacements.set(packed(other, 0, other.length), first);
          this.leads.add(other[0]);
        }
      }
    }
  }

  fold(original: Uint8Array): FoldedText {
    const text = withScratch((heap) => {
      const address = heap.put(original);
      heap.use(textKernel).lowerCase(address, original.length);
      return heap.u8(address, original.length).slice();
    });
    const result = { text, folded: [0], original: [0] };
    const firsts = [...this.leads].map((lead) => text.indexOf(lead)).filter((at) => at >= 0);
    // A replacement is never longer than what it replaces, so the text is folded in place.
    let to = Math.min(text.length, ...firsts);
    for (let at = to; at < text.length; ) {
      if (text[at] < 0xc2) {
        text[to++] = text[at++];
        continue;
      }
      const length = sequenceLength(text, at);
      const replacement = this.replacements.get(packed(text, at, length));
      if (replacement) for (const byte of replacement) text[to++] = byte;
      else for (let i = 0; i < length; i++) text[to++] = text[at + i];
      at += length;
      if (!replacement || replacement.length === length) continue;
      result.folded.push(to);
      result.original.push(at);
    }
    return { ...result, text: text.subarray(0, to) };
  }
}

/** What a match holds within its first `mostBytes`, in text whose A to Z are lowered. */
export function requiredInAnyCase(pattern: Uint8Array, mostBytes: number): Requirement {
  const characters: Uint8Array[][] = [];
  for (let at = 0, length = 0, longest = 0; at < pattern.length; at += length) {
    const cases = casesAt(pattern, at, (length = sequenceLength(pattern, at)));
    if ((longest += cases[cases.length - 1].length) > mostBytes) break;
    characters.push(cases);
  }
  const all: Requirement[] = [];
  for (let first = 0; first < characters.length; first++) {
    let any = characters[first];
    for (let next = first + 1; next < characters.length && any.some(({ length }) => length < 3); next++) {
      any = any.flatMap((start) =>
        start.length < 3 ? characters[next].map((one) => concatBytes([start, one])) : [start],
      );
    }
    all.push({ any });
  }
  return { all };
}

/**
 * What a match must hold, as plain data by which an index rules text out.
 *
 * A literal has A to Z lowered, and is sought in text with A to Z lowered. A `cased` one stands in the text as it is.
 * `true` says that nothing is known, and `{ any: [] }` that nothing matches.
 */
import { lowered } from '../base/bytes';

export type Requirement = true | Uint8Array | { cased: Uint8Array } | { all: Requirement[] } | { any: Requirement[] };

export function lowerCase(bytes: Uint8Array): Uint8Array {
  return bytes.map(lowered);
}

/** Whether a short text meets a requirement. */
export function meets(text: Uint8Array, requirement: Requirement): boolean {
  const stringOf = (bytes: Uint8Array): string => String.fromCharCode(...bytes.subarray(0, text.length + 1));
  const [cased, lower] = [stringOf(text), stringOf(lowerCase(text))];
  const holds = (part: Requirement): boolean => {
    if (part === true) return true;
    if ('all' in part) return part.all.every(holds);
    if ('any' in part) return part.any.some(holds);
    return 'cased' in part ? cased.includes(stringOf(part.cased)) : lower.includes(stringOf(part));
  };
  return holds(requirement);
}

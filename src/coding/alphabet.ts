/** Alphabets: distinct bytes in an order that the caller chooses. */
import { type Text, toBytes } from '../base/bytes';
import { checkArgument } from '../base/errors';

export const BYTE_VALUES = 256;

/** Without an argument, all bytes in order. */
export function toAlphabet(alphabet?: Text): Uint8Array {
  if (alphabet === undefined) return new Uint8Array(BYTE_VALUES).map((_, byte) => byte);
  const bytes = toBytes(alphabet, 'the alphabet').slice();
  checkArgument(isAlphabet(bytes), 'the alphabet must hold one or more bytes, each once');
  return bytes;
}

export function isAlphabet(bytes: Uint8Array): boolean {
  return bytes.length > 0 && new Set(bytes).size === bytes.length;
}

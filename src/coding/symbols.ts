/** The lists of whole numbers that coders take, and the limit on what they give back. */
import { checkArgument, checkInteger, LzindexError } from '../base/errors';

/** The most values that one call of a coder takes or returns. The streaming codecs have no such limit. */
const MOST_VALUES = 2 ** 28;

export interface DecodeOptions {
  /** Refuse, as damaged, data that decodes to more values than this. Default and most: 2^28. */
  maxLength?: number;
}

export const DECODE_OPTIONS = { maxLength: true } as const;

export function maxLengthOf({ maxLength = MOST_VALUES }: DecodeOptions): number {
  checkInteger(maxLength, 'maxLength', 0, MOST_VALUES);
  return maxLength;
}

export function checkValueCount(count: number): void {
  if (count <= MOST_VALUES) return;
  throw new LzindexError('LIMIT', `one call codes at most ${MOST_VALUES} values, not ${count}: code them in blocks`);
}

export function checkList(values: ArrayLike<unknown>, what: string): void {
  checkArgument(typeof values === 'object' && Number.isInteger(values?.length), `${what} must be an array`);
  checkValueCount(values.length);
}

export function checkEach(values: ArrayLike<number>, what: string, least: number, most: number): void {
  for (let i = 0; i < values.length; i++) checkInteger(values[i], what, least, most);
}

/** Symbols are whole numbers from 0 to 65,535. */
export function toSymbols(values: ArrayLike<number>): Uint16Array {
  checkList(values, 'the symbols');
  if (values instanceof Uint16Array) return values;
  if (!(values instanceof Uint8Array)) checkEach(values, 'a symbol', 0, 0xffff);
  return new Uint16Array(values);
}

/** What the succinct structures share: counting bits, and checking the lists that they are made from. */
import { checkArgument, checkInteger } from '../base/errors';

export const MOST_ITEMS = 2 ** 29 - 1;

export function countOnes(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function checkList(list: ArrayLike<unknown>, what: string, most = MOST_ITEMS): void {
  checkArgument(typeof list === 'object' && list !== null, `${what} must be an array`);
  checkInteger(list.length, `the length of ${what}`, 0, most);
}

/** The largest of some whole numbers below 2^32, which it checks. */
export function largestOf(values: ArrayLike<number>): number {
  checkList(values, 'the values');
  let largest = 0;
  for (let i = 0; i < values.length; i++) {
    checkInteger(values[i], 'a value', 0, 2 ** 32 - 1);
    if (values[i] > largest) largest = values[i];
  }
  return largest;
}

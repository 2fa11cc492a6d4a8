/** Names as people type them into `get` and `remove`. */
import { storedName, unescapeField } from '../input/names';
import { codeOf } from '../node/files/io-error';

/** A name that finds nothing as it stands may be as `list` prints it, or a path as it was typed for `build`. */
export async function findTyped<Found>(typed: string, find: (name: string) => Found | Promise<Found>): Promise<Found> {
  try {
    return await find(typed);
  } catch (error) {
    if (codeOf(error) !== 'NOT_FOUND') throw error;
    try {
      return await find(typed.includes('\\') ? unescapeField(typed) : storedName(typed));
    } catch (again) {
      throw codeOf(again) === 'NOT_FOUND' ? error : again;
    }
  }
}

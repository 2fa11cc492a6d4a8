/** The methods that a section can hold an index of. */
import { checkData } from '../../base/errors';
import type { Method, MethodName } from '../../methods/text-index';

/** The version of an index's section from which it is paged. */
export const PAGED_VERSION = 2;
/** The `methodVersion` of a paged index. */
export const PAGED_METHOD_VERSION = 1;

/** Each method's code is loaded only when an archive uses it. */
export async function methodNamed(name: MethodName): Promise<Method> {
  if (name === 'fm') return (await import('../../methods/fm/method')).fmMethod;
  if (name === 'r-index') return (await import('../../methods/r-index/method')).rIndexMethod;
  if (name === 'lz77') return (await import('../../methods/lz77/method')).lz77Method;
  if (name === 'lz78') return (await import('../../methods/lz78/method')).lz78Method;
  checkData(name === 'repair', `a section cannot hold an index of method ${name}`);
  return (await import('../../methods/repair/method')).repairMethod;
}

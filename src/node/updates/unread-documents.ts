/**
 * An add stores a `{ name, data }` as it is unless the call itself says how to read it, whatever the archive remembers.
 * This warns of one that was most likely meant as a file of records.
 */
import { checkMany, type Many, readsAsFiles } from '../../archive/build/feeds';
import type { BuildOptions } from '../../archive/build/options';
import type { Contents } from '../../archive/contents';
import { holdsSequences } from '../../archive/names/file-table';
import { parseRecipe } from '../../archive/recipe';
import { toBytes } from '../../base/bytes';
import { warnThrough } from '../../base/options';
import { declaredFormat, guessFormat, hasTextField } from '../../input/formats/detect-format';
import { decompressedName, extensionOf } from '../../input/names';
import { HEAD_BYTES } from '../../input/text/plain-text';
import type { Input } from '../inputs/input-files';

/** Returns the test of whether the archive has cut files like this one into records. */
async function recordTest({ container, directory }: Contents): Promise<(name: string, data: unknown) => boolean> {
  const recipe = parseRecipe(container.recipe);
  const files = await directory.files();
  const formats = new Set(files.entries.map(({ format }) => format));
  const hasText = hasTextField(recipe);
  return (name, data) => {
    if (files.withPath(name).some(({ format }) => format !== 'files')) return true;
    const plainName = decompressedName(name);
    const format = declaredFormat(plainName, {}) ?? 'files';
    if (holdsSequences(format)) return formats.has('fasta') || formats.has('fastq');
    if (format === 'jsonl') return hasText || formats.has(format);
    const extension = extensionOf(plainName);
    if (extension === recipe.format || (hasText && extension === 'json')) return true;
    if (!hasText || !(typeof data === 'string' || data instanceof Uint8Array)) return false;
    return guessFormat('', toBytes(data.slice(0, HEAD_BYTES)), recipe) === 'jsonl';
  };
}

/** The same inputs. An array stays one, so that its size can be known beforehand. */
export async function warningOfUnread(
  inputs: Many<Input>,
  contents: Contents,
  options: BuildOptions,
): Promise<Many<Input>> {
  if (readsAsFiles(options)) return inputs;
  checkMany(inputs);
  let holdsRecords: Awaited<ReturnType<typeof recordTest>> | undefined;
  let warned = false;
  const check = async (input: Input): Promise<Input> => {
    if (warned || typeof input !== 'object' || !input || !('data' in input) || typeof input.name !== 'string')
      return input;
    holdsRecords ??= await recordTest(contents);
    warned = holdsRecords(input.name, input.data);
    if (warned) {
      const problem = `${input.name} is stored as one document, as it is given, though the archive has cut such files into records`;
      warnThrough(options.onWarning, `${problem}; to have it read as a file, give this call a format or a textField`);
    }
    return input;
  };
  if (!Array.isArray(inputs)) {
    return (async function* () {
      for await (const input of inputs) yield check(input);
    })();
  }
  for (const input of inputs) await check(input);
  return inputs;
}

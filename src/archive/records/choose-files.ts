/** The input files at or below some paths. */
import { checkArgument, LzindexError } from '../../base/errors';
import { giveTurn } from '../../base/turns';
import { decompressedName, storedName } from '../../input/names';
import type { Contents } from '../contents';
import { type ArchivedFile, type StoredFilesOptions, storedFiles } from '../stored-files';
import { type FileNames, foldersAbove } from './file-names';

/** What chooses a file: its name, its path, and each folder above it, up to the root, which is empty. */
async function pathsOf(file: ArchivedFile, names: FileNames): Promise<string[]> {
  const path = storedName(file.path);
  return [storedName(await names.nameOf(file)), path, ...foldersAbove(path), ''];
}

async function* filesBelow(
  files: AsyncIterable<ArchivedFile>,
  names: FileNames,
  paths: ReadonlySet<string>,
): AsyncIterable<ArchivedFile> {
  for await (const file of files) {
    await giveTurn();
    if ((await pathsOf(file, names)).some((one) => paths.has(one))) yield file;
  }
}

/**
 * A path may be written as it was for the build, with `./` or `.gz`. One that matches nothing is an error.
 */
export async function chosenFiles(
  contents: Contents,
  names: FileNames,
  paths: readonly string[],
  options: StoredFilesOptions = {},
): Promise<AsyncIterable<ArchivedFile>> {
  const valid = Array.isArray(paths) && paths.every((path) => typeof path === 'string' && path !== '');
  checkArgument(valid, 'paths must be an array of strings that are not empty');
  const asked = new Set(paths.flatMap((path) => [storedName(path), decompressedName(storedName(path))]));
  const present = new Set<string>();
  for await (const file of storedFiles(contents, { onDamage: options.onDamage && (() => {}) })) {
    await giveTurn();
    for (const one of await pathsOf(file, names)) if (asked.has(one)) present.add(one);
  }
  const wanted = new Set<string>();
  for (const path of paths) {
    const match = [storedName(path), decompressedName(storedName(path))].find((one) => present.has(one));
    if (match === undefined) throw new LzindexError('NOT_FOUND', `there is no file or folder named ${path}`);
    wanted.add(match);
  }
  return filesBelow(storedFiles(contents, options), names, wanted);
}

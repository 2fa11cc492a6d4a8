/** Adding to and removing from an archive on disk. Each call appends one batch under the archive's lock, or nothing. */
import { statSync } from 'node:fs';
import type { Many } from '../../archive/build/feeds';
import { BUILD_OPTIONS, type BuildOptions } from '../../archive/build/options';
import { recipeOf } from '../../archive/build/write-batch';
import type { Contents } from '../../archive/contents';
import { summarize } from '../../archive/info';
import type { DocumentRange } from '../../archive/names/changes';
import type { Directory } from '../../archive/names/directory';
import { parseRecipe, withRecipe } from '../../archive/recipe';
import type { BuildSummary } from '../../archive/types';
import { type Update, writeUpdate } from '../../archive/updates/write-update';
import { checkArgument, checkNotAborted } from '../../base/errors';
import { checkOptions, type OptionKeys } from '../../base/options';
import { giveTurn } from '../../base/turns';
import { extendArchiveFile, withLock } from '../files/file-output';
import { isUrl, withArchive } from '../files/file-source';
import { attempt } from '../files/io-error';
import { LOCK_OPTIONS, type LockOptions } from '../files/lock';
import type { Input } from '../inputs/input-files';
import { threadsUpTo } from '../threads/threads';
import { batchOfInputs } from './input-batch';

/** What is left out is as it was when the archive was last written. */
export type CompactOptions = Omit<BuildOptions, 'reference'> & LockOptions;

export type AddOptions = CompactOptions & {
  /**
   * A new document replaces the one that has its name, in place of getting a suffix. With `samples`, new sequences
   * replace all those of their sample, and none of any other.
   */
  replace?: boolean | 'samples';
};

export type RemoveOptions = LockOptions &
  Pick<BuildOptions, 'memory' | 'threads' | 'onProgress' | 'onWarning'> & {
    /** Removes all sequences of these samples too. */
    samples?: readonly string[];
    /** @internal */
    tuning?: BuildOptions['tuning'];
  };

const { reference: _, ...REWRITE_OPTIONS } = BUILD_OPTIONS;
export const COMPACT_OPTIONS: OptionKeys<CompactOptions> = { ...REWRITE_OPTIONS, ...LOCK_OPTIONS };
const ADD_OPTIONS: OptionKeys<AddOptions> = { ...COMPACT_OPTIONS, replace: true };
const REMOVE_OPTIONS: OptionKeys<RemoveOptions> = {
  ...LOCK_OPTIONS,
  onWarning: true,
  memory: true,
  threads: true,
  onProgress: true,
  tuning: true,
  samples: true,
};

/** `plan` is given the archive's latest state and its real path. If it returns nothing, nothing is written. */
async function changeArchive(
  path: string,
  options: LockOptions & Pick<BuildOptions, 'threads'>,
  plan: (contents: Contents, real: string) => Promise<Update | undefined>,
): Promise<BuildSummary> {
  attempt(path, () => path === '-' || isUrl(path) || statSync(path));
  return withLock(path, options, (real, lock) =>
    withArchive(path, { cacheSize: 0 }, async ({ contents }) => {
      const { container, directory } = contents;
      const update = await plan(contents, real);
      if (!update) return summarize(directory, container.length);
      return extendArchiveFile(real, path, lock, container.length, (output) =>
        writeUpdate(contents, update, output, threadsUpTo(options.threads, options.onWarning)),
      );
    }),
  );
}

/** Appends to an archive, coding the new text against its reference. No byte that it holds is overwritten. */
export async function addToArchive(path: string, inputs: Many<Input>, options: AddOptions = {}): Promise<BuildSummary> {
  checkOptions('addToArchive', options, ADD_OPTIONS);
  const { replace = false } = options;
  checkArgument([true, false, 'samples'].includes(replace), `replace must be true, false or 'samples', not ${replace}`);
  return changeArchive(path, options, async (contents, real) => {
    const { container } = contents;
    const batch = batchOfInputs(
      [real],
      inputs,
      withRecipe(container.recipe, options),
      options,
      replace ? undefined : contents,
    );
    return { ...batch, replace, recipe: recipeOf(batch, parseRecipe(container.recipe).reference) };
  });
}

/** A page that was stored twice is still there after its first copy has been removed. */
async function warnOfNamesakes(
  directory: Directory,
  chosen: number[],
  onWarning: (message: string) => void,
): Promise<void> {
  const [taken, removed] = [new Set(chosen), await directory.removed()];
  const gone = { has: (document: number) => taken.has(document) || removed.has(document) };
  const names: string[] = [];
  for (const document of taken) names.push((await directory.describe(document)).name);
  const gathered = await directory.finder.gather(names);
  for (const name of names) {
    const namesake = await directory.finder.namesakeOf(name, undefined, gone, gathered);
    if (namesake) onWarning(`${namesake.printed} was given the name ${name} too, and stays`);
    await giveTurn();
  }
}

/** Removes the documents that `choose` picks from the latest state, and those of the samples in the options. */
export function removeChosen(
  path: string,
  choose: (directory: Directory) => Promise<number[]>,
  options: RemoveOptions,
): Promise<BuildSummary> {
  return changeArchive(path, options, async ({ container: { recipe }, directory }) => {
    const chosen = await choose(directory);
    if (options.onWarning) await warnOfNamesakes(directory, chosen, options.onWarning);
    const ranges: DocumentRange[][] = [chosen.map((first) => ({ first, count: 1 }))];
    for (const sample of options.samples ?? []) ranges.push(await directory.liveRanges(sample));
    const remove = ranges.flat();
    if (remove.length === 0) return undefined;
    return { options: withRecipe(recipe, options), meter: { read: 0, total: 0 }, feed: async () => {}, remove, recipe };
  });
}

/**
 * Removes documents, given by name or number, from every answer. An unknown one is an error, and changes nothing.
 * Their bytes stay in the file until it is compacted.
 */
export async function removeFromArchive(
  path: string,
  documents: readonly (string | number)[],
  options: RemoveOptions = {},
): Promise<BuildSummary> {
  checkOptions('removeFromArchive', options, REMOVE_OPTIONS);
  const { samples = [], signal } = options;
  checkArgument(Array.isArray(documents), 'the documents to remove must be an array of names or numbers');
  checkArgument(
    Array.isArray(samples) && samples.every((one) => typeof one === 'string'),
    'samples must be an array of names',
  );
  const choose = async (directory: Directory): Promise<number[]> => {
    const gathered = await directory.finder.gather(documents.filter((document) => typeof document === 'string'));
    const numbers: number[] = [];
    for (const document of documents) {
      await giveTurn();
      checkNotAborted(signal);
      numbers.push(await directory.numberOf(document, gathered));
    }
    return numbers;
  };
  return removeChosen(path, choose, options);
}

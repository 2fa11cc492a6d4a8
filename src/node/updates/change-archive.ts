/** Adding to and removing from an archive on disk. Each call appends one batch under the archive's lock, or nothing. */
import { statSync } from 'node:fs';
import type { Many } from '../../archive/build/feeds';
import { BUILD_OPTIONS, type BuildOptions } from '../../archive/build/options';
import { recipeOf } from '../../archive/build/write-batch';
import { refuseUnknownIndex } from '../../archive/container/optional';
import type { Contents } from '../../archive/contents';
import { summarize } from '../../archive/info';
import type { DocumentRange } from '../../archive/names/changes';
import type { Directory } from '../../archive/names/directory';
import type { StoredFileEntry } from '../../archive/names/file-table';
import type { GivenNames } from '../../archive/names/name-finder';
import { parseRecipe, withRecipe } from '../../archive/recipe';
import { FileNames } from '../../archive/records/file-names';
import type { BuildSummary } from '../../archive/types';
import { type Update, writeUpdate } from '../../archive/updates/write-update';
import { checkArgument, checkNotAborted } from '../../base/errors';
import { lazy } from '../../base/lazy-cache';
import { checkOptions, type OptionKeys } from '../../base/options';
import { giveTurn } from '../../base/turns';
import { extendArchiveFile, withLock } from '../files/file-output';
import { isUrl, withArchive } from '../files/file-source';
import { attempt, codeOf } from '../files/io-error';
import { LOCK_OPTIONS, type LockOptions } from '../files/lock';
import type { Input } from '../inputs/input-files';
import { threadsUpTo } from '../threads/threads';
import { batchOfInputs } from './input-batch';
import { warningOfUnread } from './unread-documents';

/** What is left out is as it was when the archive was last written. */
export type CompactOptions = Omit<BuildOptions, 'reference'> & LockOptions;

export type AddOptions = CompactOptions & {
  /**
   * A new document replaces the one that has its name, in place of getting a suffix. With `samples`, new sequences
   * replace all those of their sample, and none of any other.
   */
  replace?: boolean | 'samples';
  /** @internal */
  onReplaced?: Update['onReplaced'];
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
const ADD_OPTIONS: OptionKeys<AddOptions> = { ...COMPACT_OPTIONS, replace: true, onReplaced: true };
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
      refuseUnknownIndex(container);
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
  const { replace = false, onReplaced } = options;
  checkArgument([true, false, 'samples'].includes(replace), `replace must be true, false or 'samples', not ${replace}`);
  return changeArchive(path, options, async (contents, real) => {
    const { container } = contents;
    const batch = batchOfInputs(
      [real],
      await warningOfUnread(inputs, contents, options),
      withRecipe(container.recipe, options),
      options,
      replace ? undefined : contents,
    );
    return { ...batch, replace, onReplaced, recipe: recipeOf(batch, parseRecipe(container.recipe).reference) };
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

/** A document by its number, or files that have none. */
export type Removable = number | StoredFileEntry[];
type Find = (name: string | number) => Promise<Removable>;

/** A name that no document has may be that of an empty file: its path, or the name that `unpack` gives it. */
function finderOfRemovable(contents: Contents, gathered: GivenNames | undefined): Find {
  const { directory } = contents;
  const fileNames = lazy(() => FileNames.of(contents));
  return async (name) => {
    try {
      return await directory.numberOf(name, gathered);
    } catch (error) {
      if (typeof name !== 'string' || codeOf(error) !== 'NOT_FOUND') throw error;
      const files = await directory.files();
      const emptyAt = (path: string): StoredFileEntry[] => files.withPath(path).filter(({ count }) => count === 0);
      if (emptyAt(name).length > 0) return emptyAt(name);
      const copy = emptyAt(name.replace(/~\d+$/, '')).length > 0 ? (await fileNames()).entryNamed(name) : undefined;
      if (copy?.count === 0) return [copy];
      throw error;
    }
  };
}

/** Removes what `choose` finds in the latest state, and the samples in the options. It will ask for these `names`. */
export function removeChosen(
  path: string,
  names: readonly string[],
  choose: (find: Find) => Promise<Removable[]>,
  options: RemoveOptions,
): Promise<BuildSummary> {
  return changeArchive(path, options, async (contents) => {
    const { directory } = contents;
    const { recipe } = contents.container;
    const chosen = await choose(finderOfRemovable(contents, await directory.finder.gather(names)));
    const numbers = chosen.filter((one) => typeof one === 'number');
    if (options.onWarning) await warnOfNamesakes(directory, numbers, options.onWarning);
    const ranges = chosen.map((one): DocumentRange[] => (typeof one === 'number' ? [{ first: one, count: 1 }] : one));
    for (const sample of options.samples ?? []) {
      ranges.push(await directory.liveRanges(sample));
      ranges.push((await directory.files()).ofSample(sample).filter(({ count }) => count === 0));
    }
    const remove = ranges.flat();
    if (remove.length === 0) return undefined;
    return { options: withRecipe(recipe, options), meter: { read: 0, total: 0 }, feed: async () => {}, remove, recipe };
  });
}

/**
 * Removes documents, given by name or number, from every answer, and files without documents, given by path. An
 * unknown one is an error, and changes nothing. Their bytes stay in the file until it is compacted.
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
  const choose = async (find: Find): Promise<Removable[]> => {
    const chosen: Removable[] = [];
    for (const document of documents) {
      await giveTurn();
      checkNotAborted(signal);
      chosen.push(await find(document));
    }
    return chosen;
  };
  const names = documents.filter((document) => typeof document === 'string');
  return removeChosen(path, names, choose, options);
}

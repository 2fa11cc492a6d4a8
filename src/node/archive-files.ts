/** Building, joining and rebuilding archives on disk. Each is atomic, and holds the archive's lock. */
import { archiveFeed, type Many, type Meter } from '../archive/build/feeds';
import { keepMarks } from '../archive/build/finish-names';
import { type EachArchive, mergeInto } from '../archive/build/merge';
import type { BuildOptions } from '../archive/build/options';
import { resolveSettings } from '../archive/build/settings';
import { writeBatch } from '../archive/build/write-batch';
import { warnOfUnknownIndex } from '../archive/container/optional';
import { withRecipe } from '../archive/recipe';
import type { BuildSummary, TaskOptions } from '../archive/types';
import { checkArgument } from '../base/errors';
import { checkOptions, TASK_OPTIONS } from '../base/options';
import { createArchiveFile, OUTPUT_OPTIONS, type OutputOptions } from './files/file-output';
import { withArchive } from './files/file-source';
import type { Input } from './inputs/input-files';
import { threadsUpTo } from './threads/threads';
import { COMPACT_OPTIONS, type CompactOptions } from './updates/change-archive';
import { batchOfInputs, WRITE_OPTIONS, type WriteOptions } from './updates/input-batch';

export type MergeOptions = TaskOptions & OutputOptions & Pick<BuildOptions, 'memory'>;

/** Builds an archive from files, folders, standard input (`-`) or documents. */
export async function writeArchive(
  path: string,
  inputs: Many<Input>,
  options: WriteOptions = {},
): Promise<BuildSummary> {
  checkOptions('writeArchive', options, WRITE_OPTIONS);
  const batch = batchOfInputs([path], inputs, options);
  return createArchiveFile(path, options, (output) =>
    writeBatch(batch, output, threadsUpTo(options.threads, options.onWarning)),
  );
}

/** Joins archives (paths or URLs) in order, without decoding them. What was removed stays so, and is not purged. */
export async function mergeArchives(
  path: string,
  sources: readonly string[],
  options: MergeOptions = {},
): Promise<BuildSummary> {
  checkOptions('mergeArchives', options, { ...TASK_OPTIONS, ...OUTPUT_OPTIONS, memory: true });
  checkArgument(Array.isArray(sources) && sources.length > 0, 'give at least one archive to merge');
  const given = [...sources];
  let total = 0;
  const eachArchive: EachArchive = async (use) => {
    for (const source of given) await withArchive(source, { signal: options.signal }, ({ contents }) => use(contents));
  };
  await eachArchive(async ({ container }) => void (total += container.length));
  return createArchiveFile(path, options, (output) => mergeInto(output, eachArchive, total, options));
}

/**
 * Builds an archive anew from the documents that are not removed, with one reference chosen for all of them and
 * full-sized shards. Nothing of the removed ones is left in the file. Documents keep their names, but not their numbers.
 */
export async function compactArchive(path: string, options: CompactOptions = {}): Promise<BuildSummary> {
  checkOptions('compactArchive', options, COMPACT_OPTIONS);
  return createArchiveFile(path, { ...options, force: true }, (output) => {
    const { shardSize } = resolveSettings(options);
    return withArchive(path, { memory: 2 * shardSize }, async ({ contents }) => {
      const { container, directory } = contents;
      warnOfUnknownIndex(container, options.onWarning);
      const meter: Meter = { read: 0, total: undefined };
      const marks = await keepMarks(directory, await directory.liveRanges(), 0);
      const batch = {
        options: withRecipe(container.recipe, options),
        meter,
        feed: archiveFeed(contents, meter),
        marks,
      };
      return writeBatch(batch, output, threadsUpTo(options.threads, options.onWarning));
    });
  });
}

/** Restores an archive's input files into a folder. */
import { summarize } from '../../archive/info';
import { chosenFiles } from '../../archive/records/choose-files';
import { FileNames } from '../../archive/records/file-names';
import { salvageRecords } from '../../archive/salvage';
import { restoredBytes, storedFiles } from '../../archive/stored-files';
import type { TaskOptions } from '../../archive/types';
import { checkNotAborted, LzindexError } from '../../base/errors';
import { checkOptions, TASK_OPTIONS } from '../../base/options';
import { giveTurn } from '../../base/turns';
import { withArchive } from '../files/file-source';
import { UnpackFolder } from './unpack-folder';

export interface UnpackOptions extends TaskOptions {
  /** Restores only these files and folders, by the paths under which they were stored or the names that they get. */
  paths?: readonly string[];
  /** Replaces files that exist. */
  force?: boolean;
  /** Goes on past a file that is damaged or cannot be written. The intact records of a damaged one go to `NAME.salvaged`. */
  keepGoing?: boolean;
  /** As for `openArchive`. */
  memory?: number;
  onWarning?: (message: string) => void;
}

export interface UnpackSummary {
  files: number;
  bytes: number;
  /** With `keepGoing`: why each of the other files was not restored. */
  failures: string[];
}

/** `source` is a path or a URL. Nothing is written outside `folder`, which is made if need be. */
export async function unpackArchive(
  source: string,
  folder: string,
  options: UnpackOptions = {},
): Promise<UnpackSummary> {
  checkOptions('unpackArchive', options, {
    ...TASK_OPTIONS,
    paths: true,
    force: true,
    keepGoing: true,
    memory: true,
    onWarning: true,
  });
  const { force = false, keepGoing, memory, signal, onProgress, onWarning } = options;
  return withArchive(source, { memory, signal }, async ({ contents }) => {
    const summary: UnpackSummary = { files: 0, bytes: 0, failures: [] };
    const total = options.paths ? undefined : summarize(contents.directory, 0).textBytes;
    let done = 0;

    async function* watched(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
      for await (const chunk of chunks) {
        await giveTurn();
        checkNotAborted(signal);
        onProgress?.({ done: (done = Math.min(total ?? Infinity, done + chunk.length)), total });
        yield chunk;
      }
    }

    const lose = (what: string, error: unknown): void => {
      if (!(keepGoing && error instanceof LzindexError && ['CORRUPT', 'EXISTS', 'IO'].includes(error.code)))
        throw error;
      summary.failures.push(`${what}: ${error.message}`);
    };

    const onDamage = (error: LzindexError, what: string): void => lose(what, error);
    const { paths } = options;
    const names = await FileNames.of(contents, { signal, onWarning });
    const files = paths ? await chosenFiles(contents, names, paths, { onDamage }) : storedFiles(contents, { onDamage });
    const target = new UnpackFolder(folder, names, force, onWarning);
    const write = (path: string, name: string, chunks: AsyncIterable<Uint8Array>): Promise<number> =>
      target.write(path, name, watched(chunks));
    for await (const file of files) {
      await giveTurn();
      const name = await names.nameOf(file);
      try {
        summary.bytes += await write(file.path, name, restoredBytes(file));
        summary.files++;
      } catch (error) {
        lose(name, error);
        if (!file.entry || (error as LzindexError).code !== 'CORRUPT') continue;
        const salvaged = names.claim(`${name}.salvaged`);
        const tally = { saved: 0 };
        await write(salvaged, salvaged, salvageRecords(contents, file, tally)).then(
          () =>
            onWarning?.(
              `${salvaged} holds ${tally.saved} of the ${file.count} documents of ${name}, without their layout`,
            ),
          (failure) => lose(salvaged, failure),
        );
      }
    }
    return summary;
  });
}

/**
 * Warns when a write takes two files for one sample. Assemblers give every genome the same file name, so the two may
 * well be different genomes, which would be joined or would replace each other.
 */
import { counted } from '../../base/figures';
import { folderOf } from '../../input/names';
import { WarningLog } from '../../input/reporter';
import type { Directory } from '../names/directory';
import type { StoredFileEntry } from '../names/file-table';
import type { RemovedSet } from '../names/removed-set';

/** The path of what came from a pipe. Two pipes are not one file. */
export const STANDARD_INPUT = 'stdin';

const REMEDY = 'to keep them apart, name their samples with --files-from';
const THINGS = 'samples that several files share';

function liveCount(file: StoredFileEntry, removed: RemovedSet): number {
  return [...removed.liveIn(file)].reduce((sum, { count }) => sum + count, 0);
}

/** The files of a sample that still have sequences. */
export async function liveFilesOf(directory: Directory, sample: string): Promise<StoredFileEntry[]> {
  const removed = await directory.removed();
  return (await directory.files()).ofSample(sample).filter((file) => liveCount(file, removed) > 0);
}

/** For an add that replaces. `removed` is the set after it. */
export async function warnOfOtherPaths(
  earlier: Directory,
  added: readonly StoredFileEntry[],
  removed: RemovedSet,
  onWarning: (message: string) => void,
): Promise<void> {
  const pathsOfSamples = new Map<string, Set<string>>();
  for (const { sample, path, count } of added) {
    if (sample !== undefined && count > 0)
      pathsOfSamples.set(sample, (pathsOfSamples.get(sample) ?? new Set<string>()).add(path));
  }
  const log = new WarningLog(onWarning);
  for (const [sample, paths] of pathsOfSamples) {
    const [path] = paths;
    for (const old of await liveFilesOf(earlier, sample)) {
      if (paths.has(old.path) && old.path !== STANDARD_INPUT) continue;
      const lost = liveCount(old, await earlier.removed()) - liveCount(old, removed);
      // As in a build, files of one folder are taken to belong together.
      if (lost === 0 && folderOf(old.path) === folderOf(path) && path !== STANDARD_INPUT) continue;
      const effect = lost > 0 ? `replaces ${counted(lost, 'sequence')}` : 'joins the sequences';
      const what = `${path} is the sample ${sample}, so it ${effect} from ${old.path}`;
      log.warn(THINGS, `${what}; ${REMEDY}`, THINGS);
    }
  }
  log.finish();
}

/** For a merge, where even equal paths may be different files. */
export class MergedSamples {
  /** For each sample, the first file that has sequences of it, and the archive that holds that file. */
  private readonly origins = new Map<string, { path: string; archive: number }>();
  private archive = 0;
  private readonly log: WarningLog;

  constructor(onWarning: (message: string) => void) {
    this.log = new WarningLog(onWarning);
  }

  async add(directory: Directory): Promise<void> {
    const archive = ++this.archive;
    const removed = await directory.removed();
    const seen = new Set<string>();
    for (const file of (await directory.files()).entries) {
      const { sample, path } = file;
      if (sample === undefined || seen.has(sample) || liveCount(file, removed) === 0) continue;
      seen.add(sample);
      const other = this.origins.get(sample);
      if (other) {
        const both = `${other.path} in archive ${other.archive} and ${path} in archive ${archive}`;
        this.log.warn(THINGS, `${both} become one sample, ${sample}; ${REMEDY} when you build`, THINGS);
      } else this.origins.set(sample, { path, archive });
    }
  }

  finish(): void {
    this.log.finish();
  }
}

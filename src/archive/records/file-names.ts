/**
 * Gives each input file a name of its own, though several may have been stored under one path.
 *
 * A file that is one document has that document's printed name, so that `unpack`, `get` and `list` agree. A file of
 * records keeps its path if it can. Of several with one path, it goes to the one whose records have no suffix.
 */
import { checkNotAborted, isDamage } from '../../base/errors';
import { giveTurn } from '../../base/turns';
import type { Contents } from '../contents';
import type { StoredFileEntry } from '../names/file-table';
import { NameTable, withCopy } from '../names/name-hash';
import { copyNumber, MARK_PAGE_DOCUMENTS } from '../names/name-marks';
import { type ArchivedFile, storedFiles } from '../stored-files';

/** Deeper folders are not noted, as few systems take their paths, and the work grows with the square of the depth. */
const LONGEST_FOLDER = 4096;

interface Listeners {
  signal?: AbortSignal;
  onWarning?: (message: string) => void;
}

/** A file of records, and the number in the suffix of its first. One without records comes after all others. */
interface Claimant {
  entry: StoredFileEntry;
  copy: number;
}

/** Each folder above a path, the nearest first. */
export function* foldersAbove(path: string): Iterable<string> {
  for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) yield path.slice(0, end);
}

export class FileNames {
  private readonly files = new NameTable();
  private readonly folders = new NameTable();
  private readonly ofRecords = new Map<StoredFileEntry | undefined, string>();
  private readonly damagedPages = new Set<number>();

  private constructor(
    private readonly contents: Contents,
    private readonly listeners: Listeners,
  ) {}

  /** Passes over what is damaged, which reading the files will report. */
  static async of(contents: Contents, listeners: Listeners = {}): Promise<FileNames> {
    const names = new FileNames(contents, listeners);
    const claimants: Claimant[] = [];
    for await (const file of storedFiles(contents, { onDamage: () => {} })) {
      await giveTurn();
      checkNotAborted(listeners.signal);
      for (const folder of foldersAbove(file.path.slice(0, LONGEST_FOLDER))) if (!names.folders.take(folder)) break;
      const { entry, format, first, count, isRemoved } = file;
      if (entry && format !== 'files') {
        let live = 0;
        while (isRemoved?.(live)) live++;
        claimants.push({ entry, copy: count > 0 ? await names.copyOf(first + live) : Number.MAX_SAFE_INTEGER });
      } else names.files.take(await names.nameOf(file));
    }
    names.settle(claimants);
    return names;
  }

  async nameOf({ entry, path, first }: ArchivedFile): Promise<string> {
    return this.ofRecords.get(entry) ?? withCopy(path, await this.copyOf(first));
  }

  /** The file of records that has this name. */
  entryNamed(name: string): StoredFileEntry | undefined {
    for (const [entry, own] of this.ofRecords) if (own === name) return entry;
    return undefined;
  }

  isFile(name: string): boolean {
    return this.files.get(name) > 0;
  }

  isFolder(name: string): boolean {
    return this.folders.get(name) > 0;
  }

  /** The name, with a suffix if a file has it. No other file gets it after that. */
  claim(name: string): string {
    return withCopy(name, this.files.claim(name));
  }

  /** First the paths are given out, then the suffixes that the records have too, and last any that are free. */
  private settle(claimants: Claimant[]): void {
    const takes = (entry: StoredFileEntry, name: string): unknown =>
      this.files.take(name) && this.ofRecords.set(entry, name);
    const left = claimants
      .sort((a, b) => a.copy - b.copy)
      .filter(({ entry }) => !takes(entry, entry.path))
      .filter(({ entry, copy }) => entry.count === 0 || !takes(entry, withCopy(entry.path, copy)));
    for (const { entry } of left) this.ofRecords.set(entry, this.claim(entry.path));
  }

  private async copyOf(document: number): Promise<number> {
    const page = Math.floor(document / MARK_PAGE_DOCUMENTS);
    try {
      return this.damagedPages.has(page) ? 1 : copyNumber(await this.contents.directory.marks.of(document));
    } catch (error) {
      if (!isDamage(error)) throw error;
      if (this.damagedPages.size === 0)
        this.listeners.onWarning?.(`files of one name are numbered in their order, because of ${error.message}`);
      this.damagedPages.add(page);
      return 1;
    }
  }
}

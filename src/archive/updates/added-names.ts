/** The names that an add brings, read back from the tables that it has written. */
import type { Directory } from '../names/directory';
import type { DocumentTable } from '../names/document-table';
import type { FileTable, StoredFileEntry } from '../names/file-table';
import { printedName } from '../names/name-marks';
import type { RemovedSet } from '../names/removed-set';

export interface AddedName {
  document: number;
  /** As it was given, or else `path#n`. */
  name: string;
  given: boolean;
  file: StoredFileEntry | undefined;
}

export class AddedNames {
  /** The new files that the file table lists. */
  readonly files: readonly StoredFileEntry[];

  /** `listed` are this batch's files. Its first `foldedFiles`, and the documents before `first`, are old. */
  constructor(
    /** Of all documents, old and new. */
    readonly table: DocumentTable,
    readonly first: number,
    private readonly listed: FileTable,
    foldedFiles: number,
  ) {
    this.files = listed.entries.slice(foldedFiles);
  }

  get count(): number {
    return this.table.count - this.first;
  }

  async at(document: number): Promise<AddedName> {
    return this.nameOf(document, await this.table.nameOf(document));
  }

  async *inGroupsOf(size: number): AsyncIterable<AddedName[]> {
    for (let first = this.first; first < this.table.count; first += size) {
      const group: AddedName[] = [];
      await this.table.eachRunOfNames({ first, count: Math.min(size, this.table.count - first) }, (names) => {
        for (const given of names) group.push(this.nameOf(first + group.length, given));
      });
      yield group;
    }
  }

  /** Whether all can be printed as they are and leave every other name alone. False too if finding out would be slow. */
  async areFree(earlier: Directory, removed: RemovedSet): Promise<boolean> {
    if (!earlier.finder.prefersLookups(this.count)) return false;
    const seen = new Set<string>();
    for await (const group of this.inGroupsOf(this.count)) {
      for (const { document, name } of group) {
        if (removed.has(document)) continue;
        const { printed, namesakes } = await earlier.finder.match(name, removed);
        if (seen.has(name) || printed !== undefined || namesakes.length > 0) return false;
        seen.add(name);
      }
    }
    return true;
  }

  private nameOf(document: number, given: string | undefined): AddedName {
    const file = this.listed.fileOf(document);
    return { document, name: printedName(given, document, file, 0), given: given !== undefined, file };
  }
}

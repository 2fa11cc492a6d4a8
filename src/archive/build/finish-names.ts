/** The last step of a batch: makes every printed name unique, and indexes the new names, from the table as written. */
import { EMPTY } from '../../base/bytes';
import { unlessDamaged } from '../../base/errors';
import { pack } from '../../codecs/pack/pack';
import type { ContainerWriter } from '../container/container-writer';
import { labelOf } from '../container/kinds';
import { recordsOf } from '../container/section';
import type { DocumentRange } from '../names/changes';
import type { Directory } from '../names/directory';
import { DocumentTable } from '../names/document-table';
import { FileTable } from '../names/file-table';
import { encodeNameIndex, endOfNameIndexes } from '../names/name-index';
import { KEPT_MARKS_VERSION, MarksWriter } from '../names/name-marks';
import { Namer } from '../names/namer';
import { RemovedSet } from '../names/removed-set';
import type { Settings } from './settings';

/**
 * Indexes the names that no index covers, if more than `mostUnindexed` documents have none. The new index takes the
 * place of those before it that are not larger, so that a lookup reads a logarithmic number of them.
 */
export async function indexNames(
  container: ContainerWriter,
  table: DocumentTable,
  removed: RemovedSet,
  mostUnindexed: number,
  { nameMemory }: Settings,
): Promise<void> {
  let first = endOfNameIndexes(container.records);
  if (table.count - first <= mostUnindexed || !table.hasNamesFrom(first)) return;
  for (const earlier of recordsOf(container.records, 'name index').reverse()) {
    if (earlier.fields.count > 2 * (table.count - first)) break;
    container.drop(earlier);
    first = earlier.fields.first;
  }
  const range = { first, count: table.count - first };
  await container.stream(labelOf('name index', range), EMPTY, encodeNameIndex(table, range, removed, nameMemory));
}

/** Sets the marks that make all names unique. Documents before `firstNew` have been printed before. */
export async function markNames(
  container: ContainerWriter,
  table: DocumentTable,
  removed: RemovedSet,
  marks: MarksWriter,
  firstNew: number,
  settings: Settings,
): Promise<void> {
  const files = await FileTable.read(container, table.count);
  const pathRepeats = files.entries.some(({ path }) => files.withPath(path).length > 1);
  // Names of the form path#n can meet each other only if a path repeats.
  if (table.count < 2 || (!table.hasNamesFrom(0) && !pathRepeats)) return;
  await new Namer(table, files, removed, marks, firstNew, settings).nameAll();
}

export async function writeMarks(container: ContainerWriter, marks: MarksWriter, kept: boolean): Promise<void> {
  const pages = marks.encode((bytes) => pack(bytes, 'fast'));
  const label = labelOf('name marks', {}, kept ? KEPT_MARKS_VERSION : 1);
  if (pages.length > 0) await container.add(label, { meta: EMPTY, pages });
}

/**
 * Adds to `marks` those of some documents of another archive, which will be numbered from `to` on. That keeps their
 * names: `x~2` does not turn into an `x` that was removed. Marks that naming afresh gives too, or that are damaged, are
 * left out.
 */
export async function keepMarks(
  from: Directory,
  documents: readonly DocumentRange[],
  to: number,
  marks?: MarksWriter,
): Promise<MarksWriter | undefined> {
  if (from.removedCount === 0 && !from.marks.haveHistory) return marks;
  const kept = marks ?? new MarksWriter();
  let next = to;
  for (const { first, count } of documents) {
    await unlessDamaged(() => kept.copy(from.marks, first, count, next));
    next += count;
  }
  return kept;
}

/** For the one batch of a new file. `kept` are marks that its documents had in the archives that they come from. */
export async function finishNames(
  container: ContainerWriter,
  settings: Settings,
  kept?: MarksWriter,
  removed = new RemovedSet([]),
): Promise<void> {
  const table = new DocumentTable(container);
  await indexNames(container, table, removed, settings.unindexedNames, settings);
  const marks = kept ?? new MarksWriter();
  await markNames(container, table, removed, marks, 0, settings);
  await writeMarks(container, marks, kept !== undefined);
}

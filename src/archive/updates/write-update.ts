/** Writes one add or remove: a batch that ends with the list of what it changed about the documents before it. */
import { toBytes } from '../../base/bytes';
import { counted, grouped } from '../../base/figures';
import { giveTurn } from '../../base/turns';
import { crc32 } from '../../coding/checksum';
import type { Feed } from '../build/collector';
import { indexNames, markNames, writeMarks } from '../build/finish-names';
import type { StartWorkers } from '../build/pipeline';
import { resolveSettings, type Settings } from '../build/settings';
import { type Batch, commitSections, writeSections } from '../build/write-batch';
import { ContainerWriter, type Output } from '../container/container-writer';
import type { Contents } from '../contents';
import { batchCount } from '../info';
import {
  type DocumentRange,
  LONGEST_MARK_RUN,
  type MarkRun,
  NEVER_FOLDED,
  type RemovedRange,
  writeChanges,
} from '../names/changes';
import type { Directory } from '../names/directory';
import { DocumentTable, RUN_DOCUMENTS } from '../names/document-table';
import { FileTable, type StoredFileEntry } from '../names/file-table';
import { MarksWriter } from '../names/name-marks';
import { joinRanges, type RemovedSet } from '../names/removed-set';
import { storeOptionsOf } from '../recipe';
import type { BuildSummary } from '../types';
import { AddedNames } from './added-names';
import { dropEmptyFiles } from './empty-files';
import { planFold } from './fold';
import { findReplaced, type Replace } from './replacements';
import { warnOfOtherPaths } from './shared-samples';

/** Every lookup of a name reads these lists, so a write that changes more writes all marks anew, in pages. */
const MOST_MARK_RUNS = 4096;
const LISTED_NAMES = 3;

export interface Update extends Batch {
  replace?: Replace;
  /** Is told in words what was replaced, once that is committed. */
  onReplaced?: (what: string) => void;
  /** Documents, and entries of the file table. */
  remove?: readonly (DocumentRange | StoredFileEntry)[];
  /** What the archive is to remember. */
  recipe: string;
}

/** What some ranges, which may overlap, add to the removed documents. */
async function newlyRemoved(
  table: DocumentTable,
  removed: RemovedSet,
  ranges: readonly DocumentRange[],
): Promise<RemovedRange[]> {
  const result: RemovedRange[] = [];
  let reached = 0;
  for (const range of ranges.toSorted((a, b) => a.first - b.first)) {
    await giveTurn();
    const from = Math.max(reached, range.first);
    reached = Math.max(reached, range.first + range.count);
    for (const { first, count } of removed.liveIn({ first: from, count: reached - from })) {
      result.push({ first, count, start: await table.startOf(first), end: await table.startOf(first + count) });
    }
  }
  return joinRanges(result);
}

/** The runs that turn one set of marks into another, or undefined if there are too many. */
function markRuns(before: MarksWriter, after: MarksWriter, documents: number): MarkRun[] | undefined {
  const runs: MarkRun[] = [];
  for (let document = 0; document < documents && runs.length <= MOST_MARK_RUNS; document++) {
    const mark = after.get(document);
    if (mark === before.get(document)) continue;
    const last = runs.at(-1);
    if (last?.mark === mark && last.first + last.count === document && last.count < LONGEST_MARK_RUN) last.count++;
    else runs.push({ first: document, count: 1, mark });
  }
  return runs.length <= MOST_MARK_RUNS ? runs : undefined;
}

/** Makes the new names unique. Returns the marks that changed, or undefined once it has written them all. */
async function markAdded(
  container: ContainerWriter,
  earlier: Directory,
  added: AddedNames,
  removed: RemovedSet,
  settings: Settings,
): Promise<MarkRun[] | undefined> {
  if (await added.areFree(earlier, removed)) return [];
  const [before, after] = [new MarksWriter(), new MarksWriter()];
  for (const marks of [before, after]) await marks.copy(earlier.marks, 0, added.first, 0);
  await markNames(container, added.table, removed, after, added.first, settings);
  const runs = markRuns(before, after, added.table.count);
  if (!runs) await writeMarks(container, after, true);
  return runs;
}

/** The places in the file table of the files without documents that are among the `leaving`. */
async function emptyFilesAmong(earlier: Directory, leaving: readonly DocumentRange[]): Promise<Set<number>> {
  const empty = new Set(leaving.filter(({ count }) => count === 0));
  const { entries } = empty.size > 0 ? await earlier.files() : { entries: [] };
  return new Set(entries.flatMap((entry, place) => (empty.has(entry) ? [place] : [])));
}

/** As in `5 documents: a, b, c and 2 more`. Those of this very write had no name yet, and a warning tells of them. */
async function describeReplaced(
  earlier: Directory,
  gone: readonly DocumentRange[],
  emptyFiles: number,
): Promise<string> {
  const names: string[] = [];
  let total = 0;
  for (const { first, count } of gone) {
    const end = Math.min(first + count, earlier.table.count);
    total += Math.max(0, end - first);
    for (let at = first; at < end && names.length < LISTED_NAMES; at++) names.push((await earlier.describe(at)).name);
  }
  const more = total > names.length ? ` and ${grouped(total - names.length)} more` : '';
  const documents = total > 0 && `${counted(total, 'document')}: ${names.join(', ')}${more}`;
  return [emptyFiles > 0 && counted(emptyFiles, 'empty file'), documents].filter(Boolean).join(' and ') || 'nothing';
}

export async function writeUpdate(
  current: Contents,
  update: Update,
  output: Output,
  startWorkers: StartWorkers,
): Promise<BuildSummary> {
  const { directory: earlier } = current;
  const { replace, recipe } = update;
  const settings = resolveSettings(update.options);
  const options = crc32(toBytes(storeOptionsOf(recipe))) + 1;
  const fold = await planFold(current, options, settings.onWarning);
  const container = new ContainerWriter(output, fold.base.container);
  const feed: Feed = (sink) => fold.feed(sink).then(() => update.feed(sink));
  await writeSections({ ...update, feed, existing: fold.base }, settings, container, startWorkers);

  const table = new DocumentTable(container);
  const written = container.records.slice(fold.base.container.records.length);
  const listed = await FileTable.read(container, table.count, written);
  const added = new AddedNames(table, earlier.table.count, listed, fold.listedFiles);
  const leaving = replace ? await findReplaced(earlier, added, replace, settings) : (update.remove ?? []);
  const removedBefore = await earlier.removed();
  const gone = await newlyRemoved(table, removedBefore, leaving);
  const removed = removedBefore.with(gone);
  const emptyFiles = await emptyFilesAmong(earlier, leaving);
  if (replace) await warnOfOtherPaths(earlier, added.files, removed, settings.onWarning);
  const replaced = replace && update.onReplaced && (await describeReplaced(earlier, gone, emptyFiles.size));
  const runs = await markAdded(container, earlier, added, removed, settings);
  // Small batches each have a run of their own, which makes a scan of their names slow.
  await indexNames(container, table, removed, Math.min(settings.unindexedNames, RUN_DOCUMENTS), settings);

  const batches = batchCount(current.container) + 1;
  const [former] = current.container.manifests;
  const changes = {
    removed: joinRanges([...fold.changes.removed, ...gone]),
    marks: runs ? [...fold.changes.marks, ...runs] : [],
  };
  await writeChanges(container, changes, { batches, former, options: runs ? options : NEVER_FOLDED });
  if (emptyFiles.size > 0) {
    // A fold may have just written their sections again, and only a later batch can supersede a section.
    const { manifest } = await container.endBatch(recipe);
    await dropEmptyFiles(container, table.count, emptyFiles);
    await writeChanges(container, { removed: [], marks: [] }, { batches, former: manifest, options: NEVER_FOLDED });
  }
  const summary = await commitSections(container, settings, recipe);
  if (replaced) update.onReplaced?.(replaced);
  return summary;
}

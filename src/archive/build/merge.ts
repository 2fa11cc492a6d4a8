/** Joins archives by copying their sections. Only what depends on all the names or numbers is made anew. */

import { checkNotAborted, LzindexError } from '../../base/errors';
import { giveTurn } from '../../base/turns';
import { ContainerWriter, type Output } from '../container/container-writer';
import { labelOf, UNKNOWN_INDEX } from '../container/kinds';
import { warnOfUnknownIndex } from '../container/optional';
import { eachPage } from '../container/section';
import type { Contents } from '../contents';
import { NEVER_FOLDED, type RemovedRange, writeChanges } from '../names/changes';
import type { MarksWriter } from '../names/name-marks';
import { RemovedSet } from '../names/removed-set';
import type { BuildSummary } from '../types';
import { MergedSamples } from '../updates/shared-samples';
import { MOST_DOCUMENTS } from './collector';
import { finishNames, keepMarks } from './finish-names';
import type { BuildOptions } from './options';
import { resolveSettings } from './settings';
import { commitSections } from './write-batch';

/** Calls `use` with each archive in turn, open. */
export type EachArchive = (use: (contents: Contents) => Promise<void>) => Promise<void>;

/** `total` is the size of the archives together. The result remembers the options of the first. */
export async function mergeInto(
  output: Output,
  eachArchive: EachArchive,
  total: number | undefined,
  options: BuildOptions,
): Promise<BuildSummary> {
  const settings = resolveSettings(options);
  const merged = new ContainerWriter(output);
  let recipe: string | undefined;
  let [documents, position] = [0, 0];
  let marks: MarksWriter | undefined;
  const removed: RemovedRange[] = [];
  const samples = new MergedSamples(settings.onWarning);
  await eachArchive(async ({ container, directory }) => {
    recipe ??= container.recipe;
    warnOfUnknownIndex(container, settings.onWarning);
    await samples.add(directory);
    for (const record of container.records) {
      const { kind, version, fields } = record;
      if (kind === 'name index' || kind === 'name marks' || kind === 'changes' || kind === UNKNOWN_INDEX) continue;
      await giveTurn();
      checkNotAborted(options.signal);
      const section = await container.open(record);
      const label =
        kind === 'files' ? labelOf(kind, { firstDocument: documents + fields.firstDocument }, version) : record;
      await merged.stream(label, section.meta, eachPage(section));
      options.onProgress?.({ done: merged.length, total });
    }
    marks = await keepMarks(directory, [{ first: 0, count: directory.table.count }], documents, marks);
    for (const { first, count, start, end } of (await directory.removed()).ranges) {
      removed.push({ first: documents + first, count, start: position + start, end: position + end });
    }
    documents += directory.table.count;
    position += directory.table.textLength;
    if (documents > MOST_DOCUMENTS)
      throw new LzindexError('LIMIT', `an archive holds at most ${MOST_DOCUMENTS} documents`);
  });
  samples.finish();
  await finishNames(merged, settings, marks, new RemovedSet([removed]));
  if (removed.length > 0) {
    const batch = { batches: 1, former: { end: 0, length: 0 }, options: NEVER_FOLDED };
    await writeChanges(merged, { removed, marks: [] }, batch);
  }
  return commitSections(merged, settings, recipe ?? '{}');
}

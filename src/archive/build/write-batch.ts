/** Writes one batch, which is all of a build or one add: input to planned sections, those to stored ones, then the commit. */
import { checkNotAborted } from '../../base/errors';
import { Pace } from '../../base/pace';
import { INDEX_KINDS } from '../../indexes/kinds';
import { ContainerWriter, type Output } from '../container/container-writer';
import { labelOf } from '../container/kinds';
import type { Contents } from '../contents';
import { summarize } from '../info';
import { Directory } from '../names/directory';
import type { MarksWriter } from '../names/name-marks';
import { encodeRecipe } from '../recipe';
import { type Catalog, readCatalog } from '../shards/catalog';
import type { BuildSummary } from '../types';
import { Collector, type Feed, seedReference } from './collector';
import type { Meter } from './feeds';
import { finishNames } from './finish-names';
import type { BuildOptions } from './options';
import { Pipeline, type StartWorkers } from './pipeline';
import type { SectionSink } from './planned-section';
import { resolveSettings, type Settings } from './settings';
import { ShardPlanner } from './shard-planner';

export interface Batch {
  options: BuildOptions;
  feed: Feed;
  meter: Meter;
  /** The reference that the user gave. */
  reference?: { name: string; feed: Feed };
  /** The archive that is added to. */
  existing?: Contents;
  /** The marks that the documents had in the archive that they come from. */
  marks?: MarksWriter;
}

/** The batch's options as the archive remembers them. */
export function recipeOf({ options, reference }: Batch, earlierReference?: string): string {
  return encodeRecipe({ ...options, reference: reference?.name ?? earlierReference });
}

/** Reads all input, and gives the sink every section. */
export async function planBatch(
  { feed, meter, reference, existing }: Batch,
  settings: Settings,
  sink: SectionSink,
): Promise<void> {
  const planner = new ShardPlanner(settings, meter, existing);
  if (reference) await seedReference(reference.feed, settings, planner, sink);
  const collector = new Collector(settings, planner, sink, existing?.directory.table.count ?? 0);
  await feed(collector);
  await collector.finish();
}

/** Lets the indexes that cover many shards take in the new ones. */
async function updateIndexes(container: ContainerWriter, settings: Settings): Promise<void> {
  let catalog: Catalog | undefined;
  const stored = {
    sections: container.records,
    catalog: () => (catalog ??= readCatalog(container.records)),
    open: container.open.bind(container),
    memory: settings.indexMemory,
    pace: new Pace({ signal: settings.signal }),
  };
  for (const kind of INDEX_KINDS) {
    await kind.update?.(stored, settings.indexing, ({ fields = {}, version, meta, pages }) =>
      container.stream(labelOf(kind.section, fields, version), meta, pages),
    );
  }
}

/** Makes all sections that have been written, names included, the archive's state. */
export async function commitSections(
  container: ContainerWriter,
  settings: Settings,
  recipe: string,
): Promise<BuildSummary> {
  await updateIndexes(container, settings);
  checkNotAborted(settings.signal);
  await container.commit(recipe);
  return summarize(new Directory(container), container.length);
}

/** Ends the batch of a new file, whose planned sections have all been written. */
export async function commitBatch(
  container: ContainerWriter,
  settings: Settings,
  recipe: string,
  marks?: MarksWriter,
): Promise<BuildSummary> {
  await finishNames(container, settings, marks);
  return commitSections(container, settings, recipe);
}

/** Reads all input, and writes its sections. */
export async function writeSections(
  batch: Batch,
  settings: Settings,
  container: ContainerWriter,
  startWorkers: StartWorkers,
): Promise<void> {
  const { options, meter } = batch;
  checkNotAborted(settings.signal);
  const workers = startWorkers(Math.min(settings.mostThreads, options.threads ?? Infinity));
  let done = 0;
  const report = (share: number): void => {
    done = Math.max(done, Math.floor(meter.read * share));
    options.onProgress?.({ done, total: meter.total });
  };
  let stopWatching = (): void => {};
  const aborted = new Promise<void>((resolve) => {
    settings.signal?.addEventListener('abort', (stopWatching = () => resolve()));
  }).then(() => checkNotAborted(settings.signal));
  try {
    report(0);
    const pipeline = new Pipeline(container, workers, settings, report);
    await Promise.race([planBatch(batch, settings, pipeline).then(() => pipeline.finish()), aborted]);
  } finally {
    settings.signal?.removeEventListener('abort', stopWatching);
    await workers.close();
  }
  meter.total ??= meter.read;
  report(1);
}

/** Writes a new file. */
export async function writeBatch(batch: Batch, output: Output, startWorkers: StartWorkers): Promise<BuildSummary> {
  const settings = resolveSettings(batch.options);
  const container = new ContainerWriter(output);
  await writeSections(batch, settings, container, startWorkers);
  return commitBatch(container, settings, recipeOf(batch), batch.marks);
}

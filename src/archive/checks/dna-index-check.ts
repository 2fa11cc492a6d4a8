/** Checks that the index of a collection of genomes has every entry that its shards need. */
import { checkData } from '../../base/errors';
import type { Pace } from '../../search/pace';
import { cellCountOf } from '../../stores/dna/cells';
import { IndexBuilder } from '../../stores/dna/index/build';
import { lookUp } from '../../stores/dna/index/section';
import { DnaReference } from '../../stores/dna/reference';
import type { Contents } from '../contents';
import type { ReferenceEntry } from '../shards/catalog';
import { storedParts } from '../shards/sharded-text';

/** Less would only make the check pass over the stored entries more often. */
const LEAST_MEMORY = 2 ** 28;

export async function checkDnaIndex({ container, text }: Contents, entry: ReferenceEntry, pace: Pace): Promise<void> {
  const reference = new DnaReference(storedParts(container, entry));
  const cellCount = cellCountOf(reference.length) + 1;
  // A search passes over a section that is labelled empty.
  const records = entry.indexes.filter(({ fields }) => fields.entries > 0);
  const sections = await Promise.all(records.map((record) => container.open(record)));
  for (const section of sections) {
    await lookUp(section, cellCount, undefined, () => {});
    await pace.step();
  }
  const shards = text.shards.filter((shard) => shard.inDnaIndex && shard.reference === entry);
  const storedBytes = shards.reduce((sum, { store }) => sum + store.pagesLength, 0);
  const builder = new IndexBuilder(reference, storedBytes, Math.max(LEAST_MEMORY, text.memory), async (needed) =>
    checkData(await needed.areAllIn(sections), 'the index of genomes does not fit their text'),
  );
  for (const { store, length, partCount } of shards) {
    await pace.step();
    await builder.add(reference.openShard(await container.open(store), length, partCount, store.version), false);
  }
  await builder.flush();
}

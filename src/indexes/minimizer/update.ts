/**
 * Brings the indexes of collections of genomes up to date, and checks them. Both work from the shards as they were
 * written, since only then is it known which of their differences are new.
 */
import { checkData } from '../../base/errors';
import { type ReferenceInfo, type SectionInfo, storedParts } from '../../corpus/corpus';
import { cellCountOf } from '../../stores/dna/cells';
import { DnaReference } from '../../stores/dna/reference';
import type { BuiltSection, Stored } from '../index-kind';
import { IndexBuilder } from './build';
import { type IndexWriter, lookUp } from './section';

/** Gives `use` the entries that the covered shards of a reference need, other than those that are `indexed` already. */
async function listEntries(
  stored: Stored,
  label: ReferenceInfo,
  isIndexed: (store: SectionInfo) => boolean,
  use: (entries: IndexWriter) => Promise<void>,
): Promise<void> {
  const shards = stored.catalog().shards.filter(({ reference, covered }) => covered && reference === label);
  if (shards.every(({ store }) => isIndexed(store))) return;
  const reference = new DnaReference(storedParts(stored, label));
  const storedBytes = shards.reduce((sum, { store }) => sum + store.pagesLength, 0);
  const builder = new IndexBuilder(reference, storedBytes, stored.memory, use);
  for (const { store, length } of shards) {
    await stored.pace.step();
    await builder.add(
      reference.openShard(await stored.open(store), length, store.fields.parts, store.version),
      isIndexed(store),
    );
  }
  await builder.flush();
}

export async function indexAdded(
  stored: Stored,
  added: ReadonlySet<SectionInfo>,
  blockSize: number | undefined,
  write: (section: BuiltSection) => Promise<void>,
): Promise<void> {
  const references = stored.catalog().references.filter(({ coder }) => coder === 'dna');
  for (const [number, reference] of references.entries()) {
    const referencesBack = references.length - 1 - number;
    await listEntries(
      stored,
      reference,
      (store) => !added.has(store),
      async (entries) =>
        write({
          ...(await entries.finish(blockSize)),
          fields: { referencesBack, entries: entries.count, cells: entries.cellCount },
        }),
    );
  }
}

/** The index must have every entry that its shards need. */
export async function checkIndex(stored: Stored, reference: ReferenceInfo): Promise<void> {
  // A search passes over a section that is labelled empty.
  const labels = reference.indexes.filter(({ fields }) => fields.entries > 0);
  const sections = await Promise.all(labels.map((label) => stored.open(label)));
  for (const section of sections) {
    await lookUp(section, cellCountOf(reference.bytes) + 1, undefined, () => {});
    await stored.pace.step();
  }
  await listEntries(
    stored,
    reference,
    () => false,
    async (needed) => checkData(await needed.areAllIn(sections), 'the index of genomes does not fit their text'),
  );
}

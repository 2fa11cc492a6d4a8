/**
 * Brings the indexes of collections of genomes up to date. That is done last, from the shards as they were written,
 * since only then is it known which of their edits are new.
 */
import { checkNotAborted } from '../../base/errors';
import type { ContainerWriter } from '../container/container-writer';
import { labelOf } from '../container/kinds';
import { readCatalog } from '../shards/catalog';
import { storedParts } from '../shards/sharded-text';
import type { Settings } from './settings';

/** Covers the shards that were planned for the index and come after its last section. */
export async function updateDnaIndexes(container: ContainerWriter, settings: Settings): Promise<void> {
  const { records } = container;
  const sinceIndex = new Set(
    records
      .slice(records.findLastIndex(({ kind }) => kind === 'dna index') + 1)
      .filter(({ kind }) => kind === 'dna store'),
  );
  if (sinceIndex.size === 0) return;
  const textLength = records.reduce((sum, { fields }) => sum + ('checksum' in fields ? fields.length : 0), 0);
  const catalog = readCatalog(records, textLength);
  const references = catalog.references.filter(({ coder }) => coder === 'dna');
  for (const [number, entry] of references.entries()) {
    const shards = catalog.shards.filter(({ reference, inDnaIndex }) => inDnaIndex && reference === entry);
    if (!shards.some(({ store }) => sinceIndex.has(store))) continue;
    const { DnaReference } = await import('../../stores/dna/reference');
    const { IndexBuilder } = await import('../../stores/dna/index/build');
    const reference = new DnaReference(storedParts(container, entry));
    const referencesBack = references.length - 1 - number;
    const builder = new IndexBuilder(
      reference,
      shards.reduce((sum, { store }) => sum + store.pagesLength, 0),
      settings.dnaIndexMemory,
      async (writer) => {
        const { meta, pages } = await writer.finish(settings.blockSize);
        const fields = { referencesBack, entries: writer.count, cells: writer.cellCount };
        await container.stream(labelOf('dna index', fields), meta, pages);
      },
    );
    for (const { store, length, partCount } of shards) {
      checkNotAborted(settings.signal);
      const shard = reference.openShard(await container.open(store), length, partCount, store.version);
      await builder.add(shard, !sinceIndex.has(store));
    }
    await builder.flush();
  }
}

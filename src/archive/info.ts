/** What an archive holds and where its bytes go, from the manifests alone. */

import { methodOfIndex } from '../indexes/full-text/open';
import type { ContainerReader } from './container/container-reader';
import type { Kind } from './container/kinds';
import { FORMAT_VERSION } from './container/manifest';
import { recordsOf } from './container/section';
import type { Contents } from './contents';
import type { Directory } from './names/directory';
import { parseRecipe } from './recipe';
import type { ArchiveInfo, BuildSummary } from './types';

/** Every other kind serves searches, and counts as index. */
const PART_OF_KIND: Partial<Record<Kind, keyof ArchiveInfo['parts']>> = {
  changes: 'names',
  documents: 'names',
  files: 'names',
  'name index': 'names',
  'name marks': 'names',
  layout: 'layout',
  'case mask': 'layout',
  'line counts': 'layout',
  'text reference': 'reference',
  'dna reference': 'reference',
  'text store': 'store',
  'dna store': 'store',
  'index store': 'store',
};

export function summarize({ table, removedCount, removedBytes }: Directory, archiveBytes: number): BuildSummary {
  return { documents: table.count - removedCount, textBytes: table.textBytes - removedBytes, archiveBytes };
}

/** The writes so far. Release 1 left a manifest for each. */
export function batchCount({ records, manifests }: ContainerReader): number {
  return recordsOf(records, 'changes').at(-1)?.fields.batches ?? manifests.length;
}

export function describeArchive({ container, directory, text }: Contents): ArchiveInfo {
  const parts = { reference: 0, store: 0, index: 0, names: 0, layout: 0, container: container.length };
  for (const { kind, pagesLength, headLength } of container.records) {
    parts[PART_OF_KIND[kind] ?? 'index'] += pagesLength + headLength;
    parts.container -= pagesLength + headLength;
  }
  const recipe = parseRecipe(container.recipe);
  const { shards } = text;
  const methods = shards.map(({ store }) => (store.kind === 'index store' ? methodOfIndex(store) : 'rlz'));
  const indexes = shards.flatMap(({ attached: { 'search index': index } }) => (index ? [methodOfIndex(index)] : []));
  return {
    format: FORMAT_VERSION,
    ...summarize(directory, container.length),
    removed: { documents: directory.removedCount, textBytes: directory.removedBytes },
    method: methods[0] ?? recipe.method ?? 'rlz',
    methods: [...new Set(methods)],
    indexes: [...new Set(indexes), ...(shards.some(({ covered }) => covered) ? ['minimizers' as const] : [])],
    shards: shards.length,
    indexedShards: shards.filter(({ indexed, covered }) => indexed || covered).length,
    grepIndexedShards: shards.filter(({ attached }) => attached['grep index']).length,
    batches: batchCount(container),
    parts,
    references: text.references
      .filter((reference) => reference.parts.length > 0)
      .map(({ coder, parts: stored, bytes }) => ({
        coder,
        source: stored[0].fields.given ? (recipe.reference ?? 'given') : null,
        parts: stored.length,
        memoryBytes: bytes,
        storedBytes: stored.reduce((sum, part) => sum + part.pagesLength + part.headLength, 0),
      })),
  };
}

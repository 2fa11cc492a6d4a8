/** The index of a collection of genomes: the cells of the reference near which each minimizer stands. */
import type { ShardInfo } from '../../corpus/corpus';
import { BASES_PER_BYTE, CELL_BASES_SHIFT } from '../../stores/dna/read-kernel/layout';
import type { IndexKind } from '../index-kind';
import { WINDOW_BASES } from './kernel/layout';

/** An entry of the index leaves its cell and both neighbours to be searched. */
const CELLS_PER_STRING = 3;

/** Whether the index can rule out most of a reference for so many strings, of so many bytes. Each must hold a window. */
export function mayNarrow({ reference, covered }: ShardInfo, strings: number, bytes: number): boolean {
  const cells = ((reference?.bytes ?? 0) * BASES_PER_BYTE) / 2 ** CELL_BASES_SHIFT;
  return covered && bytes >= strings * WINDOW_BASES && strings <= Math.max(2, cells / CELLS_PER_STRING);
}

export const minimizerIndex: IndexKind<'dna index'> = {
  section: 'dna index',
  number: 16,
  newest: 1,
  fields: ['referencesBack', 'entries', 'cells'],
  async update(stored, { blockSize }, write) {
    const { sections } = stored;
    const since = sections.slice(sections.findLastIndex(({ kind }) => kind === this.section) + 1);
    const added = new Set(since.filter(({ kind }) => kind === 'dna store'));
    if (added.size > 0 && stored.catalog().shards.some(({ covered, store }) => covered && added.has(store))) {
      await (await import('./update')).indexAdded(stored, added, blockSize, write);
    }
  },
  checkReference: async (stored, reference) => (await import('./update')).checkIndex(stored, reference),
};

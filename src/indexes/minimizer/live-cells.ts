/** Asks the index of a collection near which cells of the reference some strings can stand. */
import { concatBytes } from '../../base/bytes';
import type { Corpus, ReferenceInfo } from '../../corpus/corpus';
import { cellCountOf } from '../../stores/dna/cells';
import { eachRangeKeys } from './minimizers';
import { lookUp } from './section';

/**
 * A byte for each cell, which is 1 if the cell is *live*: a match that holds one of the strings may start in a copy of
 * it, or touch a difference in it. Undefined if the index cannot tell, as when a string has no window of bases. Matches
 * must be much shorter than a cell, as only an entry's neighbours are added.
 */
export async function liveCells(
  corpus: Corpus,
  { bytes, indexes }: ReferenceInfo,
  strings: readonly Uint8Array[],
): Promise<Uint8Array | undefined> {
  const keys: number[] = [];
  eachRangeKeys(
    concatBytes(strings),
    strings.map(({ length }) => length),
    (found) => keys.push(...found.subarray(0, 1)),
  );
  if (indexes.length === 0 || keys.length < strings.length) return undefined;
  const live = new Uint8Array(cellCountOf(bytes) + 1);
  const mark = (cell: number): void => void live.fill(1, Math.max(0, cell - 1), cell + 2);
  const labels = indexes.filter(({ fields }) => fields.entries > 0);
  await Promise.all(
    labels.map(async (label) => {
      const { section } = await corpus.open(label, (section) => ({
        section,
        bytesHeld: 8 * section.pageCount + section.meta.length,
        overhead: 0,
      }));
      await lookUp(section, live.length, keys, mark);
    }),
  );
  return live;
}

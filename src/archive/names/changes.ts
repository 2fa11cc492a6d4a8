/**
 * What a write did to the documents before it: which it removed, and which it gave a new mark.
 *
 * Every add and remove ends with one such section, whose head holds both lists. A removed document keeps its number
 * and its bytes, so nothing else in the archive has to change.
 */
import { checkData } from '../../base/errors';
import { giveTurn } from '../../base/turns';
import { ByteReader, ByteWriter } from '../../coding/byte-stream';
import type { Span } from '../../corpus/corpus';
import type { Sections } from '../container/container-reader';
import type { ContainerWriter } from '../container/container-writer';
import { type Fields, labelOf } from '../container/kinds';
import type { ManifestRange } from '../container/manifest';
import type { SectionRecord } from '../container/section';

/** A limit on one run keeps the work of applying marks in proportion to their stored size. */
export const LONGEST_MARK_RUN = 256;
/** In place of the hash of a batch's options: the batch is not to be folded with others. */
export const NEVER_FOLDED = 0;
const ENTRIES_BETWEEN_TURNS = 16384;

/** Consecutive documents. */
export interface DocumentRange {
  first: number;
  count: number;
}

/** With their range of the whole text, separators included. */
export interface RemovedRange extends DocumentRange, Span {}

export interface MarkRun extends DocumentRange {
  mark: number;
}

export interface Changes {
  /** Ascending and disjoint. */
  removed: RemovedRange[];
  /** A later run overrides an earlier one. */
  marks: MarkRun[];
}

function totalsOf({ removed, marks }: Changes): Pick<Fields<'changes'>, 'removed' | 'removedBytes' | 'renamed'> {
  const totals = { removed: 0, removedBytes: 0, renamed: marks.length };
  for (const { count, start, end } of removed) {
    totals.removed += count;
    totals.removedBytes += end - start - count;
  }
  return totals;
}

/** `former` is the last manifest of the state before, and `options` the hash by which batches are folded. */
export function writeChanges(
  container: ContainerWriter,
  changes: Changes,
  { batches, former, options }: { batches: number; former: ManifestRange; options: number },
): Promise<void> {
  const meta = new ByteWriter();
  for (const { first, count, mark } of changes.marks) meta.varint(first).varint(count).varint(mark);
  let [document, position] = [0, 0];
  for (const { first, count, start, end } of changes.removed) {
    meta.varint(first - document).varint(count);
    meta.varint(start - position).varint(end - start - count);
    [document, position] = [first + count, end];
  }
  const fields = { batches, formerEnd: former.end, formerLength: former.length, options, ...totalsOf(changes) };
  return container.add(labelOf('changes', fields), { meta: meta.finish(), pages: [] });
}

export async function readChanges(
  container: Sections,
  record: SectionRecord<'changes'>,
  table: { count: number; textLength: number },
): Promise<Changes> {
  const { fields } = record;
  const meta = new ByteReader((await container.open(record)).meta);
  const changes: Changes = { removed: [], marks: [] };
  while (changes.marks.length < fields.renamed) {
    const first = meta.varint(table.count);
    const count = meta.varint(Math.min(LONGEST_MARK_RUN, table.count - first));
    changes.marks.push({ first, count, mark: meta.varint(2 ** 32 - 1) });
  }
  for (let document = 0, end = 0; meta.remaining > 0; ) {
    const first = document + meta.varint(table.count - document);
    const count = meta.varint(table.count - first);
    const start = end + meta.varint(table.textLength - end);
    end = start + count + meta.varint(table.textLength - start - count);
    checkData(count > 0, 'the list of removed documents is inconsistent');
    document = first + count;
    if (changes.removed.push({ first, count, start, end }) % ENTRIES_BETWEEN_TURNS === 0) await giveTurn();
  }
  const { removed, removedBytes } = totalsOf(changes);
  checkData(removed === fields.removed && removedBytes === fields.removedBytes, 'the removed documents do not add up');
  return changes;
}

/**
 * Folds small batches together as they gather, in the manner of a size-tiered log-structured merge tree.
 *
 * A write may leave the last few batches out of the new state, and take their files as input ahead of its own. That
 * folds every kind of section at once. Documents keep their numbers and positions, as removed ones are written again
 * too. The old sections stay in the file, for readers that have it open.
 */
import { MIB } from '../../base/bytes';
import { unlessDamaged } from '../../base/errors';
import type { Feed } from '../build/collector';
import { copyFile } from '../build/feeds';
import { recordsOf, type SectionRecord } from '../container/section';
import type { Contents } from '../contents';
import type { Changes } from '../names/changes';
import { FileTable } from '../names/file-table';
import { joinRanges } from '../names/removed-set';
import { storedFiles } from '../stored-files';

/**
 * A batch is folded once those after it hold this many times its bytes. A byte is then coded anew about once for each
 * factor of 8 in size, and most writes fold nothing.
 */
const GROWTH = 7;
/** This bounds the time that one write may spend on folding. From half of it on, a batch is large enough for good. */
const MOST_FOLDED_BYTES = 8 * MIB;
/** So that batches of next to nothing count as equals. */
const BYTES_PER_BATCH = 256;

export interface Fold {
  /** The state without the folded batches. */
  base: Contents;
  /** Delivers their files. */
  feed: Feed;
  /** How many of those the file table lists. */
  listedFiles: number;
  changes: Changes;
}

function bytesOf({ kind, fields, headLength }: SectionRecord): number {
  if (kind === 'documents') return fields.textLength;
  if (kind === 'layout') return fields.length;
  return kind === 'changes' ? BYTES_PER_BATCH + headLength : 0;
}

/** Where the first batch that is due to be folded begins in the file. Only batches with these `options` can be. */
export function startOfFold(records: readonly SectionRecord[], options: number): number | undefined {
  let start: number | undefined;
  let next = records.length - 1;
  let later = 0;
  for (const { fields } of recordsOf(records, 'changes').reverse()) {
    let own = 0;
    for (; next >= 0 && records[next].headOffset >= fields.formerEnd; next--) own += bytesOf(records[next]);
    if (fields.options !== options || own + later > MOST_FOLDED_BYTES) break;
    if (own * (own + later < MOST_FOLDED_BYTES / 2 ? GROWTH : 1) <= later) start = fields.formerEnd;
    later += own;
  }
  return start;
}

async function foldFrom(current: Contents, start: number): Promise<Fold> {
  const { container, directory } = current;
  const base = current.before(start);
  const records = container.records.filter(({ headOffset }) => headOffset >= start);
  const listed = await FileTable.read(container, directory.table.count, records);
  const from = {
    document: base.directory.table.count,
    entry: (await directory.files()).entries.length - listed.entries.length,
  };
  const feed: Feed = async (sink) => {
    const meter = { read: 0, total: undefined };
    for await (const file of storedFiles(current, { from, withRemoved: true })) await copyFile(file, sink, meter);
  };
  // A rehearsal finds damage while the write can still do without the fold.
  const ignore = (): void => {};
  await feed({
    beginFile: ignore,
    write: ignore,
    endDocument: ignore,
    layout: ignore,
    endFile: ignore,
    drain: async () => {},
  });
  const all = await Promise.all(recordsOf(records, 'changes').map(directory.changesOf));
  const changes = {
    removed: joinRanges(all.flatMap(({ removed }) => removed)),
    marks: all.flatMap(({ marks }) => marks),
  };
  return { base, feed, listedFiles: listed.entries.length, changes };
}

export async function planFold(
  current: Contents,
  options: number,
  onWarning: (message: string) => void,
): Promise<Fold> {
  const start = startOfFold(current.container.records, options);
  const warn = ({ message }: Error): void =>
    onWarning(`the last few adds are not folded together, because of ${message}`);
  const fold = start === undefined ? undefined : await unlessDamaged(() => foldFrom(current, start), warn);
  return fold ?? { base: current, feed: async () => {}, listedFiles: 0, changes: { removed: [], marks: [] } };
}

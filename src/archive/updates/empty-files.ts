/**
 * Takes files that have no documents out of an archive.
 *
 * The list of removed documents cannot name such a file. So the sections that hold its entry and its layout are
 * written again without them, and take the places of the old ones in the manifest.
 */
import { concatBytes } from '../../base/bytes';
import { pack } from '../../codecs/pack/pack';
import { LAYOUT_CHANNELS } from '../../input/types';
import type { ContainerWriter } from '../container/container-writer';
import { type Draft, recordsOf } from '../container/section';
import { draftLayout, LayoutChannel } from '../layout';
import { FileTable, FileTableWriter, type StoredFileEntry } from '../names/file-table';

function packed(draft: Draft | undefined): Draft | undefined {
  return draft && { ...draft, pages: draft.pages.map((page) => pack(page, 'fast')) };
}

async function cutEntries(container: ContainerWriter, documents: number, leaving: ReadonlySet<number>): Promise<void> {
  let next = 0;
  for (const record of recordsOf(container.records, 'files')) {
    const { entries } = await FileTable.read(container, documents, [record]);
    const kept = entries.filter(() => !leaving.has(next++));
    if (kept.length === entries.length) continue;
    const writer = new FileTableWriter(record.fields.firstDocument);
    for (const entry of kept) writer.add(entry);
    await container.substitute(record, packed(writer.finish()));
  }
}

/** The files ascend. */
async function cutLayout(container: ContainerWriter, channel: number, files: StoredFileEntry[]): Promise<void> {
  const stored = new LayoutChannel(container, channel);
  const cuts = files
    .filter(({ layoutLengths }) => layoutLengths[channel] > 0)
    .map(({ layoutStarts, layoutLengths }) => [layoutStarts[channel], layoutStarts[channel] + layoutLengths[channel]]);
  let end = 0;
  for (const record of recordsOf(container.records, 'layout').filter(({ fields }) => fields.channel === channel)) {
    let at = end;
    end += record.fields.length;
    const here = cuts.filter(([from, to]) => from < end && to > at);
    if (here.length === 0) continue;
    const kept: Uint8Array[] = [];
    for (const [from, to] of [...here, [end, end]]) {
      if (at < from) for await (const bytes of stored.read(at, from - at)) kept.push(bytes);
      at = to;
    }
    await container.substitute(record, packed(draftLayout(channel, concatBytes(kept), record.fields.pageBytes)));
  }
}

/** `leaving` are places in the file table. A manifest must list every section of the container already. */
export async function dropEmptyFiles(
  container: ContainerWriter,
  documents: number,
  leaving: ReadonlySet<number>,
): Promise<void> {
  const files = (await FileTable.read(container, documents)).entries.filter((_, place) => leaving.has(place));
  await cutEntries(container, documents, leaving);
  for (let channel = 0; channel < LAYOUT_CHANNELS; channel++) await cutLayout(container, channel, files);
}

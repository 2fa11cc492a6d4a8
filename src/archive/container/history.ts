/** Everything that was ever written to a file: the current state's sections, and those that later writes superseded. */
import { checkData } from '../../base/errors';
import { giveTurn } from '../../base/turns';
import type { ContainerReader } from './container-reader';
import { HEADER_BYTES, type ManifestRange } from './manifest';
import { recordsOf, type SectionRecord } from './section';

/** Walks the manifests of all states, the newest first, and checks that they and their sections cover every byte once. */
export async function allSections(container: ContainerReader): Promise<SectionRecord[]> {
  const sections = new Map<number, SectionRecord>();
  const extents: [offset: number, length: number][] = [];
  for (let range: ManifestRange = container.manifests[0]; range.length > 0; ) {
    await giveTurn();
    const start = range.end - range.length;
    const { records, previous } = await container.readManifest(range);
    extents.push([start, range.length]);
    for (const record of records) sections.set(record.headOffset, record);
    const fields = recordsOf(records, 'changes').at(-1)?.fields;
    range = fields ? { end: fields.formerEnd, length: fields.formerLength } : previous;
    checkData(range.length <= range.end && range.end <= start, 'the states of the file are out of order');
  }
  for (const { pagesOffset, pagesLength, headOffset, headLength } of sections.values()) {
    extents.push([pagesOffset, pagesLength], [headOffset, headLength]);
  }
  let at = HEADER_BYTES;
  for (const [offset, length] of extents.filter(([, length]) => length > 0).sort((a, b) => a[0] - b[0])) {
    checkData(offset === at, `the sections leave a gap or overlap at byte ${at}`);
    at += length;
  }
  const current = new Set(container.records.map(({ headOffset }) => headOffset));
  checkData(current.size === container.records.length, 'a section is listed twice');
  return [...sections.values()];
}

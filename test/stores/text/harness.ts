/** Does in memory what an archive does with a text store. */

import { encodePart, encodeShard } from '../../../src/stores/text/encoder';
import { TextPlanner } from '../../../src/stores/text/planner';
import { openTextReference } from '../../../src/stores/text/reference';

export const settingsOf = (changes = {}) => ({ level: 'best', referenceLimit: 2 ** 25, ...changes });

export const readerOf = ({ meta, pages }) => ({
  meta,
  pageCount: pages.length,
  pageLength: (page) => pages[page].length,
  read: async (wanted) => wanted.map((page) => pages[page]),
});

/** One reference for each restart: its parts, their sections, and the shards coded against it. */
export function encodeTexts(texts, settings, ...seeds) {
  const planner = new TextPlanner(settings, []);
  const references = [{ parts: [], sections: [], shards: [] }];
  const addPart = (part) => {
    const { parts, sections } = references.at(-1);
    parts.push(part);
    sections.push(encodePart(parts, settings));
  };
  for (const seed of seeds) if (seed) addPart(planner.seed(seed));
  for (const text of texts) {
    const { restart, core, part } = planner.plan(text);
    if (restart && references.at(-1).parts.length + references.at(-1).shards.length > 0)
      references.push({ parts: [], sections: [], shards: [] });
    if (core?.length) addPart(core);
    if (part.length) addPart(part);
    const { parts, shards } = references.at(-1);
    const section = encodeShard({ text, parts, settings }, 0, 1);
    shards.push({ section, length: text.length, partCount: parts.length });
  }
  return references;
}

export const openReference = ({ parts, sections }) =>
  openTextReference(parts.map(({ length }, i) => ({ length, version: 2, open: async () => readerOf(sections[i]) })));

export const openShards = (references) =>
  references.flatMap((stored) => {
    const reference = openReference(stored);
    return stored.shards.map(({ section, length, partCount }) =>
      reference.openShard(readerOf(section), length, partCount, 2),
    );
  });

/** With the six bytes that an archive spends on a page. */
export const sizeOfSections = (sections) =>
  sections.reduce((sum, { meta, pages }) => pages.reduce((all, page) => all + page.length + 6, sum + meta.length), 0);

export const storedSize = (references) =>
  sizeOfSections(references.flatMap(({ sections, shards }) => [...sections, ...shards.map(({ section }) => section)]));

export async function locateAll(shard, pattern) {
  const batches = [];
  for await (const batch of shard.locate(pattern)) batches.push(Array.from(batch));
  return batches.flat();
}

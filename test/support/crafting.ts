/** Takes archives apart into sections, and writes them again with sound checksums. */
import { ContainerReader } from '../../src/archive/container/container-reader';
import { ContainerWriter, MemoryOutput } from '../../src/archive/container/container-writer';
import { eachPage } from '../../src/archive/container/section';
import { memorySource } from '../../src/archive/sources/byte-source';
import { collect } from './archives';

export async function sectionsOf(bytes) {
  const container = await ContainerReader.open(memorySource(bytes));
  const sections = container.records.map(async (record) => {
    const section = await container.open(record);
    return { ...record, meta: section.meta, pages: await collect(eachPage(section)) };
  });
  return Promise.all(sections);
}

export function mutatedBytes(random, bytes) {
  const at = random(2) ? random(bytes.length) : random(Math.min(8, bytes.length));
  const inserted = [[bytes[at] ^ (1 << random(8))], [0], [255, 255, 255, 255, 7], [random(256)], []][random(5)];
  return Uint8Array.from([...bytes.subarray(0, at), ...inserted, ...(random(10) ? bytes.subarray(at + 1) : [])]);
}

/** Changes one thing, and writes the archive again with sound checksums. */
export async function crafted(random, original) {
  const sections = original.map((section) => ({
    ...section,
    fields: { ...section.fields },
    pages: [...section.pages],
  }));
  const section = sections[random(sections.length)];
  const { fields, pages } = section;
  const [field, page] = [Object.keys(fields)[random(Object.keys(fields).length)], random(pages.length)];
  const changes = [
    () => Object.assign(fields, { [field]: [0, 1, fields[field] + 1, 2 ** 29, 2 ** 31, 2 ** 52][random(6)] }),
    () => Object.assign(section, { version: 3 * random(2) }),
    () => Object.assign(section, { meta: mutatedBytes(random, section.meta) }),
    () => {
      const { kind, fields: others } = sections[random(sections.length)];
      Object.assign(section, { kind, fields: { ...others, ...fields } });
    },
    () => pages.splice(page, 1),
    () => pages.reverse(),
    () => sections.splice(sections.indexOf(section), 1),
    () => sections.splice(random(sections.length), 0, section),
  ];
  const changePage = () => pages.splice(page, 1, mutatedBytes(random, pages[page] ?? section.meta));
  (changes[random(2 * changes.length)] ?? changePage)();
  return written(sections);
}

export async function written(sections) {
  const output = new MemoryOutput();
  const writer = new ContainerWriter(output);
  for (const one of sections) await writer.stream(one, one.meta, one.pages);
  await writer.commit('{}');
  return output.finish();
}

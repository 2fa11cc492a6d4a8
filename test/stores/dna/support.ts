/** A stand-in for the archive: it plans, codes and opens shards in memory, and logs what is read. */
import { totalLength } from '../../../src/base/bytes';
import { encodePart, StoredCells } from '../../../src/stores/dna/cells';
import { encodeDnaShard } from '../../../src/stores/dna/encoder';
import { DnaPlanner } from '../../../src/stores/dna/planner';
import { openDnaReference } from '../../../src/stores/dna/reference';
import { mutate, noise } from '../../support/texts';

export const SEPARATOR = 10;
export const SETTINGS = { level: 'best', referenceLimit: 1 << 22, excerptLimit: 1 << 22 };

export const joined = (sequences) =>
  new Uint8Array(Buffer.concat(sequences.flatMap((each) => [each, Uint8Array.of(SEPARATOR)])));
export const reverseComplement = (bases) =>
  bases.map((byte) => ({ 65: 84, 67: 71, 71: 67, 84: 65 })[byte] ?? byte).reverse();
/** With what the archive adds to each page. */
export const sizeOf = ({ meta, pages }) => pages.reduce((sum, page) => sum + page.length + 6, meta.length);

export function readerOf({ meta, pages }, onRead = async (_pages) => {}) {
  return {
    meta,
    pageCount: pages.length,
    pageLength: (page) => pages[page].length,
    async read(numbers) {
      if (numbers.some((page, i) => !pages[page] || page <= numbers[i - 1])) throw new Error(`bad pages ${numbers}`);
      await onRead(numbers.map((page) => pages[page]));
      return numbers.map((page) => pages[page]);
    },
  };
}

const storedParts = ({ parts, sections }, onRead) =>
  parts.map(({ length }, i) => ({ length, version: 1, open: async () => readerOf(sections[i], onRead) }));

export async function build(texts, options = {}, earlierParts = []) {
  const settings = { ...SETTINGS, ...options };
  const planner = new DnaPlanner(settings);
  let reference = { parts: [], sections: [] };
  let size = 0;
  const addPart = (part) => {
    reference.sections.push(encodePart(part, totalLength(reference.parts)));
    reference.parts.push(part);
    return sizeOf(reference.sections.at(-1));
  };
  earlierParts.forEach(addPart);
  await planner.load(new StoredCells(storedParts(reference)));
  if (options.seed) size += addPart(await planner.seed(options.seed));
  const shards = [];
  for (const text of texts) {
    const { restart, part, bases, excerpt, hints } = await planner.plan(text);
    if (restart) reference = { parts: [], sections: [] };
    const partSize = part.length > 0 ? addPart(part) : 0;
    const section = encodeDnaShard({ text, separator: SEPARATOR, parts: [bases], excerpt, hints, settings });
    const shard = {
      text,
      section,
      reference,
      restart,
      excerpt,
      partCount: reference.parts.length,
      size: partSize + sizeOf(section),
    };
    shards.push(shard);
    size += shard.size;
  }
  return { shards, size };
}

export const openReference = (reference, onRead) => openDnaReference(storedParts(reference, onRead));

export function openShard(
  { text, section, reference, partCount, excerpt },
  onRead,
  opened = openReference(reference, onRead),
) {
  return opened.openShard(readerOf(section, onRead), text.length, partCount, excerpt ? 2 : 1);
}

/** Fresh bases, edited copies of earlier text on either strand, and bytes that are not bases. */
export function tangledText(random, length) {
  let text = noise(random, 1 + random(3000), 'ACGT');
  while (text.length < length) {
    const start = random(2) * random(text.length);
    const earlier = text.subarray(start, start + random(4000));
    const makers = [
      () => earlier,
      () => reverseComplement(earlier),
      () => mutate(random, earlier, random(10)),
      () => mutate(random, reverseComplement(earlier), random(200)),
      () => mutate(random, earlier, random(20), 'N-RY'),
      () => noise(random, random(500), 'ACGT'),
      () => noise(random, random(100), 'N-\n'[random(3)]),
      () => noise(random, random(5)),
      () => Uint8Array.of(SEPARATOR),
    ];
    text = new Uint8Array(Buffer.concat([text, makers[random(makers.length)]()]));
  }
  return text;
}

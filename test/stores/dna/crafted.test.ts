import { expect, it } from 'vitest';
import { writePageTable } from '../../../src/stores/dna/format';
import { openDnaReference } from '../../../src/stores/dna/reference';
import { SEGMENT_STARTS, SEGMENT_WORDS } from '../../../src/stores/dna/segment-kernel/layout';
import { SegmentCutter } from '../../../src/stores/dna/segments';
import { noise, seededRandom } from '../../support/texts';
import { build, openReference, openShard, readerOf, tangledText } from './support';

const ROUNDS = 1500 * Number(process.env.LZINDEX_FUZZ ?? 1);
const CORRUPT = { name: 'LzindexError', code: 'CORRUPT' };

const sound = (await build([tangledText(seededRandom(1), 40_000)], { blockSize: 64 })).shards[0];
const readAll = async (shard) => openShard(shard).read(0, shard.text.length);

it('answers mutated shards with text or CORRUPT, and harms no other shard', async () => {
  const random = seededRandom(2);
  const reference = openReference(sound.reference);
  const cutter = new SegmentCutter(reference.length, 2 ** 16);
  let refused = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const [meta, ...pages] = [sound.section.meta, ...sound.section.pages].map((bytes) => bytes.slice());
    const page = random(pages.length);
    const damage = random(4);
    if (damage === 0) meta[random(meta.length)] = random(256);
    else if (damage === 1) pages[page] = noise(random, random(100), ['', '\xff', '\0\xff'][random(3)]);
    else pages[page][random(pages[page].length)] ^= 1 << random(8);
    const outcome = await (async () => {
      const store = openShard({ ...sound, section: { meta, pages } }, undefined, reference);
      let windows = 0;
      for await (const { segments } of cutter.start(11, true).groups(store)) {
        for (let at = SEGMENT_STARTS; at < segments.length; at += SEGMENT_WORDS) windows += segments[at];
      }
      expect(windows).toBe(sound.text.length);
      return store.read(0, sound.text.length);
    })().catch((error) => error);
    if (outcome instanceof Error) refused++;
    expect(outcome).toMatchObject(outcome instanceof Error ? CORRUPT : { length: sound.text.length });
  }
  expect(refused).toBeGreaterThan(ROUNDS / 2);
  expect(Buffer.compare(await openShard(sound, undefined, reference).read(0, sound.text.length), sound.text)).toBe(0);
});

const page = (sources, differences = 1) => ({ differences, length: 100, sources });

it.each([
  ['a page that copies from itself', [page([0])], 'itself'],
  ['a source before the first page', [page([1])], 'out of range'],
  ['more differences than text', [page([], 101)], 'out of range'],
  ['a long chain of sources', [page([]), ...Array(30).fill(page([1]))], 'too many'],
])('refuses %s', async (_, pages, problem) => {
  const section = { meta: writePageTable({ separator: 10, pages }), pages: pages.map(() => new Uint8Array(1)) };
  const reading = readAll({ ...sound, section, text: { length: 100 * pages.length } });
  await expect(reading).rejects.toMatchObject({ ...CORRUPT, message: expect.stringContaining(problem) });
});

it('refuses a reference that is not as declared', async () => {
  const { parts, sections } = sound.reference;
  const withPart = (length, pages) => ({
    ...sound,
    reference: { parts: [{ length }], sections: [{ ...sections[0], pages }] },
  });
  const shards = [
    withPart(2 ** 40, sections[0].pages),
    withPart(parts[0].length, []),
    withPart(
      parts[0].length,
      sections[0].pages.map(() => new Uint8Array(5000)),
    ),
    { ...sound, partCount: 0 },
    { ...sound, partCount: 2 },
    { ...sound, text: { length: 2 ** 40 } },
  ];
  for (const shard of shards) await expect(readAll(shard)).rejects.toMatchObject(CORRUPT);
  const huge = openDnaReference([{ length: 2 ** 27, open: async () => readerOf(sections[0]) }]);
  await expect(huge.parts()).rejects.toMatchObject(CORRUPT);
});

import { expect, test } from 'vitest';
import { heldSection } from '../../src/archive/container/section';
import { buildArchive, openArchive } from '../../src/index';
import { buildTrigramIndex } from '../../src/indexes/trigram/build';
import { formulaOf } from '../../src/indexes/trigram/formula';
import { TrigramIndex } from '../../src/indexes/trigram/reader';
import { addToArchive, compactArchive, mergeArchives, writeArchive } from '../../src/node/index';
import { openArchive as openPath } from '../../src/node/main';
import { collect, folderWith, opened } from '../support/archives';
import { bytesOf, naiveLocate, noise, seededRandom, textOf } from '../support/texts';

const ROUNDS = 300 * Number(process.env.LZINDEX_FUZZ ?? 1);
const EAGER = { sizes: { bias: 1e-9 } };

const sectionOf = (text, blockSize) =>
  buildTrigramIndex({ text, separators: Int32Array.of(text.length - 1), blockSize });
const covers = (runs, start, end) => runs.some((run) => run.start <= start && end <= run.end);

test.each([
  ['words', 'abcdefghijklmnopqrstuvwxyzABC   \n', 64],
  ['few letters, whose lists are dense', 'abc', 16],
  ['noise, whose blocks are unlisted', '', 512],
])('every string lies whole in the candidates, and every line: %s', async (_, alphabet, blockSize) => {
  const text = noise(seededRandom(), 6000, alphabet);
  const index = new TrigramIndex(heldSection(sectionOf(text, blockSize)), text.length);
  const lowered = text.map((byte) => (byte >= 65 && byte <= 90 ? byte + 32 : byte));
  for (
    let start = 0;
    start + index.overlap < text.length;
    start += start % blockSize < 20 || start % blockSize > blockSize - 20 ? 1 : 7
  ) {
    const end = start + index.overlap;
    expect(covers(await index.candidates(formulaOf(lowered.subarray(start, end)), false), start, end)).toBe(true);
  }
  for (let start = 0, end = 0; start < text.length - 1; start = end + 1) {
    end = text.includes(10, start) ? text.indexOf(10, start) : text.length - 1;
    const ends = {
      all: [lowered.subarray(start, Math.min(end, start + 5)), lowered.subarray(Math.max(start, end - 5), end)],
    };
    if (end - start >= 3)
      expect(covers(await index.candidates(formulaOf(ends), true), Math.max(0, start - 1), end + 1)).toBe(true);
  }
});

test('a rare word leaves its block alone, and a query reads and decodes little else', async () => {
  const text = noise(seededRandom(), 2_000_000, 'abcdefgh     \n');
  text.set(bytesOf('Quixotry'), 1_000_000);
  const bytes = await buildArchive([{ name: 'a', data: text }], { grepIndex: true, level: 'fast' });
  for (const options of [{}, { ignoreCase: true }, { query: 'locate' }, { query: 'grep', regex: true }]) {
    const { shards, bytesRead } = await (await openArchive(bytes)).explain('Quixotry', options);
    expect(shards[0].steps[0]).toBe('the grep index leaves 1 of 123 blocks');
    expect(bytesRead).toBeLessThan(bytes.length / 2);
  }
  expect(await (await openArchive(bytes)).explain('Quizzical')).toMatchObject({ bytesDecoded: 0 });
});

test('capitals are told from the same word in lower case, unless case is ignored', async () => {
  const text = noise(seededRandom(), 200_000, 'abcdefgh     \n');
  for (const [at, word] of [
    [1000, 'pm_resume'],
    [50_000, 'PM_RESUME'],
    [100_000, 'Pm_ReSuMe'],
  ])
    text.set(bytesOf(word), at);
  const archive = await opened([{ name: 'a', data: text }], { grepIndex: true, level: 'fast' });
  for (const [pattern, options, blocks, hits] of [
    ['PM_RESUME', {}, 1, 1],
    ['PM_RESUME', { ignoreCase: true }, 3, 3],
    ['[A-Z]+_RESUME', { regex: true }, 1, 1],
    ['(?i)PM_RESUME', { regex: true }, 3, 3],
    ['PM_RESUME|pm_resume', { regex: true }, 3, 2],
  ]) {
    expect((await archive.explain(pattern, options)).shards[0].steps[0]).toBe(
      `the grep index leaves ${blocks} of 13 blocks`,
    );
    expect(await archive.count(pattern, options)).toBe(hits);
  }
});

test('the grep index goes through add, merge and compact', async () => {
  const at = folderWith();
  const random = seededRandom();
  const documents = ['a', 'b', 'c'].map((name) => ({
    name,
    data: `${textOf(noise(random, 90_000, 'abcdef \n'))}needle ${name}`,
  }));
  await writeArchive(at('1.lzi'), [documents[0]], { grepIndex: true, level: 'fast' });
  await addToArchive(at('1.lzi'), [documents[1]]);
  await writeArchive(at('2.lzi'), [documents[2]], { index: true, level: 'fast' });
  await mergeArchives(at('all.lzi'), [at('1.lzi'), at('2.lzi')]);
  for (const step of [() => {}, () => compactArchive(at('all.lzi'))]) {
    await step();
    const archive = await openPath(at('all.lzi'));
    expect((await collect(archive.grep('needle'))).map(({ name }) => name)).toEqual(['a', 'b', 'c']);
    const { shards } = await archive.explain('needle', { query: 'grep', ...EAGER });
    expect(shards.filter(({ steps }) => !steps[0].startsWith('the grep index'))).toEqual([]);
    expect((await archive.verify()).problems).toEqual([]);
    await archive.close();
  }
});

test('a crafted index gives CORRUPT or some ranges of its shard, and nothing else', async () => {
  const random = seededRandom(Number(process.env.LZINDEX_SEED ?? 1));
  const text = noise(random, 5000, 'abcdefghijk \n');
  const { meta, pages } = sectionOf(text, 32);
  const changed = (bytes) => {
    const copy = bytes.slice(0, random(8) ? undefined : random(bytes.length));
    for (let left = 1 + random(3); left > 0; left--)
      copy[random(random(2) ? copy.length + 1 : 6)] = [0, 255, random(256)][random(3)];
    return copy;
  };
  let refused = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const section = round % 3 ? { meta, pages: pages.map(changed) } : { meta: changed(meta), pages };
    try {
      const index = new TrigramIndex(heldSection(section), text.length);
      const start = random(4900);
      for (const run of await index.candidates(formulaOf(text.subarray(start, start + 12)), round % 2 === 0)) {
        expect(run.start >= 0 && run.start < run.end && run.end <= text.length).toBe(true);
      }
      await index.lineFeedsBefore(0);
    } catch (error) {
      expect(error.code, error.stack).toBe('CORRUPT');
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(ROUNDS / 10);
});

test('patterns with line feeds, mismatches or more bytes than the overlap are found through the index', async () => {
  const random = seededRandom();
  const data = noise(random, 4000, 'abcdefghijklmnop\n');
  const archive = await opened([{ name: 'a', data }], { grepIndex: true, tuning: { blockSize: 64 } });
  for (let start = 0; start < 70; start++) {
    for (const length of [4, 16, 17, 18, 150]) {
      const pattern = data.subarray(start, start + length);
      expect(await archive.count(pattern, EAGER)).toBe(naiveLocate(data, pattern).length);
    }
    const changed = data.slice(start, start + 20).fill(35, start % 20, (start % 20) + 1);
    expect(await archive.count(changed, { ...EAGER, mismatches: 1 })).toBe(1);
  }
});

test('a line lies whole in the candidates however far it reaches on either side of a border', async () => {
  const ends = formulaOf({ all: [bytesOf('xyz'), bytesOf('uvw')] });
  for (let before = 3; before < 20; before++) {
    for (let after = 3; after < 20; after++) {
      const text = new Uint8Array(400).fill(10).fill(45, 128 - before, 128 + after);
      text.set(bytesOf('xyz'), 128 - before);
      text.set(bytesOf('uvw'), 125 + after);
      const index = new TrigramIndex(heldSection(sectionOf(text, 64)), text.length);
      expect(await index.candidates(ends, true)).toEqual([{ start: 64, end: 192 }]);
    }
  }
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IndexWriter, lookUp } from '../../../src/indexes/minimizer/section';
import { addToArchive, mergeArchives, writeArchive } from '../../../src/node/index';
import { openArchive } from '../../../src/node/main';
import { readerOf } from '../../stores/dna/support';
import { folderWith, opened } from '../../support/archives';
import { noise, seededRandom, textOf } from '../../support/texts';
import { BY_DIFFERENCES, collection, fastaOf, hitsOf, mayBeRna, naiveHits, patternAt, stepsOf } from './support';

const FUZZ = Number(process.env.LZINDEX_FUZZ ?? 1);
const INDEXED = { format: 'auto', index: true };

test('loses no match, across adds, merges, excerpts and many sections', async () => {
  const file = folderWith();
  const tunings = fc.record({
    shardSize: fc.constantFrom(150_000, 4e6),
    blockSize: fc.constantFrom(64, undefined),
    excerptLimit: fc.constantFrom(65_536, undefined),
    nameMemory: fc.constantFrom(2e6, undefined),
  });
  await fc.assert(
    fc.asyncProperty(fc.nat(), tunings, async (seed, tuning) => {
      const random = seededRandom(seed);
      const borders = [];
      const genomes = collection(random, 9, 330_000, borders);
      for (let cell = 1; cell < 20; cell += 3) borders.push(genomes[0].slice(16384 * cell - 300, 16384 * cell + 300));
      await writeArchive(file('a.lzi'), [fastaOf(genomes.slice(0, 5))], { ...INDEXED, tuning, force: true });
      await writeArchive(file('b.lzi'), [fastaOf(genomes.slice(5, 7), 5)], { ...INDEXED, tuning, force: true });
      await mergeArchives(file('c.lzi'), [file('a.lzi'), file('b.lzi')], { force: true });
      await addToArchive(file('c.lzi'), [fastaOf(genomes.slice(7), 7)], { format: 'auto', tuning });
      const archive = await openArchive(file('c.lzi'));
      expect(await stepsOf(archive, genomes[0].slice(0, 24), BY_DIFFERENCES)).toContain('index of minimizers');
      for (let i = 0; i < 40; i++) {
        const pattern = patternAt(random, borders, [20, 20, 21, 45, 200][i % 5]);
        const options = { bothStrands: !mayBeRna(pattern), mismatches: i === 3 ? 1 : 0 };
        expect((await hitsOf(archive, [pattern], options)).join()).toBe(naiveHits(genomes, pattern, options).join());
      }
      expect((await archive.verify()).problems).toEqual([]);
      await archive.close();
    }),
    { numRuns: 3 * FUZZ },
  );
}, 120_000);

test('grows with what is new, and a query reads little of it', async () => {
  const genomes = collection(seededRandom(1), 5, 600_000);
  const path = folderWith()('g.lzi');
  const pattern = genomes[0].slice(70_000, 70_024);
  const measure = async () => {
    const archive = await openArchive(path);
    const { bytesRead, bytesDecoded } = await archive.explain(pattern);
    const { parts, shards, indexedShards } = await archive.info();
    await archive.close();
    expect(indexedShards).toBe(shards);
    return { size: parts.index, bytesRead, bytesDecoded };
  };
  await writeArchive(path, [fastaOf(genomes)], INDEXED);
  const once = await measure();
  expect(once.size).toBeLessThan(0.5 * 600_000);
  expect(once.bytesRead).toBeLessThan(once.size / 5);
  expect(once.bytesDecoded).toBeLessThan(200_000);
  await addToArchive(path, [fastaOf(Array(3).fill(genomes).flat(), 5)], { format: 'auto' });
  expect((await measure()).size).toBeLessThan(1.02 * once.size);
});

test('is not used for genomes with little in common', async () => {
  const genomes = [1, 2].map((seed) => textOf(noise(seededRandom(seed), 50_000, 'ACGT')));
  expect((await (await opened([fastaOf(genomes)], INDEXED)).info()).indexes).toEqual(['fm']);
});

test('keeps every entry, and answers crafted pages with cells or CORRUPT', async () => {
  const random = seededRandom(2);
  const keys = [0, 2 ** 32 - 1, ...Array.from({ length: 300 }, () => 4 * random(2 ** 30))];
  const writer = new IndexWriter(2 ** 18);
  const cellOf = (i) => (i * 7919) % 2 ** 18;
  for (const [i, key] of keys.entries()) writer.add(Uint32Array.of(key, key), cellOf(i));
  const section = await writer.finish(16);
  expect(writer.count).toBe(keys.length);
  const cellsOf = async (stored, wanted) => {
    const cells = [];
    await lookUp(readerOf(stored), 2 ** 18, wanted, (cell) => cells.push(cell));
    return cells;
  };
  for (const [i, key] of keys.entries()) expect(await cellsOf(section, [key])).toContain(cellOf(i));
  let refused = 0;
  for (let round = 0; round < 400 * FUZZ; round++) {
    const [meta, ...pages] = [section.meta, ...section.pages].map((bytes) => bytes.slice());
    const damaged = random(3) ? pages[random(pages.length)] : meta;
    damaged[random(random(2) ? 3 : damaged.length) % damaged.length] = random(256);
    const outcome = await cellsOf({ meta, pages }, keys).catch((error) => error);
    if (outcome instanceof Error) refused++;
    if (outcome instanceof Error) expect(outcome).toMatchObject({ code: 'CORRUPT' });
    else expect(outcome.every((cell) => cell >= 0 && cell < 2 ** 18)).toBe(true);
  }
  expect(refused).toBeGreaterThan(100 * FUZZ);
});

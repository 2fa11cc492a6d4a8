import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildArchive, openArchive } from '../../../src/index';
import { removeFromArchive, writeArchive } from '../../../src/node/index';
import { openArchive as openFile } from '../../../src/node/main';
import { collect, folderWith, opened } from '../../support/archives';
import { noise, seededRandom, textOf } from '../../support/texts';
import { BY_DIFFERENCES, collection, fastaOf, flip, hitsOf, mayBeRna, naiveHits, patternAt, stepsOf } from './support';

const RUNS = { numRuns: 20 * Number(process.env.LZINDEX_FUZZ ?? 1) };

test('finds what a naive search does, across differences, strands, runs, pages, shards and excerpts', async () => {
  const tunings = fc.record({
    shardSize: fc.constantFrom(9000, 50_000, 1e6),
    blockSize: fc.constantFrom(1, 32, undefined),
    excerptLimit: fc.constantFrom(8192, 12_288, undefined),
    referenceLimit: fc.constantFrom(9000, undefined, undefined),
  });
  await fc.assert(
    fc.asyncProperty(fc.nat(), tunings, async (seed, tuning) => {
      const random = seededRandom(seed);
      const borders = ['NNNNNNNN'];
      const genomes = collection(random, 6, random(2) ? 3000 : 52_000, borders);
      const bytes = await buildArchive([fastaOf(genomes)], { format: 'auto', tuning });
      // With little memory the search forgets its sources again and again.
      const archive = await openArchive(bytes, { memory: random(3) ? undefined : 2000 });
      for (const longest of [6, 24, 90, 400]) {
        const patterns = Array.from({ length: 1 + random(5) }, () =>
          patternAt(random, borders, longest - random(longest / 2)),
        );
        const inexact = longest > 6 && random(3) === 0;
        const options = {
          bothStrands: !patterns.some(mayBeRna),
          mismatches: inexact ? random(3) : 0,
          iupac: inexact && !patterns.join().includes('U') && !random(2),
        };
        const expected = patterns.map((pattern) => naiveHits(genomes, pattern, options));
        expect(await archive.countMany(patterns, { ...options, ...BY_DIFFERENCES })).toEqual(
          expected.map(({ length }) => length),
        );
        expect((await hitsOf(archive, patterns, options)).join()).toBe(expected.flat().join());
      }
    }),
    RUNS,
  );
}, 120_000);

test.each([1, 2, 5, 24])('gives each window of %d bytes exactly once', async (length) => {
  const genomes = collection(seededRandom(length), 8, 34_000);
  const archive = await opened([fastaOf(genomes)], {
    format: 'auto',
    tuning: { blockSize: 8, shardSize: 70_000, excerptLimit: 8192 },
  });
  const windows = genomes.reduce((sum, genome) => sum + genome.length - length + 1, 0);
  const options = { mismatches: length, ...BY_DIFFERENCES };
  expect(await stepsOf(archive, 'C'.repeat(length), options)).toContain('follows the differences');
  expect(await archive.count('C'.repeat(length), options)).toBe(windows);
});

test('scans the reference and each shared difference once, however many genomes there are', async () => {
  const genomes = collection(seededRandom(3), 6, 100_000);
  const decodedWith = async (copies) => {
    const archive = await opened([fastaOf(Array(copies).fill(genomes).flat())], {
      format: 'auto',
      tuning: { shardSize: 2e6 },
    });
    const pattern = genomes[0].slice(5000, 5024);
    expect(await archive.count(pattern)).toBe(copies * naiveHits(genomes, pattern).length);
    return (await archive.explain(pattern)).bytesDecoded;
  };
  const few = await decodedWith(4);
  expect(few).toBeLessThan(260_000);
  expect(await decodedWith(24)).toBeLessThan(1.1 * few);
});

test('counts in periodic genomes, and finds patterns longer than a cell', async () => {
  const genome = textOf(noise(seededRandom(5), 40_000, 'ACGT'));
  const genomes = ['A'.repeat(100_000), 'AC'.repeat(30_000), genome, `${genome.slice(0, 30_000)}N${genome}`];
  const archive = await opened([fastaOf(genomes)], { format: 'auto' });
  const patterns = ['A'.repeat(50_000), `${'A'.repeat(49_990)}CAAA`, 'ACACA', genome, genome.slice(0, 30_000)];
  expect(await archive.countMany(patterns, BY_DIFFERENCES)).toEqual([
    50_001,
    0,
    29_998 + naiveHits(genomes.slice(2), 'ACACA').length,
    2,
    3,
  ]);
});

test('leaves unrelated genomes to a scan', async () => {
  const genomes = [1, 2, 3].map((seed) => textOf(noise(seededRandom(seed), 200_000, 'ACGT')));
  expect(await stepsOf(await opened([fastaOf(genomes)], { format: 'auto' }), 'GATTACAGATTACA')).not.toContain(
    'differences',
  );
});

test('counts nothing in removed genomes', async () => {
  const genomes = collection(seededRandom(4), 7, 20_000);
  const path = folderWith()('g.lzi');
  await writeArchive(path, [fastaOf(genomes)], { format: 'auto', tuning: { shardSize: 50_000 } });
  await removeFromArchive(path, ['g0', 'g2', 'g3', 'g6']);
  const archive = await openFile(path);
  const left = genomes.map((genome, i) => ([1, 4, 5].includes(i) ? genome : undefined));
  for (const pattern of ['A', 'GATT', genomes[0].slice(0, 20), genomes[0].slice(100, 400)]) {
    expect(await archive.count(pattern, BY_DIFFERENCES)).toBe(naiveHits(left, pattern).length);
  }
  await archive.close();
});

test('gives a maximal match of a query without T once, in DNA and in RNA', async () => {
  const query = 'GGCCGCGGCGAACGCAGGACCAGC';
  const genomes = [flip(query), flip(query).replaceAll('T', 'U'), flip(query.slice(0, 10))];
  const archive = await opened([fastaOf(genomes)], { format: 'auto' });
  const matches = await collect(archive.maximalMatches(query, { minLength: 10, bothStrands: true }));
  expect(matches.map(({ name, start, end, strand }) => `${name} ${start} ${end} ${strand}`)).toEqual([
    'g0 0 24 -',
    'g1 0 24 -',
    'g2 0 10 -',
  ]);
});

/** Every window round each border of a cell, where the search and the index change from one source to the next. */

import { expect, test } from 'vitest';
import { CELL_BASES } from '../../../src/stores/dna/read-kernel/layout';
import { opened } from '../../support/archives';
import { noise, seededRandom, textOf } from '../../support/texts';
import { BY_DIFFERENCES, fastaOf, flip, naiveHits, stepsOf } from './support';

const genome = textOf(noise(seededRandom(1), 12 * CELL_BASES, 'ACGT'));
const cellAt = (cell, offset = 0) => cell * CELL_BASES + offset;
const changed = (bases, at) => bases.slice(0, at) + flip(bases[at]) + bases.slice(at + 1);

/** Looks for each window of `sample` that lies across `border`, one at a time. */
async function expectAllAround(archive, genomes, sample, border) {
  for (const length of [20, 33]) {
    for (let start = border - length; start <= border; start++) {
      const pattern = sample.slice(start, start + length);
      expect([start, await archive.count(pattern, BY_DIFFERENCES)]).toEqual([
        start,
        naiveHits(genomes, pattern).length,
      ]);
    }
  }
}

test('copies and differences at the borders of cells, on either strand, are found through the index', async () => {
  // Only these ranges are copied, so no other cell is indexed by chance.
  const genomes = [
    genome.slice(cellAt(1, -9000), cellAt(1, 9000)),
    flip(genome.slice(cellAt(4, -12), cellAt(4, 9000))),
    changed(genome.slice(cellAt(7, -9000), cellAt(7, 9000)), 9000),
    flip(changed(genome.slice(cellAt(10, -9000), cellAt(10, 9000)), 8999)),
  ];
  const archive = await opened([fastaOf(genomes)], { format: 'auto', index: true, reference: `>r\n${genome}\n` });
  expect(await stepsOf(archive, genomes[0].slice(0, 20), BY_DIFFERENCES)).toContain('index of minimizers');
  for (const sample of genomes)
    await expectAllAround(archive, genomes, sample, 9000 - (sample.length < 10_000 ? 10 : 0));
});

test.each([false, true])('a cell that a later part goes on from is looked at again (index: %s)', async (index) => {
  // The reference first ends 8 bases into a cell, and then grows by the rest.
  const end = cellAt(3, 8);
  const pad = (bases) => bases.repeat(8).slice(0, 300_000 - 1);
  const genomes = [pad(genome.slice(0, end)), pad(genome.slice(end, cellAt(6))), pad(genome.slice(0, cellAt(6)))];
  const reference = `>r\n${genome.slice(0, end)}\n`;
  const archive = await opened([fastaOf(genomes)], {
    format: 'auto',
    index,
    reference,
    tuning: { shardSize: 300_000 },
  });
  expect((await archive.info()).indexes).toEqual(index ? ['minimizers'] : []);
  await expectAllAround(archive, genomes, genomes[2], end);
});

test('no match runs into the separator', async () => {
  const genomes = [genome.slice(0, 500), genome.slice(0, 499), genome.slice(0, 500)];
  const archive = await opened([fastaOf(genomes)], { format: 'auto' });
  expect(await archive.count(genome.slice(480, 500), { mismatches: 1, ...BY_DIFFERENCES })).toBe(2);
});

/** The work of a query follows its job. It is counted in decoded bytes, and never timed. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decidingPatterns } from '../../src/search/query/strings/probes';
import { collect, fasta, opened, TINY } from '../support/archives';
import { bytesOf, mutate, noise, seededRandom, textOf } from '../support/texts';
import { smallSizes } from './support';

async function decodedBy(archive, query) {
  const { traffic } = archive.contents.text;
  const before = traffic.decoded;
  await query();
  return traffic.decoded - before;
}

test('many patterns, or expressions, share one pass over the text', async () => {
  const random = seededRandom();
  const documents = [0, 1, 2].map((i) => ({ name: `d${i}`, data: noise(random, 100_000, 'abcdefgh \n') }));
  const archive = await opened(documents, { level: 'fast' });
  const patterns = Array.from({ length: 100 }, () => textOf(noise(random, 4, 'abcdefgh')));
  const once = await decodedBy(archive, () => archive.count('abc'));
  for (const options of [{}, { top: 1 }, { regex: true }]) {
    expect(await decodedBy(archive, () => collect(archive.countManyByDocument(patterns, options)))).toBeLessThan(
      1.5 * once,
    );
  }
  expect(await decodedBy(archive, () => archive.countMany(patterns, { regex: true }))).toBeLessThan(1.5 * once);
});

test('expressions find together what each finds alone', () => {
  const text = fc.string({ unit: fc.constantFrom(...'ACGac\n'), maxLength: 200, size: 'max' });
  const pattern = fc.constantFrom('A+', 'x*', 'C*', '^A', 'c$', 'A.?G', '\\bAC', 'a|AC', 'T');
  const patterns = fc.array(pattern, { minLength: 5, maxLength: 9 });
  const property = fc.asyncProperty(
    fc.array(fc.tuple(fc.boolean(), text), { maxLength: 5 }),
    patterns,
    fc.nat(),
    async (texts, all, seed) => {
      const files = texts.map(([sequence, data], i) =>
        sequence ? { name: `${i}.fa`, data: fasta({ [i]: data.replaceAll('\n', '') }) } : { name: `${i}.txt`, data },
      );
      const archive = await opened(files, { format: 'auto', tuning: TINY });
      const options = { regex: true, sizes: smallSizes(seededRandom(seed)) };
      const alone = [];
      for (const [pattern, one] of all.entries())
        alone.push((await collect(archive.locate(one, options))).map((hit) => ({ ...hit, pattern })));
      expect(await collect(archive.locateMany(all, options))).toEqual(alone.flat());
      expect(await collect(archive.locateMany(all, { ...options, limit: 2 }))).toEqual(
        alone.flatMap((hits) => hits.slice(0, 2)),
      );
      expect(await archive.countMany(all, options)).toEqual(alone.map(({ length }) => length));
      for (const [match, quantifier] of Object.entries({ all: 'every', any: 'some' })) {
        const found = await collect(archive.documentsWith(all, { ...options, match }));
        const holds = (number) => alone[quantifier]((hits) => hits.some(({ document }) => document === number));
        expect(found.map(({ number }) => number)).toEqual([...texts.keys()].filter(holds));
      }
    },
  );
  return fc.assert(property, { numRuns: 40 });
});

test('only the patterns that decide are sought', () => {
  const deciding = (match) => decidingPatterns(['ab', 'b', 'a', 'abc', 'b', 'ad'].map(bytesOf), match, {}).map(textOf);
  expect([deciding('any'), deciding('all')]).toEqual([
    ['a', 'b'],
    ['abc', 'ad', 'b'],
  ]);
});

test('a yes-or-no query leaves a document once it has the answer', async () => {
  const data = noise(seededRandom(), 4_000_000, 'ab\n');
  const archive = await opened([{ name: 'a', data }], { level: 'fast' });
  const patterns = ['a', 'aa', 'aaa', 'b'];
  const sizes = { window: 2 ** 16 };
  const whole = await decodedBy(archive, () => archive.count('a'));
  for (const query of [
    () => archive.documentsWith(patterns, { match: 'any', sizes }),
    () => archive.documentsWith(patterns, { match: 'all', sizes }),
  ]) {
    expect(await decodedBy(archive, async () => expect(await collect(query())).toHaveLength(1))).toBeLessThan(
      whole / 4,
    );
  }
});

test('a genome is matched against all of its many relatives', async () => {
  const random = seededRandom();
  const genome = noise(random, 3000, 'ACGT');
  const relatives = Object.fromEntries(Array.from({ length: 450 }, (_, i) => [`v${i}`, mutate(random, genome, 2)]));
  const archive = await opened([{ name: 'c.fa', data: fasta(relatives) }], { format: 'auto' });
  const matches = await collect(archive.maximalMatches(genome, { minLength: 16 }));
  expect(new Set(matches.map(({ name }) => name)).size).toBe(450);
});

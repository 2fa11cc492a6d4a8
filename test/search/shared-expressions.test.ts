/** Expressions that share a pass must not spoil each other's answers. */
import { expect, test, vi } from 'vitest';
import { LzindexError } from '../../src/base/errors';
import { sharesOfPass } from '../../src/search/collect/expression-pass';
import { collect, fasta, opened, TINY } from '../support/archives';
import { bytesOf } from '../support/texts';

/** A search for several expressions at once passes its limit after this many arrays of lines. */
const shared = vi.hoisted(() => ({ arraysLeft: Infinity }));
vi.mock('../../src/search/collect/line-search', async (original) => {
  const lineSearch = await original();
  async function* searchLines(corpus, spec, ...rest) {
    for await (const lines of lineSearch.searchLines(corpus, spec, ...rest)) {
      if (spec.patterns.length > 1 && shared.arraysLeft-- <= 0) throw new LzindexError('LIMIT', 'too many steps');
      yield lines;
    }
  }
  return { ...lineSearch, searchLines };
});

const FILLERS = ['x', 'y', 'z', 'w'];

test('long counted repeats get a pass of their own', async () => {
  const shares = await sharesOfPass(['ACG.{100,1000}T', '\\d{4}-\\d{2}', ...FILLERS].map(bytesOf), {});
  expect(shares.map((share) => share === 1)).toEqual([true, false, false, false, false, false]);
});

test('one that seeks a byte-order mark does not show it to the others', async () => {
  const archive = await opened([{ name: 'a', data: '\ufefffoo\nfoo\n' }]);
  expect(await archive.countMany(['^foo', '\\x{FEFF}', ...FILLERS], { regex: true })).toEqual([2, 1, 0, 0, 0, 0]);
});

test('if together they pass a limit, each goes on alone and gives no hit twice', async () => {
  const files = [0, 1, 2, 3].map((i) =>
    i % 2 ? { name: `${i}.fa`, data: fasta({ [i]: 'ACCAGT' }) } : { name: `${i}.txt`, data: 'CAT\nAAC\n' },
  );
  const archive = await opened(files, { format: 'auto', tuning: TINY });
  const patterns = ['A+', 'C', '^A', 'T$', 'G', 'x'];
  for (const options of [{ regex: true }, { regex: true, limit: 3 }]) {
    shared.arraysLeft = Infinity;
    const expected = await collect(archive.locateMany(patterns, options));
    for (const arrays of [0, 1, 2]) {
      shared.arraysLeft = arrays;
      expect(await collect(archive.locateMany(patterns, options)), `after ${arrays}`).toEqual(expected);
      expect(shared.arraysLeft).toBe(-1);
    }
  }
});

/** The fuzzer of whole archives, which takes too long for the unit tests. */
import { expect, test } from 'vitest';
import { buildArchive, openArchive } from '../../src/index';
import { METHOD_NAMES } from '../../src/methods/text-index';
import { mixedFiles, TINY } from '../support/archives';
import { crafted, sectionsOf } from '../support/crafting';
import { queries, READING, ROUNDS, typed } from '../support/damage';
import { seededRandom } from '../support/texts';

test.each([{ index: true }, ...METHOD_NAMES.map((method) => ({ method }))])(
  'a crafted archive with %o gets typed errors only',
  async (options) => {
    const sections = await sectionsOf(
      await buildArchive(mixedFiles(), { ...READING, ...options, tuning: { ...TINY, shardSize: 2000 } }),
    );
    const random = seededRandom(Number(process.env.LZINDEX_SEED ?? 1));
    let refused = 0;
    const rounds = options.method === 'rlz' ? 3 * ROUNDS : ROUNDS;
    for (let round = 0; round < rounds; round++) {
      const archive = await typed(openArchive(await crafted(random, sections)));
      for (const query of archive ? queries : []) await typed(query(archive));
      if (!archive || !(await typed(archive.verify()))?.ok) refused++;
    }
    expect(refused).toBeGreaterThan(rounds / 3);
  },
  ROUNDS * 2000,
);

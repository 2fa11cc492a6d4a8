import { describe, expect, it } from 'vitest';
import { evolvedGenomes } from '../../../bench/support/synthetic-genomes';
import { DnaPlanner } from '../../../src/stores/dna/planner';
import { mutate, noise, seededRandom } from '../../support/texts';
import { build, joined, openShard, reverseComplement, SETTINGS, tangledText } from './support';

const random = seededRandom(1);
const genomeOf = (length) => noise(random, length, 'ACGT');
const relatives = (genome, count) => joined(Array.from({ length: count }, () => mutate(random, genome, 5)));

describe('sizes', () => {
  const genome = genomeOf(200_000);

  it('stores new bases in two bits', async () => {
    expect((await build([joined([genome])])).size).toBeLessThan(50_150);
  });

  it('adds near copies on either strand for a few hundred bytes', async () => {
    const { parts } = (await build([joined([genome])])).shards[0].reference;
    const text = joined([mutate(random, genome, 30), reverseComplement(mutate(random, genome, 30))]);
    const { shards, size } = await build([text], {}, parts);
    expect(size).toBeLessThan(250);
    expect(Buffer.compare(await openShard(shards[0]).read(0, text.length), text)).toBe(0);
  });

  it('takes under two bytes for a substitution', async () => {
    const sample = genome.slice();
    for (let i = 0; i < 1000; i++) sample[random(sample.length)] = 'ACGT'.charCodeAt(random(4));
    const substitutions = sample.filter((base, i) => base !== genome[i]).length;
    expect((await build([sample], { seed: genome })).shards[0].size).toBeLessThan(1.6 * substitutions);
  });

  it('pays once for variants that samples share', async () => {
    const clade = mutate(random, genome, 2000);
    const [one, many] = await Promise.all(
      [1, 20].map(async (count) => (await build([relatives(clade, count)], { seed: genome })).shards[0].size),
    );
    expect(many - one).toBeLessThan(one / 2);
  });

  it('takes a few bytes for each genome of a tree', async () => {
    const text = joined(Array.from(evolvedGenomes(500, 10_000), ({ data }) => data));
    expect((await build([text])).size).toBeLessThan(2500 + 500 * 22);
  });

  it('grows the reference by each species once', async () => {
    const species = [genomeOf(20_000), genomeOf(20_000), genomeOf(20_000)];
    const text = joined([0, 1, 0, 2, 1, 2].map((kind) => mutate(random, species[kind], 20)));
    const [part] = (await build([text])).shards[0].reference.parts;
    expect(part.length).toBeLessThan(15_100);
  });

  it('gives the same bytes whatever was coded before', async () => {
    const text = tangledText(random, 200_000);
    const first = (await build([text])).shards[0];
    await build([tangledText(random, 300_000)]);
    const second = (await build([text])).shards[0];
    expect([second.section, second.reference]).toEqual([first.section, first.reference]);
  });
});

describe('a full reference', () => {
  const SHARD = 100_000;
  const settings = { referenceLimit: SHARD };
  const cut = (text) =>
    Array.from({ length: Math.ceil(text.length / SHARD) }, (_, i) => text.subarray(i * SHARD, (i + 1) * SHARD));
  const restarts = ({ shards }) => shards.flatMap(({ restart }, i) => (restart ? [i] : []));
  const filler = cut(genomeOf(4 * SHARD));

  it('restarts at once for small genomes that it lacks', async () => {
    const built = await build([...filler, relatives(genomeOf(5000), 19)], settings);
    const last = built.shards[4];
    expect(restarts(built)).toEqual([4]);
    expect(last.size).toBeLessThan(2000);
    expect(Buffer.compare(await openShard(last).read(0, last.text.length), last.text)).toBe(0);
  });

  it('restarts once for a species that spans shards but fits', async () => {
    const built = await build([...filler, ...cut(relatives(genomeOf(2 * SHARD), 5))], settings);
    expect(restarts(built)).toEqual([6]);
    for (const { size } of built.shards.slice(9)) expect(size).toBeLessThan(200);
  });

  it.each([4.3, 6, 10])('is kept for genomes of %d shards', async (shardsEach) => {
    const built = await build(cut(relatives(genomeOf(shardsEach * SHARD), 3)), settings);
    expect(restarts(built)).toEqual([]);
    expect(built.size).toBeLessThan((1.06 * (3 * shardsEach - 2 * 4) * SHARD) / 4);
  });

  it('refuses a seed that does not fit, and forgets it', async () => {
    const planner = new DnaPlanner({ ...SETTINGS, referenceLimit: 1000 });
    expect(await planner.seed(genomeOf(4100))).toBeUndefined();
    expect((await planner.plan(genomeOf(2000))).part).toHaveLength(500);
  });
});

import { expect, test } from 'vitest';
import { costsOfIndex } from '../../src/indexes/full-text/costs';
import { METHOD_NAMES } from '../../src/methods/text-index';
import { LineQuery } from '../../src/search/query/lines/query';
import { NextBytesQuery } from '../../src/search/query/next-bytes';
import { StringQuery } from '../../src/search/query/strings/query';
import { Visit } from '../../src/search/run/visit';
import { SIZES } from '../../src/search/sizes';
import { cheapest } from '../../src/search/strategies/cheapest';
import { makeStrategies } from '../../src/search/strategies/strategies';
import { collect, opened } from '../support/archives';
import { bytesOf, mutate, noise, seededRandom } from '../support/texts';

const MIB = 2 ** 20;
const section = (kind, pagesLength, version = 1, fields = {}) => ({
  kind,
  version,
  fields,
  pagesLength,
  headLength: 100,
});
const fm = (version) => ({
  'search index': section('search index', 15 * MIB, version, { method: METHOD_NAMES.indexOf('fm') }),
});
const GREP = { 'grep index': section('grep index', 3 * MIB) };

function shardWith(attached, storedBytes = 7 * MIB) {
  const indexed = 'search index' in attached;
  return {
    start: 0,
    length: 64 * MIB,
    sequences: false,
    indexed,
    storeIsIndex: false,
    store: section('text store', storedBytes),
    reference: { coder: 'text' },
    separator: 0,
    attached,
  };
}

const words = (count, length = 12) => {
  const random = seededRandom();
  return Array.from({ length: count }, () => noise(random, length, 'abcdefghijklmnopqrstuvwxyz'));
};
const strings = (patterns, options) => new StringQuery({ ...StringQuery.exact(patterns, SIZES).options, ...options });
const WORD = strings(words(1));

function chosenFor(query, shard, { pagedMicros = 0, memory = 1024 * MIB } = {}) {
  const corpus = {
    shards: [shard],
    memory,
    indexState: () => ({ costs: costsOfIndex(shard), whole: false, pagedMicros }),
  };
  const visit = new Visit({ corpus, sizes: SIZES }, 0);
  const { strategy } = cheapest(makeStrategies(), query, visit);
  return strategy.isHeavy?.(query, visit) ? `${strategy.name}, heavy` : strategy.name;
}

test.each([
  ['no index', WORD, shardWith({}), {}, 'scan'],
  ['long phrases', WORD, shardWith({}, MIB / 4), {}, 'phrases'],
  ['long phrases and many patterns', strings(words(500)), shardWith({}, MIB / 4), {}, 'scan'],
  ['a grep index', WORD, shardWith(GREP), {}, 'trigrams'],
  ['a grep index and no trigram', strings(words(1, 2)), shardWith(GREP), {}, 'scan'],
  [
    'a grep index and too many trigrams',
    strings(words(2000, 30)),
    { ...shardWith(GREP), length: 32 * MIB },
    {},
    'scan',
  ],
  ['a grep index and too many patterns', strings(words(2001)), shardWith(GREP), {}, 'scan'],
  ['both indexes', WORD, shardWith({ ...GREP, ...fm(2) }), {}, 'index'],
  [
    'both indexes, in any case',
    strings(words(1), { ignoreCase: true }),
    shardWith({ ...GREP, ...fm(2) }),
    {},
    'trigrams',
  ],
  ['an index without pages', WORD, shardWith(fm(1)), {}, 'index, heavy'],
  ['an index that has earned its loading', WORD, shardWith(fm(2)), { pagedMicros: 1e7 }, 'index, heavy'],
  ['one that would not fit', WORD, shardWith(fm(2)), { pagedMicros: 1e7, memory: MIB }, 'index'],
  ['patterns that a scan answers sooner than a load', strings(words(100_000)), shardWith(fm(2)), {}, 'scan'],
  ['mismatches', strings(words(1), { mismatches: 1 }), shardWith(fm(2)), {}, 'seeds'],
])('the strategy for %s', (_, query, shard, state, expected) => {
  expect(chosenFor(query, shard, state)).toBe(expected);
});

test.each([
  ['PM_RESUME', { ...GREP, ...fm(2) }, 'trigrams'],
  ['PM_RESUME', fm(2), 'anchors'],
  ['\\w{5}', { ...GREP, ...fm(2) }, 'scan'],
])('the strategy for the lines of %s', async (pattern, attached, expected) => {
  const matcher = { patterns: [bytesOf(pattern)], regex: true };
  const query = await LineQuery.prepare({ kind: 'lines', matcher, output: {}, sizes: SIZES });
  expect(chosenFor(query, shardWith(attached))).toBe(expected);
});

test.each([
  [shardWith({ ...GREP, ...fm(2) }), 'next bytes from the index'],
  [shardWith(GREP), 'trigrams'],
  [shardWith({}, MIB / 4), 'anchors, heavy'],
  [shardWith({}), 'scan'],
])('the strategy for next bytes (%#)', (shard, expected) => {
  expect(chosenFor(new NextBytesQuery({ pattern: words(1)[0], sizes: SIZES }), shard)).toBe(expected);
});

test('explain tells the way that a search took', async () => {
  const random = seededRandom();
  const page = noise(random, 200_000, 'abcdefghijklmnop \n');
  const pattern = page.subarray(1000, 1012).filter((byte) => byte !== 10);
  const stepsOf = async (documents, options, query) => {
    const archive = await opened(
      documents.map((data, i) => ({ name: `d${i}`, data })),
      { level: 'fast', ...options },
    );
    return (await archive.explain(pattern, query)).shards[0].steps.join('; ');
  };
  expect(await stepsOf([page], {})).toBe('decodes and scans 200,001 bytes');
  expect(await stepsOf([page], { index: true })).toMatch(/^the FM-index, .* counts \d+ hits?$/);
  expect(await stepsOf([page], { index: true, grepIndex: false }, { query: 'locate' })).toMatch(/locates them there$/);
  expect(await stepsOf([page], { index: true }, { query: 'grep' })).toMatch(/^the grep index leaves \d+ of 13 blocks/);
  expect(
    await stepsOf(
      Array.from({ length: 12 }, () => mutate(random, page, 3, 'xyz')),
      {},
    ),
  ).toMatch(/borders of the phrases$/);
});

test.each(['lz77', 'lz78', 'repair'])('with a limit, %s does not count all the hits first', async (method) => {
  const archive = await opened([{ name: 'a', data: 'abc'.repeat(50_000) }], { method });
  const { shards } = await archive.explain('bc', { query: 'locate', limit: 3 });
  expect(shards[0].steps[0]).toMatch(/counts at least 3 hits$/);
});

test('a limit stops a search before the later shards', async () => {
  const archive = await opened([{ name: 'a', data: 'abc'.repeat(5000) }], { tuning: { shardSize: 1000 } });
  const { shards } = await archive.explain('bc', { query: 'locate', limit: 3 });
  expect(shards.filter(({ steps }) => steps.length > 0).length).toBeLessThanOrEqual(2);
  expect(await collect(archive.locate('bc', { limit: 3 }))).toHaveLength(3);
});

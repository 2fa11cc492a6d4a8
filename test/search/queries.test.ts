import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { reverseComplement } from '../../src/index';
import { collect, failureOf, fasta, opened, TINY } from '../support/archives';
import { mutate, noise, seededRandom, textOf } from '../support/texts';
import { smallSizes, withThreads } from './support';

const SETS = { A: 'A', C: 'C', G: 'G', T: 'TU', U: 'TU', R: 'AG', Y: 'CTU', N: 'ACGTU' };
const flip = (text) => textOf(reverseComplement(text));
const fold = (text) => text.toUpperCase();

/** Documents are `{ text, sequence }`, in ASCII. */
function naiveHits(
  documents,
  pattern,
  { bothStrands = false, mismatches = 0, iupac = false, ignoreCase = false } = {},
) {
  const allows = (code, letter) => {
    const set = iupac && SETS[code.toUpperCase()];
    return set ? (code in SETS ? set : set.toLowerCase()).includes(letter) : code === letter;
  };
  return documents.flatMap(({ text: written, sequence }, document) => {
    const [text, forward] = [written, pattern].map((one) => (sequence || ignoreCase ? fold(one) : one));
    const strands = Object.entries(bothStrands ? { '+': forward, '-': flip(forward) } : { '+': forward });
    const hits = [];
    for (let start = 0; start + pattern.length <= text.length; start++) {
      for (const [strand, probe] of strands) {
        let found = 0;
        for (let i = 0; i < probe.length && found <= mismatches; i++)
          found += Number(!allows(probe[i], text[start + i]));
        if (found <= mismatches) hits.push({ document, start, end: start + pattern.length, strand, mismatches: found });
      }
    }
    return hits;
  });
}

function naiveMaximalMatches(documents, query, minLength) {
  return documents.flatMap(({ text: written, sequence }, document) => {
    const [text, forward] = [written, query].map((one) => (sequence ? one.toUpperCase() : one));
    const matches = [];
    for (const [strand, probe] of Object.entries({ '+': forward, '-': flip(forward) })) {
      for (let start = 0; start < text.length; start++) {
        for (let from = 0; from < probe.length; from++) {
          if (start > 0 && from > 0 && text[start - 1] === probe[from - 1]) continue;
          let length = 0;
          while (start + length < text.length && text[start + length] === probe[from + length]) length++;
          const queryStart = strand === '+' ? from : probe.length - from - length;
          if (length >= minLength)
            matches.push({ document, start, end: start + length, strand, queryStart, queryEnd: queryStart + length });
        }
      }
    }
    return matches.sort(
      (a, b) => a.start - b.start || Number(a.strand === '-') - Number(b.strand === '-') || a.queryStart - b.queryStart,
    );
  });
}

/** Related documents, some of them sequences, in shards of any size. */
async function corpusOf(seed, options, length = 300) {
  const random = seededRandom(seed);
  const base = noise(random, length, ['ACGT', 'ACGT', 'AC', 'AAAAAAAT'][random(4)]);
  const documents = Array.from({ length: 1 + random(6) }, () => {
    const sequence = random(2) === 0;
    return {
      sequence,
      text: textOf(mutate(random, base, 8, sequence ? 'ACGTNacgt' : 'ACGTa\0\x01').subarray(random(length + 20))),
    };
  });
  const files = documents.map(({ text, sequence }, i) =>
    sequence ? { name: `${i}.fa`, data: fasta({ [i]: text }) } : { name: `${i}.txt`, data: text },
  );
  const archive = await opened(files, {
    ...options,
    format: 'auto',
    tuning: { ...TINY, blockSize: [16, 64][random(2)], shardSize: 15 + random(2 * length) },
  });
  if (random(2)) withThreads(archive);
  const cut = (most) => {
    const start = random(length - 1);
    return textOf(mutate(random, base.subarray(start, start + 1 + random(most)), random(2), 'ACGTNRac\0')) || 'A';
  };
  return { random, documents, archive, cut };
}

const rows = async (found) => (await collect(found)).map(({ name: _, ...row }) => row);
const forSeeds = (numRuns, check) => fc.assert(fc.asyncProperty(fc.noShrink(fc.nat()), check), { numRuns });

describe.each([
  {},
  { index: true },
  { grepIndex: true },
  { method: 'r-index' },
  { method: 'lz78' },
  { method: 'lz77' },
])('with %o', (options) => {
  test('counts and hits are those of a scan', () =>
    forSeeds(40, async (seed) => {
      const { random, documents, archive, cut } = await corpusOf(seed, options);
      const query = {
        bothStrands: random(2) === 0,
        mismatches: [0, 0, 1, 3][random(4)],
        iupac: random(3) === 0,
        ignoreCase: random(4) === 0,
        sizes: smallSizes(random),
      };
      const patterns = Array.from({ length: [1, 2, 9][random(3)] }, () => cut([4, 20, 70][random(3)]));
      const expected = patterns.map((pattern, number) =>
        naiveHits(documents, pattern, query).map((hit) => ({ ...hit, pattern: number })),
      );
      expect(await archive.countMany(patterns, query)).toEqual(expected.map((hits) => hits.length));
      expect(await rows(archive.locateMany(patterns, query))).toEqual(expected.flat());

      const limit = random(6);
      const some = await rows(archive.locateMany(patterns, { ...query, limit }));
      expect(some).toEqual(
        expected.flat().filter((hit) => some.some((other) => JSON.stringify(other) === JSON.stringify(hit))),
      );
      expect(some).toHaveLength(expected.reduce((sum, hits) => sum + Math.min(limit, hits.length), 0));

      const holds = (document) => expected.map((hits) => hits.filter((hit) => hit.document === document).length);
      const counts = documents
        .map((_, document) => ({ document, count: holds(document)[0] }))
        .filter(({ count }) => count > 0);
      expect(await rows(archive.countByDocument(patterns[0], query))).toEqual(counts);
      expect(await rows(await archive.topDocuments(patterns[0], 2, query))).toEqual(
        counts.toSorted((a, b) => b.count - a.count).slice(0, 2),
      );
      const many = patterns.map((_, pattern) =>
        documents
          .map((_, document) => ({ document, count: holds(document)[pattern], pattern }))
          .filter(({ count }) => count > 0),
      );
      expect(await rows(archive.countManyByDocument(patterns, query))).toEqual(many.flat());
      expect(await rows(archive.countManyByDocument(patterns, { ...query, top: 2 }))).toEqual(
        many.flatMap((some) => some.toSorted((a, b) => b.count - a.count).slice(0, 2)),
      );
      for (const [match, quantifier] of Object.entries({ all: 'every', any: 'some' })) {
        const found = await collect(archive.documentsWith(patterns, { ...query, match }));
        expect(found.map(({ number }) => number)).toEqual(
          [...documents.keys()].filter((document) => holds(document)[quantifier](Boolean)),
        );
      }
    }));

  test('maximal matches and following bytes are those of a scan', () =>
    forSeeds(12, async (seed) => {
      const { random, documents, archive, cut } = await corpusOf(seed, options, 200);
      const minLength = [4, 16, 21, 45][random(4)];
      const queries = [cut(150), '', flip(cut(90)) + cut(60)];
      const expected = queries.flatMap((text, query) =>
        naiveMaximalMatches(documents, text, minLength).map((match) => ({ ...match, query })),
      );
      expect(await rows(archive.maximalMatches(queries, { minLength, bothStrands: true }))).toEqual(expected);

      const pattern = cut(3);
      const following = {};
      for (const { document, end } of naiveHits(documents, pattern)) {
        const { text, sequence } = documents[document];
        const next = end < text.length ? (sequence ? text.toUpperCase() : text).charCodeAt(end) : 'ends';
        following[next] = (following[next] ?? 0) + 1;
      }
      const { bytes, ends } = await archive.nextBytes(pattern);
      expect({ ...Object.fromEntries(bytes.map(({ byte, count }) => [byte, count])), ends }).toEqual({
        ends: 0,
        ...following,
      });
    }));
});

test('an index of a large shard finds inexact matches by seeds, as a scan does', async () => {
  const random = seededRandom();
  const base = noise(random, 150_000, 'ACGT');
  const documents = [base, mutate(random, base, 9000, 'ACGTN')].map((bases) => ({
    text: textOf(bases),
    sequence: true,
  }));
  const archive = await opened([{ name: 'g.fa', data: fasta({ a: documents[0].text, b: documents[1].text }) }], {
    format: 'auto',
    method: 'fm',
  });
  for (const [length, mismatches, iupac] of [
    [20, 2, false],
    [14, 1, false],
    [60, 5, false],
    [18, 0, true],
    [24, 2, true],
  ]) {
    const start = random(140_000);
    const pattern = documents[0].text.slice(start, start + length).replace(/(?<=.{5})[AG]/, iupac ? 'R' : '$&');
    const query = { mismatches, iupac, bothStrands: true };
    expect(await rows(archive.locate(pattern, query))).toEqual(
      naiveHits(documents, pattern, query).map((hit) => ({ ...hit, pattern: 0 })),
    );
  }
});

test.each([{}, { index: true }])(
  'long patterns, and more hits than a window can list, are found in periodic text (%o)',
  async (options) => {
    const archive = await opened([{ name: 'a', data: 'a'.repeat(700_000) }], {
      ...options,
      tuning: { shardSize: 600_000 },
    });
    const lengths = [1, 2, 3, 40, 2000, 300_000, 700_001];
    expect(await archive.countMany(lengths.map((length) => 'a'.repeat(length)))).toEqual(
      lengths.map((length) => 700_001 - length),
    );
    expect(await archive.countMany(['ab', 'ba', 'bb'], { mismatches: 1 })).toEqual([699_999, 699_999, 0]);
  },
);

test('a query that would explode is refused, with the limit', async () => {
  const archive = await opened([{ name: 'a', data: 'a'.repeat(100_000) }], { index: true });
  await expect(archive.count('a'.repeat(999), { mismatches: 300 })).rejects.toMatchObject({
    code: 'LIMIT',
    message: expect.stringContaining('254'),
  });
  expect(await failureOf(archive.count('a'.repeat(20_000), { mismatches: 1 }))).toBe('LIMIT');
  expect(await failureOf(archive.count('n'.repeat(16_000), { iupac: true }))).toBe('LIMIT');
  expect(await failureOf(archive.count(`${'a'.repeat(16_000)}cc`, { mismatches: 1 }))).toBe('LIMIT');
  expect(await failureOf(collect(archive.maximalMatches('a'.repeat(5000))))).toBe('LIMIT');
  expect(await failureOf(archive.count('a', { mismatches: -1 }))).toBe('INVALID_ARGUMENT');
});

test('a search reports progress, and can be cancelled on the way', async () => {
  const archive = await opened([{ name: 'a', data: 'abc'.repeat(1000) }], { tuning: TINY });
  const stop = new AbortController();
  const seen = [];
  const onProgress = (progress) => seen.push(progress) === 2 && stop.abort();
  expect(await failureOf(archive.count('bc', { onProgress, signal: stop.signal }))).toBe('ABORTED');
  expect(seen).toEqual([700, 1400].map((done) => ({ done, total: 3001 })));
});

test('the reverse complement keeps case and IUPAC codes', () => {
  expect(flip('ACGTURYKMBVDHSWN-acgtn')).toBe('nacgt-NWSDHBVKMRYAACGT');
});

test('RNA is found on its other strand', async () => {
  const archive = await opened([{ name: 'r.fa', data: '>r\nAAGGCUUACGAUUGC\n' }], { format: 'auto' });
  expect(await rows(archive.locate('ucguaag', { bothStrands: true }))).toMatchObject([
    { start: 4, end: 11, strand: '-' },
  ]);
});

test.each([{}, { index: true }])(
  'a pattern with neither T nor U is found on the other strand of RNA and of DNA (%o)',
  async (options) => {
    const archive = await opened([{ name: 'r.fa', data: '>r\nGGUUUCUUCGG\n>d\nGGTTTCTTCGG\n' }], {
      format: 'auto',
      ...options,
    });
    for (const query of [{}, { mismatches: 1 }, { iupac: true }]) {
      const hits = await rows(archive.locate('GAAGAAA', { ...query, bothStrands: true }));
      expect(
        hits.map(({ document, start, end, strand, mismatches }) => [document, start, end, strand, mismatches]),
      ).toEqual([
        [0, 2, 9, '-', 0],
        [1, 2, 9, '-', 0],
      ]);
      expect(await archive.count('GAAGAAA', { ...query, bothStrands: true })).toBe(2);
    }
  },
);

test.each([{}, { index: true }])('ignoring case finds every overlapping hit, with its own end (%o)', (options) => {
  // These letters have cases of unequal length in UTF-8.
  const letters = ['s', 'S', 'ſ', 'k', '\u212a', 'Ⱥ', 'ⱥ', 'é', 'É', '\n', '-'];
  const canonical = (letter) => letter.toUpperCase().toLowerCase();
  return forSeeds(40, async (seed) => {
    const random = seededRandom(seed);
    const some = (count) => Array.from({ length: count }, () => letters[random(letters.length)]);
    const texts = Array.from({ length: 3 }, () => some(random(400)));
    const documents = texts.map((text, i) => ({ name: `d${i}`, data: text.join('') }));
    const archive = await opened(documents, { ...options, tuning: { ...TINY, shardSize: 20 + random(900) } });
    for (const length of [1, 2, 3, 5, 30]) {
      const from = random(texts[0].length + 1);
      const pattern = [...texts[0].slice(from, from + length - 1), ...some(1)].map(canonical);
      const expected = texts.flatMap((text, document) =>
        text.flatMap((_, at) => {
          if (!pattern.every((letter, i) => letter === canonical(text[at + i] ?? ''))) return [];
          const [start, end] = [at, at + pattern.length].map((stop) => Buffer.byteLength(text.slice(0, stop).join('')));
          return [{ document, start, end, strand: '+', mismatches: 0, pattern: 0 }];
        }),
      );
      const query = { ignoreCase: true, sizes: smallSizes(random) };
      expect(await rows(archive.locate(pattern.join(''), query))).toEqual(expected);
      expect(await archive.count(pattern.join(''), query)).toBe(expected.length);
    }
  });
});

test.each([{}, { index: true }, { method: 'lz77' }])(
  'documents that a glob leaves out count for nothing (%o)',
  (options) =>
    forSeeds(30, async (seed) => {
      const { random, documents, archive, cut } = await corpusOf(seed, options);
      const names = (await collect(archive.documents())).map(({ name }) => name);
      const left = names.filter(() => random(2));
      const query = { glob: left.map((name) => `!${name}`), mismatches: random(4) ? 0 : 1, sizes: smallSizes(random) };
      const pattern = cut([2, 9][random(2)]);
      const expected = naiveHits(documents, pattern, query).filter(({ document }) => !left.includes(names[document]));
      expect(await archive.count(pattern, query)).toBe(expected.length);
      expect(await rows(archive.locate(pattern, query))).toEqual(expected.map((hit) => ({ ...hit, pattern: 0 })));
      expect(await rows(archive.locate(pattern, { ...query, limit: 2 }))).toHaveLength(Math.min(2, expected.length));
    }),
);

test('every window border and every cut is crossed by a match of every length', async () => {
  const text = textOf(noise(seededRandom(), 150, 'abcdefghij'));
  for (const options of [{}, { index: true }]) {
    const archive = await opened([{ name: 'a', data: text }], { ...options, tuning: { shardSize: 70, blockSize: 16 } });
    for (const length of [2, 3, 4, 5, 9]) {
      const patterns = Array.from({ length: text.length - length + 1 }, (_, start) =>
        text.slice(start, start + length),
      );
      const expected = patterns.map((pattern) => naiveHits([{ text }], pattern).length);
      for (const sizes of [{ window: 7, bias: 1e9 }, { window: 7, bias: 1e9, longestScanned: 1 }, { bias: 1e-9 }]) {
        // A longer pattern widens the overlaps, in which the shorter ones then lie whole.
        expect(await archive.countMany([...patterns, 'z'.repeat(12)], { sizes })).toEqual([...expected, 0]);
        for (const [i, pattern] of patterns.entries()) {
          expect(await archive.count(pattern, { sizes, ignoreCase: i % 3 === 0 })).toBe(expected[i]);
          expect(await rows(archive.locate(pattern, { sizes, ignoreCase: i % 3 === 1 }))).toHaveLength(expected[i]);
        }
      }
    }
  }
});

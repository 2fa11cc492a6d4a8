import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { collect, fasta, opened, TINY } from '../support/archives';
import { noise, seededRandom, textOf } from '../support/texts';
import { naiveMatchesInLine, queries, texts } from './regex/support';
import { smallSizes, withThreads } from './support';

const shown = async (lines) =>
  (await collect(lines)).map(({ document, line, text, match }) => [document, line, textOf(text), match]);

function naiveGrep(texts, pattern, { ignoreCase, before, after }) {
  const fold = (text) => (ignoreCase ? text.toUpperCase() : text);
  return texts.flatMap((text, document) => {
    const lines = text === '' ? [] : text.replace(/\n$/, '').split('\n');
    const matches = lines.map((line) => fold(line).includes(fold(pattern)));
    const isNear = (i) => matches.slice(Math.max(0, i - after), i + before + 1).includes(true);
    return lines.flatMap((line, i) => (isNear(i) ? [[document, i + 1, line, matches[i]]] : []));
  });
}

test.each([{}, { index: true }])('grep gives the lines that a scan gives (%o)', async (options) => {
  // These letters have cases of unequal length in UTF-8.
  const letter = fc.constantFrom('s', 'S', 'ſ', 'Ⱥ', 'ⱥ', '.', '\0');
  const part = fc.oneof(
    { arbitrary: letter, weight: 40 },
    { arbitrary: fc.constant('\n'), weight: 12 },
    fc.constant('-'.repeat(1500)),
  );
  const text = fc.array(part, { maxLength: 90, size: 'max' }).map((parts) => parts.join(''));
  const flags = fc.record({ ignoreCase: fc.boolean(), before: fc.nat(3), after: fc.nat(3) });
  const pattern = fc.string({ unit: letter, minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(fc.array(text, { maxLength: 5 }), pattern, flags, async (texts, wanted, query) => {
    const archive = await opened(
      texts.map((data, i) => ({ name: `d${i}`, data })),
      { ...options, tuning: TINY },
    );
    const expected = naiveGrep(texts, wanted, query);
    expect(await shown(archive.grep(wanted, query))).toEqual(expected);
    const counts = texts.map((_, i) => ({
      name: `d${i}`,
      document: i,
      count: expected.filter((row) => row[0] === i && row[3]).length,
    }));
    expect(await collect(archive.countLines(wanted, { ignoreCase: query.ignoreCase }))).toEqual(
      counts.filter(({ count }) => count > 0),
    );
  });
  await fc.assert(property, { numRuns: 80 });
});

test('a long pattern is matched whole in any case, and line feeds separate patterns', async () => {
  const archive = await opened([{ name: 'a', data: 'The Quick Brown FOX\nthe quick brown dog\nΟΔΟΣ (a|b)\n' }]);
  expect(await shown(archive.grep('THE QUICK BROWN FOX', { ignoreCase: true }))).toEqual([
    [0, 1, 'The Quick Brown FOX', true],
  ]);
  const lines = await collect(archive.grep('dog\nοδος\n(a|b)', { ignoreCase: true }));
  expect(lines.map(({ ranges }) => ranges)).toEqual([
    [[16, 19]],
    [
      [0, 8],
      [9, 14],
    ],
  ]);
});

test('a sequence is one line, found in any case and shown in its own', async () => {
  const archive = await opened([{ name: 'g.fa', data: fasta({ x: 'AACCggtt' }, 3) }], { format: 'auto' });
  expect(await shown(archive.grep('cG'))).toEqual([[0, 1, 'AACCggtt', true]]);
});

test('a snippet holds whole characters, from its document only', async () => {
  const text = 'é😀文 x 文😀é';
  const archive = await opened(['before', text, 'after'].map((data, i) => ({ name: `d${i}`, data })));
  const length = Buffer.byteLength(text);
  for (let start = 0; start <= length; start++) {
    for (const [end, context] of [
      [start, 2],
      [start + 1, 0],
      [start + 1, 5],
      [start + 4, 99],
    ]) {
      const { before, match, after } = await archive.snippet({ document: 'd1', start, end }, { context });
      expect(text).toContain(before + match + after);
      if (context === 99) expect(before + match + after).toBe(text);
    }
  }
  expect(await archive.snippet({ document: 1, start: 10, end: 11 }, { context: 6 })).toEqual({
    before: '文 ',
    match: 'x',
    after: ' 文',
  });
});

test('the longest pattern works in any case, and a line may have any number of matches', async () => {
  const archive = await opened([{ name: 'a', data: `${'a'.repeat(50_000)}\n${'é'.repeat(3000)}ᾼ` }]);
  const countsOf = async (pattern) =>
    (await collect(archive.grep(pattern, { ignoreCase: true }))).map(({ ranges }) => ranges.length);
  expect(await Promise.all(['A'.repeat(4096), 'É'.repeat(2048), 'a', 'ᾳ'].map(countsOf))).toEqual([
    [12],
    [1],
    [10_000],
    [1],
  ]);
  await expect(countsOf('a\n')).rejects.toThrow('empty line');
});

describe.each([{}, { grepIndex: true }, { index: true, grepIndex: false }, { method: 'r-index' }])(
  'with %o',
  (options) => {
    test('random expressions give the lines, counts and matches of a naive matcher', async () => {
      const documents = fc.array(texts(250), { minLength: 1, maxLength: 4 });
      const property = fc.asyncProperty(
        documents,
        fc.array(queries, { minLength: 6, maxLength: 6 }),
        fc.nat(),
        async (all, wanted, seed) => {
          const random = seededRandom(seed);
          // Copies make phrases long enough to be searched.
          const data = [...all, all[0], all[0]];
          const tuning = { ...TINY, blockSize: [16, 32, 64][random(3)], shardSize: 30 + random(1500) };
          const archive = await opened(
            data.map((bytes, i) => ({ name: `d${i}`, data: bytes })),
            { ...options, tuning },
          );
          if (random(2)) withThreads(archive);
          for (const query of wanted) {
            const { patterns, ...flags } = query.spec;
            if (!flags.regex && patterns.some(({ length }) => length === 0)) continue;
            const asked = {
              ...flags,
              invert: random(5) === 0,
              maxCount: random(4) ? undefined : random(3),
              sizes: smallSizes(random),
            };
            const expected = data.flatMap((bytes, document) =>
              linesOf(bytes)
                .map(([start, line], i) => ({
                  document,
                  line: i + 1,
                  start,
                  text: line,
                  found: naiveMatchesInLine(query, line),
                }))
                .filter(({ found }) => found.length > 0 !== asked.invert)
                .slice(0, asked.maxCount),
            );
            const lines = await collect(archive.grep(patterns, asked));
            expect(lines.map(({ document, line, text }) => [document, line, [...text]])).toEqual(
              expected.map(({ document, line, text }) => [document, line, [...text]]),
            );
            const counts = await collect(archive.countLines(patterns, { ...asked, includeZero: true }));
            expect(counts.map(({ count }) => count)).toEqual(
              data.map((_, i) => expected.filter(({ document }) => document === i).length),
            );
            if (!flags.regex) continue;
            const ranges = expected.map(({ found }) => found.filter(([start, end]) => start < end));
            expect(lines.map((line) => line.ranges)).toEqual(ranges);
            if (
              patterns.length > 1 ||
              flags.wholeWord ||
              flags.wholeLine ||
              asked.invert ||
              asked.maxCount !== undefined ||
              patterns[0].length === 0
            )
              continue;
            const search = { regex: true, ignoreCase: flags.ignoreCase, sizes: asked.sizes };
            const hits = expected.flatMap(({ document, start }, i) =>
              ranges[i].map(([from, to]) => [document, start + from, start + to]),
            );
            expect(
              (await collect(archive.locate(patterns[0], search))).map(({ document, start, end }) => [
                document,
                start,
                end,
              ]),
            ).toEqual(hits);
            expect(await archive.count(patterns[0], search)).toBe(hits.length);
          }
        },
      );
      await fc.assert(property, { numRuns: 40, endOnFailure: true });
    });

    test('a rare word is found with its line at every offset, in short lines and long', async () => {
      const random = seededRandom();
      for (const lineLength of [3, 20, 300]) {
        const filler = textOf(noise(random, 420, `${'abcdefgh'.repeat(lineLength)}${'\n'.repeat(8)}`));
        // One more byte before each copy moves the word across the borders of blocks, windows and shards.
        const texts = Array.from(
          { length: 65 },
          (_, i) => `${filler.slice(0, 100 + i)}QUARTZ${filler.slice(100 + i, 200)}JINX${filler.slice(200, 245)}`,
        );
        const archive = await opened(
          texts.map((data, i) => ({ name: `d${i}`, data })),
          { ...options, tuning: { ...TINY, blockSize: 32, shardSize: 700 } },
        );
        for (const sizes of [
          { bias: 1e-9, window: 50, lineReach: 3, seedGap: 8 },
          { bias: 1e9, window: 7, lineReach: 1 },
        ]) {
          for (const pattern of ['QUARTZ', 'JINX', 'QUARTZ.*JINX']) {
            const expected = texts.flatMap((text, document) =>
              text
                .split('\n')
                .flatMap((line, i) => (new RegExp(pattern).test(line) ? [[document, i + 1, line, true]] : [])),
            );
            expect(await shown(archive.grep(pattern, { regex: true, sizes }))).toEqual(expected);
          }
        }
      }
    });
  },
);

function linesOf(bytes) {
  const lines = [];
  for (let start = 0, end = 0; start < bytes.length; start = end + 1) {
    end = bytes.includes(10, start) ? bytes.indexOf(10, start) : bytes.length;
    lines.push([start, bytes.subarray(start, end)]);
  }
  return lines;
}

test.each([{}, { grepIndex: true }, { index: true }])(
  'a byte-order mark is no part of the first line (%o)',
  (options) => {
    const text = fc.string({ unit: fc.constantFrom('a', 'b', '\n'), maxLength: 60, size: 'max' });
    const documents = fc.array(fc.tuple(fc.boolean(), text), { minLength: 1, maxLength: 9 });
    const flags = fc.record({ before: fc.nat(2), after: fc.nat(2), invert: fc.boolean() });
    const property = fc.asyncProperty(
      documents,
      fc.constantFrom('^a', '^a*$', '^.b', 'b'),
      flags,
      fc.nat(),
      async (all, pattern, query, seed) => {
        const [marked, clean] = await Promise.all(
          ['\ufeff', ''].map((mark) =>
            opened(
              all.map(([has, data], i) => ({ name: `d${i}`, data: (has ? mark : '') + data })),
              { ...options, tuning: { ...TINY, shardSize: 100, blockSize: 16 } },
            ),
          ),
        );
        const asked = { ...query, regex: true, sizes: smallSizes(seededRandom(seed)) };
        expect(await collect(marked.grep(pattern, asked))).toEqual(await collect(clean.grep(pattern, asked)));
        expect(await marked.count(pattern, { regex: true })).toBe(await clean.count(pattern, { regex: true }));
        for (const regex of [false, true]) {
          const found = await collect(marked.countLines(regex ? '^\\x{FEFF}' : '\ufeff', { regex }));
          expect(found).toHaveLength(all.filter(([has]) => has).length);
        }
      },
    );
    return fc.assert(property, { numRuns: 40 });
  },
);

test('a byte-order mark does not hide the first line of a file of records', async () => {
  const archive = await opened([{ name: 'a.txt', data: '\ufeffab\r\n\r\nab\r\n' }], { format: 'lines' });
  const lines = await shown(archive.grep('^ab', { regex: true, byFile: true }));
  expect(lines.map(([, line, text]) => [line, text])).toEqual([
    [1, 'ab\r'],
    [3, 'ab\r'],
  ]);
});

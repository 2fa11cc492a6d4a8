import fc from 'fast-check';
import { expect, test } from 'vitest';
import { collect, fasta, opened, TINY } from '../support/archives';
import { textOf } from '../support/texts';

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
  const piece = fc.oneof(
    { arbitrary: letter, weight: 40 },
    { arbitrary: fc.constant('\n'), weight: 12 },
    fc.constant('-'.repeat(1500)),
  );
  const text = fc.array(piece, { maxLength: 90, size: 'max' }).map((pieces) => pieces.join(''));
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
    expect(await collect(archive.countLines(wanted, query))).toEqual(counts.filter(({ count }) => count > 0));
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

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LzindexError } from '../../src/index';
import { failureOf, opened } from '../support/archives';

const lengths = { a: 5000, 'a:1-2': 10, 'h:01': 100, '{b}': 7, empty: 0 };
const archive = await opened(Object.entries(lengths).map(([name, length]) => ({ name, data: 'x'.repeat(length) })));

test.each([
  ['a', 'a', 0, 5000],
  ['a:', 'a', 0, 5000],
  ['a:7-7', 'a', 6, 7],
  ['a:1,001-2,000', 'a', 1000, 2000],
  ['a:1.5k-2e3', 'a', 1499, 2000],
  ['a:4001', 'a', 4000, 5000],
  ['a:4001-', 'a', 4000, 5000],
  ['a:-30', 'a', 0, 30],
  ['a:4999-6000', 'a', 4998, 5000],
  ['a:1-2', 'a:1-2', 0, 10],
  ['{a}:1-2', 'a', 0, 2],
  ['{a:1-2}', 'a:1-2', 0, 10],
  ['a:1-2:3-4', 'a:1-2', 2, 4],
  ['h:01:5-6', 'h:01', 4, 6],
  ['{b}', '{b}', 0, 7],
  ['{b}:2-3', '{b}', 1, 3],
  ['empty', 'empty', 0, 0],
])('%s', async (region, name, start, end) => {
  expect(await archive.region(region)).toMatchObject({ document: { name }, start, end, cut: region.endsWith('6000') });
});

test.each([
  ['a:5001-5002', 'OUT_OF_RANGE'],
  ['a:5-4', 'OUT_OF_RANGE'],
  ['a:0-4', 'OUT_OF_RANGE'],
  [`a:${2 ** 32 + 3}-${2 ** 32 + 4}`, 'OUT_OF_RANGE'],
  ['a:x', 'INVALID_ARGUMENT'],
  ['c:1-2', 'NOT_FOUND'],
  ['', 'NOT_FOUND'],
])('%s is refused', async (region, code) => {
  expect(await failureOf(archive.region(region))).toBe(code);
});

test('any string gives a range in a document, or a typed error', async () => {
  const part = fc.constantFrom(
    'a',
    ':',
    '-',
    ',',
    '.',
    '{',
    '}',
    '0',
    '1',
    '99',
    'k',
    'e',
    '9'.repeat(400),
    '@',
    '#',
    '~',
    '\n',
  );
  const property = fc.asyncProperty(fc.array(part, { maxLength: 7 }), async (parts) => {
    const found = await archive.region(`a${parts.join('')}`).catch((error) => error);
    if (found instanceof Error) return found instanceof LzindexError;
    return (
      Number.isInteger(found.start) && found.start >= 0 && found.start < found.end && found.end <= found.document.length
    );
  });
  await fc.assert(property, { numRuns: 2000 * Number(process.env.LZINDEX_FUZZ ?? 1) });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Glob } from '../../src/archive/queries/glob';
import { collect, fasta, opened } from '../support/archives';

const names = async (rows) => [...new Set((await collect(rows)).map(({ name }) => name))];

test.each([
  [['*.c'], ['a/x.c', 'a/b/y.c', 'z.c']],
  [['!*.c'], ['a/x.h', '.hidden']],
  [['a/*.c'], ['a/x.c']],
  [['a/**'], ['a/x.c', 'a/x.h', 'a/b/y.c']],
  [
    ['*.{c,h}', '!b'],
    ['a/x.c', 'a/x.h', 'z.c'],
  ],
  [['!a/', '!.*'], ['z.c']],
  [['!*.c', 'z.?'], ['z.c']],
  [['!a', '*.c'], ['z.c']],
  [['b/'], ['a/b/y.c']],
  [['*(1).c', '*|B'], []],
  [['[xz].c'], ['a/x.c', 'z.c']],
])('the globs %j choose %j', async (glob, expected) => {
  const archive = await opened(['a/x.c', 'a/x.h', 'a/b/y.c', 'z.c', '.hidden'].map((name) => ({ name, data: 'hit' })));
  expect(await names(archive.grep('hit', { glob, onWarning() {} }))).toEqual(expected);
  expect(await names(archive.countLines('none', { glob, onWarning() {}, includeZero: true }))).toEqual(expected);
  expect(await names(archive.documentsWith(['hit'], { glob, onWarning() {} }))).toEqual(expected);
});

test('brackets and bars in a glob stand for themselves', async () => {
  const archive = await opened(['sp|P1|A', 'sp|P2|B', 'x(1).c', 'y1.c'].map((name) => ({ name, data: 'hit' })));
  const lines = await collect(archive.grep('hit', { glob: ['*|B', '*(1).c'] }));
  expect(lines.map(({ name }) => name)).toEqual(['sp|P2|B', 'x(1).c']);
});

test('a glob fits what its translation to an expression fits', () => {
  const parts = {
    a: 'a',
    b: 'b',
    é: 'é',
    '/': '/',
    '?': '[^/]',
    'a*': 'a[^/]*',
    '\\*': '\\*',
    '[!a]': '[^a/]',
    '[a-b]': '[ab]',
    '{a,b{a,},}': '(a|ba?|)',
    '/**/': '/(.*/)?',
  };
  const glob = fc.array(fc.constantFrom(...Object.keys(parts)), { maxLength: 5 });
  const name = fc.string({ unit: fc.constantFrom(...'aaab/é*😀'), maxLength: 5 });
  fc.assert(
    fc.property(glob, fc.array(name, { minLength: 100 }), (chosen, all) => {
      const compiled = new Glob(chosen.join(''), true);
      const oracle = new RegExp(`^${chosen.map((part) => parts[part]).join('')}$`, 'u');
      expect(all.filter((one) => compiled.fits(one))).toEqual(all.filter((one) => oracle.test(one)));
    }),
  );
});

test.each([
  ['chr{1..12}', 'chr11', true],
  ['chr{1..12}', 'chr13', false],
  ['{08..11}{a..c}', '09b', true],
  ['[[:digit:]x]', '7', true],
  ['[]a]', ']', true],
  ['[id].js', '[id].js', true],
  ['a}', 'a}', true],
  ['**/a/**', 'a/b/c', true],
  ['a**', 'a/b', false],
  ['*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*b', 'a'.repeat(60_000), false],
])('%s', (glob, name, fits) => {
  expect(new Glob(glob, true).fits(name)).toBe(fits);
});

test.each(['*.{js,md', '!*.[jt', 'a\\', '[z-a]', '[[:nope:]]', '{'.repeat(9999)])('%.20s is refused', async (glob) => {
  await expect((await opened([{ name: 'a', data: 'a' }])).count('a', { glob })).rejects.toMatchObject({
    code: 'INVALID_ARGUMENT',
    message: expect.stringContaining(glob),
  });
});

const HIT = 'GATTACAGATTACA';
const FILES = [
  { name: 'logs/a.jsonl', data: `{"id":"r1","text":"${HIT}"}\n{"id":"https://x.org/a/b","text":"${HIT}"}\n` },
  { name: 's1.fa', data: fasta({ chr: HIT, pA: HIT }) },
  { name: 's2.fa', data: fasta({ chr: HIT, 'Place/VIC05/2020': HIT }) },
];
const mixed = () => opened(FILES, { format: 'auto', textField: 'text', idField: 'id' });

test.each([
  ['*.jsonl', ['r1', 'https://x.org/a/b']],
  ['logs/', ['r1', 'https://x.org/a/b']],
  ['!logs', ['chr@s1', 'pA', 'chr@s2', 'Place/VIC05/2020']],
  [['*.jsonl', '!r1'], ['https://x.org/a/b']],
  ['*x.org*', ['https://x.org/a/b']],
  ['s1.fa', ['chr@s1', 'pA']],
  ['*@s1', ['chr@s1', 'pA']],
  ['pA@s1', ['pA']],
  [
    ['*.fa', '!*@s1'],
    ['chr@s2', 'Place/VIC05/2020'],
  ],
  ['chr', ['chr@s1', 'chr@s2']],
  ['*1', ['r1', 'chr@s1']],
  ['*VIC*', ['Place/VIC05/2020']],
  ['Place/*', ['Place/VIC05/2020']],
])('in every query, %j chooses the records %j', async (glob, expected) => {
  const archive = await mixed();
  const options = { glob, onWarning: expect.unreachable };
  expect(await names(archive.locate(HIT, options))).toEqual(expected);
  expect(await names(archive.grep(HIT, options))).toEqual(expected);
  expect(await names(archive.countLines('none', { ...options, includeZero: true }))).toEqual(expected);
  expect(await names(archive.documentsWith([HIT], options))).toEqual(expected);
  expect(await names(archive.maximalMatches(HIT, { ...options, minLength: 14 }))).toEqual(expected);
  expect(await archive.count(HIT, options)).toBe(expected.length);
  expect((await archive.nextBytes(HIT, options)).ends).toBe(expected.length);
});

test.each([
  [{ glob: '*.jss' }, /"\*\.jss" fits no document/],
  [{ glob: ['*.fa', 'log/'] }, /"log\/" fits no document/],
  [{ glob: ['pA', '!s1.fa'] }, /leave no document/],
  [{ glob: '!*' }, /leave no document/],
  [{ byFile: true }, /--by-file does not apply to logs\/a.jsonl and 2 other files/],
])('%j gets a warning', async (options, message) => {
  const warnings = [];
  await collect((await mixed()).grep(HIT, { ...options, onWarning: (warning) => warnings.push(warning) }));
  expect(warnings).toEqual([expect.stringMatching(message)]);
});

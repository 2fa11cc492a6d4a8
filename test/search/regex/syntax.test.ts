import { expect, test } from 'vitest';
import { casesOf } from '../../../src/search/regex/case-folding';
import { bytesOf, textOf } from '../../support/texts';
import { matcherOf, pairsOf } from './support';

async function found(pattern, line, options = {}) {
  const text = bytesOf(line);
  const matcher = await matcherOf(pattern, options);
  return pairsOf(matcher.matches(text)).map(([start, end]) => textOf(text.subarray(start, end)));
}

test.each([
  ['\\-\\"\\#\\/\\ ', '-"#/ ', ['-"#/ ']],
  ['a]}', 'a]}', ['a]}']],
  ['[[:alpha:]]+', 'abé1C', ['ab', 'C']],
  ['[[:^alpha:][:upper:]]+', 'a1Bc', ['1B']],
  ['[[:punct:]]+', 'a!/:@[`{~0', ['!/:@[`{~']],
  ['[]a]+', 'a]b', ['a]']],
  ['[^]a]', 'a]b', ['b']],
  ['[\\w-.]+', 'a-b.c d', ['a-b.c', 'd']],
  ['[-a][a-]', '-- aa', ['--', 'aa']],
  ['[(){}|/&]+', 'a(){}|/&', ['(){}|/&']],
  ['[a-z&&[^aeiou]]+', 'strength', ['str', 'ngth']],
  ['[\\w--\\d_]+', 'a1_é', ['a', 'é']],
  ['(?i)foo', 'FOO', ['FOO']],
  ['a(?i)b|c', 'AB aB C', ['aB', 'C']],
  ['(a(?i)b)c(?i:d)e', 'aBCde aBcDE aBcDe', ['aBcDe']],
  ['(?i)a(?-i)b', 'AB Ab', ['Ab']],
  ['(?i)[^k]', 'kK\u212ax', ['x']],
  ['(?i)\\P{Lu}', 'aA1', ['1']],
  ['(?U)a+b+?', 'aabb', ['aabb']],
  ['(?U)a+', 'aa', ['a', 'a']],
  ['(?x) a [b c]+ \\  # a comment', 'abc  b', ['abc ']],
  ['(?ms)^a.$', 'a\r\nb', ['a\r']],
  ['(?P<one>a)(?<two>b)', 'ab', ['ab']],
  ['\\x{3a9}\\x41\\u00e9\\U0001F600\\ud83d\\ude00\\a\\t', 'ΩAé😀😀\x07\t', ['ΩAé😀😀\x07\t']],
  ['\\p{Han}+|\\p{greek}|\\p{sc:cyrillic}', 'a漢字ΩЖ', ['漢字', 'Ω', 'Ж']],
  ['\\pL\\PL\\p{lowercase letter}', 'A1B1b', ['B1b']],
  ['\\d\\s\\w', '٣\u00a0\u0301 1\ufeffa', ['٣\u00a0\u0301']],
  ['\\Aa|b\\z', 'aabb\nab', ['a', 'b', 'a', 'b']],
  ['😀\\<a+\\>', '😀aab 😀a', ['😀a']],
  ['\\b{start}a+\\b{end}', 'aab ba aa', ['aa']],
  ['\\b{start-half}-a?\\b{end-half}', 'b- -a -b', ['-a']],
  ['[a\\n]+', 'a\na', ['a', 'a']],
  ['(a*)*b|(|c)*', 'aabcc', ['aab', 'cc']],
  ['b*', 'aébb', ['', '', 'bb']],
])('%s', async (pattern, line, expected) => {
  expect(await found(pattern, line)).toEqual(expected);
});

test.each([
  ['(a)\\1', 4, 'backreferences'],
  ['(?<n>a)\\k<n>', 8, 'backreferences'],
  ['😀(?=a)', 2, 'lookahead'],
  ['a(?<!b)', 2, 'lookbehind'],
  ['a(b(c)', 2, '( is not closed'],
  ['ab)', 3, ') closes nothing'],
  ['a[b', 2, '[ is not closed'],
  ['a{', 2, 'brace'],
  ['-|*', 3, 'nothing to repeat'],
  ['a\\', 2, 'nothing follows'],
  ['a\\n', 2, 'line feed'],
  ['a\\p{Nope}', 2, 'no Unicode property Nope'],
  ['[[:nope:]]', 2, 'no class [:nope:]'],
  ['[z-a]', 5, 'out of order'],
  ['-\\y', 2, 'escape'],
  ['(?-u)a', 1, 'flags'],
  ['a(?>b)', 2, 'kind of group'],
  ['[\\x{dc80}]', 2, 'surrogate'],
  [Uint8Array.of(97, 255), 2, 'not UTF-8'],
])('%s is refused', async (pattern, position, problem) => {
  const { code, message } = await matcherOf(pattern).catch((error) => error);
  expect(code).toBe('INVALID_ARGUMENT');
  expect(message).toContain(`at character ${position} of`);
  expect(message).toContain(problem);
});

test('sizes are limited', async () => {
  const nested = (depth) => `${'('.repeat(depth)}a${')*'.repeat(depth)}`;
  const many = Array.from({ length: 50 }, () => 'a{49000}');
  for (const pattern of [
    '((a{1000}){1000}){1000}',
    'a{50000}',
    `a{${'9'.repeat(400)}}`,
    nested(101),
    '['.repeat(9999),
    many,
  ]) {
    await expect(matcherOf(pattern)).rejects.toMatchObject({ code: 'LIMIT' });
  }
  await expect(matcherOf('a'.repeat(2_000_001), { regex: false })).rejects.toMatchObject({ code: 'LIMIT' });
  expect(await found(['a{49999}', nested(100)], 'aa')).toEqual(['aa']);
});

test('every character has the cases that the engine gives it', () => {
  const hasCase = /[\p{Changes_When_Casemapped}\p{Changes_When_Casefolded}]/u;
  const cased = Array.from({ length: 0x20000 }, (_, code) => code).filter((code) =>
    hasCase.test(String.fromCodePoint(code)),
  );
  // Unicode 15.1 folded these to their look-alikes, which no mapping of case tells.
  const all = String.fromCodePoint(...cased).replace(/[\u0390\u1fd3\u03b0\u1fe3\ufb05\ufb06]/g, '');
  const wrong = [...all].filter((character) => {
    const cases = casesOf(character.codePointAt(0), 'simple').sort((a, b) => a - b);
    return String.fromCodePoint(...cases) !== all.match(new RegExp(character, 'giu')).join('');
  });
  expect(wrong).toEqual([]);
});

test('only a fixed string takes a dotless i for an i', async () => {
  expect(await found('i', 'iIıİ', { ignoreCase: true })).toEqual(['i', 'I']);
  expect(await found('i', 'iIıİ', { ignoreCase: true, regex: false })).toEqual(['i', 'I', 'ı']);
  expect(await found('ısparta', 'ISPARTA', { ignoreCase: true, regex: false })).toEqual(['ISPARTA']);
});

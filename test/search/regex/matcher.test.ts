import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytesOf, noise, seededRandom, textOf } from '../../support/texts';
import { matcherOf, pairsOf, satisfies } from './support';

const FIXED = { regex: false };
const latin1 = (bytes) => Buffer.from(bytes).toString('latin1');
const byEngine = (expression, text) =>
  [...text.matchAll(expression)].map(({ index, 0: match }) => [index, index + match.length]);

test('no pattern matches nothing, and an empty one every line', async () => {
  const text = bytesOf('a\n\nb\n');
  for (const patterns of [[], ['a\n']]) {
    const none = await matcherOf(patterns, FIXED);
    expect([pairsOf(none.lines(text)), none.required, none.seeds]).toEqual([[], { any: [] }, []]);
  }
  const every = await matcherOf('', FIXED);
  expect(pairsOf(every.lines(text)).flat()).toEqual([0, 1, 2, 2, 3, 4, 5, 5]);
  expect([every.required, every.seeds]).toEqual([true, undefined]);
});

test('fixed strings may be any bytes, parts of characters too', async () => {
  const bytes = (minLength, maxLength) =>
    fc
      .array(fc.constantFrom(0x61, 0x41, 0xc3, 0xa9, 0xff, 0), { minLength, maxLength, size: 'max' })
      .map((list) => Uint8Array.from(list));
  const patterns = fc.array(bytes(1, 3), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(patterns, bytes(0, 200), fc.boolean(), async (strings, text, ignoreCase) => {
    const matcher = await matcherOf(strings, { ...FIXED, ignoreCase });
    const expected = byEngine(new RegExp(strings.map(latin1).join('|'), ignoreCase ? 'gi' : 'g'), latin1(text));
    expect(pairsOf(matcher.matches(text))).toEqual(expected);
    for (const [start, end] of expected) expect(satisfies(text.subarray(start, end), matcher.required)).toBe(true);
  });
  await fc.assert(property, { numRuns: 300 });
  const mixed = await matcherOf([Uint8Array.of(0xff), 'é'], { ...FIXED, ignoreCase: true });
  expect(pairsOf(mixed.matches(bytesOf('aÉ')))).toEqual([[1, 3]]);
  const word = await matcherOf(Buffer.from('café', 'latin1'), { ...FIXED, wholeWord: true });
  expect(pairsOf(word.matches(Buffer.from('cafés café.', 'latin1')))).toEqual([[6, 10]]);
});

test.each([9, 64, 65, 3000])('%i fixed strings are preferred in their order', async (count) => {
  const random = seededRandom(count);
  const words = Array.from({ length: count }, () => textOf(noise(random, 4 + random(5), 'abcdefgh')));
  const text = noise(random, 100_000, 'abcdefghabcdefghAB \n');
  for (const options of [{}, { ignoreCase: true }, { wholeWord: true }]) {
    const source = options.wholeWord ? `\\b(?:${words.join('|')})\\b` : words.join('|');
    const matcher = await matcherOf(words, { ...FIXED, ...options });
    expect(pairsOf(matcher.matches(text))).toEqual(
      byEngine(new RegExp(source, options.ignoreCase ? 'gi' : 'g'), latin1(text)),
    );
  }
});

test.each([1, 15, 16, 17, 63, 64, 65, 5000])(
  'a string of %i bytes is found across the end of a window',
  async (length) => {
    const string = textOf(noise(seededRandom(), length, 'abcs'));
    for (const ignoreCase of [false, true]) {
      const matcher = await matcherOf(string, { ...FIXED, ignoreCase }, { windowBytes: 128, cacheBytes: 4096 });
      for (let start = 50; start < 135; start += length > 100 ? 40 : 1) {
        const text = bytesOf(`${'-'.repeat(start)}${string}-${string.slice(0, -1)}-`);
        expect(pairsOf(matcher.matches(text))).toEqual([[start, start + length]]);
      }
    }
  },
);

test('a prefilter that fires all the time rests, and comes back', async () => {
  const random = seededRandom();
  const text = Buffer.concat([noise(random, 1_500_000, 'ab=ab=\n'), noise(random, 1_500_000, `${'ab'.repeat(40)}=\n`)]);
  for (const flat of [text, text.map((byte) => (byte === 10 ? 32 : byte))]) {
    for (const source of ['[^=\\n]{12}=', '(=|==)[ab]{9}\\b', 'aaaaaaaaaaaaaab']) {
      const found = pairsOf((await matcherOf(source)).matches(flat));
      expect(found.join()).toBe(byEngine(new RegExp(source, 'g'), latin1(flat)).join());
    }
  }
});

test('more matches than one step holds, and more kinds of character than a row has room for', async () => {
  const pairs = pairsOf((await matcherOf('')).matches(new Uint8Array(20_000)));
  expect(pairs.join()).toBe(Array.from({ length: 20_001 }, (_, at) => [at, at]).join());
  const words = Array.from({ length: 400 }, (_, i) => String.fromCharCode(0x4e00 + i, 0x5e00 + i));
  const matcher = await matcherOf(words, FIXED);
  expect(pairsOf(matcher.matches(bytesOf(words.join(' '))))).toEqual(words.map((_, i) => [7 * i, 7 * i + 6]));
});

test('a long line is searched in steps, whatever the expression', async () => {
  const text = bytesOf(`${'a'.repeat(3_000_000)}b`);
  for (const source of ['(a+)+$', '(a|aa)*c', '(.*a){20}c']) {
    const steps = [...(await matcherOf(source)).lines(text)];
    expect(pairsOf(steps)).toEqual([]);
    expect(steps.length).toBeGreaterThan(40);
  }
  expect(pairsOf((await matcherOf('a+b')).matches(text))).toEqual([[0, text.length]]);
  // Nearly every byte leads to a new state, so one window takes many steps.
  const random = noise(seededRandom(), 60_000, 'ab');
  const steps = [...(await matcherOf('a[ab]{200}$')).matches(Buffer.concat([random, bytesOf('a'.repeat(201))]))];
  expect(pairsOf(steps)).toEqual([[60_000, 60_201]]);
  expect(steps.length).toBeGreaterThan(10);
});

test('matches that would take quadratic time are refused, while their line is found', async () => {
  const matcher = await matcherOf('a.*z|a');
  const text = bytesOf('a'.repeat(100_000));
  expect(pairsOf(matcher.lines(text))).toEqual([[0, text.length]]);
  expect(pairsOf(matcher.matches(text.subarray(0, 2000)))).toHaveLength(2000);
  expect(() => pairsOf(matcher.matches(text))).toThrow(expect.objectContaining({ code: 'LIMIT' }));
});

test.each([
  ['[A-Z]+_RESUME', 'A_RESUM RESUME', ['_RESUME']],
  ['(get|set)_\\w+\\(void\\)', 'got_a(void)', ['(void)']],
  ['colou?r', 'colo our lor', ['colour', 'color']],
  ['x[0-2]y+z', 'x3y yz', ['x0y', 'x1y', 'x2y']],
  ['(abc)+d', 'abc bcd', ['abcd']],
  ['\\bfoo\\b.*barbaz|quux', 'barbaz quu', ['barbaz', 'quux']],
])('%s rules out "%s", and has its seeds', async (source, line, seeds) => {
  const matcher = await matcherOf(source);
  expect(satisfies(bytesOf(line), matcher.required)).toBe(false);
  expect(matcher.seeds.map(textOf)).toEqual(seeds);
});

test('ignoring case, every trigram is still required, though some letters have cases beyond ASCII', async () => {
  const word = 'kiss_mississippi_skies';
  const { required, seeds } = await matcherOf(word, { ...FIXED, ignoreCase: true });
  for (let at = 0; at + 3 <= word.length; at++) {
    const gram = word.slice(at, at + 3);
    if (word.indexOf(gram) !== word.lastIndexOf(gram)) continue;
    expect(satisfies(bytesOf(`${word.slice(0, at + 2)} ${word.slice(at + 1)}`), required), gram).toBe(false);
  }
  const odd = '\u212aıſS_MıſſIſſıPPı_ſ\u212aıEſ';
  expect(satisfies(bytesOf(odd), required)).toBe(true);
  expect(seeds.some((seed) => Buffer.from(odd).includes(Buffer.from(seed)))).toBe(true);
});

test('only well-formed UTF-8 is a character, in a text and in a pattern', async () => {
  const good = ['c280', 'dfbf', 'e0a080', 'ed9fbf', 'ee8080', 'efbfbf', 'f0908080', 'f48fbfbf'];
  const bad = ['80', 'c1bf', 'c2', 'e09fbf', 'eda080', 'edbfbf', 'e0a0', 'f08fbfbf', 'f4908080', 'f8908080'];
  const dot = await matcherOf('.');
  for (const hex of [...good, ...bad]) {
    const bytes = Buffer.from(hex, 'hex');
    expect(pairsOf(dot.matches(bytes)), hex).toEqual(good.includes(hex) ? [[0, bytes.length]] : []);
    const itself = await matcherOf(bytes, { ...FIXED, wholeWord: true });
    expect(pairsOf(itself.matches(bytes)), hex).toEqual([[0, bytes.length]]);
  }
});

test('a repeat is matched whole, however few of its copies the literals hold', async () => {
  for (const count of [15, 16, 17, 18]) {
    const matcher = await matcherOf(`xa{${count}}y`);
    const text = bytesOf([count - 1, count, count + 1].map((copies) => `x${'a'.repeat(copies)}y`).join(''));
    expect(pairsOf(matcher.matches(text))).toEqual([[count + 1, 2 * count + 3]]);
  }
});

test('a match may start well before its literal, with the longest characters between', async () => {
  expect(pairsOf((await matcherOf('.{3}x')).matches(bytesOf(`${'😀'.repeat(9)}x`)))).toEqual([[24, 37]]);
});

test('a cache that is cleared all the time gives the same matches', async () => {
  const text = noise(seededRandom(), 30_000, `${'ab'.repeat(20)}c\n`);
  for (const source of ['a[ab]{6}c', 'c[ab]{6}a[ab]*', '(a[ab]{4}|b[ab]{2}a)+c']) {
    for (const cacheBytes of [1, 200, 1500]) {
      const matcher = await matcherOf(source, {}, { windowBytes: 4096, cacheBytes });
      expect(pairsOf(matcher.matches(text)).join()).toBe(byEngine(new RegExp(source, 'g'), latin1(text)).join());
    }
  }
});

test('an expression that takes thousands of steps for each byte is refused within the first of a long text', async () => {
  const matcher = await matcherOf('[ab]*a[ab]{10000}\\W');
  let steps = 0;
  expect(() => {
    for (const _ of matcher.lines(noise(seededRandom(), 5_000_000, 'ab'))) steps++;
  }).toThrow(expect.objectContaining({ code: 'LIMIT', message: expect.stringContaining('repeats') }));
  expect(steps).toBeLessThan(1000);
});

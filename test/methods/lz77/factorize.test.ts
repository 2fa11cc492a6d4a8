import assert from 'node:assert/strict';
import { describe, expect, test } from 'vitest';
import { decodeLz77, factorizeLz77 } from '../../../src/methods/lz77/index';
import { measure } from '../../../src/methods/measure';
import { allStrings, fibonacciWord, mutate, noise, seededRandom, textOf } from '../../support/texts';

/** Phrases as [distance, length]. */
function naive(text, { form, selfReference = true, window = Infinity, source }) {
  const stored = Number(form === 'triples');
  const phrases = [];
  for (let at = 0; at < text.length; ) {
    let best = [0, 0];
    for (let from = Math.max(0, at - window); from < at; from++) {
      let length = 0;
      while (
        at + length < text.length - stored &&
        (selfReference || from + length < at) &&
        text[from + length] === text[at + length]
      )
        length++;
      if (length > best[1] || (length > 0 && length === best[1] && source === 'nearest')) best = [at - from, length];
    }
    phrases.push(best);
    at += Math.max(1, best[1] + stored);
  }
  return phrases;
}

const triplesOf = ({ distances, lengths, symbols }) =>
  [...lengths].map((length, i) => [distances[i], length, String.fromCharCode(symbols[i])]);
const random = seededRandom();
const base = noise(random, 60, 'ab\0');
const texts = [
  ...allStrings('ab', 7),
  fibonacciWord(150),
  new Uint8Array(70),
  noise(random, 200),
  Uint8Array.of(...base, ...mutate(random, base, 3), ...base),
];

describe.each(['smaller-values', 'suffix-array', 'suffix-tree', 'suffix-tree-rmq'])('the builder %s', (builder) => {
  const variants = [{}, { selfReference: false }, { window: 3 }, { window: 20, selfReference: false }];
  test.each(variants)('is greedy with %o', (variant) => {
    for (const form of ['pairs', 'triples']) {
      for (const source of ['any', 'leftmost', 'nearest']) {
        for (const text of texts) {
          const options = { ...variant, builder, form, source };
          const parsed = factorizeLz77(text, options);
          const expected = naive(text, options);
          assert.deepEqual(
            [...parsed.lengths],
            expected.map(([, length]) => length),
          );
          if (source !== 'any')
            assert.deepEqual(
              [...parsed.distances],
              expected.map(([distance]) => distance),
            );
          assert.deepEqual(decodeLz77(parsed), text);
        }
      }
    }
  });

  test('gives the textbook parses', () => {
    const triples = (text, options) =>
      triplesOf(factorizeLz77(text, { builder, form: 'triples', ...options })).join(' ');
    expect(triples('aaabaabaaabaa$', { source: 'leftmost' })).toBe('0,0,a 1,2,b 3,5,a 7,3,$');
    expect(triples('aaabaabaabaa$', { source: 'leftmost' })).toBe('0,0,a 1,2,b 3,8,$');
    expect(triples('aacaacabcabaaac', { window: 6 })).toBe('0,0,a 1,1,c 3,4,b 3,3,a 1,2,c');
    const pairs = (source) =>
      triplesOf(factorizeLz77('TOBEORNOTTOBE', { builder, source })).map(([distance, length, symbol]) =>
        length ? `${distance},${length}` : symbol,
      );
    expect(pairs('nearest').join(' ')).toBe('T O B E 3,1 R N 3,1 8,1 9,4');
    expect(pairs('leftmost').join(' ')).toBe('T O B E 3,1 R N 6,1 8,1 9,4');
  });
});

const decode = (written) => {
  const column = (i) => written.split(' ').map((triple) => triple.split(',')[i]);
  const [distances, lengths] = [0, 1].map((i) => column(i).map(Number));
  return textOf(
    decodeLz77({ form: 'triples', distances, lengths, symbols: column(2).map((letter) => letter.charCodeAt(0)) }),
  );
};

test.each([
  ['0,0,a 0,0,b 0,0,c 0,0,d 2,9,e', 'abcdcdcdcdcdce'],
  ['0,0,a 0,0,b 0,0,c 3,3,a 3,1,a 2,2,a 6,5,c', 'abcabcababaaababac'],
  ['0,0,a 0,0,b 2,1,a 3,2,b 5,5,b 2,10,a', 'abaababaababbbbbbbbbbbba'],
])('%s decodes with overlapping copies', (triples, text) => {
  expect(decode(triples)).toBe(text);
});

test('impossible phrases and options are refused', () => {
  expect(() => decode('0,0,a 2,1,b')).toThrow('outside');
  expect(() => decode('0,0,a 1,4000000000,b')).toThrow('at most');
  expect(() => factorizeLz77('a', { window: 0 })).toThrow('window');
});

test('measure counts phrases and runs', () => {
  expect(measure('mississippi')).toMatchObject({ n: 11, sigma: 4, h0: expect.closeTo(1.823, 3), z77: 8, z78: 8, r: 9 });
  expect(measure('')).toMatchObject({ n: 0, sigma: 0, h0: 0, z77: 0, z78: 0, r: 1 });
  expect([fibonacciWord(9000), noise(random, 9000, 'ACGT')].map((text) => measure(text).advice.method)).toEqual([
    'rlz',
    'fm',
  ]);
});

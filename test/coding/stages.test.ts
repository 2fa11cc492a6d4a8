import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, it } from 'vitest';
import * as codecs from '../../src/codecs';
import { damaged, FUZZ, hasCode } from '../codecs/support';
import { allStrings, bytesOf, noise, seededRandom } from '../support/texts';

const messageBits = (counts, lengths) => counts.reduce((sum, count, i) => sum + count * lengths[i], 0);

function naiveHuffmanBits(counts) {
  const weights = counts.filter((count) => count > 0);
  let bits = weights.length === 1 ? weights[0] : 0;
  while (weights.length > 1) {
    weights.sort((a, b) => b - a);
    weights.push(weights.pop() + weights.pop());
    bits += weights.at(-1);
  }
  return bits;
}

describe('huffmanCode', () => {
  it('gives the worked example its 696 bits', () => {
    const counts = [45, 65, 13, 45, 18, 53, 22];
    assert.equal(messageBits(counts, codecs.huffmanCode(counts).lengths), 696);
  });

  it('is optimal, canonical and free of prefixes', () => {
    const property = fc.property(fc.array(fc.nat(60), { maxLength: 40 }), (counts) => {
      const { lengths, codes } = codecs.huffmanCode(counts);
      assert.equal(messageBits(counts, lengths), naiveHuffmanBits(counts));
      const words = [...counts.keys()]
        .filter((symbol) => counts[symbol] > 0)
        .sort((a, b) => lengths[a] - lengths[b] || a - b)
        .map((symbol) => codes[symbol].toString(2).padStart(lengths[symbol], '0'));
      assert.ok(words.every((word, i) => i === 0 || (words[i - 1] < word && !word.startsWith(words[i - 1]))));
    });
    fc.assert(property);
  });

  it('keeps to a longest length', () => {
    assert.deepEqual([...codecs.huffmanCode([1, 2, 4, 8, 16, 32], { longest: 3 }).lengths], [3, 3, 3, 3, 2, 2]);
    assert.throws(() => codecs.huffmanCode([1, 1, 1], { longest: 1 }), hasCode('INVALID_ARGUMENT'));
  });
});

describe.each([
  ['huffman', codecs.huffmanEncode, codecs.huffmanDecode, 0, 0xffff],
  ['arithmetic', codecs.arithmeticEncode, codecs.arithmeticDecode, 0, 0xffff],
  ['gamma', codecs.gammaEncode, codecs.gammaDecode, 1, 2 ** 32 - 1],
])('%s coding', (_, encode, decode, min, max) => {
  it('restores any values', () => {
    const value = fc.oneof(fc.integer({ min, max: 3 }), fc.integer({ min, max }));
    fc.assert(
      fc.property(fc.array(value, { size: 'medium' }), (all) => assert.deepEqual([...decode(encode(all))], all)),
    );
    const random = seededRandom(1);
    const spread = Array.from({ length: 70_000 }, (_, i) => (i < 0xffff ? i + 1 : min + random(0xffff)));
    for (const values of [spread, Array(300_000).fill(min)]) assert.deepEqual([...decode(encode(values))], values);
  });

  it('refuses values out of range, cuts, extra bytes and excess length', () => {
    for (const bad of [[min - 1], [max + 1], [1.5], 'ab', null])
      assert.throws(() => encode(bad), hasCode('INVALID_ARGUMENT'));
    const coded = encode(noise(seededRandom(2), 100, 'aaabc'));
    for (let cut = 0; cut < coded.length; cut++)
      assert.throws(() => decode(coded.subarray(0, cut)), hasCode('CORRUPT'));
    assert.throws(() => decode(Uint8Array.of(...coded, 0)), hasCode('CORRUPT'));
    assert.throws(() => decode(coded, { maxLength: 99 }), hasCode('CORRUPT'));
  });

  it('meets damage with a typed error or a bounded result', () => {
    const random = seededRandom(3);
    const coded = encode(noise(random, 200, 'aaabcdefz'));
    for (let round = 0; round < 400 * FUZZ; round++) {
      try {
        assert.ok(decode(damaged(random, coded), { maxLength: 1000 }).length <= 1000);
      } catch (error) {
        assert.ok(hasCode('CORRUPT')(error), String(error));
      }
    }
  });
});

it('writes gamma codes as the textbook does', () => {
  assert.deepEqual([...codecs.gammaEncode([1, 2, 5, 9])], [4, 0b1010_0010, 0b1000_1001]);
});

it('codes likely symbols arithmetically in well under a bit', () => {
  const random = seededRandom(4);
  const symbols = Uint8Array.from({ length: 80_000 }, () => Number(random(20) === 0));
  assert.ok(8 * codecs.arithmeticEncode(symbols).length < 0.33 * symbols.length);
});

describe('move-to-front', () => {
  it('gives the worked example', () => {
    const text = 'ipppssssssmmmiipppiiissssssiiiiii';
    const ranks = codecs.moveToFrontEncode(text, { alphabet: 'imps' });
    assert.equal(ranks.join(''), '020030000030030300100300000100000');
    assert.deepEqual(codecs.moveToFrontDecode(ranks, { alphabet: 'imps' }), bytesOf(text));
  });

  it('agrees with a plain list', () => {
    const text = noise(seededRandom(5), 20_000);
    const list = [...Array(256).keys()];
    const ranks = text.map((byte) => {
      const rank = list.indexOf(byte);
      list.unshift(...list.splice(rank, 1));
      return rank;
    });
    assert.deepEqual(codecs.moveToFrontEncode(text), ranks);
    assert.deepEqual(codecs.moveToFrontDecode(ranks), text);
  });

  it('refuses what the alphabet cannot hold', () => {
    assert.throws(() => codecs.moveToFrontEncode('abc', { alphabet: 'ab' }), hasCode('INVALID_ARGUMENT'));
    assert.throws(() => codecs.moveToFrontEncode('a', { alphabet: 'aa' }), hasCode('INVALID_ARGUMENT'));
    assert.throws(() => codecs.moveToFrontDecode(Uint8Array.of(2), { alphabet: 'ab' }), hasCode('CORRUPT'));
  });
});

describe('zero-run coding', () => {
  it('writes runs in bijective base 2', () => {
    assert.deepEqual([...codecs.zeroRunEncode(Uint8Array.of(0, 7, 0, 0, 255, 0, 0, 0, 0, 0))], [0, 8, 1, 256, 0, 1]);
  });

  it('restores every small string, and a long run', () => {
    for (const bytes of [...allStrings('\0\x01', 9), new Uint8Array(100_000)]) {
      assert.deepEqual(codecs.zeroRunDecode(codecs.zeroRunEncode(bytes)), bytes);
    }
  });

  it('refuses absurd runs and symbols', () => {
    for (const symbols of [Array(70).fill(1), [257]])
      assert.throws(() => codecs.zeroRunDecode(symbols), hasCode('CORRUPT'));
  });
});

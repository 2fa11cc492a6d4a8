import assert from 'node:assert/strict';
import { describe, it } from 'vitest';
import { concatBytes } from '../../src/base/bytes';
import { lzssDecode, lzssEncode } from '../../src/codecs';
import { allStrings, noise, seededRandom, textOf } from '../support/texts';
import { assertSameBytes, hasCode, prose } from './support';

function naiveGreedy(text, window) {
  const tokens = [];
  for (let at = 0; at < text.length; ) {
    let best = { distance: 0, length: 2 };
    for (let distance = 1; distance <= Math.min(at, window); distance++) {
      let length = 0;
      while (at + length < text.length && text[at + length] === text[at + length - distance]) length++;
      if (length > best.length) best = { distance, length };
    }
    tokens.push(best.distance ? best : text[at]);
    at += best.distance ? best.length : 1;
  }
  return tokens;
}

describe('LZSS tokens', () => {
  it('are the longest and nearest copies within the window', () => {
    const random = seededRandom(1);
    for (const text of [...allStrings('ab', 9), noise(random, 3000, 'abc')]) {
      for (const window of [1, 4, 40]) {
        const tokens = lzssEncode(text, { window, lazy: false });
        assert.deepEqual(tokens, naiveGreedy(text, window));
        assertSameBytes(lzssDecode(tokens), text);
      }
      assertSameBytes(lzssDecode(lzssEncode(text)), text);
    }
  });

  it('pass over a copy for a longer one when lazy', () => {
    const text = 'abc-bcdefg+abcdefg';
    assert.deepEqual(lzssEncode(text).slice(-2), [97, { distance: 8, length: 6 }]);
    assert.deepEqual(lzssEncode(text, { lazy: false }).at(-2), { distance: 11, length: 3 });
  });

  it('reach exactly a whole window back', () => {
    const random = seededRandom(2);
    const half = noise(random, 65536);
    assert.ok(lzssEncode(concatBytes([half, half])).length < 66_000);
    assert.ok(lzssEncode(concatBytes([half, half]), { window: 65535 }).length > 130_000);
    const text = concatBytes([half, half, prose(random, 100_000), new Uint8Array(1000)]);
    assertSameBytes(lzssDecode(lzssEncode(text)), text);
  });

  it('may overlap their source, but not start before the text', () => {
    assert.equal(textOf(lzssDecode([97, 98, { distance: 2, length: 5 }])), 'abababa');
    assert.throws(() => lzssDecode([97, { distance: 2, length: 3 }]), hasCode('CORRUPT'));
    for (const token of [256, null, { distance: 0, length: 3 }, { distance: 1, length: 259 }]) {
      assert.throws(() => lzssDecode([97, token]), hasCode('INVALID_ARGUMENT'));
    }
  });
});

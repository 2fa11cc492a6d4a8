import assert from 'node:assert/strict';
import { describe, expect, it } from 'vitest';
import { concatBytes } from '../../../src/base/bytes';
import { ByteWriter } from '../../../src/coding/byte-stream';
import { crc32 } from '../../../src/coding/checksum';
import { buildRepairIndex, encodeGrammar, loadRepairIndex } from '../../../src/methods/repair';
import { repairMethod } from '../../../src/methods/repair/method';
import { fibonacciWord, naiveLocate, noise, seededRandom } from '../../support/texts';
import { conforms } from '../conformance';

conforms('repair', repairMethod);

/** A stored index whose grammar is one chain of rules, each made by `sidesOf` from the one before. */
function craftedIndex(height, length, sidesOf) {
  const rules = Uint32Array.from(Array.from({ length: height }, (_, i) => sidesOf(255 + i)).flat());
  const grammar = encodeGrammar({ rules, sequence: Uint32Array.of(255 + height) }).subarray(5, -4);
  const writer = new ByteWriter().raw(buildRepairIndex('').toBytes().subarray(0, 6)).varint(length).raw(grammar);
  return writer.u32(crc32(writer.view())).finish();
}

describe('the repair index', () => {
  it('reads and searches long rules, long ranges and many hits', () => {
    const word = noise(seededRandom(1), 700);
    const prefixes = concatBytes(Array.from(word, (_, i) => word.subarray(0, i + 1)));
    for (const text of [fibonacciWord(500_000), prefixes]) {
      const index = loadRepairIndex(buildRepairIndex(text).toBytes());
      assert.deepEqual(index.extract(7), text.subarray(7));
      for (const pattern of [text.subarray(-20), text.subarray(9000, 9400), text.subarray(5, -2000)]) {
        assert.deepEqual(index.locate(pattern), naiveLocate(text, pattern));
      }
    }
  });

  it('counts without listing or expanding', () => {
    const index = loadRepairIndex(craftedIndex(29, 2 ** 29, (symbol) => [symbol, symbol]));
    expect(index.count(new Uint8Array(20).fill(255))).toBe(2 ** 29 - 19);
    expect(index.at(2 ** 29 - 1)).toBe(255);
  });

  it('refuses a grammar that would make reads slow', () => {
    const chain = (height) => craftedIndex(height, height + 1, (symbol) => [symbol, 0]);
    expect(loadRepairIndex(chain(83)).at(0)).toBe(255);
    expect(() => loadRepairIndex(chain(84))).toThrow(/too deep/);
  });

  it('is stored as its format says', () => {
    // Push a, push b, join, push symbol 256 of 257: each field with its lowest bit first.
    const bits = ['0', '10000110', '0', '01000110', '1', '0', '111111111'].join('').padEnd(32, '0');
    const bytes = bits.match(/.{8}/g).map((byte) => Number.parseInt([...byte].reverse().join(''), 2));
    expect([...buildRepairIndex('abab').toBytes().subarray(4, -4)]).toEqual([3, 1, 4, 1, 2, 4, ...bytes]);
  });
});

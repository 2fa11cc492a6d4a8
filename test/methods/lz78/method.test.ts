import assert from 'node:assert/strict';
import { describe, expect, it } from 'vitest';
import { buildLz78Index, loadLz78Index } from '../../../src/methods/lz78';
import { lz78Method } from '../../../src/methods/lz78/method';
import { buildRepairIndex } from '../../../src/methods/repair';
import { bytesOf, fibonacciWord, naiveLocate, seededRandom } from '../../support/texts';
import { conforms } from '../conformance';

conforms('lz78', lz78Method);

describe('the lz78 index', () => {
  it('reads and searches phrases of a thousand bytes, long ranges and many hits', () => {
    const random = seededRandom(1);
    for (const text of [bytesOf('abc'.repeat(400_000)), fibonacciWord(1_000_000)]) {
      const index = loadLz78Index(buildLz78Index(text).toBytes());
      assert.deepEqual(index.extract(7), text.subarray(7));
      for (let i = 0; i < 500; i++) {
        const start = random(text.length - 30);
        assert.equal(index.at(start), text[start]);
        assert.deepEqual(index.extract(start, start + 30), text.subarray(start, start + 30));
      }
      const [short, long] = [text.subarray(5, 25), text.subarray(5, text.length - 2000)];
      assert.deepEqual(index.locate(short), naiveLocate(text, short));
      assert.deepEqual(index.locate(long), naiveLocate(text, long));
      for (const limit of [16_383, 16_384, 16_385]) assert.equal(new Set(index.locate(short, { limit })).size, limit);
    }
  });

  it('is stored as its format says', () => {
    // Phrases (0, a) (0, b) (1, b), lowest bit first: rank 0; parent 0, rank 1; parent 1 of 3 as 1 0, rank 1.
    const alphabet = new Uint8Array(32).with(12, 0b110);
    expect([...buildLz78Index('abab').toBytes().subarray(4, -4)]).toEqual([2, 1, 4, 3, 33, ...alphabet, 0b101100]);
  });

  it("has a loader that names another method's index", () => {
    expect(() => loadLz78Index(buildRepairIndex('abab').toBytes())).toThrow(/repair, not lz78/);
  });
});

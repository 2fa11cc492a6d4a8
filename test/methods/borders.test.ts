/** With every size lowered, small texts cross each border between steps, windows and batches. */
import assert from 'node:assert/strict';
import { afterEach, describe, expect, it } from 'vitest';
import { concatBytes } from '../../src/base/bytes';
import { runSteps, runStepsInTurns, stepSize } from '../../src/base/steps';
import { ByteReader, ByteWriter } from '../../src/coding/byte-stream';
import { findByKmp, shortestPeriod } from '../../src/methods/kmp';
import { lz77Method } from '../../src/methods/lz77/method';
import { lz78Method } from '../../src/methods/lz78/method';
import { repairMethod } from '../../src/methods/repair/method';
import { rlzMethod } from '../../src/methods/rlz/method';
import { sizes } from '../../src/methods/sizes';
import { BitWindow } from '../../src/methods/summaries/bit-window';
import { readIndex } from '../../src/methods/text-index';
import { Heap } from '../../src/wasm/heap';
import { allStrings, bytesOf, fibonacciWord, mutate, naiveLocate, noise, seededRandom } from '../support/texts';

const USUAL = { sizes: { ...sizes }, items: stepSize.items };
const SMALL = { patternsPerGroup: 3, readBytes: 7, windowBytes: 11, fewPhrases: 1, shortClimb: 0 };
const SCANNING = { ...SMALL, scanRatio: 0, scanStepBytes: 3, historyBytes: 8 };

function lower(lowered, items = 16) {
  Object.assign(sizes, lowered);
  stepSize.items = items;
}

afterEach(() => lower(USUAL.sizes, USUAL.items));

function makeTexts() {
  const random = seededRandom(1);
  const versions = [noise(random, 90, 'ab')];
  while (versions.length < 8) versions.push(mutate(random, versions.at(-1), 2, 'ab'));
  const words = ['a'.repeat(700), 'abc'.repeat(100), 'a', 'ab'].map(bytesOf);
  // Short phrases, then one that spans many buckets of positions.
  const twice = concatBytes(Array(2).fill(noise(random, 200)));
  return [...words, twice, fibonacciWord(400), concatBytes(versions), noise(random, 900, 'abc'), noise(random, 400)];
}

function patternsOf(text) {
  const cuts = [1, 2, 3, 5, 8, 9, 13, 40].flatMap((length) =>
    [0, text.length >> 1, Math.max(0, text.length - length)].map((start) => text.subarray(start, start + length)),
  );
  return [...cuts, text];
}

/** How often the work pauses. */
function pausesOf(steps) {
  let pauses = 0;
  while (!steps.next().done) pauses++;
  return pauses;
}

describe.each([
  ['lz77', lz77Method, SMALL],
  ['lz77 by scanning', lz77Method, SCANNING],
  ['lz78', lz78Method, SMALL],
  ['repair', repairMethod, SMALL],
  ['rlz', rlzMethod, SMALL],
])('%s in small steps', (_, method, lowered) => {
  it('stores, reads and finds the same', () => {
    for (const text of makeTexts()) {
      lower(USUAL.sizes, USUAL.items);
      const stored = method.build(text, {}).toBytes();
      lower(lowered);
      assert.deepEqual(method.build(text, {}).toBytes(), stored);
      const index = readIndex(stored, () => method);
      for (let start = 0; start < text.length; start++) {
        const end = Math.min(text.length, start + 1 + (start % 23));
        assert.deepEqual(index.extract(start, end), text.subarray(start, end));
      }
      assert.deepEqual(index.extract(), text);
      const patterns = patternsOf(text);
      const expected = patterns.map((pattern) => naiveLocate(text, pattern));
      assert.deepEqual(
        index.countMany(patterns),
        expected.map((starts) => starts.length),
      );
      for (const [i, pattern] of patterns.entries()) {
        assert.deepEqual(index.locate(pattern), expected[i]);
        const all = new Set(expected[i]);
        for (const limit of [1, 2, 3, 16, 17, all.size - 1, all.size + 1]) {
          const hits = index.locate(pattern, { limit });
          assert.equal(new Set(hits.filter((hit) => all.has(hit))).size, hits.length);
          assert.equal(hits.length, Math.min(limit, all.size));
          assert.equal(runSteps(index.countInSteps(pattern, limit)), hits.length);
        }
      }
    }
  });

  it('does little work for a few of many hits', () => {
    lower(lowered);
    const index = method.build(noise(seededRandom(2), 20_000, 'abc'), {});
    const pattern = bytesOf('a');
    const whole = pausesOf(index.countInSteps(pattern, Infinity));
    expect(whole).toBeGreaterThan(100);
    expect(pausesOf(index.countInSteps(pattern, 2))).toBeLessThan(whole / 20);
    expect(pausesOf(index.findInSteps(pattern, 2))).toBeLessThan(whole / 20);
  });

  it('lets searches, reads and builds run in the pauses of searches, and searches be given up', () => {
    lower(lowered);
    const random = seededRandom(3);
    const text = noise(random, 1500, 'abc');
    const index = method.build(text, {});
    const running = ['a', 'abc', 'ca', 'bb', 'b', 'cabca']
      .map(bytesOf)
      .map((pattern) => ({ pattern, steps: index.findInSteps(pattern, Infinity) }));
    for (let turn = 0; running.length > 0; turn++) {
      const at = turn < 6 ? turn : random(running.length);
      const { done, value } = running[at].steps.next();
      if (done) assert.deepEqual([...value.sort()], naiveLocate(text, running.splice(at, 1)[0].pattern));
      if (turn === 6) running.shift().steps.return(undefined);
      // One is dropped without a word.
      if (turn === 7) running.shift();
      if (turn % 16 > 0) continue;
      assert.deepEqual(index.extract(turn % 100, 200), text.subarray(turn % 100, 200));
      if (turn < 100) method.build(noise(random, 2000), {});
      if (turn === 32) assert.equal(index.count('ab'), naiveLocate(text, 'ab').length);
    }
  });
});

it.each([
  ['lz77', lz77Method],
  ['lz78', lz78Method],
  ['repair', repairMethod],
])('%s loads in steps, and can be stopped', async (_, method) => {
  const text = noise(seededRandom(4), 5000, 'abc');
  const writer = new ByteWriter();
  method.build(text, {}).write(writer);
  lower({});
  const load = () => method.read(new ByteReader(writer.view()), text.length, method.version);
  expect(pausesOf(load())).toBeGreaterThan(50);
  expect((await runStepsInTurns(load())).extract()).toEqual(text);
  let steps = 0;
  await expect(runStepsInTurns(load(), () => assert.ok(++steps < 5, 'stopped'))).rejects.toThrow('stopped');
  expect(steps).toBe(5);
});

it('lz77 compares every byte of a long pattern, where one read of the text ends and the next begins', () => {
  lower({ scanRatio: Infinity });
  const text = noise(seededRandom(5), 1800);
  const index = lz77Method.build(text, {});
  expect(index.count(text)).toBe(1);
  // Reads of 2, 8, 32, 128, 512 and 1,024 bytes follow the cut, which is after the first byte.
  for (const at of [682, 683, 684, 1706, 1707, 1708]) expect(index.count(text.with(at, text[at] ^ 1))).toBe(0);
});

it('repair summarizes every rule that a symbol needs, however many steps that takes', () => {
  lower({});
  for (let length = 2; length < 50; length++) {
    const half = Uint8Array.from({ length }, (_, byte) => byte);
    const index = repairMethod.build(concatBytes([half, half]), {});
    expect(index.countMany([Uint8Array.of(0), Uint8Array.of(255), half])).toEqual([2, 0, 2]);
  }
});

it('a bit window holds all that a step may read, from any bit on', () => {
  const heap = new Heap();
  const input = new BitWindow(heap, Uint8Array.of(1, 2, 3, 4));
  const seen = [];
  const advance = (bits) =>
    input.advance(2, (window, bit) => {
      seen.push([...heap.u8(window, Math.ceil((bit + bits) / 8))]);
      return bit + bits;
    });
  expect([advance(3), advance(16), input.isAtEnd, advance(13), input.isAtEnd]).toEqual([true, true, false, true, true]);
  expect(seen).toEqual([[1], [1, 2, 3], [3, 4]]);
  expect(advance(1)).toBe(false);
});

it('KMP finds every match and the shortest period of every small pattern', () => {
  const texts = [...allStrings('ab', 6), fibonacciWord(60)];
  for (const pattern of [...allStrings('ab', 6)].slice(1)) {
    for (const text of texts) assert.deepEqual([...findByKmp(text, pattern)], naiveLocate(text, pattern));
    let period = 1;
    while (!pattern.subarray(period).every((byte, i) => byte === pattern[i])) period++;
    assert.equal(shortestPeriod(pattern), period);
  }
});

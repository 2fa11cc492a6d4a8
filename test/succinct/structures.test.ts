import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BitVector, EliasFano, PackedInts, RangeMinimum, WaveletMatrix } from '../../src/succinct/index';
import { seededRandom } from '../support/texts';

const numbers = (maxLength) =>
  fc
    .constantFrom(0, 1, 5, 300, 2 ** 32 - 1)
    .chain((max) => fc.array(fc.integer({ min: 0, max }), { maxLength, size: 'max' }));
const ascending = (values) => values.toSorted((a, b) => a - b);

test('a bit vector ranks and selects, at any density', () => {
  const random = seededRandom();
  for (const length of [0, 1, 31, 32, 33, 127, 128, 129, 2048, 20_000]) {
    for (const percent of [0, 1, 50, 99, 100]) {
      const bits = Array.from({ length }, () => Number(random(100) < percent));
      const vector = BitVector.from(bits);
      const seen = [0, 0];
      const isRight = bits.every((bit, i) => {
        const [rank, select] = bit
          ? [vector.rank1(i), vector.select1(seen[1])]
          : [vector.rank0(i), vector.select0(seen[0])];
        return vector.get(i) === bit && select === i && rank === seen[bit]++;
      });
      expect([isRight, vector.rank0(length), vector.ones]).toEqual([true, ...seen]);
      expect(() => vector.select1(seen[1])).toThrow('rank');
    }
  }
});

test('packed integers keep their values, at every width', () => {
  const random = seededRandom();
  for (let width = 0; width <= 32; width++) {
    const values = Array.from({ length: 70 }, () => 2 ** width - 1);
    const packed = PackedInts.from(values);
    for (let i = 0; i < 70; i += 2) packed.set(i, (values[i] = random(2 ** width)));
    expect([packed.width, ...packed.toArray()]).toEqual([width, ...values]);
    expect(() => packed.set(0, 2 ** width)).toThrow('a value');
  }
});

test('an Elias-Fano list gives its values and their predecessors', () => {
  fc.assert(
    fc.property(numbers(200).map(ascending), (values) => {
      const list = EliasFano.from(values);
      expect([...list.toArray()]).toEqual(values);
      expect(values.map((_, i) => list.get(i))).toEqual(values);
      const asked = [-1, 0, 2 ** 33, ...values.flatMap((value) => [value - 1, value, value + 1])];
      expect(asked.map((value) => list.predecessor(value))).toEqual(
        asked.map((value) => values.findLastIndex((one) => one <= value)),
      );
    }),
  );
  expect(() => EliasFano.from([2, 1])).toThrow('ascending');
});

test('a range minimum is the first least value of every range', () => {
  const property = fc.property(numbers(330), (values) => {
    const minima = new RangeMinimum(values);
    return values.every((_, start) => {
      for (let best = start, end = start + 1; end <= values.length; end++) {
        if (values[end - 1] < values[best]) best = end - 1;
        if (minima.indexOfMinimum(start, end) !== best) return false;
      }
      return true;
    });
  });
  fc.assert(property, { numRuns: 60 });
  expect(() => new RangeMinimum([1]).indexOfMinimum(1, 1)).toThrow('empty');
});

test('a wavelet matrix counts and reports the values in a rectangle', () => {
  fc.assert(
    fc.property(numbers(150), fc.nat(), (values, seed) => {
      const random = seededRandom(seed);
      const matrix = new WaveletMatrix(values);
      expect(values.map((_, i) => matrix.get(i))).toEqual(values);
      const bound = () => [values[random(values.length)] ?? 0, random(7) - 1, Infinity][random(3)];
      for (let i = 0; i < 20; i++) {
        const [start, end] = ascending([random(values.length + 1), random(values.length + 1)]);
        const [low, high] = [bound(), bound()];
        const sorted = ascending(values.slice(start, end));
        const inside = sorted.filter((value) => value >= low && value < high);
        expect([matrix.count(start, end, low, high), matrix.report(start, end, low, high)]).toEqual([
          inside.length,
          inside,
        ]);
        expect(matrix.report(start, end, low, high, 2)).toEqual(inside.slice(0, 2));
        if (start < end) expect(matrix.quantile(start, end, (end - start) >> 1)).toBe(sorted[(end - start) >> 1]);
      }
    }),
  );
});

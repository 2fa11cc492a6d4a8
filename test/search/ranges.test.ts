import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Pace } from '../../src/base/pace';
import { bytesIn, joinedSpans, outside, splitRanges, within } from '../../src/corpus/spans';
import { LineQuery } from '../../src/search/query/lines/query';
import { SIZES } from '../../src/search/sizes';
import { collect, opened } from '../support/archives';
import { bytesOf, textOf } from '../support/texts';

const positionsOf = (spans) =>
  spans.flatMap(({ start, end }) => Array.from({ length: end - start }, (_, i) => start + i));
const spans = fc
  .array(fc.tuple(fc.nat(20), fc.nat(3)))
  .map((pairs) => joinedSpans(pairs.map(([start, more]) => ({ start, end: start + more + 1 }))));

test('ranges are cut as their sets of positions are', () => {
  fc.assert(
    fc.property(spans, spans, fc.nat(25), (some, others, bytes) => {
      const ranges = some.map((span) => ({ ...span, limit: Infinity }));
      const [all, inOthers] = [positionsOf(some), positionsOf(others)];
      expect(positionsOf(within(ranges, others))).toEqual(all.filter((at) => inOthers.includes(at)));
      expect(positionsOf(outside(ranges, others))).toEqual(all.filter((at) => !inOthers.includes(at)));
      expect(splitRanges(ranges, bytes).map(positionsOf)).toEqual([all.slice(0, bytes), all.slice(bytes)]);
      expect(bytesIn(ranges)).toBe(all.length);
    }),
  );
});

test('each line belongs to one range, wherever the ranges are cut', async () => {
  const texts = ['ab\n\ncd', '', '\n', 'e\n', '\nf', 'gh'];
  const { text } = (await opened(texts.map((data, i) => ({ name: `d${i}`, data })))).contents;
  const spec = { patterns: [bytesOf('')], regex: true, ignoreCase: false, wholeWord: false, wholeLine: false };
  const output = { what: 'lines', invert: false, records: false, mostRanges: 0, mostPerDocument: Infinity };
  const query = await LineQuery.prepare({ kind: 'lines', matcher: spec, output, sizes: SIZES });
  const { length } = text.shards[0];
  for (let cut = 0; cut <= length; cut++) {
    const numbers = [];
    let joined = '';
    for (const ranges of splitRanges([{ start: 0, end: length, limit: length }], cut)) {
      for await (const batch of query.scan(text, { shard: 0, ranges }, new Pace({}))) {
        for (let row = 0; row < batch.rows.length; row += 5) numbers.push(batch.rows.subarray(row, row + 2).join(':'));
        joined += textOf(batch.text);
      }
    }
    expect([numbers.join(' '), joined]).toEqual(['0:1 0:2 0:3 2:1 3:1 4:1 4:2 5:1', 'abcdefgh']);
  }
});

test.each([{ grepIndex: true }, { index: true, grepIndex: false }])(
  'documents and lines may start at any offset of a block or shard (%o)',
  async (options) => {
    for (let shift = 0; shift < 100; shift++) {
      const texts = [
        '-\n'.repeat(50).slice(0, shift),
        `QQQ-\n${'-\n'.repeat(20)}QQQ\n${'-'.repeat(9)}\nQQQ`,
        '-'.repeat(99),
      ];
      const archive = await opened(
        texts.map((data, i) => ({ name: `d${i}`, data })),
        { ...options, level: 'fast', tuning: { blockSize: 16, shardSize: 80 } },
      );
      const lines = await collect(archive.grep('QQQ', { sizes: { bias: 1e-9, seedGap: 1 } }));
      expect(lines.map(({ line }) => line)).toEqual([1, 22, 24]);
    }
  },
);

import { expect, test } from 'vitest';
import { buildIndex, loadIndex } from '../../src/index';
import { METHOD_NAMES } from '../../src/methods/text-index';

test('20,000 small indexes can be built, with 1,000 of them kept alive', () => {
  const kept = [];
  for (let i = 0; i < 20_000; i++) {
    const index = buildIndex(`text number <${i}>, text`, { method: METHOD_NAMES[i % METHOD_NAMES.length] });
    if (i % 19 === 0 && kept.length < 1000) kept.push({ index, i });
  }
  expect(kept.filter(({ index, i }) => index.count(`<${i}>`) === 1 && index.count('text') === 2)).toHaveLength(1000);
});

test.each(METHOD_NAMES)('%s loads as itself', (method) => {
  expect(loadIndex(buildIndex('abcabc', { method }).toBytes())).toMatchObject({ method, length: 6 });
});

test('an unknown method, and a reference for another than rlz, are refused', () => {
  expect(() => buildIndex('a', { method: 'zip' })).toThrow('must be one of');
  expect(() => buildIndex('a', { method: 'fm', reference: 'a' })).toThrow('a reference is for rlz');
});

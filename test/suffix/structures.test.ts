import assert from 'node:assert/strict';
import { expect, test } from 'vitest';
import { bwt, inverseBwt, lcpArray, SuffixTree, suffixArray } from '../../src/suffix/index';
import { allStrings, bytesOf, fibonacciWord, noise, seededRandom, textOf } from '../support/texts';

const texts = [
  ...allStrings('ab', 8),
  ...allStrings('\0bc', 4),
  fibonacciWord(200),
  noise(seededRandom(), 300, 'acgt'),
];

test.each([
  ['mississippi', 'ipssm#pissii', 5],
  ['mississippimississippimississippi', 'ipppssssssmmmii#pppiiissssssiiiiii', 15],
])('the BWT of %s', (text, column, sentinelRow) => {
  expect(bwt(text)).toEqual({ lastColumn: bytesOf(column.replace('#', '')), sentinelRow });
});

test('the suffix array of mississippi', () => {
  expect([...suffixArray('mississippi')]).toEqual([10, 7, 4, 1, 0, 9, 8, 6, 3, 5, 2]);
});

test('the inverse BWT gives every text back, and refuses all else', () => {
  for (const text of [...texts, noise(seededRandom(), 50_000), fibonacciWord(40_000), new Uint8Array(3072)])
    assert.deepEqual(inverseBwt(bwt(text)), text);
  for (const lastColumn of allStrings('ab', 6)) {
    for (let sentinelRow = 1; sentinelRow <= lastColumn.length; sentinelRow++) {
      try {
        assert.deepEqual(bwt(inverseBwt({ lastColumn, sentinelRow })), { lastColumn, sentinelRow });
      } catch (error) {
        expect(error.code).toBe('CORRUPT');
      }
    }
  }
});

test('the LCP array holds what neighbours share', () => {
  for (const text of texts) {
    const sorted = [...suffixArray(text)].map((start) => text.subarray(start));
    const shared = (a, b) => [...a, -1].findIndex((byte, i) => byte !== b[i]);
    assert.deepEqual(
      [...lcpArray(text)],
      sorted.map((suffix, i) => (i ? shared(suffix, sorted[i - 1]) : 0)),
    );
  }
  expect(() => lcpArray('abc', Int32Array.of(0, 0, 1))).toThrow('suffix array');
});

test('every node of the suffix tree is as its string says', () => {
  for (const bytes of texts) {
    const text = textOf(bytes);
    const tree = new SuffixTree(bytes);
    const label = (node) => text.substr(tree.smallestLeaf(node), tree.stringDepth(node));
    for (let node = 0; node < tree.nodeCount; node++) {
      const [string, children, link] = [label(node), tree.children(node), tree.suffixLink(node)];
      assert.equal(link < 0 ? '' : string[0] + label(link), string);
      assert.equal(tree.parent(node) < 0, node === tree.root);
      if (tree.isLeaf(node)) continue;
      assert.ok(link < 0 || !tree.isLeaf(link));
      const starts = [...Array(text.length + 1).keys()].filter((start) => text.startsWith(string, start));
      const [first, end] = tree.leafRange(node);
      assert.deepEqual([end - first, tree.smallestLeaf(node)], [starts.length, starts[0]]);
      const following = [...new Set(starts.map((start) => text.charAt(start + string.length)))].sort();
      assert.deepEqual(
        children.map((child) => label(child).charAt(string.length)),
        following,
      );
      assert.ok(children.every((child) => tree.parent(child) === node) && (children.length > 1 || text === ''));
      for (const letter of 'ab\0')
        assert.equal(tree.child(node, letter.charCodeAt(0)), children[following.indexOf(letter)] ?? -1);
    }
  }
});

test('a tree as deep as its text is long needs no recursion', () => {
  const tree = new SuffixTree('a'.repeat(200_000));
  expect([tree.nodeCount, tree.stringDepth(tree.suffixLink(tree.leafCount))]).toEqual([400_001, 199_998]);
});

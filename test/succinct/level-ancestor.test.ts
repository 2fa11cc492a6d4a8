import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { LevelAncestors } from '../../src/succinct/level-ancestor';
import { seededRandom } from '../support/texts';

function check(parents) {
  const ancestors = new LevelAncestors(parents);
  for (let node = 0; node < parents.length; node++) {
    const path = [];
    for (let at = node; at >= 0; at = parents[at]) path.push(at);
    assert.equal(ancestors.depth(node), path.length - 1);
    for (const [depth, ancestor] of path.reverse().entries()) assert.equal(ancestors.ancestor(node, depth), ancestor);
  }
}

function renumbered(random, parents) {
  const names = parents.map((_, node) => node);
  for (let i = names.length - 1; i > 0; i--) {
    const other = random(i + 1);
    [names[i], names[other]] = [names[other], names[i]];
  }
  const result = [];
  for (const [node, parent] of parents.entries()) result[names[node]] = parent < 0 ? -1 : names[parent];
  return result;
}

const SHAPES = {
  path: (node) => node - 1,
  star: (node) => (node ? 0 : -1),
  'lone roots': () => -1,
  'binary tree': (node) => (node - 1) >> 1,
  caterpillar: (node) => (node % 2 ? node - 1 : Math.max(node - 2, -1)),
  comb: (node) => (node % 35 ? node - 1 : Math.max(node - 35, -1)),
};

describe('LevelAncestors', () => {
  it('answers on every small forest', () => {
    let forests = [[]];
    for (let size = 0; size <= 6; size++) {
      forests.forEach(check);
      forests = forests.flatMap((parents) => Array.from({ length: size + 1 }, (_, i) => [...parents, i - 1]));
    }
  });

  it.each(Object.entries(SHAPES))('answers on a %s, in linear space', (_, parentOf) => {
    const make = (length) => Int32Array.from({ length }, (_, node) => parentOf(node));
    for (const length of [31, 32, 33, 34, 65, 1100]) check(make(length));
    expect(new LevelAncestors(make(100_000)).byteLength).toBeLessThanOrEqual(21 * 100_000);
  });

  it('answers on random forests, in any order of nodes', () => {
    const reaches = fc.constantFrom(2, 3, 6, 20, 1000);
    const property = fc.property(fc.nat(), fc.nat(1200), reaches, (seed, length, reach) => {
      const random = seededRandom(seed);
      const parentOf = (_, node) => Math.max(-1, node - 1 - random(random(40) ? reach : node + 1));
      check(renumbered(random, Array.from({ length }, parentOf)));
    });
    fc.assert(property);
  });

  it('refuses what is not a forest, and queries outside it', () => {
    const refused = expect.objectContaining({ code: 'INVALID_ARGUMENT' });
    for (const parents of [[0], [1, 0], [-1, 2, 1], [-2], [1], [-1, 0.5], null]) {
      expect(() => new LevelAncestors(parents)).toThrow(refused);
    }
    const ancestors = new LevelAncestors([-1, 0]);
    expect(() => ancestors.depth(2)).toThrow(refused);
    for (const depth of [-1, 2, 0.5]) expect(() => ancestors.ancestor(1, depth)).toThrow(refused);
  });
});

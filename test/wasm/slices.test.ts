/** Kernels pass state from one slice of a loop to the next, so inputs here end at and beside the borders of slices. */
import assert from 'node:assert/strict';
import { describe, test } from 'vitest';
import * as codecs from '../../src/codecs';
import { decodeLz77, factorizeLz77 } from '../../src/methods/lz77';
import { decodeLz78, factorizeLz78 } from '../../src/methods/lz78';
import { measure } from '../../src/methods/measure';
import { buildIndex, loadIndex } from '../../src/methods/registry';
import { decodeGrammar, encodeGrammar, expandGrammar, rePair } from '../../src/methods/repair';
import { METHOD_NAMES } from '../../src/methods/text-index';
import { bwt, inverseBwt, suffixArray } from '../../src/suffix';
import { SLICE } from '../../src/wasm/assembly/slices';
import { mutate, naiveLocate, noise, seededRandom } from '../support/texts';

const LENGTHS = [SLICE, SLICE + 1, SLICE + 2, 2 * SLICE - 1, 2 * SLICE, 9 * SLICE + 1];
const STAGES = { ...codecs };
const random = seededRandom();
const KINDS = {
  'any bytes': (length) => noise(random, length),
  'bases with a few others': (length) => noise(random, length, `${'ACGT'.repeat(60)}N`),
  'long runs of zeros': (length) => Uint8Array.from({ length }, () => Number(random(3000) === 0)),
  versions(length) {
    const first = noise(random, 1500, 'ACGT');
    const copies = Array.from({ length: Math.ceil(length / 1000) }, () => mutate(random, first, 3));
    return new Uint8Array(Buffer.concat(copies, length));
  },
};
const same = (a, b) => assert.deepEqual(Uint32Array.from(a), Uint32Array.from(b));

describe.each(Object.keys(KINDS))('%s', (kind) => {
  const texts = LENGTHS.map(KINDS[kind]);

  test('suffixes are sorted, and the BWT and its runs follow from them', () => {
    for (const text of texts) {
      const sorted = [...text.keys()].sort((a, b) => Buffer.compare(text.subarray(a), text.subarray(b)));
      same(suffixArray(text), sorted);
      const column = [text.length, ...sorted].map((start) => text[start - 1] ?? -1);
      assert.deepEqual(bwt(text), {
        lastColumn: Uint8Array.from(column.filter((byte) => byte >= 0)),
        sentinelRow: column.indexOf(-1),
      });
      same(inverseBwt(bwt(text)), text);
      assert.equal(measure(text).r, column.filter((byte, row) => byte !== column[row - 1]).length);
    }
  });

  test('each stage of the codecs gives its input back', () => {
    for (const text of texts) {
      const list = [...Array(256).keys()];
      const ranks = text.map((byte) => {
        const rank = list.indexOf(byte);
        list.unshift(...list.splice(rank, 1));
        return rank;
      });
      same(codecs.moveToFrontEncode(text), ranks);
      for (const stage of ['moveToFront', 'zeroRun', 'huffman', 'arithmetic', 'lzw', 'lzss']) {
        same(STAGES[`${stage}Decode`](STAGES[`${stage}Encode`](text)), text);
      }
      const values = Array.from(text, (byte) => byte + 1);
      same(codecs.gammaDecode(codecs.gammaEncode(values)), values);
    }
  });

  test('parses and grammars stand for their text', () => {
    for (const text of texts) {
      const parse = factorizeLz77(text);
      same(parse.lengths, factorizeLz77(text, { builder: 'suffix-array' }).lengths);
      same(decodeLz77(parse), text);
      same(decodeLz78(factorizeLz78(text)), text);
      same(expandGrammar(decodeGrammar(encodeGrammar(rePair(text)))), text);
    }
  });

  test.each(METHOD_NAMES)('%s reads and finds', (method) => {
    for (const text of texts) {
      const index = loadIndex(buildIndex(text, { method }).toBytes());
      same(index.extract(1), text.subarray(1));
      const pattern = text.subarray(SLICE - 4, SLICE + 4);
      same(index.locate(pattern), naiveLocate(text, pattern));
    }
  });
});

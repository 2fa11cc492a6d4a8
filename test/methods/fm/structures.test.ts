/** Texts long enough to cross the borders of lines, blocks and superblocks, in each rank structure. */
import assert from 'node:assert/strict';
import { describe, it } from 'vitest';
import { concatBytes } from '../../../src/base/bytes';
import { LzindexError } from '../../../src/base/errors';
import { runSteps } from '../../../src/base/steps';
import { ByteReader, ByteWriter } from '../../../src/coding/byte-stream';
import { fourLettersOf } from '../../../src/methods/fm/dna-share';
import { BITS, DIGITS, LETTERS } from '../../../src/methods/fm/kernel/layout';
import { fmMethod } from '../../../src/methods/fm/method';
import { readParts } from '../../../src/methods/fm/parts';
import { bytesOf, fibonacciWord, mutate, naiveLocate, noise, seededRandom } from '../../support/texts';

const FUZZ_ROUNDS = 600 * Number(process.env.LZINDEX_FUZZ ?? 1);

function bodyOf(index) {
  const writer = new ByteWriter();
  index.write(writer);
  return writer.finish();
}

const load = (body, length) => runSteps(fmMethod.read(new ByteReader(body), length, fmMethod.version));
const partsOf = (index) => readParts(new ByteReader(bodyOf(index)), index.length);
const isCode = (code) => (error) => error instanceof LzindexError && error.code === code;

function sprinkled(random, text, share, symbols) {
  return text.map((byte) => (random(share) === 0 ? symbols.charCodeAt(random(symbols.length)) : byte));
}

function genome(random, length) {
  const contig = () => sprinkled(random, noise(random, length / 4, 'ACGT'), 300, 'NRYKMSWBDHV\n');
  return concatBytes([contig(), bytesOf('N'.repeat(length / 4)), contig(), contig()]);
}

const reads = (random, length) => noise(random, length, 'ACGT').map((byte, i) => (i % 101 === 100 ? 10 : byte));

/** Words of a skewed vocabulary, and a few of every byte. */
function prose(random, length) {
  const words = Array.from({ length: 400 }, () => noise(random, 2 + random(7), 'eeeetttaaooinnshrdlucmfw  '));
  const text = concatBytes(Array.from({ length: length / 2 }, () => words[random(1 + random(words.length))]));
  return text.slice(0, length).map((byte) => (random(200) === 0 ? random(256) : byte));
}

function check(index, text, random, patternCount) {
  const patterns = Array.from({ length: patternCount }, (_, i) => {
    const start = random(text.length);
    const cut = text.slice(start, start + 1 + random(i % 20 === 0 ? 600 : 14));
    return i % 3 === 0 ? cut.with(random(cut.length), i % 2 ? random(256) : text[random(text.length)]) : cut;
  });
  const expected = patterns.map((pattern) => naiveLocate(text, pattern));
  const counts = expected.map((starts) => starts.length);
  // The table of first steps comes into use part of the way through.
  assert.deepEqual(
    patterns.map((pattern) => index.count(pattern)),
    counts,
  );
  assert.deepEqual(index.countMany(patterns), counts);
  const limit = 40;
  index.findGroup(patterns, limit).forEach((hits, i) => {
    assert.equal(new Set(hits).size, Math.min(limit, counts[i]));
    assert.deepEqual(hits, index.findOne(patterns[i], limit));
    for (const hit of hits) assert.ok(!Buffer.compare(text.subarray(hit, hit + patterns[i].length), patterns[i]));
  });
  assert.ok(!Buffer.compare(index.extract(), text));
}

describe.each([
  ['a genome with gaps and ambiguous bases', genome, LETTERS],
  ['short reads', reads, LETTERS],
  ['two letters and N', (random, length) => noise(random, length, 'AAACCN'), LETTERS],
  ['prose', prose, DIGITS],
  ['random bytes', (random, length) => noise(random, length), DIGITS],
])('the FM-index of %s', (_, make, structure) => {
  it.each([false, true])('answers as a scan does, compact: %s', (compact) => {
    const random = seededRandom(1);
    const text = make(random, 140_000);
    const fresh = fmMethod.build(text, { compact });
    assert.equal(partsOf(fresh).header.rootStructure, compact ? BITS : structure);
    const loaded = load(bodyOf(fresh), text.length);
    check(loaded, text, random, 150);
    assert.deepEqual(bodyOf(loaded), bodyOf(fresh));
  });

  it('is right at lengths around the borders of lines and blocks', () => {
    const random = seededRandom(2);
    for (const length of [64, 128, 192, 256, 384, 512].flatMap((border) => [border - 1, border, border + 1])) {
      const text = make(random, 600).subarray(0, length);
      for (const compact of [false, true]) check(fmMethod.build(text, { compact, sampling: 3 }), text, random, 10);
    }
  });

  it('refuses crafted bytes, or answers within range', () => {
    const random = seededRandom(3);
    const text = make(random, 1200);
    const patterns = [0, 1, 2, 3].map((i) => text.subarray(200 * i, 200 * i + 1 + i));
    const bodies = [false, true].map((compact) => bodyOf(fmMethod.build(text, { compact, sampling: 8 })));
    let refused = 0;
    for (let round = 0; round < FUZZ_ROUNDS; round++) {
      const body = bodies[round % 2].slice();
      const [at, other] = [random(body.length), random(body.length)];
      // A swap within a node keeps its counts, and so gets past loading.
      if (random(2)) [body[at], body[other]] = [body[other], body[at]];
      else body[at] ^= 1 << random(8);
      try {
        const index = load(body, text.length);
        for (const count of index.countMany(patterns)) assert.ok(count >= 0 && count <= text.length);
        for (const hits of index.findGroup(patterns, 50)) assert.ok(hits.every((hit) => hit >= 0 && hit < text.length));
        assert.equal(index.extract().length, text.length);
      } catch (error) {
        if (!isCode('CORRUPT')(error)) throw error;
        refused++;
      }
    }
    assert.ok(refused > FUZZ_ROUNDS / 10);
  });
});

describe('the FM-index', () => {
  it('stores the last column of the worked examples', () => {
    for (const [text, lastColumn, sentinelRow] of [
      ['mississippi', 'ipssm#pissii', 5],
      ['mississippi'.repeat(3), 'ipppssssssmmmii#pppiiissssssiiiiii', 15],
    ] as const) {
      const { header, sections } = partsOf(fmMethod.build(bytesOf(text), {}));
      const bit = (plane, position) => (sections.letterPlanes[8 * plane + (position >> 3)] >> (position & 7)) & 1;
      const column = Array.from(text, (_, i) => String.fromCharCode(header.letters[bit(0, i) + 2 * bit(1, i)]));
      assert.equal(header.sentinelRow, sentinelRow);
      assert.equal(column.toSpliced(sentinelRow, 0, '#').join(''), lastColumn);
    }
  });

  it('honours the sampling', () => {
    const random = seededRandom(4);
    const text = mutate(random, fibonacciWord(3000), 20, 'abc');
    const sizes = [1, 2, 7, 32, 100, 1000, 65536].map((sampling) => {
      const index = fmMethod.build(text, { sampling });
      check(index, text, random, 10);
      return index.toBytes().length;
    });
    assert.ok(sizes.every((size, i) => i === 0 || size < sizes[i - 1]));
  });

  it('refuses bad options', () => {
    for (const options of [{ sampling: 0 }, { sampling: 1.5 }, { sampling: 65537 }, { compact: 'yes' }]) {
      assert.throws(() => fmMethod.build(bytesOf('abc'), options as never), isCode('INVALID_ARGUMENT'));
    }
  });

  it('passes more patterns and hits than one chunk holds', () => {
    const text = noise(seededRandom(5), 60_000, 'aab');
    const index = fmMethod.build(text, { sampling: 4 });
    const patterns = ['aba', 'c', 'a', 'bbbbbbb', 'c', 'b'].map(bytesOf);
    const found = index.findGroup(patterns, Infinity).map((hits) => Array.from(hits.sort()));
    assert.deepEqual(
      found,
      patterns.map((pattern) => naiveLocate(text, pattern)),
    );
    const many = Array.from({ length: 9000 }, (_, i) => text.subarray(i, i + 18));
    assert.deepEqual(
      index.countMany(many),
      many.map((pattern) => index.count(pattern)),
    );
  });

  it.each([false, true])('takes long periodic texts, compact: %s', (compact) => {
    for (const text of [bytesOf('a'.repeat(500_000)), bytesOf('ab'.repeat(250_000)), fibonacciWord(500_000)]) {
      const index = fmMethod.build(text, { compact });
      const pattern = text.subarray(1000, 1300);
      assert.equal(index.count(pattern), naiveLocate(text, pattern).length);
      assert.equal(index.locate(pattern, { limit: 100 }).length, 100);
      assert.deepEqual(index.extract(499_000), text.subarray(499_000));
    }
  });

  it('keeps DNA near two bits a base, and compresses prose when compact', () => {
    const random = seededRandom(6);
    const share = (text, options = {}) => fmMethod.build(text, options).toBytes().length / text.length;
    assert.ok(share(reads(random, 100_000)) < 0.36);
    assert.ok(share(genome(random, 100_000)) < 0.45);
    const text = prose(random, 100_000);
    assert.ok(share(text, { compact: true }) < 0.7 * share(text));
  });
});

it('tells four-letter text from other text', () => {
  const random = seededRandom(7);
  const isFourLetterText = (text) => {
    const counts = new Uint32Array(256);
    for (const byte of text) counts[byte]++;
    return fourLettersOf(counts) !== undefined;
  };
  assert.ok([genome(random, 4000), reads(random, 4000), noise(random, 4000, 'acgu')].every(isFourLetterText));
  const others = [prose(random, 4000), noise(random, 4000, 'ACDEFGHIKLMNPQRSTVWY'), noise(random, 4000, 'ACGTacgt')];
  assert.ok(![...others, bytesOf('')].some(isFourLetterText));
});

import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, it } from 'vitest';
import { concatBytes, MIB, totalLength } from '../../../src/base/bytes';
import { encodeShard } from '../../../src/stores/text/encoder';
import { TextPlanner } from '../../../src/stores/text/planner';
import { openTextReference } from '../../../src/stores/text/reference';
import { allStrings, bytesOf, naiveLocate, noise, seededRandom } from '../../support/texts';
import { encodeTexts, locateAll, openReference, openShards, readerOf, settingsOf, storedSize } from './harness';
import { damage, FUZZ, isCorrupt, LEVELS, periodic, prose, versions } from './samples';

async function checkShard(shard, text, random, tries) {
  assert.equal(Buffer.compare(await shard.read(0, text.length), text), 0);
  for (let i = 0; i < tries; i++) {
    const start = random(text.length);
    const end = Math.min(text.length, start + 1 + random([2, 12, 80, 700, 40_000][i % 5]));
    const cut = text.slice(start, end);
    assert.equal(Buffer.compare(await shard.read(start, end), cut), 0);
    if (random(5) === 0) cut[random(cut.length)] ^= 1;
    const expected = naiveLocate(text, cut);
    assert.equal(await shard.count(cut), expected.length);
    assert.equal(String(await locateAll(shard, cut)), String(expected));
  }
}

async function check(texts, settings, random, tries = 10, seed?) {
  const references = encodeTexts(texts, settings, seed);
  for (const [i, shard] of openShards(references).entries()) await checkShard(shard, texts[i], random, tries);
  return references;
}

describe.each(LEVELS)('the text store at level %s', (level) => {
  const settings = (changes = {}) => settingsOf({ level, ...changes });

  it('holds every small string, beside a given reference', async () => {
    const texts = [...allStrings('ab', 5)].slice(1).map((text) => concatBytes(Array(7).fill(text)));
    await check(texts, settings({ blockSize: 16 }), seededRandom(1), 3, bytesOf('aababbbaaaab'));
  });

  it('reads and searches arbitrary repetitions of arbitrary strings', async () => {
    const string = fc.array(fc.constantFrom(0, 1, 97, 255), { minLength: 1, maxLength: 30 });
    const text = fc
      .array(fc.tuple(string, fc.integer({ min: 1, max: 40 })), { minLength: 1, maxLength: 8 })
      .map((parts) => Uint8Array.from(parts.flatMap(([bytes, times]) => Array(times).fill(bytes).flat())));
    const texts = fc.array(text, { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(texts, fc.constantFrom(16, 64, 1024), fc.nat(), async (all, blockSize, seed) => {
      await check(
        [...all, concatBytes(all)],
        settings({ blockSize }),
        seededRandom(seed),
        5,
        seed & 1 ? all[0] : undefined,
      );
    });
    await fc.assert(property, { numRuns: 60 * FUZZ });
  });

  it('finds matches through long copies, from the reference and from within a block', async () => {
    const random = seededRandom(2);
    const base = noise(random, 9000, 'ab');
    const strings = [];
    for (let i = 0; i < 400; i++) {
      const start = random(base.length);
      const fresh = [base.subarray(start, start + random(3000)), noise(random, random(4), 'abc')];
      strings.push(...(i % 3 === 2 ? strings.slice(-4) : fresh));
    }
    await check([concatBytes(strings)], settings(), random, 60, base);
  });

  it('keeps periodic texts small and searchable', async () => {
    for (const text of periodic(2 * MIB)) {
      const references = encodeTexts([text], settings());
      assert.ok(storedSize(references) < text.length / (level === 'best' ? 200 : 20));
      const [shard] = openShards(references);
      assert.equal(Buffer.compare(await shard.read(0, text.length), text), 0);
      assert.equal(await shard.count(text), 1);
      assert.equal(await shard.count(text.subarray(0, 5)), naiveLocate(text, text.subarray(0, 5)).length);
    }
    const [shard] = openShards(encodeTexts([periodic(2 * MIB)[0]], settings()));
    assert.equal(await shard.count(bytesOf('a'.repeat(MIB))), MIB + 1);
  });

  it('adds little to random bytes and to tiny texts', async () => {
    const random = seededRandom(3);
    assert.ok(storedSize(await check([noise(random, 500_000)], settings(), random)) < 500_500);
    assert.ok(storedSize(await check([bytesOf('hello\0')], settings(), random)) <= 20);
  });

  it('stores versions for little more than one, in one shard or in many', async () => {
    const random = seededRandom(4);
    const all = versions(random, 150_000, 8, 10);
    const one = storedSize(encodeTexts([all[0]], settings()));
    for (const texts of [[concatBytes(all)], [concatBytes(all.slice(0, 2)), ...all.slice(2)]]) {
      assert.ok(storedSize(await check(texts, settings(), random, 5)) < 1.3 * one);
    }
    assert.ok(storedSize(encodeTexts([noise(random, 9), ...all], settings(), all[0].subarray(0, 60_000))) < 1.5 * one);
  });

  it('grows the reference for new material, and restarts it when it is full', async () => {
    const random = seededRandom(5);
    const texts = [0, 1, 2].map(() => concatBytes(versions(random, 40_000, 5, 3)));
    const [grown, ...others] = await check(texts, settings(), random, 3);
    assert.deepEqual([grown.parts.length, others.length], [3, 0]);
    assert.deepEqual(await openReference(grown).parts(), grown.parts);
    const restarted = await check([texts[0], ...texts], settings({ referenceLimit: 45_000 }), random, 3);
    assert.deepEqual(
      restarted.map(({ shards }) => shards.length),
      [2, 1, 1],
    );
    for (const { parts } of restarted) assert.ok(totalLength(parts) <= 45_000);
  });

  it('gives the same pages for any number of slices', () => {
    const random = seededRandom(6);
    const [part, ...rest] = versions(random, 20_000, 4, 200);
    const job = { text: concatBytes(rest), parts: [part], settings: settings({ blockSize: 1024 }) };
    const whole = encodeShard(job, 0, 1);
    for (const slices of [2, 7]) {
      const sections = Array.from({ length: slices }, (_, slice) => encodeShard(job, slice, slices));
      for (const { meta } of sections) assert.deepEqual(meta, whole.meta);
      assert.deepEqual(
        sections.flatMap(({ pages }) => pages),
        whole.pages,
      );
    }
  });
});

describe('the text store', () => {
  it('refuses a reference that does not fit', () => {
    const planner = new TextPlanner(settingsOf({ referenceLimit: 10 }), [new Uint8Array(4)]);
    assert.throws(() => planner.seed(new Uint8Array(7)), { code: 'LIMIT' });
  });

  it('answers overlapping calls on more shards than it keeps models for', async () => {
    const random = seededRandom(7);
    const all = versions(random, 20_000, 41, 4);
    const texts = all.slice(1).map((text) => concatBytes([text, prose(random, 500), text]));
    const shards = openShards(encodeTexts(texts, settingsOf({ level: 'fast', blockSize: 512 }), all[0]));
    await Promise.all(shards.map((shard, i) => checkShard(shard, texts[i], seededRandom(i), 3)));
  });

  it('opens a part only when a read needs it, and again after a failure', async () => {
    const random = seededRandom(8);
    const texts = [0, 1].map(() => concatBytes(versions(random, 20_000, 4, 3)));
    const [{ parts, sections, shards }] = encodeTexts(texts, settingsOf());
    const opened = [];
    const open = async (i) => (opened.push(i) === 1 ? Promise.reject(new Error('offline')) : readerOf(sections[i]));
    const reference = openTextReference(parts.map(({ length }, i) => ({ length, version: 2, open: () => open(i) })));
    const shard = reference.openShard(readerOf(shards[0].section), texts[0].length, 1, 2);
    assert.deepEqual(opened, []);
    await assert.rejects(shard.read(0, 9), /offline/);
    assert.deepEqual(await shard.read(0, 9), texts[0].subarray(0, 9));
    assert.deepEqual(opened, [0, 0]);
  });

  it('survives crafted sections', async () => {
    const random = seededRandom(9);
    const text = concatBytes(versions(random, 3000, 5, 4));
    const [stored] = encodeTexts([text], settingsOf({ blockSize: 2048 }));
    const damaged = ({ meta, pages }) => {
      const page = random(pages.length + 1);
      if (page === pages.length) return { meta: damage(random, meta), pages };
      return { meta, pages: pages.with(page, damage(random, pages[page])) };
    };
    let refused = 0;
    for (let round = 0; round < 1500 * FUZZ; round++) {
      const sections = round % 4 ? stored.sections : stored.sections.map(damaged);
      const shards = stored.shards.map((shard) => (round % 4 ? { ...shard, section: damaged(shard.section) } : shard));
      try {
        const [shard] = openShards([{ ...stored, sections, shards }]);
        const pattern = text.subarray(100, 102);
        const hits = await locateAll(shard, pattern);
        assert.deepEqual(hits, naiveLocate(await shard.read(0, text.length), pattern));
      } catch (error) {
        if (!isCorrupt(error)) throw error;
        refused++;
      }
    }
    assert.ok(refused > 500);
    assert.throws(
      () => openTextReference([{ length: 2 ** 40, open: async () => readerOf(stored.sections[0]) }]),
      isCorrupt,
    );
    assert.throws(() => openReference(stored).openShard(readerOf(stored.shards[0].section), 2 ** 40, 1, 2), isCorrupt);
  });
});

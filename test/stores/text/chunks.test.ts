/** What version 2 adds: blocks that list chunks, and references that are decoded only as far as reads need. */

import assert from 'node:assert/strict';
import { describe, it } from 'vitest';
import { concatBytes, MIB } from '../../../src/base/bytes';
import { encodeChunks } from '../../../src/codecs/pack/window';
import { encodePart, encodeShard } from '../../../src/stores/text/encoder';
import { readHead, writeHead } from '../../../src/stores/text/format';
import { openTextReference } from '../../../src/stores/text/reference';
import { withScratch } from '../../../src/wasm/heap';
import { naiveLocate, noise, seededRandom } from '../../support/texts';
import { encodeTexts, locateAll, openShards, readerOf, settingsOf, storedSize } from './harness';
import { damage, FUZZ, isCorrupt, LEVELS } from './samples';

const BLOCK = 512;
const CHUNK = 4 * BLOCK;
const same = (a, b) => assert.equal(Buffer.compare(a, b), 0);

/** Ranges of a source, of which many cross a chunk's border, end on one, or reach the source's end. */
function excerpts(random, source, count) {
  const ranges = Array.from({ length: count }, (_, i) => {
    const border = i % 7 ? CHUNK * random(source.length / CHUNK) : source.length;
    const start = Math.max(0, border - 200 - random(200));
    return source.subarray(start, border + [0, 1, 300][i % 3]);
  });
  return concatBytes(ranges);
}

/** A core, and parts whose borders are not those of chunks. The last copies from the others. */
function sample(random, level = 'best') {
  const seeds = [noise(random, 3001), noise(random, 20_011), noise(random, 7003)];
  seeds.push(excerpts(random, concatBytes(seeds), 12).map((byte, i) => (i % 97 ? byte : byte ^ 1)));
  const text = excerpts(random, concatBytes(seeds), 60);
  const settings = settingsOf({ level, blockSize: BLOCK });
  const sections = seeds.map((_, i) => encodePart(seeds.slice(0, i + 1), settings));
  const section = encodeShard({ text, parts: seeds, settings }, 0, 1);
  return { text, parts: seeds, sections, shards: [{ section, length: text.length, partCount: seeds.length }] };
}

function open({ parts, sections, shards: [shard] }, { versions = [], reader = readerOf } = {}) {
  const traffic = { decoded: 0 };
  const stored = parts.map(({ length }, i) => ({
    length,
    version: versions[i] ?? 2,
    open: async () => reader(sections[i]),
  }));
  const store = openTextReference(stored, traffic).openShard(readerOf(shard.section), shard.length, shard.partCount, 2);
  return { store, traffic };
}

describe('blocks that list chunks', () => {
  it.each(LEVELS)('copy up to the borders of chunks and parts, each decodable alone, at level %s', async (level) => {
    const stored = sample(seededRandom(1), level);
    const { text, sections, shards } = stored;
    assert.ok(storedSize([{ sections: [], shards }]) < text.length / 4);
    assert.ok(storedSize([{ sections: sections.slice(3), shards: [] }]) < stored.parts[3].length / 2);
    for (let at = 0; at < text.length; at += BLOCK) {
      const end = Math.min(at + BLOCK, text.length);
      same(await open(stored).store.read(at, end), text.subarray(at, end));
    }
    const pattern = text.subarray(700, 720);
    assert.deepEqual(await locateAll(open(stored).store, pattern), naiveLocate(text, pattern));
  });

  it('decode the core and their own chunks, and nothing twice', async () => {
    const random = seededRandom(2);
    const seeds = [noise(random, CHUNK), noise(random, 40 * CHUNK)];
    const text = concatBytes([30, 9, 30].map((chunk) => seeds[1].subarray(chunk * CHUNK, chunk * CHUNK + BLOCK)));
    const [stored] = encodeTexts([text], settingsOf({ blockSize: BLOCK }), ...seeds);
    const { store, traffic } = open(stored);
    await Promise.all([store.read(0, 9), store.read(2 * BLOCK, 3 * BLOCK)]);
    assert.equal(traffic.decoded, 2 * CHUNK + 2 * BLOCK);
    same(await store.read(0, text.length), text);
    assert.equal(traffic.decoded, 3 * CHUNK + 5 * BLOCK);
  });

  it('copy from the parts of version 1', async () => {
    const stored = sample(seededRandom(3));
    const solid = (i) => ({
      meta: Uint8Array.of(10),
      pages: encodeChunks(stored.parts.slice(0, i), stored.parts[i], 1024, 'best'),
    });
    const mixed = { ...stored, sections: stored.sections.map((section, i) => (i < 3 ? solid(i) : section)) };
    const { store } = open(mixed, { versions: [1, 1, 1] });
    same(await store.read(5000, 5100), stored.text.subarray(5000, 5100));
    same(await store.read(0, stored.text.length), stored.text);
  });

  it('are read again after any read of the reference has failed', async () => {
    const stored = sample(seededRandom(4));
    for (let failing = 0; failing < 4; failing++) {
      let reads = 0;
      const reader = (section) => ({
        ...readerOf(section),
        read: (pages) => (reads++ === failing ? Promise.reject(new Error('offline')) : readerOf(section).read(pages)),
      });
      const { store } = open(stored, { reader });
      await store.read(0, stored.text.length).catch((error) => assert.match(error.message, /offline/));
      same(await store.read(0, stored.text.length), stored.text);
      assert.ok(reads > failing + 1);
    }
  });

  it('come from readBlocks in runs of adjacent blocks', async () => {
    const stored = sample(seededRandom(5));
    const count = Math.ceil(stored.text.length / BLOCK);
    const blocks = Array.from({ length: count }, (_, block) => block).filter((block) => block !== 1 && block !== 4);
    const starts = [];
    const copies = [];
    for await (const { block, text } of open(stored).store.readBlocks(blocks)) {
      starts.push(block);
      copies.push(text.slice());
    }
    assert.deepEqual(starts, [0, 2, 5, 37]);
    same(
      concatBytes(copies),
      concatBytes(blocks.map((block) => stored.text.subarray(block * BLOCK, (block + 1) * BLOCK))),
    );
  });

  it.each(LEVELS)('do not depend on what memory held before, at level %s', (level) => {
    const soil = (seed) => withScratch((heap) => heap.put(noise(seededRandom(seed), 8 * MIB)));
    const [first, second] = [1, 2].map((seed) => soil(seed) && sample(seededRandom(6), level));
    assert.deepEqual(first, second);
  });

  it('are refused if they copy from beyond the core, or from a chunk that they do not list', async () => {
    const random = seededRandom(7);
    const parts = [noise(random, CHUNK), noise(random, BLOCK)];
    const settings = settingsOf({ blockSize: BLOCK });
    const sections = [1, 2].map((count) => encodePart(parts.slice(0, count), settings));
    const read = (text, change, lastPart = parts[1]) => {
      const section = change(encodeShard({ text, parts, settings }, 0, 1));
      const held = { parts: [parts[0], lastPart], sections: [sections[0], { ...sections[1], pages: [lastPart] }] };
      return open({ ...held, shards: [{ section, length: BLOCK, partCount: 2 }] }).store.read(0, BLOCK);
    };
    const withPage =
      (change) =>
      ({ meta, pages }) => ({ meta, pages: [change(pages[0])] });
    const shorterCore = ({ meta, pages }) => ({
      meta: writeHead({ ...readHead(meta, 2, 14, CHUNK), coreLength: CHUNK - 1 }),
      pages,
    });
    same(await read(parts[1], (section) => section), parts[1]);
    await assert.rejects(read(parts[0].subarray(0, BLOCK), shorterCore), isCorrupt);
    await assert.rejects(
      read(parts[1], (section) => section, parts[1].subarray(1)),
      isCorrupt,
    );
    await assert.rejects(
      read(
        parts[1],
        withPage((page) => Uint8Array.of(0, ...page.subarray(2))),
      ),
      isCorrupt,
    );
    await assert.rejects(
      read(
        parts[1],
        withPage((page) => page.with(1, 2)),
      ),
      isCorrupt,
    );
  });

  it('survive crafted lists, heads and codes', async () => {
    const random = seededRandom(8);
    const stored = sample(random);
    const damaged = ({ meta, pages }) => {
      const page = random(pages.length);
      return random(3)
        ? { meta, pages: pages.with(page, damage(random, pages[page])) }
        : { meta: damage(random, meta), pages };
    };
    let refused = 0;
    for (let round = 0; round < 400 * FUZZ; round++) {
      const target = random(6);
      const sections = stored.sections.map((section, i) => (i === target ? damaged(section) : section));
      const shards = stored.shards.map((shard) => (target > 3 ? { ...shard, section: damaged(shard.section) } : shard));
      try {
        const { store } = open({ ...stored, sections, shards });
        const text = await store.read(0, stored.text.length);
        assert.equal(await store.count(text.subarray(9, 11)), naiveLocate(text, text.subarray(9, 11)).length);
      } catch (error) {
        if (!isCorrupt(error)) throw error;
        refused++;
      }
    }
    assert.ok(refused > 100);
  });
});

describe('references', () => {
  it('start anew for a large shard of other material, but not for a small one or a new version', () => {
    const random = seededRandom(9);
    const repetitive = (length) => concatBytes(Array(4).fill(noise(random, length)));
    const [first, small, large] = [6000, 2000, 9000].map(repetitive);
    const settings = settingsOf({ blockSize: BLOCK, referenceLimit: 30_000 });
    const references = encodeTexts([first, small, large, large], settings);
    assert.deepEqual(
      references.map(({ shards }) => shards.length),
      [2, 2],
    );
    assert.deepEqual(
      references.map(({ parts }) => parts[0].length),
      [CHUNK, CHUNK],
    );
  });

  it('pass their memory on, unless they are in use, and keep it once they are wanted again', async () => {
    const random = seededRandom(10);
    const all = [0, 1, 2, 3].map(() => {
      const seed = concatBytes(Array(MIB / 4096).fill(noise(random, 4096)));
      const text = seed.subarray(0, 40_000);
      const [stored] = encodeTexts([text], settingsOf({ level: 'fast' }), seed);
      return { text, stored, ...open(stored) };
    });
    const pattern = all[1].text.subarray(50, 60);
    const visit = async ({ store, text }) => {
      same(await store.read(0, text.length), text);
      assert.equal(await store.count(pattern), naiveLocate(text, pattern).length);
    };
    const runs = all[0].store.readBlocks([0, 2])[Symbol.asyncIterator]();
    await runs.next();
    for (let round = 0; round < 3; round++) for (const each of all.slice(1)) await visit(each);
    same((await runs.next()).value.text, all[0].text.subarray(32_768));
    assert.deepEqual(
      all.map(({ traffic }) => Math.floor(traffic.decoded / MIB)),
      [1, 2, 2, 1],
    );
    same(await openShards([all[0].stored])[0].read(0, 9), all[0].text.subarray(0, 9));
  });
});

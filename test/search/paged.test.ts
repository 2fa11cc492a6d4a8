/** Archives whose indexes are paged: what a query reads, and `nextBytes` at every kind of border. */
import assert from 'node:assert/strict';
import { describe, it } from 'vitest';
import { buildArchive, openArchive } from '../../src/index';
import { removeFromArchive } from '../../src/node/index';
import { openArchive as openPath } from '../../src/node/main';
import { prose } from '../methods/paged/support';
import { folderWith, naiveHits, TINY } from '../support/archives';
import { naiveLocate, noise, seededRandom } from '../support/texts';

const INDEXED = [{ index: true }, { method: 'fm' }, { method: 'r-index' }, { method: 'lz78' }];

function naiveNext(documents, pattern) {
  const counts = new Map();
  let ends = 0;
  for (const { data } of documents) {
    for (const hit of naiveLocate(data, pattern)) {
      const byte = data[hit + pattern.length];
      if (byte === undefined) ends++;
      else counts.set(byte, (counts.get(byte) ?? 0) + 1);
    }
  }
  const bytes = [...counts].map(([byte, count]) => ({ byte, count }));
  return { bytes: bytes.sort((a, b) => b.count - a.count || a.byte - b.byte), ends };
}

function documentsOf(random, count, letters) {
  return Array.from({ length: count }, (_, i) => ({
    name: `d${i}`,
    data: noise(random, random(i % 3 ? 12 : 300), letters),
  }));
}

async function followsLikeAScan(archive, documents, patterns) {
  for (const pattern of patterns.map((text) => Buffer.from(text, 'latin1'))) {
    assert.deepEqual(
      await archive.nextBytes(pattern),
      naiveNext(documents, pattern),
      `after ${JSON.stringify(`${pattern}`)}`,
    );
  }
}

describe.each(INDEXED)('nextBytes with %o', (options) => {
  it('counts hits that end at a cut, cross it, or end their document', async () => {
    const documents = documentsOf(seededRandom(1), 12, 'aaab');
    for (const shardSize of [3, 41, 700]) {
      const some = shardSize > 3 ? documents : documents.slice(1, 3);
      const archive = await openArchive(
        await buildArchive(some, { ...options, format: 'files', tuning: { ...TINY, shardSize } }),
      );
      await followsLikeAScan(archive, some, ['a', 'b', 'aa', 'ab', 'aaaa', 'aabaa', 'c', 'a\0', '\0']);
    }
  });

  it('tells a separator in the text from the end of a document', async () => {
    const all = Uint8Array.from({ length: 256 }, (_, byte) => byte);
    const pairs = Uint8Array.from([...all].flatMap((byte) => [97, byte]));
    const documents = [all, pairs, Buffer.from('ba'), pairs, Buffer.from('a')].map((data, i) => ({
      name: `d${i}`,
      data,
    }));
    for (const shardSize of [771, 772, 775, 5000]) {
      const archive = await openArchive(
        await buildArchive(documents, { ...options, format: 'files', tuning: { ...TINY, shardSize } }),
      );
      await followsLikeAScan(archive, documents, ['a', 'ba', 'a\0', '\0', '\x01a']);
    }
  });

  it('leaves out removed documents', async () => {
    const documents = documentsOf(seededRandom(2), 18, 'aab');
    const bytes = await buildArchive(documents, { ...options, format: 'files', tuning: { ...TINY, shardSize: 90 } });
    const path = folderWith({ 'a.lzi': bytes });
    const removed = ['d0', 'd4', 'd5', 'd9', 'd17'];
    await removeFromArchive(path('a.lzi'), removed);
    const archive = await openPath(path('a.lzi'));
    await followsLikeAScan(
      archive,
      documents.filter(({ name }) => !removed.includes(name)),
      ['a', 'ab', 'aab', 'baaba'],
    );
    await archive.close();
  });
});

it('takes the hits of a removed document off at the borders of its windows and shards', async () => {
  const documents = ['aab', 'aaaaaaaab', 'aa', 'a', 'baa'].map((text, i) => ({
    name: `d${i}`,
    data: Buffer.from(text),
  }));
  const kept = documents.filter((_, i) => i % 2 === 0);
  for (const shardSize of [4, 5, 6, 12, 13, 14, 18]) {
    const bytes = await buildArchive(documents, { method: 'fm', format: 'files', tuning: { ...TINY, shardSize } });
    const path = folderWith({ 'a.lzi': bytes });
    await removeFromArchive(path('a.lzi'), ['d1', 'd3']);
    const archive = await openPath(path('a.lzi'));
    for (const pattern of ['a', 'aa', 'ab'].map((text) => Buffer.from(text))) {
      for (const window of [1, 2, 3]) {
        assert.deepEqual(await archive.nextBytes(pattern, { sizes: { window } }), naiveNext(kept, pattern));
      }
    }
    await archive.close();
  }
});

describe('a query of a paged archive', () => {
  const documents = [{ name: 'prose', data: prose(seededRandom(3), 900_000) }];
  const pattern = documents[0].data.subarray(5000, 5016);

  async function watched(options, open = {}) {
    const bytes = await buildArchive(documents, {
      ...options,
      level: 'fast',
      format: 'files',
      tuning: { shardSize: 300_001, blockSize: 1024 },
    });
    const seen = { bytes: 0, rounds: 0, size: bytes.length };
    let round;
    const read = async (offset, length) => {
      seen.bytes += length;
      await (round ??= new Promise(setImmediate).then(() => {
        seen.rounds++;
        round = undefined;
      }));
      return bytes.subarray(offset, offset + length);
    };
    const archive = await openArchive({ size: bytes.length, remote: true, read }, open);
    seen.bytes = seen.rounds = 0;
    return { archive, seen };
  }

  it('counts from a few pages, with the shards in step', async () => {
    const { archive, seen } = await watched({ index: true }, { memory: 0 });
    assert.equal(await archive.count(pattern), naiveHits(documents, pattern).length);
    assert.ok(seen.bytes < seen.size / 10 && seen.rounds <= pattern.length, JSON.stringify(seen));
  });

  it.each(['fm', 'r-index'])('reads a short range of %s from pages, and a long one whole', async (method) => {
    const { archive, seen } = await watched({ method, sampling: 2 });
    assert.deepEqual(
      await archive.get('prose', { start: 400_000, end: 400_020 }),
      documents[0].data.slice(400_000, 400_020),
    );
    assert.ok(seen.bytes < seen.size / 20, JSON.stringify(seen));
    assert.deepEqual(await archive.get('prose'), documents[0].data);
    assert.ok(seen.rounds < 200, JSON.stringify(seen));
  });
});

import { copyFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { decompress } from '../../src/codecs/index';
import { addToArchive, compactArchive } from '../../src/node/index';
import { loadIndex, openArchive } from '../../src/node/main';
import { collect, filesOf, folderWith, hitsOf, joined } from '../support/archives';
import { naiveLocate } from '../support/texts';
import { ARCHIVES, CODECS, FOLDER, INDEXES, inputsOf, PATTERNS, stored } from './cases';

const upper = (text) => Buffer.from(String(text).toUpperCase());
const linesOf = (data) =>
  data
    .toString('latin1')
    .split('\n')
    .map((line) => Buffer.from(line, 'latin1'));

test.each(Object.entries(ARCHIVES))(
  '%s opens whole, and can be added to and compacted',
  async (name, { batches, files = batches.flat() }) => {
    const { documents, counts } = JSON.parse(String(stored(`${name}.json`)));
    const archive = await openArchive(stored(name));
    expect(await filesOf(archive)).toEqual(inputsOf(files));
    expect((await collect(archive.documents())).map((document) => [document.name, document.length])).toEqual(documents);
    expect(await archive.countMany(PATTERNS)).toEqual(counts);
    const texts = await Promise.all(
      (await collect(archive.documents())).map(async ({ name, format }) => {
        const data = Buffer.from(await archive.get(name));
        return { name, data, isSequence: format === 'fasta' || format === 'fastq' };
      }),
    );
    expect(texts.map(({ name, data }) => [name, data.length])).toEqual(documents);
    for (const [i, pattern] of PATTERNS.entries()) {
      const hits = texts.flatMap(({ name, data, isSequence }) =>
        (isSequence ? naiveLocate(upper(data), upper(pattern)) : naiveLocate(data, pattern)).map((start) => ({
          name,
          start,
        })),
      );
      expect(hits).toHaveLength(counts[i]);
      const lines = texts.flatMap(({ name, data }) =>
        linesOf(data).flatMap((text, at) => (text.includes(pattern) ? [{ name, line: at + 1, text }] : [])),
      );
      // The planner is made to take each index, and to leave it.
      for (const sizes of [{ bias: 1e-9 }, { bias: 1e9 }]) {
        expect(await hitsOf(archive, pattern, { sizes })).toEqual(hits);
        if (texts.some(({ isSequence }) => isSequence)) continue;
        const found = await collect(archive.grep(pattern, { sizes }));
        expect(found.map(({ name, line, text }) => ({ name, line, text: Buffer.from(text) }))).toEqual(lines);
      }
    }
    expect((await archive.verify()).problems).toEqual([]);

    const copy = folderWith()(name);
    copyFileSync(FOLDER + name, copy);
    await addToArchive(copy, inputsOf(batches[0]));
    expect(await filesOf(await openArchive(copy))).toEqual(inputsOf([...files, ...batches[0]]));
    await compactArchive(copy);
    expect(await filesOf(await openArchive(copy))).toEqual(inputsOf([...files, ...batches[0]]));
  },
);

test.each(Object.entries(INDEXES))('%s loads', (name, { input }) => {
  const text = stored(`inputs/${input}`);
  const index = loadIndex(stored(name));
  expect(text.equals(index.extract())).toBe(true);
  for (const pattern of PATTERNS) expect(index.locate(pattern)).toEqual(naiveLocate(text, pattern));
});

test.each(CODECS)('a %s stream decodes', async (codec) => {
  expect(await joined(decompress(stored(`stream.${codec}`), { codec }))).toEqual(stored('inputs/versions.txt'));
});

/** After any sequence of writes in which names meet, `unpack`, `get` and `list` agree, and hold what a model holds. */
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  addToArchive,
  compactArchive,
  mergeArchives,
  removeFromArchive,
  unpackArchive,
  writeArchive,
} from '../../src/node/index';
import { openArchive } from '../../src/node/main';
import { collect, folderWith, readFolder, TINY } from '../support/archives';
import { textOf } from '../support/texts';

const tuning = TINY;
const decoded = (bytes) => bytes.toString(bytes[0] === 0xff ? 'utf16le' : 'utf8');
const texts = (root) => Object.fromEntries(readFolder(root).map(({ name, data }) => [name, decoded(data)]));

/** Each gives the format and the bytes of a file, which its serial number sets apart from all others. */
const SHAPES = {
  whole: (serial) => ['files', `whole ${serial}`],
  marked: (serial) => ['files', `\ufeffmarked ${serial}`],
  record: (serial) => ['jsonl', ` \n{"n":${serial}}\r\n`],
  empty: (serial) => ['jsonl', '\n'.repeat(serial)],
};

const write = (kind) =>
  fc.record({
    kind: fc.constant(kind),
    name: fc.constantFrom('x', 'x', 'x', 'x~2', 'x~3', 'x~2~2', 'd/y'),
    shape: fc.constantFrom('whole', ...Object.keys(SHAPES)),
  });
const step = fc.oneof(
  { weight: 6, arbitrary: write('add') },
  { weight: 4, arbitrary: write('replace') },
  { weight: 1, arbitrary: write('merge') },
  { weight: 3, arbitrary: fc.record({ kind: fc.constant('remove'), pick: fc.nat() }) },
  { weight: 1, arbitrary: fc.constant({ kind: 'compact' }) },
);

/** The model is the live files in order. Returns it with the name that `list` gives each, and that `unpack` does. */
async function named(at, model, turn) {
  const archive = await openArchive(readFileSync(at('a')));
  const listed = await collect(archive.documents());
  await unpackArchive(at('a'), at(`out${turn}`));
  const files = texts(at(`out${turn}`));
  expect(Object.values(files).sort()).toEqual(model.map(({ bytes }) => bytes).sort());
  const result = model.map((file) => ({
    ...file,
    listed: file.shape === 'empty' ? undefined : listed.shift().name,
    unpacked: Object.keys(files).find((name) => files[name] === file.bytes),
  }));
  expect(listed).toEqual([]);
  for (const { shape, path, bytes, listed, unpacked } of result) {
    if (shape === 'record') {
      expect(textOf(await archive.get(listed))).toBe(bytes.trim());
      // Only a document of that name comes before the file whose record has no suffix.
      if (listed === `${path}#1` && !result.some((other) => other.listed === path)) expect(unpacked).toBe(path);
    } else if (shape !== 'empty') {
      expect(unpacked).toBe(listed);
      expect(textOf(await archive.get(listed))).toBe(bytes.replace('\ufeff', ''));
    }
  }
  return result;
}

async function take(at, model, { kind, name, shape, pick }, serial) {
  if (kind === 'compact') return compactArchive(at('a'), { tuning }).then(() => model);
  if (kind === 'remove') {
    const file = model[pick % model.length];
    const name = file?.listed ?? file?.path;
    if (!file || (!file.listed && model.some(({ listed }) => listed === name))) return model;
    await removeFromArchive(at('a'), [name], { tuning });
    return model.filter((one) => (one.listed ?? one.path) !== name || !one.listed !== !file.listed);
  }
  const [format, bytes] = SHAPES[shape](serial);
  const inputs = [{ name, data: shape === 'marked' ? Buffer.from(bytes, 'utf16le') : bytes }];
  const file = { path: name, shape, bytes };
  if (kind === 'merge') {
    await writeArchive(at('b'), inputs, { format, level: 'fast', force: true });
    await mergeArchives(at('a'), serial % 2 ? [at('a'), at('b')] : [at('b'), at('a')], { force: true });
    return serial % 2 ? [...model, file] : [file, ...model];
  }
  await addToArchive(at('a'), inputs, { format, tuning, replace: kind === 'replace' });
  const isReplaced = (one) => (one.shape === 'record' || one.shape === 'empty' ? one.path : one.listed) === name;
  return [...model.filter((one) => kind === 'add' || !isReplaced(one)), file];
}

const added = (kind) => ({ kind, name: 'x', shape: 'whole' });

test('unpack, get and list agree on every name', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 20, maxLength: 30 }), async (steps) => {
      const at = folderWith();
      await writeArchive(at('a'), [], { level: 'fast', tuning });
      let model = [];
      for (const [turn, one] of steps.entries()) model = await named(at, await take(at, model, one, turn), turn);
      for (const [i, { unpacked, bytes }] of model.entries()) {
        await unpackArchive(at('a'), at(`chosen${i}`), { paths: [unpacked] });
        expect(texts(at(`chosen${i}`))[unpacked]).toBe(bytes);
      }
      expect((await (await openArchive(readFileSync(at('a')))).verify()).problems).toEqual([]);
    }),
    { numRuns: 5 * Number(process.env.LZINDEX_FUZZ ?? 1), examples: [[['add', 'add', 'replace'].map(added)]] },
  );
});

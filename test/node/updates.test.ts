import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Marks } from '../../src/archive/names/name-marks';
import { startOfFold } from '../../src/archive/updates/fold';
import { METHOD_NAMES } from '../../src/methods/text-index';
import {
  addToArchive,
  compactArchive,
  mergeArchives,
  removeFromArchive,
  serveArchive,
  unpackArchive,
  writeArchive,
} from '../../src/node/index';
import { openArchive } from '../../src/node/main';
import {
  collect,
  failureOf,
  fasta,
  filesOf,
  folderWith,
  joined,
  mixedFiles,
  namesOf,
  readFolder,
  TINY,
} from '../support/archives';
import { noise, seededRandom, textOf } from '../support/texts';

const asInputs = (files) => Object.entries(files).map(([name, data]) => ({ name, data }));
const snapshot = (path) => openArchive(readFileSync(path));

/** An archive of these files, and the warnings of all writes to it. */
async function built(files, options = {}) {
  const at = folderWith();
  const path = at('a');
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  await writeArchive(path, asInputs(files), { format: 'auto', ...options });
  const add = (more, flags) => addToArchive(path, asInputs(more), { format: 'auto', ...options, onWarning, ...flags });
  const contents = async () => {
    const archive = await snapshot(path);
    expect((await archive.verify()).problems).toEqual([]);
    const names = await namesOf(archive);
    return (await archive.getMany(names)).map((text, i) => `${names[i]}=${textOf(text)}`).join(' ');
  };
  return { at, path, warnings, add, contents, replace: (more) => add(more, { replace: true }) };
}

describe('replacing', () => {
  test('records from standard input replace none that came from another pipe', async () => {
    const { add, contents } = await built({ stdin: 'a\nb\n' }, { format: 'lines' });
    await add({ stdin: '{"id":"7"}\n' }, { replace: true, format: 'jsonl', idField: 'id' });
    expect(await contents()).toBe('stdin#1=a stdin#2=b 7={"id":"7"}');
  });

  test('a second document of a name that is replaced or removed stays, with a warning', async () => {
    const { path, add, replace, warnings, contents } = await built({ x: 'first' });
    await add({ x: 'second' });
    await replace({ x: 'third' });
    expect(await contents()).toBe('x~2=second x=third');
    await removeFromArchive(path, ['x'], { onWarning: (message) => warnings.push(message) });
    expect(warnings.slice(-2)).toEqual(Array(2).fill(expect.stringMatching(/^x~2 was given the name.*stays/)));
  });

  test('of several new documents with one name, the last stays', async () => {
    const { path, contents, warnings } = await built({ a: '1', b: '2' });
    const inputs = ['a', 'c', 'a', 'c'].map((name, i) => ({ name, data: `new${i}` }));
    await addToArchive(path, inputs, { replace: true, onWarning: (message) => warnings.push(message) });
    expect(await contents()).toBe('b=2 a=new2 c=new3');
    expect(warnings).toEqual([expect.stringContaining('the name a again')]);
  });

  test('records without names go with their file', async () => {
    const { replace, contents } = await built({ log: 'a\nb\nc\n', other: 'x\n' }, { format: 'lines' });
    await replace({ log: 'd\n' });
    expect(await contents()).toBe('other#1=x log#1=d');
    await replace({ other: '' });
    expect(await contents()).toBe('log#1=d');
  });

  test('a sequence replaces that of its sample, and one more assembly replaces nothing', async () => {
    const { replace, add, contents, warnings } = await built({ 's1.fa': '>c\nA\n>p\nC\n', 's2.fa': '>c\nG\n' });
    await replace({ 'new/s2.fa': '>c\nGG\n', 's3.fa': '>p\nCC\n>c\nT\n' });
    expect(await contents()).toBe('c@s1=A p@s1=C c@s2=GG p@s3=CC c@s3=T');
    await add({ 's1.fa': '>q\nAA\n' }, { replace: 'samples' });
    expect(await contents()).toBe('c@s2=GG p@s3=CC c@s3=T q=AA');
    expect(warnings.splice(0)).toEqual([expect.stringMatching(/^new\/s2.fa .* replaces 1 sequence from s2.fa/)]);
    await replace({ 'fix.fa': '>q\nAAA\n' });
    expect(await contents()).toBe('c@s2=GG p@s3=CC c@s3=T q=AAA');
    expect(warnings).toEqual([expect.stringContaining('q replaces the sequence of that name in sample s1')]);
  });

  test.each([
    ['samples', 'B/contigs.fa', '>n1\nT\n', 'n1=T', 'replaces 2 sequences from A/contigs.fa'],
    ['samples', 'B/contigs.fa', '>\nT\n', 'B/contigs.fa#1=T', 'replaces 2 sequences from A/contigs.fa'],
    ['samples', 'A/contigs.fa', '>n1\nT\n', 'n1=T', undefined],
    [true, 'B/contigs.fa', '>n1\nT\n', 'n2=C n1=T', 'replaces 1 sequence from A/contigs.fa'],
    [true, 'B/contigs.fa', '>n3\nT\n', 'n1=A n2=C n3=T', 'joins the sequences from A/contigs.fa'],
    [true, 'A/contigs.fna', '>n3\nT\n', 'n1=A n2=C n3=T', undefined],
  ])('replace: %s by %s with %j tells of a sample from another path', async (replace, name, data, left, told) => {
    const { add, contents, warnings } = await built({ 'A/contigs.fa': '>n1\nA\n>n2\nC\n' });
    await add({ [name]: data }, { replace });
    expect(await contents()).toBe(left);
    expect(warnings.filter((one) => one.includes('sample'))).toEqual(told ? [expect.stringContaining(told)] : []);
  });

  test('a plain add tells of the other path that its sample has now, and not of one that was replaced', async () => {
    const { add, warnings } = await built({ 'A/contigs.fa': '>a\nA\n' });
    await add({ 'B/contigs.fa': '>b\nC\n' }, { replace: 'samples' });
    await add({ 'A/contigs.fa': '>a\nA\n' });
    expect(warnings.slice(1)).toEqual([expect.stringContaining('and so is B/contigs.fa')]);
  });

  test('a merge tells of each sample that it joins', async () => {
    const first = await built({ 'A/contigs.fa': '>a\nA\n', 'same.fa': '>b\nA\n', 'gone.fa': '>c\nA\n' });
    const second = await built({ 'B/contigs.fa': '>d\nC\n', 'same.fa': '>e\nC\n', 'gone.fa': '>f\nC\n' });
    await removeFromArchive(first.path, ['c']);
    const warnings = [];
    await mergeArchives(first.at('b'), [first.path, second.path], { onWarning: (one) => warnings.push(one) });
    expect(warnings.map((one) => one.split(';')[0])).toEqual([
      'A/contigs.fa in archive 1 and B/contigs.fa in archive 2 become one sample, contigs',
      'same.fa in archive 1 and same.fa in archive 2 become one sample, same',
    ]);
  });

  test('a { name, data } that looks like the files of records is stored as it is, with a warning', async () => {
    const page = '{"id":"p","text":"new"}\n';
    const fields = { textField: 'text', idField: 'id' };
    const isWarnedOf = async (files, options, name, data, flags = {}) => {
      const { path, contents } = await built(files, options);
      const warnings = [];
      const inputs = name.length % 2 ? [{ name, data }] : [{ name, data }].values();
      await addToArchive(path, inputs, { replace: true, ...flags, onWarning: (one) => warnings.push(one) });
      expect((await contents()).endsWith(`${name}=${data}`)).toBe(flags !== fields);
      return warnings.some((one) => one.startsWith(`${name} is stored as one document`));
    };
    const pages = { 'a.jsonl': page };
    for (const name of ['u.jsonl', 'u.json', 'p']) expect(await isWarnedOf(pages, fields, name, page)).toBe(true);
    expect(await isWarnedOf({ 's.fa': '>c\nA\n' }, {}, 't.fa', '>c\nC\n')).toBe(true);
    expect(await isWarnedOf({ log: 'a\n' }, { format: 'lines' }, 'log', 'b\n')).toBe(true);
    expect(await isWarnedOf(pages, fields, 'p', '[1] plain text')).toBe(false);
    expect(await isWarnedOf(pages, fields, 'u.jsonl', page, fields)).toBe(false);
    expect(await isWarnedOf({ note: 'a' }, {}, 'u.jsonl', page)).toBe(false);
  });

  test.each([
    ['records of one id', (n) => [{ name: 'a.jsonl', data: '{"id":"x"}\n'.repeat(n) }]],
    ['sequences of one name', (n) => [{ name: 'a.fa', data: '>x\nA\n'.repeat(n) }]],
    ['files of one path', (n) => Array(n).fill({ name: 'a.jsonl', data: '{"id":""}\n' })],
    [
      'samples with one name',
      (n, side) => Array.from({ length: n }, (_, i) => ({ name: `${side}${i}.fa`, data: '>x\nA\n' })),
    ],
  ])('the work of replacing, reading and removing is linear in the number of %s', async (_, inputsOf) => {
    const count = 400;
    const options = { format: 'auto', idField: 'id', level: 'fast' };
    const path = folderWith()('a');
    const visits = vi.spyOn(Marks.prototype, 'of');
    onTestFinished(() => visits.mockRestore());
    await writeArchive(path, inputsOf(count, 'old'), options);
    const archive = await snapshot(path);
    for (const { name, number } of await collect(archive.documents())) {
      expect((await archive.document(name)).number).toBe(number);
    }
    await addToArchive(path, inputsOf(count, 'new'), { ...options, replace: true });
    const names = await namesOf(await snapshot(path));
    expect(await removeFromArchive(path, names, { onWarning: () => {} })).toMatchObject({ documents: 0 });
    expect(visits.mock.calls.length).toBeGreaterThan(count);
    expect(visits.mock.calls.length).toBeLessThan(20 * count);
  });

  test('many at once are found in one pass', async () => {
    const lines = (numbers, text) => numbers.map((i) => `{"id":"d${i}","t":"${text}"}\n`).join('');
    const all = Array.from({ length: 600 }, (_, i) => i);
    const options = { textField: 't', idField: 'id', level: 'fast', tuning: { nameMemory: 40_000 } };
    const { path, replace, contents } = await built({ 'a.jsonl': lines(all, 'old') }, options);
    await replace({
      'b.jsonl': lines(
        all.filter((i) => i % 3 === 0),
        'new',
      ),
    });
    await removeFromArchive(
      path,
      all.filter((i) => i % 3 === 1).map((i) => `d${i}`),
    );
    const left = (rest, text) => all.filter((i) => i % 3 === rest).map((i) => `d${i}=${text}`);
    expect(await contents()).toBe([...left(2, 'old'), ...left(0, 'new')].join(' '));
  });
});

describe('names', () => {
  test('a name that is given later wins over a made-up one, and no other name moves', async () => {
    const { add, contents, warnings } = await built({ x: '1', 'e.jsonl': '2\n', 's.fa': '>c\nA\n', 't.fa': '>c\nC\n' });
    for (const data of ['3', '4']) await add({ x: data });
    await add({ 'x~2': '5', 'e.jsonl#1': '6', 'c@s': '7' }, { format: 'files' });
    expect(await contents()).toBe('x=1 e.jsonl#1~2=2 c@s~2=A c@t=C x~4=3 x~3=4 x~2=5 e.jsonl#1=6 c@s=7');
    expect(warnings).toContain('a new document was given the name x~2, so the one that had it is now x~4');
  });

  test('they hold through remove, merge and compact', async () => {
    const files = { x: '1', 'e.jsonl': '1\n2\n3\n', 's.fa': '>c\nA\n', 't.fa': '>c\nC\n' };
    const { path, add, contents } = await built(files);
    await add({ x: '2' });
    await removeFromArchive(path, ['x', 'e.jsonl#2'], { samples: ['s'] });
    const merge = () => mergeArchives(path, [path], { force: true });
    for (const rewrite of [merge, () => compactArchive(path), () => compactArchive(path), merge]) {
      expect(await contents()).toBe('e.jsonl#1=1 e.jsonl#3=3 c@t=C x~2=2');
      const archive = await snapshot(path);
      expect(await archive.samples()).toEqual([{ name: 't', documents: 1, length: 1 }]);
      expect(textOf(await archive.get('c'))).toBe('C');
      for (const name of ['x', 'e.jsonl#2', 'c@s']) expect(await failureOf(archive.get(name))).toBe('NOT_FOUND');
      expect(await failureOf(collect(archive.documents({ sample: 's' })))).toBe('NOT_FOUND');
      await rewrite();
    }
  });

  test('marks cross the border of their pages, in an add and in a compact', async () => {
    const { path, add } = await built({ filler: '\n'.repeat(65_534) }, { format: 'lines', level: 'fast' });
    await add({ 's.fa': '>a\n>b\n>c\n>d\n', 't.fa': '>b\n>c\n' }, { format: 'fasta' });
    await removeFromArchive(path, ['filler#1'], { samples: ['t'] });
    for (const first of [65_534, 65_533]) {
      const rows = await collect((await snapshot(path)).documents({ sample: 's' }));
      expect(rows.map(({ name, number }) => `${name} ${number - first}`)).toEqual(['a 0', 'b@s 1', 'c@s 2', 'd 3']);
      if (first === 65_534) await compactArchive(path);
    }
  });

  test('an add that renames thousands writes all marks anew, and later ones build on that', async () => {
    const { path, add } = await built({ x: '' }, { level: 'fast' });
    await add({ x: '' });
    await addToArchive(path, Array(4200).fill({ name: 'x', data: '' }));
    for (let i = 0; i < 12; i++) await add({ x: '' });
    const names = await namesOf(await snapshot(path));
    expect(names).toEqual(Array.from({ length: 4214 }, (_, i) => (i ? `x~${i + 1}` : 'x')));
  });
});

describe('removing', () => {
  test('an unknown name, number or sample changes nothing', async () => {
    const { at, path } = await built({ a: '1', b: '2', 's.fa': '>c\nA\n', 't.fa': '>c\nC\n' });
    expect(await removeFromArchive(path, [1, 'b'])).toMatchObject({ documents: 3, textBytes: 3 });
    const before = readFileSync(path);
    const calls = [[['a', 'nobody']], [['a', 'b']], [[0, 1]], [[4]], [['a'], { samples: ['u'] }]];
    for (const call of calls) expect(await failureOf(removeFromArchive(path, ...call))).toBe('NOT_FOUND');
    expect(await failureOf(removeFromArchive(path, ['c']))).toBe('AMBIGUOUS_NAME');
    expect(await failureOf(removeFromArchive(path, 'a'))).toBe('INVALID_ARGUMENT');
    await removeFromArchive(path, []);
    expect(readFileSync(path).equals(before)).toBe(true);
    expect(readdirSync(at())).toEqual(['a']);
  });

  test('a file without documents goes by its path, its sample or the name that unpack gives it', async () => {
    const empty = { 'a.jsonl': '', 'b.jsonl': '\n \n'.repeat(90), 's.fa': ';note\n', 'zero.txt': '' };
    const kept = { 'k.jsonl': '\n{}\n', 'k.fa': '>c one\nAC\n' };
    const { path, add } = await built({ first: '1', ...empty, ...kept }, { tuning: TINY });
    await add({ 'k.jsonl': '\n' });
    const reader = await openArchive(path);
    await removeFromArchive(path, ['a.jsonl', 'b.jsonl', 'zero.txt', 'k.jsonl~2', 'first'], { samples: ['s'] });
    await reader.refresh();
    expect((await filesOf(reader)).map(({ name, data }) => [name, String(data)])).toEqual(Object.entries(kept));
    expect(await reader.samples()).toMatchObject([{ name: 'k' }]);
    expect([(await reader.verify()).problems, (await reader.info()).batches]).toEqual([[], 3]);
    await reader.close();
    for (const name of ['a.jsonl', 'k.jsonl'])
      expect(await failureOf(removeFromArchive(path, [name]))).toBe('NOT_FOUND');
  });

  test('the ranges that a search is given meet its own, and are whole', async () => {
    const { path } = await built({ a: '1', b: '22', c: '', d: '4', e: '5' });
    for (const name of ['c', 'e', 'b']) await removeFromArchive(path, [name]);
    const { text } = (await snapshot(path)).contents;
    const removed = [
      { start: 2, end: 6 },
      { start: 8, end: 10 },
    ];
    for (let start = 0; start < 10; start++) {
      for (let end = start + 1; end <= 10; end++) {
        expect(await text.removedIn(start, end)).toMatchObject(
          removed.filter((one) => one.start < end && one.end > start),
        );
      }
    }
  });

  test.each(METHOD_NAMES)('compact leaves an archive of method %s that never had the document', async (method) => {
    const secret = textOf(noise(seededRandom(), 300, 'abcdefgh')).repeat(9);
    const line = (id, text) => `{"id":"${id}","note":"${text.slice(0, 30)}","text":"${text}"}\n`;
    const options = { method, textField: 'text', idField: 'id', tuning: TINY };
    const { path } = await built({ 'a.jsonl': line('kept', 'plain') + line('gone', secret), secret }, options);
    await removeFromArchive(path, ['gone', 'secret']);
    await compactArchive(path, { tuning: TINY });
    const clean = await built({ 'a.jsonl': line('kept', 'plain') }, options);
    expect(readFileSync(path).equals(readFileSync(clean.path))).toBe(true);
  });
});

describe('folding', () => {
  test('shards, manifests and name indexes stay few, and every state stays readable', async () => {
    const { path } = await built({ first: 'text' }, { level: 'fast' });
    const early = await openArchive(path);
    const model = new Map([['first', 'text']]);
    for (let i = 0; i < 150; i++) {
      const [name, data] = [`d${(i * 7) % 40}`, `version ${i} `.repeat(30)];
      await addToArchive(path, [{ name, data }], { replace: true, tuning: { unindexedNames: 5 } });
      model.delete(name);
      model.set(name, data);
    }
    const archive = await snapshot(path);
    const { records, manifests } = archive.contents.container;
    expect(await archive.info()).toMatchObject({ batches: 151, documents: 41, removed: { documents: 110 } });
    expect((await archive.info()).shards).toBeLessThan(20);
    expect(manifests.length).toBeLessThan(6);
    expect(records.filter(({ kind }) => kind === 'name index').length).toBeLessThan(6);
    expect(await namesOf(archive)).toEqual([...model.keys()]);
    expect((await archive.getMany([...model.keys()])).map(textOf)).toEqual([...model.values()]);
    expect((await archive.verify()).problems).toEqual([]);
    expect(await namesOf(early)).toEqual(['first']);
    await early.close();
  });

  test('a batch is due at seven times its size, with the same options, and within the limit', () => {
    const due = (sizes, options = sizes.map(() => 1)) =>
      startOfFold(
        sizes.flatMap((size, i) => [
          { kind: 'documents', headOffset: i, fields: { textLength: size - 256 } },
          { kind: 'changes', headOffset: i, headLength: 0, fields: { formerEnd: i, options: options[i] } },
        ]),
        1,
      );
    expect([due([1000, 6999]), due([1000, 7000]), due([1000, 1000, 7000], [2, 1, 1])]).toEqual([undefined, 0, 1]);
    expect([due([2 ** 21, 2 ** 21 - 1]), due([2 ** 21, 2 ** 21])]).toEqual([undefined, 0]);
    expect([due([2 ** 22, 2 ** 22]), due([2 ** 22, 2 ** 22 + 1])]).toEqual([0, undefined]);
  });

  test('files of every format, and their marks, come through it', async () => {
    const { at, path } = await built({});
    const files = [...mixedFiles(1), ...mixedFiles(2), { name: 'none.fa', data: Buffer.alloc(0) }, ...mixedFiles(3)];
    const options = { format: 'auto', textField: 'text', idField: 'id', level: 'fast' };
    for (const file of files) await addToArchive(path, [file], options);
    await writeArchive(at('whole'), files, options);
    const [archive, whole] = [await snapshot(path), await snapshot(at('whole'))];
    expect(archive.contents.container.records.filter(({ kind }) => kind === 'changes').length).toBeLessThan(15);
    expect(await filesOf(archive)).toEqual(files);
    expect(await collect(archive.documents())).toEqual(await collect(whole.documents()));
  });

  test('damage in a small batch stops its folding, and not the write', async () => {
    const { path, add, warnings } = await built({ a: '1' });
    await add({ broken: 'some text' });
    const bytes = readFileSync(path);
    bytes[(await snapshot(path)).contents.text.shards[1].store.pagesOffset] ^= 1;
    writeFileSync(path, bytes);
    for (let i = 0; i < 10; i++) await add({ [`d${i}`]: 'more text' });
    expect(warnings[0]).toMatch(/not folded together, because of damaged data/);
    await removeFromArchive(path, ['broken']);
    await compactArchive(path);
    expect((await (await snapshot(path)).verify()).ok).toBe(true);
  });

  test('verify covers the bytes that it superseded', async () => {
    const { path, replace } = await built({ a: '1' });
    for (let i = 0; i < 10; i++) await replace({ a: `${i}` });
    const whole = readFileSync(path);
    for (let at = 0; at < whole.length; at += 23) {
      const verified = openArchive(whole.with(at, whole[at] ^ 1)).then((archive) => archive.verify());
      expect(
        await verified.then(
          ({ ok }) => ok,
          (error) => !error.code,
        ),
        `byte ${at}`,
      ).toBe(false);
    }
  });
});

describe('refresh', () => {
  const big = textOf(noise(seededRandom(), 2_200_000, 'ab'));

  test('calls under way finish on the old state, which is closed after the last', async () => {
    const { path, replace } = await built({ big, small: 'old' }, { level: 'fast' });
    const archive = await openArchive(path);
    const closed = [];
    archive.contents.onClose.push(() => closed.push('first'));
    const chunks = archive.stream('big')[Symbol.asyncIterator]();
    const start = (await chunks.next()).value;
    await replace({ big: 'tiny' });
    await compactArchive(path);
    expect(await Promise.all([archive.refresh(), archive.refresh()])).toEqual([true, false]);
    expect([textOf(await archive.get('big')), closed]).toEqual(['tiny', []]);
    expect(textOf(start) + textOf(await joined({ [Symbol.asyncIterator]: () => chunks })) === big).toBe(true);
    expect(closed).toEqual(['first']);
    await archive.close();
    expect(await failureOf(archive.refresh())).toBe('CLOSED');
  });

  test.each(['a path', 'HTTP'])('over %s it keeps the caches after an add, and follows a compact', async (way) => {
    const { path, replace } = await built({ big, small: 'old' }, { level: 'fast' });
    const server = way === 'HTTP' ? await serveArchive(path, { port: 0 }) : undefined;
    const archive = await openArchive(server?.archiveUrl ?? path);
    const range = { start: 1_000_000, end: 1_000_100 };
    await archive.get('big', range);
    expect(await archive.refresh()).toBe(false);
    await replace({ small: 'new' });
    expect(await archive.refresh()).toBe(true);
    const { decoded } = archive.contents.text.traffic;
    expect(textOf(await archive.get('big', range))).toBe(big.slice(range.start, range.end));
    expect(archive.contents.text.traffic.decoded).toBe(decoded);
    expect(textOf(await archive.get('small'))).toBe('new');
    await removeFromArchive(path, ['big']);
    await compactArchive(path);
    expect([await archive.refresh(), textOf(await archive.get(0))]).toEqual([true, 'new']);
    await archive.close();
    await server?.close();
  });

  test('closing during it closes each source once', async () => {
    const { path, replace } = await built({ a: '1' });
    const closings = [];
    const sourceOf = (bytes, number) => ({
      size: bytes.length,
      read: (offset, length) => bytes.subarray(offset, offset + length),
      reopen: () => archive.close().then(() => sourceOf(readFileSync(path), number + 1)),
      close: () => void closings.push(number),
    });
    const archive = await openArchive(sourceOf(readFileSync(path), 1));
    await replace({ a: '2' });
    expect(await failureOf(archive.refresh())).toBe('CLOSED');
    await expect.poll(() => closings).toEqual([1, 2]);
  });

  test('a failure leaves the old state, and bytes never change', async () => {
    const { at, path } = await built({ a: '1' });
    const archive = await openArchive(path);
    expect(await (await snapshot(path)).refresh()).toBe(false);
    writeFileSync(at('b'), 'no archive');
    renameSync(at('b'), path);
    expect(await failureOf(archive.refresh())).toBe('NOT_AN_ARCHIVE');
    expect(textOf(await archive.get('a'))).toBe('1');
    await archive.close();
  });
});

describe('getting things out', () => {
  test('headers skip removed sequences, and are for sequences only', async () => {
    const files = { 'a.fa': fasta({ x: 'AC', y: 'G', z: 'T' }), note: '', 'r.fq': '@r lane\t2\r\nA\r\n+\r\nI\r\n' };
    const { path } = await built(files, { tuning: TINY });
    await removeFromArchive(path, ['y']);
    const rows = await collect((await snapshot(path)).documents({ headers: true }));
    expect(rows.map(({ header }) => header)).toEqual(['x some words', 'z some words', undefined, 'r lane\t2']);
  });

  test('a record of a long file costs a few pages', async () => {
    const random = seededRandom();
    const lines = Array.from(
      { length: 60_000 },
      (_, i) => `{"id":${i},"url":"${textOf(noise(random, 60, 'abcdefghijklmnop'))}","text":"t"}\n`,
    );
    const { path } = await built({ 'a.jsonl': lines.join('') }, { textField: 'text', idField: 'id', level: 'fast' });
    const archive = await snapshot(path);
    expect(textOf(await archive.record('50000'))).toBe(lines[50_000]);
    expect(archive.contents.text.traffic.read).toBeLessThan((await archive.info()).parts.layout / 4);
  });

  test('unpack takes chosen files and folders, and writes nothing if one is unknown', async () => {
    const { at, path } = await built({ 'd/a': '1', 'd/e/b': '2', dd: '3', 'g.fa': '>x\nA\n>y\nC\n', gone: '4' });
    await removeFromArchive(path, ['gone', 'x']);
    for (const unknown of ['gone', 'd/f', 'g']) {
      expect(await failureOf(unpackArchive(path, at('out'), { paths: ['dd', unknown] }))).toBe('NOT_FOUND');
    }
    expect(readdirSync(at())).toEqual(['a']);
    await unpackArchive(path, at('out'), { paths: ['./d/', 'g.fa.gz', 'd/a'] });
    expect(readFolder(at('out')).map(({ name, data }) => `${name} ${data}`)).toEqual([
      'd/a 1',
      'd/e/b 2',
      'g.fa >y\nC\n',
    ]);
  });
});

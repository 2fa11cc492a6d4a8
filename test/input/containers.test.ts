import { deflateRawSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { PACKED, PACKED_LZMA, PACKED_TEXT, tarEntry, tarOf, zipOf } from './packed';
import { expectBytes, failure, join, latin1, readAll, restore, texts } from './support';

const FASTA = '>s\nACGT\nAC\n';
const contents = ({ files }) => files.map((file) => [file.name, ...texts(file)]);
const expand = (name, bytes, options) => readAll(name, bytes, { expand: true, ...options });

describe.each([
  ['tar', tarOf],
  ['zip', zipOf],
])('%s', (suffix, pack) => {
  const name = `c.${suffix}`;

  it.each([{}, { seekable: true }, { found: true }, { found: true, heldBytes: 1 }, { chunkBytes: 7 }])(
    'gives its members, with %j',
    async (options) => {
      const inner = pack(['deep.txt', 'b']);
      const bytes = gzipSync(
        pack(['d/', ''], ['d/g.fa.gz', gzipSync(FASTA)], ['./empty', ''], [`in.${suffix}`, inner]),
      );
      const read = await expand(`${name}.gz`, bytes, { ...options, sample: 'S' });
      expect(contents(read)).toEqual([
        [`${name}/d/g.fa`, 'ACGTAC'],
        [`${name}/empty`, ''],
        [`${name}/in.${suffix}/deep.txt`, 'b'],
      ]);
      expect([read.files[0].sample, read.warnings]).toEqual(['S', []]);
      expectBytes(await restore(read.files[0]), FASTA);
    },
  );

  it('keeps every member within its folder', async () => {
    const read = await expand(name, pack(['../../up', 'a'], ['/etc/x', 'b'], ['a/../../..', 'c']));
    expect(contents(read)).toEqual([
      [`${name}/up`, 'a'],
      [`${name}/etc/x`, 'b'],
      [`${name}/unnamed`, 'c'],
    ]);
    expect(read.warnings[0]).toMatch(/its path was "..\/..\/up"/);
  });

  it('stores a member that cannot be read as it is', async () => {
    const read = await expand(name, pack(['._g.fa', 'no FASTA'], ['g.fa', FASTA]));
    expect(contents(read)).toEqual([
      [`${name}/._g.fa`, 'no FASTA'],
      [`${name}/g.fa`, 'ACGTAC'],
    ]);
    expect(read.warnings).toEqual([expect.stringMatching(/\._g.fa, line 1: .*stored as it is$/)]);
  });

  it('is refused wherever it is cut if it was named, and is stored as it is if it was found', async () => {
    const bytes = pack(['a.txt', 'a'.repeat(600)], ['g.fa', FASTA]);
    for (let length = 8; length < (suffix === 'tar' ? 3072 : bytes.length); length += suffix === 'tar' ? 126 : 41) {
      const cut = bytes.subarray(0, length);
      await expect(expand(name, cut)).rejects.toMatchObject(failure(`^${name}.*byte`));
      const { files } = await expand(name, cut, { found: true });
      expect(files.map((file) => file.name)).toEqual([name]);
      expectBytes(files[0].documents[0].bytes, cut);
    }
  });

  it('is opened four layers deep and no more', async () => {
    let bytes = join('a');
    for (let depth = 0; depth < 4; depth++) bytes = pack(['m', bytes]);
    expect(contents(await expand(name, bytes))).toEqual([[`${name}/m/m/m/m`, 'a']]);
    await expect(expand(name, pack(['m', bytes]), { keepGoing: true })).rejects.toMatchObject(
      failure(/4 layers/, 'LIMIT'),
    );
  });

  it('is stored whole, with a warning, without expand', async () => {
    const { files, warnings } = await readAll(name, pack(['a', 'b']));
    expect([files[0].name, warnings]).toEqual([name, [expect.stringMatching(`^${name}: .*--expand`)]]);
    await expect(readAll(name, pack(['a', 'b']), { format: 'fasta' })).rejects.toMatchObject(failure(/--expand/));
  });
});

describe('tar', () => {
  it('reads long names, joined files and short names for compressions, and tells of what it skips', async () => {
    const first = tarOf(
      ['', 'long/'.repeat(30), 'L'],
      ['x', '', '5'],
      ['', '17 path=pax/name\n', 'x'],
      ['short', 'a'],
      ['link', '', '2'],
      ['holes', 'b', 'S'],
    );
    const read = await expand('c.tgz', gzipSync(join(first, tarOf(['', 'second', 'L'], ['s', 'c']))));
    expect(contents(read)).toEqual([
      ['c.tar/pax/name', 'a'],
      ['c.tar/second', 'c'],
    ]);
    expect(read.warnings).toEqual([
      'c.tgz/link: skipped, as it is a symbolic link',
      'c.tgz/holes: skipped, as it is a sparse file',
    ]);
  });

  it('names the offset of a damaged header', async () => {
    const bytes = tarOf(['a', 'a'], ['b', 'b']);
    bytes[1024] ^= 1;
    await expect(expand('c.tar', bytes)).rejects.toMatchObject(failure(/^c.tar: .*byte 1,024.*damaged/));
  });

  it.each([
    ['b.txt', []],
    ['b.jsonl', [['c.tar/b.jsonl', '1', '2']]],
  ])('keeps what is whole before a cut in %s, and warns once', async (name, kept) => {
    const cut = join(tarEntry('a.txt', 'a'), tarEntry(name, '1\n2\n345\n').subarray(0, 512 + 6));
    const read = await expand('c.tar', cut, { keepGoing: true });
    expect([contents(read), read.warnings]).toEqual([
      [['c.tar/a.txt', 'a'], ...kept],
      [expect.stringMatching(/cut short/)],
    ]);
  });
});

describe.each([
  [12, Buffer.from(PACKED.bz2, 'base64')],
  [14, Buffer.from(PACKED_LZMA, 'base64')],
  [93, join([0x28, 0xb5, 0x2f, 0xfd, 0, 0, (PACKED_TEXT.length << 3) | 1, PACKED_TEXT.length >> 5, 0], PACKED_TEXT)],
  [95, Buffer.from(PACKED.xz, 'base64')],
])('a zip member of method %i', (method, packed) => {
  const member = async (text, bytes) => contents(await expand('c.zip', zipOf(['a.txt', text, bytes, method])));
  const refusal = failure(/^c.zip\/a.txt: the zip entry at byte 0 cannot be read/);

  it('is read, and must have the length and the checksum that the directory states', async () => {
    expect(await member(PACKED_TEXT, packed)).toEqual([['c.zip/a.txt', PACKED_TEXT]]);
    for (const other of [PACKED_TEXT.slice(0, 50), `${PACKED_TEXT}more`, PACKED_TEXT.toUpperCase()]) {
      await expect(member(other, packed)).rejects.toMatchObject(refusal);
    }
  });

  it('is refused or right after a cut or a flipped bit', async () => {
    for (let at = 0; at < Math.min(packed.length, 70); at++) {
      const flipped = Uint8Array.from(packed, (byte, i) => (i === at ? byte ^ (1 << (at % 8)) : byte));
      for (const bytes of [flipped, packed.subarray(0, at)]) {
        await member(PACKED_TEXT, bytes).then(
          (read) => expect(read).toEqual([['c.zip/a.txt', PACKED_TEXT]]),
          (error) => expect(error).toMatchObject({ code: expect.stringMatching(/BAD_INPUT|LIMIT/) }),
        );
      }
    }
  });
});

describe('zip', () => {
  it('gives the number of a method that it does not know', async () => {
    const refusal = failure(/^c.zip\/a: .*compressed by method 77; unpack the file/);
    await expect(expand('c.zip', zipOf(['a', 'x', join('x'), 77]))).rejects.toMatchObject(refusal);
  });

  it('refuses files that are joined, or cut after a zip file that they store, and takes padding', async () => {
    const [one, two] = [zipOf(['a.txt', 'one']), zipOf(['b.txt', 'two'])];
    const outer = zipOf(['c.txt', 'three'], ['inner.zip', two], ['d.txt', 'x'.repeat(900)]);
    for (const bytes of [join(one, two), join(one, two.subarray(0, 40)), outer.subarray(0, 600)]) {
      await expect(expand('c.zip', bytes)).rejects.toMatchObject(failure(/^c.zip: .*cut short, or several joined/));
    }
    expect(contents(await expand('c.zip', join(one, new Uint8Array(512))))).toEqual([['c.zip/a.txt', 'one']]);
  });

  it('reads names in CP437, in UTF-8 that is not flagged, and with backslashes', async () => {
    const read = await expand('c.zip', zipOf([latin1('caf\x82'), 'a'], ['né', 'b'], ['d\\e', 'c']));
    expect(read.files.map(({ name }) => name)).toEqual(['c.zip/café', 'c.zip/né', 'c.zip/d/e']);
  });

  it('finds a wrong checksum, and may go on after it', async () => {
    const bytes = zipOf(['a.txt', 'one'], ['b.txt', 'two']);
    bytes[Buffer.from(bytes).indexOf('one')] ^= 1;
    await expect(expand('c.zip', bytes)).rejects.toMatchObject(failure(/^c.zip\/a.txt: .*byte 0/));
    expect(contents(await expand('c.zip', bytes, { keepGoing: true }))).toEqual([['c.zip/b.txt', 'two']]);
  });
});

describe('bombs', () => {
  const zeros = new Uint8Array(1 << 22);

  it.each([
    ['a.zip', zipOf(['z', zeros, deflateRawSync(zeros)])],
    ['a.tar.gz', gzipSync(tarOf(['z', zeros]))],
    ['a.gz.gz', gzipSync(gzipSync(zeros))],
  ])('stops %s, even where it was found, unless told that it is sound', async (name, bytes) => {
    const options = { freeExpansion: 1 << 20, found: true, keepGoing: true };
    await expect(expand(name, bytes, options)).rejects.toMatchObject(failure(/--max-expansion/, 'LIMIT'));
    const { files } = await expand(name, bytes, { ...options, maxExpansion: 1e6 });
    expect(files[0].documents[0].bytes).toHaveLength(zeros.length);
  });

  it('lets a file that is only compressed grow further', async () => {
    expect((await readAll('a.gz', gzipSync(zeros), { freeExpansion: 1 << 20 })).files).toHaveLength(1);
  });
});

it('reads xz files at the same time', async () => {
  const both = await Promise.all([1, 2].map(() => readAll('a.txt.xz', Buffer.from(PACKED.xz, 'base64'))));
  expect(both.map(contents)).toEqual([1, 2].map(() => [['a.txt', PACKED_TEXT]]));
});

import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { parseBed, parseLines, parsePatterns } from '../../src/input/side-files';
import { failure, join, latin1 } from './support';

describe.each([
  ['clean', (text) => join(text)],
  ['with a byte-order mark and CRLF', (text) => join('\ufeff', text.replaceAll('\n', '\r\n'))],
  ['with CR and no last ending', (text) => join(text.trimEnd().replaceAll('\n', '\r'))],
  ['in UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['in gzip', (text) => gzipSync(text)],
])('a side file %s', (_, save) => {
  it('gives patterns', async () => {
    expect(await parsePatterns(save(' café \n\n \nx\n>y\n'), 'p')).toEqual(
      [' café ', ' ', 'x', '>y'].map((text) => ({ name: undefined, pattern: join(text) })),
    );
    expect(await parsePatterns(save(';note\n> one x\nAC \ngt\n\n>\nTT\n'), 'p')).toEqual([
      { name: 'one', pattern: join('ACgt') },
      { name: undefined, pattern: join('TT') },
    ]);
  });

  it('gives lines', async () => {
    expect(await parseLines(save('a:1-2 \n\n#b c\n'), 'r')).toEqual([
      { text: 'a:1-2', line: 1 },
      { text: '#b c', line: 3 },
    ]);
  });

  it('gives intervals', async () => {
    const text =
      'track name=x\nbrowser hide all\n#chrom\tstart\tend\n# 1 2\na b\\t\\\\n\t0\t5\tx y\t0\t-\n\n#1\t2\t2\ntrack 3 4\n';
    expect(await parseBed(save(text), 'b')).toEqual([
      { name: 'a b\t\\n', start: 0, end: 5, strand: '-', line: 5 },
      { name: '#1', start: 2, end: 2, strand: '+', line: 7 },
      { name: 'track', start: 3, end: 4, strand: '+', line: 8 },
    ]);
  });
});

it('keeps pattern bytes that are not UTF-8', async () => {
  expect((await parsePatterns(latin1('\xe9\0\xff\n'), 'p'))[0].pattern).toEqual(latin1('\xe9\0\xff'));
});

it.each(['a\t1', 'a\t-1\t2', 'a\t1.5\t2', 'a\t3\t2', 'a\t1\t2\tx\t0\tminus', 'tracks\tx\ty'])(
  'refuses the interval %j',
  async (row) => {
    await expect(parseBed(join(`a\t1\t2\n${row}`), 'b')).rejects.toMatchObject(failure(/^b, line 2: /));
  },
);

it('refuses an empty or joined pattern record and a damaged file', async () => {
  await expect(parsePatterns(join('>a\nA\n>b\n'), 'p')).rejects.toMatchObject(failure(/^p, line 3: /));
  await expect(parsePatterns(join('>a\nAC>b\nGT\n'), 'p')).rejects.toMatchObject(failure(/^p, line 2: /));
  await expect(parseLines(gzipSync('a').subarray(0, -1), 'r')).rejects.toMatchObject(failure(/^r: .*cut short/));
});

it('a line of spaces is a pattern, and FASTQ gives its reads', async () => {
  const read = async (text) =>
    (await parsePatterns(Buffer.from(text), 'p')).map(({ name, pattern }) => [name, String(Buffer.from(pattern))]);
  expect(await read('a\n\n  \r\n')).toEqual([
    [undefined, 'a'],
    [undefined, '  '],
  ]);
  expect(await read('@r1 x\nACG\n+\n@II\n@r2\nT\n+r2\n+\n')).toEqual([
    ['r1', 'ACG'],
    ['r2', 'T'],
  ]);
});

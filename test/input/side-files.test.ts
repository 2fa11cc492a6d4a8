import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { parsePatterns } from '../../src/input/pattern-files';
import { parseBed, parseFileList, parseLines } from '../../src/input/side-files';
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

  it('gives a list of inputs', async () => {
    expect(await parseFileList(save('a b.fa\tstrain A \n\nc.fa\nd.fa\t\t\n'), 'l')).toEqual([
      { path: 'a b.fa', sample: 'strain A', line: 1 },
      { path: 'c.fa', sample: undefined, line: 3 },
      { path: 'd.fa', sample: undefined, line: 4 },
    ]);
  });

  it('gives intervals', async () => {
    const text =
      'track name=x\nbrowser hide all\n#chrom\tstart\tend\n# 1 2\na b\\t\\\\n\t0\t5\tx y\t0\t-\n\n#1\t2\t2\ntrack 3 4\n';
    expect(await parseBed(save(text), 'b')).toEqual([
      { name: 'a b\t\\n', start: 0, end: 5, strand: '-', label: 'x y', line: 5 },
      { name: '#1', start: 2, end: 2, strand: '+', line: 7 },
      { name: 'track', start: 3, end: 4, strand: '+', line: 8 },
    ]);
  });
});

it('warns of patterns in a code page', async () => {
  const warnings = [];
  await parsePatterns(latin1('ok\ncaf\xe9\n'), 'p', { onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toEqual([expect.stringMatching(/^p, line 2: .*UTF-8/)]);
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

it.each([
  ['\tb\n', /^l, line 1: expected a path/],
  ['a\0b\0c', /one path a line/],
  [latin1('ok\ncaf\xe9\n'), /^l, line 2: .*UTF-8/],
])('refuses the list %j', async (text, message) => {
  await expect(parseFileList(join(text), 'l')).rejects.toMatchObject(failure(message));
});

it('reads a list as a spreadsheet saves it', async () => {
  const warnings = [];
  const files = await parseFileList(join('# exported\n"a ""b"".fa"\t"S"\tnote\n#c\n'), 'l', (warning) =>
    warnings.push(warning),
  );
  expect(files).toMatchObject([{ path: 'a "b".fa', sample: 'S' }, { path: '#c' }]);
  expect(warnings).toEqual([expect.stringMatching(/^l, line 2: .*ignored/)]);
});

describe('BED columns', () => {
  const spliced = 'c\t10\t90\ttx\t0\t+\t10\t90\t0\t2\t5,7,\t0,73,\n';

  it('gives blocks on request', async () => {
    const [interval] = await parseBed(join(spliced), 'b', { blocks: true });
    expect(interval.blocks).toEqual([
      [10, 15],
      [83, 90],
    ]);
  });

  it.each([
    [spliced.repeat(2), /^b, line 1: .*--split/],
    ['c\t1\t2\t-\nc\t1\t2\t-\n', /^b, line 1: .*column 6/],
  ])('warns once of what it ignores in %j', async (text, message) => {
    const warnings = [];
    await parseBed(join(text), 'b', { onWarning: (warning) => warnings.push(warning) });
    expect(warnings).toEqual([expect.stringMatching(message)]);
  });

  it.each(['2\t5,8,\t0,73,', '3\t5,7,\t0,73,', '2\t5,7\t0,4', '2\tx\ty'])(
    'passes over the blocks %j',
    async (blocks) => {
      const errors = [];
      const text = spliced.replace('2\t5,7,\t0,73,', blocks) + spliced;
      const intervals = await parseBed(join(text), 'b', { blocks: true, onBadLine: (error) => errors.push(error) });
      expect([errors, intervals]).toMatchObject([[failure(/^b, line 1: columns 10 to 12/)], [{ line: 2 }]]);
    },
  );
});

describe('a file of patterns', () => {
  const read = async (text, searched, label = 'p') => {
    const warnings = [];
    const patterns = await parsePatterns(join(text), label, { for: searched, onWarning: (one) => warnings.push(one) });
    return [patterns.map(({ pattern }) => String(Buffer.from(pattern))), warnings];
  };

  it.each([
    ['> 5 apples?\nWhat is it\n', 'text', ['> 5 apples?', 'What is it']],
    ['> 5 apples?\nWhat is it\n', 'both', ['> 5 apples?', 'What is it']],
    ['> quoted\n', 'text', ['> quoted']],
    ['>p\nACGTR\nacgt\n', 'text', ['ACGTRacgt']],
    ['>p\nMKVLE\n', 'both', ['MKVLE']],
    ['{ a }\n[1]\n', 'text', ['{ a }', '[1]']],
  ])('%j for %s', async (text, searched, patterns) => {
    expect(await read(text, searched)).toEqual([patterns, []]);
  });

  it('is FASTA if its name says so', async () => {
    expect(await read('>p\nneedle\n', 'text', 'words.fa.gz')).toEqual([['needle'], []]);
  });

  it.each([
    ['{"q": "a"}\n{"q": "b"}\n', 'text', 'JSONL'],
    ['[\n  {"q": "a"}\n]\n', 'text', 'JSON,'],
    ['track name=x\nchr1\t5\t9\tx\n', 'sequences', 'BED'],
    ['name,primer\nf1,ACGTACGTACGTAA\n', 'sequences', 'a table'],
    ['>5\napples\n', 'text', 'FASTA'],
    ['>q1\nerr one\n>q2\ntwo 2\n', 'text', 'FASTA'],
    ['>p\nACGT\n', 'lines', 'FASTA'],
    ['@r\nAC\n+\nII\n', 'lines', 'FASTQ'],
    ['\n', 'text', 'no patterns'],
  ])('%j for %s gets a warning of %s', async (text, searched, format) => {
    const [patterns, warnings] = await read(text, searched);
    expect(patterns).toEqual(text.split('\n').filter(Boolean));
    expect(warnings).toEqual([expect.stringMatching(new RegExp(`^p: .*${format}`))]);
  });

  it('is refused as soon as its lines pass the memory budget', async () => {
    await expect(parsePatterns(gzipSync('a\n'.repeat(21e6)), 'p', { memory: 2 ** 28 })).rejects.toMatchObject({
      code: 'LIMIT',
      message: expect.stringMatching(/^p: .*256 MiB.*--memory/),
    });
  });
});

it('an empty list gets a warning', async () => {
  const warnings = [];
  const options = { onWarning: (message) => warnings.push(message) };
  expect(await parseLines(Buffer.from('\n \n'), 'r', options)).toEqual([]);
  expect(await parseBed(Buffer.from('# a comment\n'), 'b', options)).toEqual([]);
  expect(warnings).toEqual(['r: the list is empty', 'b: it holds no intervals']);
});

import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { buildArchive, openArchive } from '../../src/index';
import { gunzip } from '../../src/node/inputs/zlib-streams';
import { expectBytes, failure, join, latin1, pairs, read, restore, roundTrip, texts } from './support';

const READ = '@r\nACGT\n+\nIIII\n';

describe('a guessed format', () => {
  it('is told of', async () => {
    expect((await read('stdin', '>a\nACGT\n')).warnings).toEqual([
      expect.stringMatching(/^stdin: read as FASTA.*--format files/),
    ]);
  });

  it.each([false, true])('leaves a line that is not JSON searchable (seekable: %s)', async (seekable) => {
    const file = await roundTrip('log', `${'{"level":"info"}\n'.repeat(4000)}panic: boom\n{"a":1}\n`, { seekable });
    expect([file.format, ...texts(file).slice(-2)]).toEqual(['jsonl', 'panic: boom', '{"a":1}']);
  });

  it.each([
    [`${READ.repeat(5000)}and then words\n`, /line 20001/],
    [`>a\n${'ACGT'.repeat(17000)}\n>b\n\0\n`, /line 4/],
  ])('never fails a build, case %#', async (text, message) => {
    for (const [seekable, heldBytes] of [[false], [true], [true, 1000]]) {
      const file = await read('data', text, { seekable, heldBytes });
      expectBytes(await restore(file), text);
      expect([file.format === 'files', file.warnings.at(-1)]).toEqual([seekable, expect.stringMatching(message)]);
    }
  });
});

it.each([
  ['g.txt', `>s\n${'ACGTTGCA\n'.repeat(3)}`, '--format fasta'],
  ['p.pep', '>s\nMKV\n', '--format fasta'],
  ['r.txt.gz', gzipSync(READ), '--format fastq'],
  ['t.parquet', 'PAR1\x15\0', '--format parquet'],
  ['c.warc.gz', gzipSync('WARC/1.0\r\n'), '--format warc'],
  ['g.2bit', [0x43, 0x27, 0x41, 0x1a, 0], 'twoBitToFa'],
  ['r.bam', gzipSync('BAM\x01\0'), 'samtools'],
  ['a.7z', latin1('7z\xbc\xaf\x27\x1c'), 'unpack'],
  ['a.lz4', [4, 0x22, 0x4d, 0x18], '--expand'],
  ['a.Z', [0x1f, 0x9d, 0x90], '--expand'],
  ['a.br', [0x0b, 0], '--expand'],
  ['a.gz.gz', gzipSync(gzipSync('a')), '--expand'],
])('warns that a search cannot see into %s', async (name, bytes, remedy) => {
  const file = await read(name, join(bytes));
  expect([file.format, file.warnings[0]]).toEqual(['files', expect.stringMatching(`^${name}: .*${remedy}`)]);
});

it.each(['ACGTACG\u00a0ACGT', 'éé'])('warns once of the bytes in the sequence %j', async (bases) => {
  const { warnings } = await read('a.fa', `>é\nACGT\n>b\n${bases}\n${bases}\n`);
  expect(warnings).toEqual([expect.stringMatching(/^a.fa, line 4: .*not ASCII/)]);
});

describe.each([undefined, 1])('a file that was found, held up to %s bytes', (heldBytes) => {
  it.each([
    ['a.txt.gz', gzipSync('some text').subarray(0, -3)],
    ['a.bz2', join('BZh91AY&SY and so on')],
    ['a.fq', join(READ, '@cut')],
    ['a.jsonl.gz', gzipSync('1\nx\n')],
  ])('is stored as it is if it is a bad %s', async (name, bytes) => {
    await expect(read(name, bytes, { seekable: true })).rejects.toMatchObject(failure(`^${name}`));
    const file = await read(name, bytes, { found: true, heldBytes });
    expect([file.name, file.format, file.warnings]).toEqual([
      name,
      'files',
      [expect.stringMatching(`^${name}.*stored as it is$`)],
    ]);
    expectBytes(await restore(file), bytes);
  });

  it('is read and warned of once if it is sound', async () => {
    const bytes = gzipSync('>a\nAC>b\n');
    const file = await read('a.fa.gz', bytes, { found: true, heldBytes });
    expect([file, file.warnings.length]).toEqual([await read('a.fa.gz', bytes), 1]);
  });
});

describe('keepGoing', () => {
  const KEEP = { keepGoing: true };

  it.each([
    ['a.jsonl', 'x\ny\n', {}],
    ['a.fq', '@cut', {}],
    ['a.parquet', 'PAR1 and no more', { format: 'parquet' }],
    ['a.txt.gz', gzipSync('some text').subarray(0, 12), {}],
    ['a.zip', 'PK\x03\x04 and no more', { expand: true }],
  ])('fails if %s is all that there is', async (name, data, options) => {
    const building = buildArchive([{ name, data }], { format: 'auto', ...options, ...KEEP });
    await expect(building).rejects.toMatchObject(failure(`^no document could be read.*first fault: ${name}`));
  });

  it('succeeds with one sound record, and with no record and no fault', async () => {
    const documentsOf = async (...texts) => {
      const files = texts.map((data, i) => ({ name: `${i}.jsonl`, data }));
      return (await (await openArchive(await buildArchive(files, { format: 'auto', ...KEEP }))).info()).documents;
    };
    expect([await documentsOf('1\n', 'x\n'), await documentsOf('\n')]).toEqual([1, 0]);
  });

  it('counts bad records in the numbers of the others, and shows the first few', async () => {
    const file = await roundTrip('a.jsonl', `x\n{"t":"a"}\n\n${'{"t":1}\n'.repeat(6)}{"t":"b"}\n{`, {
      ...KEEP,
      textField: 't',
    });
    expect(file.documents.map(({ record }) => record)).toEqual([2, 9]);
    expect(file.warnings.map((warning) => warning.replace(/[:;].*/, ''))).toEqual([
      ...[1, 4, 5, 6, 7].map((line) => `a.jsonl, line ${line}`),
      '8 bad records or files in all',
    ]);
  });

  it.each([
    ['@x\nACGT\n+\nII\n', 1],
    ['@x\nAC\n+\n@III\n', 1],
    ['@x\nAC\n', 1],
    ['@x\nAC\n+\n', 1],
    ['words\nand more\n', 1],
    ['@x\nAC\n@y\nAC\n', 2],
  ])('finds the FASTQ records round %j', async (bad, faults) => {
    for (const ending of ['\n', '\r\n']) {
      const file = await roundTrip('a.fq', `${READ}${bad}@next\nAC\n+\n@I\n${READ}`.replaceAll('\n', ending), KEEP);
      expect(pairs(file)).toEqual([
        ['r', 'ACGT'],
        ['next', 'AC'],
        ['r', 'ACGT'],
      ]);
      expect(file.warnings.filter((warning) => warning.startsWith('a.fq'))).toHaveLength(faults);
      expect(file.warnings[0]).toMatch(/^a.fq, line 5/);
    }
  });

  it('finds the FASTA records round bad ones', async () => {
    const file = await roundTrip('a.fa', 'title\n>a\nAC\n>b\nA\0\nC\n>c\nG\u00a0', KEEP);
    expect(pairs(file).map(([name]) => name)).toEqual(['a', 'c']);
    expect(file.warnings.map((warning) => /line (\d)/.exec(warning)?.[1])).toEqual(['1', '5', '8', undefined]);
  });

  describe.each([{}, { gunzip }])('on a cut stream', (options) => {
    it.each([
      ['fasta', ['>a\nAC\nGT\n>', 'b\nCC\n>', 'c\nTT\n']],
      ['fastq', [READ, READ, READ]],
      ['lines', ['one\n', 'two\n', 'three\n']],
      ['jsonl', ['123\n', '456\n', '789\n']],
      ['json', ['[12,', '{"a":1}', ',34]']],
    ])('keeps the whole records of %s', async (format, records) => {
      const text = records.join('');
      const all = texts(await read('a', text, { format }));
      for (let length = 1; length < text.length; length++) {
        const cut = gzipSync(text, { level: 0 }).subarray(0, 15 + length);
        const file = await read('a.gz', cut, { ...options, ...KEEP, format });
        const whole = records.filter((_, i) => records.slice(0, i + 1).join('').length <= length).length;
        expect([texts(file), file.warnings]).toEqual([
          all.slice(0, whole),
          [expect.stringMatching(/^a.gz, line .*cut short/)],
        ]);
        expectBytes(await restore(file), text.slice(0, length));
      }
    });
  });
});

it.each(['a.fa', 'a.jsonl'])('warns that the empty %s gives no document', async (name) => {
  expect((await read(name, '\n')).warnings).toEqual([expect.stringMatching(`^${name}: .*no record`)]);
});

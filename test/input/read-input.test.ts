import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { sampleName, storedName } from '../../src/input/names';
import { readInput } from '../../src/input/read-input';
import { allStrings, noise, seededRandom, textOf } from '../support/texts';
import { expectBytes, FUZZ, failure, join, latin1, layoutBytes, pairs, read, reading, roundTrip } from './support';

const utf16 = (text) => new Uint8Array(Buffer.from(text, 'utf16le'));
const swapped = (bytes) => new Uint8Array(Buffer.from(bytes).swap16());

describe('files and lines', () => {
  it.each(['', '\ufeffmarked', 'a\r\nb'])('stores the file %j as it is, without layout', async (text) => {
    const file = await roundTrip('a.txt', text);
    expectBytes(file.documents[0].bytes, text);
    expect(layoutBytes(file)).toBe(0);
  });

  it('splits every small file on LF alone', async () => {
    for (const text of Array.from(allStrings('a\n\r', 6), textOf)) {
      const lines = text.split(/\r?\n/);
      if (lines.at(-1) === '') lines.pop();
      expect(pairs(await roundTrip('a', text, { format: 'lines' }))).toEqual(lines.map((line) => [undefined, line]));
    }
  });

  it('keeps any number of like lines in a few bytes', async () => {
    const file = await roundTrip('a', `\ufeff${'one\u2028line\n'.repeat(30000)}`, { format: 'lines' });
    expect(file.documents).toHaveLength(30000);
    expect(layoutBytes(file)).toBeLessThan(20);
  });

  it('warns of lines that end with CR alone', async () => {
    expect((await read('a', 'one\rtwo\r', { format: 'lines' })).warnings).toEqual([expect.stringMatching(/CR alone/)]);
  });

  it('closes its source after an error', async () => {
    let open = true;
    async function* chunks() {
      try {
        for (;;) yield new Uint8Array(1 << 16).fill(65);
      } finally {
        open = false;
      }
    }
    await expect(
      readInput({ name: 'a.fa', label: 'a', chunks: chunks() }, reading(), { beginFile() {} }),
    ).rejects.toThrow('line 1');
    expect(open).toBe(false);
  });
});

describe('format detection', () => {
  it.each([
    ['a.FNA', '>a\nA', 'fasta'],
    ['a.fq.gz', '@a\nA\n+\nI', 'fastq'],
    ['a.ndjson', '1', 'jsonl'],
    ['a.txt', '>a\nACGT', 'files'],
    ['v1.2/stdin', '\ufeff;note\n\n>a\r\nACGT\r\n', 'fasta'],
    ['NC_001563.2', '>a\nACGT', 'fasta'],
    ['stdin', `>a\n${'A'.repeat(99999)}`, 'fasta'],
    ['stdin', '@a b\nAC\nGT\n+a b\n@III\n', 'fastq'],
    ['stdin', '@a\n\n+\n\n', 'fastq'],
    ['stdin', `@a\n${'A'.repeat(99999)}\n+\n${'I'.repeat(99999)}`, 'fastq'],
    ['stdin', '{"a":1}\r\n\n{"a":2}', 'jsonl'],
    ['stdin', `{"a":"${'x'.repeat(99999)}"}`, 'jsonl'],
    ['stdin', '{\n  "a": 1\n}\n', 'files'],
    ['stdin', '{"a":1}\nwords\n', 'files'],
    ['mail', '> quoted\nand a reply\n', 'files'],
    ['reply', '> I agree\nThanks\n', 'files'],
    ['reply', '>I agree\nthanks\n', 'files'],
    ['reply', '> which pet?\ncat\n', 'files'],
    ['reply', '>ok?\nOK\n', 'files'],
    ['mention', '@all\nthanks\n+\n', 'files'],
    ['stdin', '>p\nMKVLAAGIVGLLLAQPSFE*\n', 'fasta'],
    ['stdin', '> chr1\nACGTACGTACGTACGTNN\n', 'fasta'],
    ['script', '@echo off\npause\n', 'files'],
    ['patch', '@@ -1 +1 @@\n+\n', 'files'],
    ['Makefile', '# comment\n', 'files'],
    ['empty', '', 'files'],
  ])('case %#, %s', async (name, text, format) => {
    expect((await read(name, text)).format).toBe(format);
  });

  it('lets no field option pass unheeded', async () => {
    await expect(read('stdin', '{"t":""}\n{"t":\n', { textField: 't' })).rejects.toMatchObject(failure(/line 2/));
    expect((await read('a.txt', '{"t":""}', { textField: 't' })).warnings).toEqual([
      expect.stringMatching(/--format jsonl/),
    ]);
  });

  it.each([
    ['genomes.fa', 'fasta'],
    ['reads.fq', 'fastq'],
    ['articles.jsonl', 'jsonl'],
  ])('knows the sample %s by its content', async (name, format) => {
    expect((await roundTrip('stdin', readFileSync(`data/${name}`))).format).toBe(format);
  });
});

describe('a file for which a legacy encoding is named', () => {
  const GBK = latin1('\xd6\xd0\xce\xc4');
  const ascii = 'only ASCII so far\n'.repeat(8000);
  const seen = async (bytes, encoding) => {
    const file = await roundTrip('a.txt', bytes, { encoding });
    return [pairs(file)[0][1], ...file.warnings];
  };

  it.each([
    ['gb18030', '你好'],
    ['gb18030', 'un café'],
    ['gbk', 'Привет, мир'],
    ['shift_jis', '日本語 😀 \ufffd'],
    ['euc-kr', 'é'.repeat(8)],
    ['big5', '£ \u0080'],
    ['windows-1252', '20 °C'],
    ['windows-1251', 'да'],
  ])('is read as UTF-8 if it is that, however late it shows: %s, %s', async (encoding, text) => {
    for (const whole of [text, ascii + text, ascii.slice(0, 65535) + text.repeat(9000)]) {
      expect(await seen(whole, encoding)).toEqual([whole, expect.stringMatching(/^a.txt: it is valid UTF-8.*iconv/)]);
    }
  });

  it('is read in that encoding without a word if it is not UTF-8, or only starts like it', async () => {
    expect(await seen(ascii, 'gbk')).toEqual([ascii]);
    expect(await seen(join(ascii, GBK), 'gbk')).toEqual([`${ascii}中文`]);
    expect(await seen(join(latin1('\xd1\xa7\xcf\xb0\n'), GBK), 'gbk')).toEqual(['学习\n中文']);
    expect(await seen(latin1('caf\xe9'), 'latin1')).toEqual(['café']);
  });

  it('is read in that encoding if it may well be either, and both readings are shown', async () => {
    expect(await seen(latin1('1 \xd1\xa7\xcf\xb0 2'), 'gb18030')).toEqual([
      '1 学习 2',
      expect.stringMatching(/if "学习" should be "ѧϰ", add it without --encoding/),
    ]);
  });

  it('may have lines of both', async () => {
    const utf8 = '这是一行很长的中文文字，它的编码是正确的。\n';
    expect(await seen(join(utf8, GBK, latin1('\xd1\xa7\n'), utf8), 'gbk')).toEqual([
      `${utf8}中文学\n${utf8}`,
      expect.stringMatching(/^a.txt: it is read as UTF-8, but has other bytes too/),
    ]);
  });

  it('gets a warning if UTF-16 is named and it looks like UTF-8', async () => {
    expect((await seen('plain text', 'utf-16le'))[1]).toMatch(/read as utf-16le, but looks like UTF-8/);
  });
});

describe('encodings', () => {
  const text = '>é 😀\r\nAC\r\n';

  it.each([
    [utf16(`\ufeff${text}`), undefined],
    [swapped(utf16(`\ufeff${text}`)), 'windows-1252'],
    [swapped(utf16(text)), 'UTF-16BE'],
  ])('reads UTF-16 as UTF-8, case %#', async (bytes, encoding) => {
    expect(pairs(await roundTrip('a.txt', bytes, { encoding }))).toEqual([[undefined, text]]);
    expect(pairs(await roundTrip('stdin', bytes, { encoding }))).toEqual([['é', 'AC']]);
  });

  it.each([
    ['windows-1252', 'caf\xe9 \x80', 'café €'],
    ['koi8-r', '\xc4\xc1', 'да'],
    ['shift_jis', '\x93\xfa\x96\x7b\xb1 \x81\xe0\x87\x90', '日本ｱ ≒≒'],
    ['euc-jp', '\xc6\xfc\x8f\xb0\xa1', '日丂'],
    ['gb18030', '\xd6\xd0\x94\x39\xfc\x36', '中😀'],
    ['big5', '\xa4\xa4', '中'],
    ['euc-kr', '\xc7\xd1\x8c\x63', '한똠'],
    ['cp949', '\x8c\x63', '똠'],
    ['big5', '\x88\x62\x87\x40\xc8\x7a', 'Ê\u0304䏰𠃌'],
    ['gbk', '\x80\xa2\xe3\x94\x39\xfc\x36', '€€😀'],
    ['iso-8859-16', '\xaa', 'Ș'],
    ['windows-1252', '\xef\xbb\xbf\xc3\xa9', '\ufeffé'],
  ])('reads %s', async (encoding, bytes, expected) => {
    const file = await roundTrip('a.txt', latin1(bytes.repeat(2)), { encoding });
    expect(pairs(file)).toEqual([[undefined, expected.repeat(2)]]);
    expect(file.warnings).toEqual([]);
  });

  it('stays in step after a pair of bytes that is no character', async () => {
    const file = await roundTrip('a.txt', latin1('\xc9\xa1\xc7\xd1\xc9"'), { encoding: 'euc-kr' });
    expect(pairs(file)).toEqual([[undefined, '\ufffd한\ufffd"']]);
  });

  it.each([
    ['a.fa', utf16('>a\nACGT\n'), {}, /line 2: .*--encoding utf-16le/],
    ['a.fq', swapped(utf16('@a\nAC\n+\nII\n')), {}, /--encoding utf-16be/],
    ['a.jsonl', utf16('{"a":1}\n'), {}, /line 1: .*--encoding utf-16le/],
    ['a.json', utf16('[{"a":1}]'), { format: 'json' }, /--encoding utf-16le/],
    ['a.jsonl', latin1('{"a":"\x95\x5c"}\n'), {}, /not UTF-8.*--encoding/],
    ['a.jsonl', '{"a":1}\n', { encoding: 'utf-16le' }, /utf-16le the right --encoding/],
  ])('says that an encoding may explain the error in %s, case %#', async (name, bytes, options, message) => {
    await expect(read(name, bytes, options)).rejects.toMatchObject(failure(message));
  });

  it('stores each code once', async () => {
    expect(layoutBytes(await roundTrip('a.txt', latin1('caf\xe9 '.repeat(30000)), { encoding: 'latin1' }))).toBe(4);
  });

  it.each(['utf-16le', 'utf-16be', 'windows-1253', 'shift_jis', 'gb18030', 'euc-jp', 'big5'])(
    'restores any bytes read as %s',
    async (encoding) => {
      const byte = fc.oneof(fc.nat(255), fc.constantFrom(0xd8, 0xdc, 0xff, 0xfe, 0xfd, 0x30, 0x8f, 10, 0));
      const property = fc.asyncProperty(fc.array(byte, { size: 'medium' }), async (bytes) => {
        await roundTrip('a', join(bytes), { encoding, format: 'lines' });
      });
      await fc.assert(property, { seed: 6, numRuns: 40 * FUZZ });
    },
  );

  it('restores characters that straddle its steps', async () => {
    const long = `\ufeff${'😀'.repeat(40000)}`;
    expect(pairs(await roundTrip('a.txt', join(utf16(long), [7])))).toEqual([[undefined, `${long.slice(1)}\ufffd`]]);
  });

  it('leaves alone binary data that starts like UTF-16', async () => {
    for (const bytes of [join([0xff, 0xfe], noise(seededRandom(), 5000)), join([0xff, 0xfe, 0, 0, 65, 0, 0, 0])]) {
      expectBytes((await roundTrip('a.bin', bytes)).documents[0].bytes, bytes);
    }
  });

  it('warns once of text that is not UTF-8', async () => {
    const warnings = async (bytes, options) => (await read('a.txt', bytes, options)).warnings;
    expect(await warnings('é😀€'.repeat(9), { stepBytes: 5 })).toEqual([]);
    expect(await warnings(latin1('\0\x01\xff'))).toEqual([]);
    expect(await warnings(latin1('caf\xe9 caf\xe9'), { stepBytes: 4 })).toEqual([
      expect.stringMatching(/^a.txt: byte 4 .*--encoding/),
    ]);
    expect(await warnings(utf16('no mark'))).toEqual([expect.stringMatching(/--encoding utf-16le/)]);
    expect(await warnings(latin1('\x81'), { encoding: 'sjis' })).toEqual([
      expect.stringMatching(/not valid shift_jis/),
    ]);
  });

  it.each(['klingon', 'iso-2022-jp'])('refuses %s', async (encoding) => {
    await expect(read('a', '', { encoding })).rejects.toMatchObject(failure(encoding, 'INVALID_ARGUMENT'));
  });
});

describe('names', () => {
  it.each([
    ['/a//b/./c/', 'a/b/c'],
    ['../../a', 'a'],
    ['a/../../b/..c', 'b/..c'],
    ['./.hidden', '.hidden'],
  ])('stores %s as %s', (path, name) => expect(storedName(path)).toBe(name));

  it.each([
    ['in/s1.fa', 's1'],
    ['GCF_000005845.2_genomic.fna.gz', 'GCF_000005845.2_genomic'],
    ['a.b/NC_001563.2', 'NC_001563.2'],
    ['.fa', '.fa'],
    ['stdin', 'stdin'],
  ])('takes the sample of %s to be %s', (path, name) => expect(sampleName(path)).toBe(name));
});

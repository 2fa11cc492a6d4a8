import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { allStrings, noise, seededRandom, textOf } from '../support/texts';
import { FUZZ, failure, latin1, layoutBytes, pairs, read, roundTrip } from './support';

function naiveFasta(text) {
  const records = [];
  for (const line of text.split(/\r\n|\r|\n/).map((line) => line.trim())) {
    if (line.startsWith('>')) records.push([line.slice(1).trim().split(/\s/)[0] || undefined, '']);
    else if (!/^[;#]/.test(line) && line !== '') records.at(-1)[1] += line.replace(/\s/g, '');
  }
  return records;
}

const wrap = (text, width, ending) => text.replace(new RegExp(`.{1,${width}}`, 'g'), (line) => line + ending);

describe('FASTA', () => {
  const clean = '>one first\nACGTACG\nGTTCA\nnnNNacgtR\nY\n>none\n\n\n> two\tx\nTT-GA*CA';

  it.each([
    clean,
    `${clean}\n\n`,
    clean.replaceAll('\n', '\r\n'),
    clean.replaceAll('\n', '\r'),
    clean.replaceAll('\n', ' \t\n'),
    clean.replace('>none', '\ufeff>none'),
    clean.replace('Y\n', `;${'comment '.repeat(99)}\nY\n`),
    `\ufeff${clean}\x1a`,
    `;note\n\n# more\n${clean}`,
  ])('reads form %# as the clean file', async (text) => {
    expect(pairs(await roundTrip('g.fa', text))).toEqual([
      ['one', 'ACGTACGGTTCAnnNNacgtRY'],
      ['none', ''],
      ['two', 'TT-GA*CA'],
    ]);
  });

  it('reads every small file as a naive parser does', async () => {
    for (const bytes of allStrings('>A\n\r ;', 4)) {
      const text = `>${textOf(bytes)}`;
      expect(pairs(await roundTrip('g.fa', text))).toEqual(naiveFasta(text));
    }
  });

  it('reads random files as a naive parser does', async () => {
    const token = fc.constantFrom(
      '\n>',
      '\n',
      '\n',
      '\r\n',
      'ACGT\n',
      'ACGT\n',
      'AC\n',
      'ACGTNNacgt',
      ' ',
      ';',
      '-',
      'é',
    );
    const property = fc.asyncProperty(fc.array(token, { size: 'medium' }), async (tokens) => {
      const text = `>${tokens.join('')}`;
      expect(pairs(await roundTrip('g.fa', text))).toEqual(naiveFasta(text));
    });
    await fc.assert(property, { seed: 1, numRuns: 200 * FUZZ });
  });

  it.each([
    [60, '\n', ''],
    [70, '\r\n', '\r\n'],
    [9999, '\n', ''],
  ])('keeps a regular file of width %i in a few bytes', async (width, ending, gap) => {
    const random = seededRandom();
    const sequences = [500, ...Array.from({ length: 300 }, (_, i) => 1 + 3 * i)].map((length) =>
      textOf(noise(random, length, 'ACGT')),
    );
    const text = sequences.map((bases, i) => `>s${i}${ending}${wrap(bases, width, ending)}${gap}`).join('');
    expect(layoutBytes(await roundTrip('g.fa', text))).toBeLessThan(20);
  });

  it('keeps a header that is not UTF-8', async () => {
    const file = await roundTrip('g.fa', latin1('>caf\xe9 \xff\xf6\nAC\n'));
    expect(pairs(file)).toEqual([['caf\ufffd', 'AC']]);
  });

  it('warns of a header that was joined to a sequence', async () => {
    expect((await read('g.fa', '>a\nACGT>b\nAC\n')).warnings).toEqual([expect.stringMatching(/line 2: a > inside/)]);
  });

  it('names the line of a fault', async () => {
    await expect(read('g.fa', '\nACGT\n')).rejects.toMatchObject(failure(/^g.fa, line 2: .*start with >/));
    await expect(read('g.fa', '>a\r\nAC\r\n\0\0')).rejects.toMatchObject(failure(/line 3: a zero byte/));
  });

  it('takes a name up to the limit', async () => {
    expect((await roundTrip('g.fa', `>${'n'.repeat(65535)}\nA`)).documents[0].name).toHaveLength(65535);
    await expect(read('g.fa', `>${'n'.repeat(65536)}`)).rejects.toMatchObject(failure(/line 1: .*65,535/, 'LIMIT'));
  });
});

describe('FASTQ', () => {
  it('reads wrapped records, whatever their qualities start with', async () => {
    const record = fc.record({
      length: fc.nat(12),
      width: fc.integer({ min: 1, max: 9 }),
      qualityWidth: fc.integer({ min: 1, max: 9 }),
      quality: fc.constantFrom('@', '+', 'I', '>', ';', '#'),
      plus: fc.constantFrom('', 'r d', 'other'),
      gap: fc.nat(2),
    });
    const endings = fc.constantFrom('\n', '\r\n', '\r', ' \n');
    const property = fc.asyncProperty(fc.array(record), endings, fc.boolean(), async (records, ending, trimmed) => {
      const basesOf = ({ length }) => 'ACgtN.ACGTAC'.slice(0, length);
      const text = records
        .map(
          (r) =>
            `@r d${ending}${wrap(basesOf(r), r.width, ending)}+${r.plus}${ending}${wrap(r.quality.repeat(r.length), r.qualityWidth, ending)}${ending.repeat(r.gap)}`,
        )
        .join('');
      const file = await roundTrip('r.fq', trimmed ? text.trimEnd() : text);
      expect(pairs(file)).toEqual(records.map((r) => ['r', basesOf(r)]));
      expect(textOf(file.layout[1])).toBe(records.map((r) => r.quality.repeat(r.length)).join(''));
    });
    await fc.assert(property, { seed: 2, numRuns: 200 * FUZZ });
  });

  it('stores no name again, and one skeleton for all regular records', async () => {
    const reads = Array.from(
      { length: 200 },
      (_, i) => `@read${i}\n${'A'.repeat(i + 1)}\n+read${i}\n${'I'.repeat(i + 1)}\n`,
    );
    expect((await roundTrip('r.fq', reads.join(''))).layout[0].length).toBeLessThan(25);
  });

  it.each([
    ['@r\nACGT\n+\nII\n', /line 1: .*4 bases/],
    ['@q\nA\n+\nI\n@r\nAC\n+\nIII\n', /line 5: .*2 bases/],
    ['@r\nACGT\n+\nII\n@next\nA\n+\nI\n', /line 1: .*4 bases/],
    ['@r\nACGT\n@s\n', /line 1: .*no \+ line/],
    ['@r\nACGT', /line 1: .*cut short/],
    ['@r\nA\n+\nI\nI\n', /line 5: .*start with @/],
  ])('refuses %j', async (text, message) => {
    await expect(read('r.fq', text)).rejects.toMatchObject(failure(message));
  });
});

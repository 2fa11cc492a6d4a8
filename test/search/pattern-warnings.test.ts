import { expect, test } from 'vitest';
import { fasta, opened } from '../support/archives';
import { noise, seededRandom } from '../support/texts';

const sequences = (alphabet) => ({ name: 'g.fa', data: fasta({ x: noise(seededRandom(), 500, alphabet) }) });
const [DNA, RNA, PROTEIN] = ['ACGT', 'ACGU', 'ACDEFGHIKLMNPQRSTVWY'].map(sequences);
const TEXT = { name: 'a.txt', data: 'The cat sat on the mat, as cats do.' };

test.each([
  ['IUPAC codes', [DNA], 'ACGRTN', {}, /IUPAC codes.*add --iupac/],
  ['IUPAC codes, beside text', [TEXT, DNA], 'GTGYCAGCMGCCGCGGTAA', {}, /add --iupac/],
  ['an expression', [DNA], 'N+', {}, /holds "\+".*add -E/],
  ['a space', [DNA], 'ACGT ACGT', {}, /holds " ", which is no base/],
  ['the ends of a primer', [DNA], "5'-ACGT-3'", { iupac: true }, /holds "5"/],
  ['a letter that looks like one', [DNA], 'ACGТ', {}, /holds "Т"/],
  ['U in DNA', [DNA], 'ACGU', {}, /holds U.*add --iupac/],
  ['T in RNA', [RNA], 'ACGT', {}, /holds T.*add --iupac/],
  ['the strands of text', [TEXT], 'cat', { bothStrands: true }, /no DNA or RNA.*leave out --both-strands/],
  ['the strands of a protein', [PROTEIN], 'MKVA', { bothStrands: true }, /no DNA or RNA/],
  ['codes in a protein', [PROTEIN], 'MKVN', { iupac: true }, /leave out --iupac/],
])('%s get one warning', async (_, files, pattern, options, message) => {
  for (const build of [{}, { index: true }, { method: 'fm' }]) {
    const archive = await opened(files, { format: 'auto', ...build });
    const warnings = [];
    const query = { ...options, onWarning: (warning) => warnings.push(warning) };
    await archive.countMany([pattern], query);
    await archive.topDocuments(pattern, 1, query);
    expect(warnings).toEqual([expect.stringMatching(message)]);
  }
});

test.each([
  [[DNA], 'acgt', { bothStrands: true }],
  [[DNA], 'ACGRTN', { iupac: true }],
  [[DNA], 'NNNN', {}],
  [[DNA], 'AC.T', { regex: true }],
  [[RNA], 'ACGU', { bothStrands: true }],
  [[PROTEIN], 'MKVRE', {}],
  [[TEXT, DNA], 'cats do', {}],
  [[TEXT, DNA], 'many', {}],
])('a sound pattern gets none (%#)', async (files, pattern, options) => {
  const warnings = [];
  await (await opened(files, { format: 'auto' })).count(pattern, {
    ...options,
    onWarning: (warning) => warnings.push(warning),
  });
  expect(warnings).toEqual([]);
});

test('a query warns of an option that it does not know', async () => {
  const warnings = [];
  await (await opened([TEXT])).count('cat', { ignorecase: true, onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toEqual([expect.stringContaining('did you mean ignoreCase')]);
});

test('each listener hears of each pattern, by its name where it has one', async () => {
  const archive = await opened([DNA], { format: 'auto' });
  for (let listener = 0; listener < 2; listener++) {
    const warnings = [];
    const onWarning = (warning) => warnings.push(warning);
    await archive.count('ACGR', { onWarning });
    await archive.countMany(['ACGT', `${'A'.repeat(50)}Y`, 'AR'], { onWarning, patternNames: ['a', 'b', 'c'] });
    expect(warnings).toEqual([
      expect.stringContaining('"ACGR"'),
      expect.stringMatching(/^the pattern named b \(and 1 more\) holds IUPAC codes, such as Y at base 51/),
    ]);
  }
});

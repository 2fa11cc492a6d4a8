import { expect, test } from 'vitest';
import { fasta, folderWith, readFolder } from '../support/archives';
import { noise, seededRandom } from '../support/texts';
import { attempt, runner } from './programs';

test('BED12 blocks and names come out as from bedtools', () => {
  const random = seededRandom();
  const lines = Array.from({ length: 60 }, (_, i) => {
    const sizes = Array.from({ length: 1 + random(4) }, () => 1 + random(40));
    const starts = sizes.map((_, block) => 50 * block);
    const start = random(2000);
    const end = start + starts.at(-1) + sizes.at(-1);
    const comma = i % 2 ? ',' : '';
    return [
      'c',
      start,
      end,
      `tx ${i}`,
      0,
      '+-'[random(2)],
      start,
      end,
      0,
      sizes.length,
      sizes + comma,
      starts + comma,
    ].join('\t');
  });
  const at = folderWith({ 'c.fa': fasta({ c: noise(random, 2300, 'ACGTacgtN') }), 'x.bed': `${lines.join('\n')}\n` });
  const run = runner(at());
  run('lzindex', 'build', 'c.fa', '-o', 'a.lzi');
  for (const split of [[], ['--split']]) {
    const expected = run(
      'bedtools',
      'getfasta',
      '-s',
      '-nameOnly',
      '-fi',
      'c.fa',
      '-bed',
      'x.bed',
      ...split.map((flag) => flag.slice(1)),
    );
    expect(run('lzindex', 'get', 'a.lzi', '--bed', 'x.bed', '--bed-names', '-n', 0, ...split)).toBe(
      expected.replace(/\([+-]\)/g, ''),
    );
  }
});

test('get --keep-going prints what it can, names the rest, and exits with 2', () => {
  const at = folderWith({ 'g.fa': '>c\nACGT\n', 'x.bed': 'c\t0\t2\nc\tone\t2\nc\t9\t12\nc\t2\t4\n' });
  runner(at())('lzindex', 'build', 'g.fa', '-o', 'a.lzi');
  const args = ['get', 'a.lzi', 'nobody', 'c:2-3', '--bed', 'x.bed', '--sample', 'none', '--sample', 'g'];
  expect(attempt(at(), 'lzindex', args)).toMatchObject({ status: 2, stdout: '' });
  const { status, stdout, stderr } = attempt(at(), 'lzindex', [...args, '--keep-going']);
  expect([status, stdout]).toEqual([2, '>c:2-3\nCG\n>c:1-2\nAC\n>c:3-4\nGT\n>c\nACGT\n']);
  for (const named of ['nobody', 'line 2', 'line 3', 'none', '4 requests']) expect(stderr).toContain(named);
});

test('documents are replaced, removed and fetched whole from the command line', () => {
  const files = {
    's.fa': '\ufeff>c one\nAC\n>p\nG',
    't.fa': '>c two\nTT\n',
    'u.fa': '>c\nA\n',
    'new/t.fa': '>c three\nTTT\n',
  };
  const at = folderWith({ ...files, 'a\tb': 'x', names: '\ufeffa\\tb\r\n\r\n', bad: 'p\nnobody\n' });
  const run = runner(at());
  run('lzindex', 'build', 's.fa', 't.fa', 'u.fa', 'a\tb', '-o', 'a.lzi');
  run('lzindex', 'add', 'a.lzi', 'new/t.fa', '--replace');
  run('lzindex', 'remove', 'a.lzi', '--sample', 'u', '-r', 'names');
  const refused = attempt(at(), 'lzindex', ['remove', 'a.lzi', '-r', 'bad']);
  expect(refused).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('bad, line 2: there is no document named nobody'),
  });
  expect(run('lzindex', 'list', 'a.lzi', '--headers')).toBe('c@s\t2\tc one\np\t1\tp\nc@t\t3\tc three\n');
  expect(run('lzindex', 'info', 'a.lzi')).toMatch(/removed +3 documents, 4 bytes, 40/);
  const both = ['get', 'a.lzi', '--sample', 's', '--sample', 't'];
  expect(run('lzindex', ...both)).toBe('>c@s\nAC\n>p\nG\n>c@t\nTTT\n');
  expect(run('lzindex', ...both, '--record')).toBe('>c one\nAC\n>p\nG\n>c three\nTTT\n');
  expect(run('lzindex', 'get', 'a.lzi', 'p', 'c@s', '--record')).toBe('>p\nG\n>c one\nAC\n');
  expect(attempt(at(), 'lzindex', ['get', 'a.lzi', 'c@t:1-2', '--record']).status).toBe(2);
});

test('add says what it replaced, and remove takes an empty file', () => {
  const contigs = fasta({ n1: 'A', n2: 'C', n3: 'G', n4: 'T' });
  const at = folderWith({ 'A/contigs.fa': contigs, 'B/contigs.fa': contigs, 'e.jsonl': '', note: 'text' });
  const run = runner(at());
  const told = (...args) => attempt(at(), 'lzindex', ['add', 'a.lzi', ...args]).stderr;
  run('lzindex', 'build', 'A/contigs.fa', 'e.jsonl', '-o', 'a.lzi');
  expect(told('B/contigs.fa', '--replace-samples')).toMatch(
    /warning: .* from A\/contigs.fa.*\na.lzi: replaced 4 documents: n1, n2, n3 and 1 more\n/,
  );
  expect(told('note', '--replace')).toContain('a.lzi: replaced nothing\n');
  expect(told('note', 'e.jsonl', '--replace')).toContain('a.lzi: replaced 1 empty file and 1 document: note\n');
  run('lzindex', 'remove', 'a.lzi', './e.jsonl');
  run('lzindex', 'unpack', 'a.lzi', '-C', 'out');
  expect(readFolder(at('out')).map(({ name }) => name)).toEqual(['B/contigs.fa', 'note']);
});

test('get warns when it reverses what is not DNA or RNA', () => {
  const at = folderWith({
    'p.fa': fasta({ protein: 'MGATTACAEFILPQ', long: `${'LIFE'.repeat(200)}GATTACA` }),
    'n.fa': fasta({ dna: 'ACGTNRYKMacgtn-X', rna: 'ACGU', none: '' }),
    'note.txt': 'a note\n',
    'minus.bed': 'dna\t0\t4\t.\t0\t-\nprotein\t1\t8\t.\t0\t-\n',
  });
  runner(at())('lzindex', 'build', 'p.fa', 'n.fa', 'note.txt', '-o', 'a.lzi');
  const warnedOf = (args) => {
    const { status, stderr } = attempt(at(), 'lzindex', ['get', 'a.lzi', ...args.split(' ')]);
    expect(status).toBe(0);
    return stderr.replace(/^lzindex: warning: (.*) is not DNA or RNA.*\n$/, '$1');
  };
  for (const args of ['protein -i', 'protein:2-8 -i', '--sample p -i', '--bed minus.bed']) {
    expect(warnedOf(args), args).toBe('protein');
  }
  expect(['long:801 -i', 'note.txt -i', 'protein', '--sample n -i'].map(warnedOf)).toEqual([
    'long',
    'note.txt',
    '',
    '',
  ]);
});

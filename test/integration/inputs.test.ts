/** Files as the real programs make them. */
import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { humanBytes, percent } from '../../src/base/figures';
import { folderWith } from '../support/archives';
import { noise, seededRandom } from '../support/texts';
import { attempt, PYTHON, runner, start } from './programs';

const TEXT = Buffer.from(noise(seededRandom(), 300_000, 'abc \n'));
const TREE = { 'tree/g.fa': '>s\nACGT\nTTGG\n', [`tree/${'long-name/'.repeat(12)}café.txt`]: TEXT, 'tree/empty': '' };
const ZIP_IN_LZMA = `import sys, zipfile
with zipfile.ZipFile(sys.argv[1], 'w', zipfile.ZIP_LZMA) as z: [z.write(path) for path in sys.argv[2:]]`;

function shellIn(at) {
  const run = runner(at());
  return { run, sh: (script) => run('bash', '-e', '-o', 'pipefail', '-c', script) };
}

test.each([
  ['c.tar', 'c.tar', 'tar --format=ustar -cf c.tar tree'],
  ['c.tgz', 'c.tar', 'tar --format=gnu -czf c.tgz tree'],
  ['c.tar.xz', 'c.tar', 'tar --format=pax -cJf c.tar.xz tree'],
  ['c.tar.bz2', 'c.tar', 'tar -cjf c.tar.bz2 ./tree'],
  ['c.zip', 'c.zip', 'zip -qr c.zip tree'],
  ['zip64.zip', 'zip64.zip', 'zip -qr -fz zip64.zip tree'],
  ['piped.zip', 'piped.zip', 'zip -qr - tree | cat > piped.zip'],
  ['bzip2.zip', 'bzip2.zip', 'zip -qr -Z bzip2 bzip2.zip tree'],
  ['piped-bzip2.zip', 'piped-bzip2.zip', 'zip -qr -Z bzip2 - tree | cat > piped-bzip2.zip'],
  ['lzma.zip', 'lzma.zip', '7z a -mm=LZMA lzma.zip tree'],
  ['tuned.zip', 'tuned.zip', '7z a -mm=LZMA:d=16k:lc=8:lp=3:pb=4:eos=off tuned.zip tree'],
  ['python.zip', 'python.zip', `${PYTHON} -c "${ZIP_IN_LZMA}" python.zip $(find tree -type f)`],
  ['xz.zip', 'xz.zip', '7z a -mm=xz xz.zip tree'],
  ['deflate64.zip', 'deflate64.zip', '7z a -mm=Deflate64 deflate64.zip tree'],
  ['stored.zip', 'stored.zip', 'zip -qr0 - tree | cat > stored.zip'],
])('%s is opened, and refused when it is cut', (name, folder, command) => {
  const at = folderWith(TREE);
  const { run, sh } = shellIn(at);
  sh(command);
  run('lzindex', 'build', name, '--expand', '--level', 'fast', '-o', 'a.lzi');
  expect(run('lzindex', 'count', 'a.lzi', 'GTTT')).toBe('1\n');
  run('lzindex', 'unpack', 'a.lzi', '-C', 'out');
  run('diff', '-r', 'tree', `out/${folder}/tree`);
  sh(`truncate -s 20000 ${name}`);
  const { status, stderr } = attempt(at(), 'lzindex', ['build', name, '--expand', '-o', 'cut.lzi']);
  expect([status, stderr, sh('ls | grep -c cut.lzi || true')]).toEqual([
    2,
    expect.stringMatching(`${name}.*byte`),
    '0\n',
  ]);
});

test.each([
  ['7z a -mm=PPMd c.zip text', 'it is compressed by PPMd (method 98)'],
  ['zip -q -P secret c.zip text', 'it is encrypted'],
])('a member by %s is refused with its cause and a remedy', (command, cause) => {
  const at = folderWith({ text: TEXT });
  shellIn(at).sh(command);
  for (const flags of [[], ['--keep-going']]) {
    const { status, stderr } = attempt(at(), 'lzindex', ['build', 'c.zip', '--expand', '-o', 'a.lzi', ...flags]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(`${cause}; unpack the file with 7z x`)]);
  }
});

test('bzip2 and LZMA give back runs, periods, all bytes and far copies', () => {
  const random = seededRandom();
  const bytes = Buffer.from(noise(random, 150_000));
  const runs = Array.from({ length: 600 }, (_, length) => Buffer.alloc(length, length % 3));
  const skewed = Buffer.from(bytes.map(() => Math.clz32(random(2 ** 32))));
  const files = {
    mixed: Buffer.concat([bytes, ...runs, skewed, TEXT, bytes, Buffer.alloc(3_000_000)]),
    periodic: 'abc'.repeat(50_000),
    'four equal': `${'x'.repeat(300)}aaaa`,
  };
  const at = folderWith(Object.fromEntries(Object.entries(files).map(([name, data]) => [`tree/${name}`, data])));
  const { run, sh } = shellIn(at);
  sh('zip -qr1 -Z bzip2 1.zip tree; zip -qr9 -Z bzip2 9.zip tree; 7z a -mm=BZip2 7.zip tree; 7z a -mm=LZMA l.zip tree');
  const zips = ['1.zip', '9.zip', '7.zip', 'l.zip'];
  run('lzindex', 'build', ...zips, '--expand', '--level', 'fast', '-o', 'a.lzi');
  run('lzindex', 'unpack', 'a.lzi', '-C', 'out');
  for (const zip of zips) run('diff', '-r', 'tree', `out/${zip}/tree`);
});

test('a summary compares the archive with the input, not with one field of it', () => {
  const record = (i) => `${JSON.stringify({ text: `t${i}`, rest: String(TEXT.subarray(300 * i, 300 * i + 300)) })}\n`;
  const records = (from) => Array.from({ length: 500 }, (_, i) => record(from + i)).join('');
  const at = folderWith({ 'a.jsonl': records(0), 'b.jsonl': records(500) });
  const said = (...args) => attempt(at(), 'lzindex', args, { input: records(0) }).stderr;
  const size = (name) => statSync(at(name)).size;
  const share = (bytes, name) => `${percent(bytes, size(name))} of the ${humanBytes(size(name))} of input)`;
  expect(said('build', 'a.jsonl', '--text-field', 'text', '-o', 'a.lzi')).toContain(
    `(${share(size('a.lzi'), 'a.jsonl')}`,
  );
  const before = size('a.lzi');
  const added = said('add', 'a.lzi', 'b.jsonl');
  expect(added).toContain(`(${humanBytes(size('a.lzi') - before)} more, ${share(size('a.lzi') - before, 'b.jsonl')}`);
  expect(said('build', '-', '--text-field', 'text', '-o', 'p.lzi')).toContain(share(size('p.lzi'), 'a.jsonl'));
  expect(said('compact', 'a.lzi')).toMatch(/^[^%]* of text in [^%]*$/);
  const { run } = shellIn(at);
  const { archiveBytes, textBytes, parts } = JSON.parse(run('lzindex', 'info', 'a.lzi', '--json'));
  const ofText = `${percent(archiveBytes - parts.layout, textBytes)} of the text, not counting the layout`;
  expect(run('lzindex', 'info', 'a.lzi')).toContain(ofText);
});

test('every compressor is read, through all its streams', () => {
  const at = folderWith({ text: TEXT });
  const { run, sh } = shellIn(at);
  const joined = {
    xz: 'xz',
    'blocks.xz': 'xz -C crc32 --block-size=50000',
    bz2: 'bzip2 -1',
    zst: 'zstd --long=27',
    lz4: 'lz4 -B4 -BD',
    'old.lz4': 'lz4 -l',
  };
  const commands = Object.entries(joined).map(
    ([suffix, program], i) => `(${program} < text; ${program} < text) > in/${i}.${suffix}`,
  );
  sh(`mkdir in; ${commands.join('; ')}; cat text text | compress > in/6.Z; cat text text | brotli -q 4 > in/7.br`);
  run('lzindex', 'build', 'in', '--expand', '--level', 'fast', '-o', 'a.lzi');
  run('lzindex', 'unpack', 'a.lzi', '-C', 'out');
  expect(sh('for file in out/in/*; do cat text text | cmp - $file; basename $file; done').split('\n')).toEqual([
    '0',
    '1.blocks',
    '2',
    '3',
    '4',
    '5.old',
    '6',
    '7',
    '',
  ]);
});

test('xz is read within xz, and a form that is not read gets advice', () => {
  const at = folderWith({ 'tree/a.txt': TEXT, 'tree/b.txt': TEXT, 'tree/c.txt': TEXT });
  const { run, sh } = shellIn(at);
  sh(
    'cp -r tree plain; xz tree/a.txt tree/b.txt; tar --sort=name -cJf c.txz tree; xz -C sha256 < plain/a.txt > sha.xz',
  );
  run('lzindex', 'build', 'c.txz', '--expand', '--level', 'fast', '-o', 'a.lzi');
  run('lzindex', 'unpack', 'a.lzi', '-C', 'out');
  run('diff', '-r', 'plain', 'out/c.tar/tree');
  expect(attempt(at(), 'lzindex', ['build', 'sha.xz', '-o', 'b.lzi']).stderr).toContain(
    'xz -dc sha.xz | lzindex build -',
  );
});

test('a crawl by wget is its pages, and unpacks byte for byte', async () => {
  const pages = {
    '/plain': [{ 'Content-Length': 8 }, 'a needle'],
    '/chunked': [{}, 'nee', 'dle'],
    '/gzip': [{ 'Content-Encoding': 'gzip' }, gzipSync('needle needle')],
    '/br': [{ 'Content-Encoding': 'br' }, brotliCompressSync('needle '.repeat(30))],
  };
  const server = createServer((request, response) => {
    const [headers, ...parts] = pages[request.url];
    response.writeHead(200, headers);
    for (const part of parts) response.write(part);
    response.end();
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;
  const at = folderWith();
  writeFileSync(at('urls'), [...Object.keys(pages), '/plain'].map((path) => `${origin}${path}\n`).join(''));
  await start(at(), 'wget', '-q', '--no-proxy', '--warc-file=crawl', '-O', 'pages', '-i', 'urls').status;
  const { run, sh } = shellIn(at);
  run('lzindex', 'build', 'crawl.warc.gz', '--format', 'warc', '-o', 'a.lzi');
  const counts = run('lzindex', 'count', 'a.lzi', 'needle', '--by-document').replaceAll(origin, '');
  expect(counts).toBe('/plain\t1\n/chunked\t1\n/gzip\t2\n/br\t30\n/plain~2\t1\n');
  run('lzindex', 'unpack', 'a.lzi', '-C', 'out');
  sh('gzip -d crawl.warc.gz');
  expect(readFileSync(at('out/crawl.warc')).equals(readFileSync(at('crawl.warc')))).toBe(true);
});

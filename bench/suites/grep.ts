/** Whole commands from a cold start, on all cores, beside ripgrep on the plain tree, csearch, and zstd piped to ripgrep. */
import assert from 'node:assert/strict';
import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { seededRandom } from '../../test/support/texts';
import { bytesReadBy } from '../support/bytes-read';
import { CLI, lzindex, measured, run, scratchFolder, shell } from '../support/commands';
import { corpusFolder } from '../support/corpora';
import { BUILD, type Row, type Suite, seconds, secondsInTurn } from '../support/harness';
import { linuxArchive, linuxBuildCost, plainLinuxArchive } from '../support/linux';

const RARE = 'kmem_cache_alloc_lru';
/** `must` and `aim` are multiples of ripgrep's time; without an aim, csearch's time is. */
const QUERIES: { flags: string[]; pattern: string; must: number; aim?: number }[] = [
  { flags: [], pattern: RARE, must: 0.35 },
  { flags: [], pattern: 'PM_RESUME', must: 0.7 },
  { flags: ['-i'], pattern: 'pm_resume', must: 1, aim: 0.4 },
  { flags: [], pattern: 'EXPORT_SYMBOL_GPL', must: 1 },
  { flags: ['-E'], pattern: '[A-Z]+_RESUME', must: 1.3 },
  { flags: ['-E'], pattern: String.raw`\w{5}\s+\w{5}\s+\w{5}\s+\w{5}\s+\w{5}`, must: 2.5, aim: 1 },
];
const ROUNDS = 7;
const scratch = scratchFolder();
type Report = (row: Row) => void;

const linesOf = (output: Buffer): string[] => output.toString('latin1').split('\n').sort();

/** At zstd's default level, as `tar --zstd` makes it. */
function tarZst(name: 'linux' | 'english' | 'web'): string {
  const path = name === 'linux' ? join(BUILD, 'linux.tar.zst') : scratch(`${name}.tar.zst`);
  if (!existsSync(path)) shell('tar --sort=name -c "$1" | zstd -q -T0 -o "$2"', name, path);
  return path;
}

async function reportBuild(report: Report): Promise<void> {
  process.env.CSEARCHINDEX = scratch('csearch');
  const cindex = await seconds(() => run('cindex', 'linux'));
  const { parts, textBytes, archiveBytes } = JSON.parse(String(lzindex('info', linuxArchive('grep'), '--json')));
  const zstd = { name: 'tar.zst, no access', value: statSync(tarZst('linux')).size };
  const store = statSync(await plainLinuxArchive()).size;
  report({ work: 'store, linux', unit: 'bytes', ours: store, peer: zstd, must: 156e6, aim: 138.8e6 });
  report({ work: 'store and grep index', unit: 'bytes', ours: archiveBytes, peer: zstd, aim: 204.6e6 });
  const theirs = { name: 'csearch', value: (100 * statSync(scratch('csearch')).size) / textBytes };
  report({ work: 'grep index, of the text', unit: '%', ours: (100 * parts.index) / textBytes, peer: theirs, must: 5 });
  report({ work: 'build with the grep index at level fast', unit: 's', ours: linuxBuildCost('fast-grep').seconds });
  const added = linuxBuildCost('fast-grep').seconds - linuxBuildCost('fast').seconds;
  const peer = { name: 'cindex', value: cindex };
  report({ work: 'of which for the grep index', unit: 's', ours: added, peer, must: 2 * cindex, aim: cindex });
}

async function reportQueries(report: Report): Promise<void> {
  const [indexed, plain] = [linuxArchive('grep'), await plainLinuxArchive()];
  const [start] = await secondsInTurn([() => lzindex('info', indexed)], ROUNDS);
  report({ work: 'start (`lzindex info`)', unit: 's', ours: start });
  let peak = 0;
  for (const { flags, pattern, must, aim } of QUERIES) {
    const folds = flags.filter((flag) => flag === '-i');
    const ours = (): Buffer => lzindex('grep', indexed, ...flags, pattern);
    const ripgrep = (...more: string[]): Buffer => run('rg', '-uuu', '-n', ...more, ...folds, pattern, 'linux');
    assert.deepEqual(linesOf(ours()), linesOf(ripgrep('-a', '-E', 'none')));
    // csearch reads every file for an expression without a literal, as ripgrep does, and far more slowly.
    const others = pattern.startsWith('\\') ? [] : [() => run('csearch', '-n', ...folds, pattern)];
    const [time, rg, csearch] = await secondsInTurn([ours, ripgrep, ...others], ROUNDS);
    const work = `grep \`${[...flags, pattern].join(' ')}\``;
    const goal = pattern === RARE ? 1.3 * start : aim ? aim * rg : csearch;
    report({ work, unit: 's', ours: time, peer: { name: 'ripgrep', value: rg }, must: must * rg, aim: goal });
    if (csearch) report({ work: 'the same', unit: 's', ours: time, peer: { name: 'csearch', value: csearch } });
    peak = Math.max(peak, measured('grep', indexed, ...flags, pattern).peakBytes);
  }
  await reportUnindexed(report, 'linux', plain, 'PM_RESUME', { must: 2, aim: 1 });
  peak = Math.max(peak, measured('grep', plain, 'PM_RESUME').peakBytes);
  report({ work: 'peak memory of any of these', unit: 'bytes', ours: peak, must: 300e6, aim: 150e6 });
}

async function reportUnindexed(
  report: Report,
  name: 'linux' | 'english' | 'web',
  archive: string,
  pattern: string,
  targets?: { must: number; aim: number },
): Promise<void> {
  const packed = tarZst(name);
  const ours = (): Buffer => shell('node "$1" grep "$2" "$3" | wc -l', CLI, archive, pattern);
  const theirs = (): Buffer => shell('zstd -dc "$1" | rg -an "$2" | wc -l', packed, pattern);
  assert.deepEqual(ours(), theirs());
  const [time, piped] = await secondsInTurn([ours, theirs], ROUNDS);
  report({
    work: `grep \`${pattern}\` without an index, ${name}`,
    unit: 's',
    ours: time,
    peer: { name: 'zstd | rg', value: piped },
    must: targets && targets.must * piped,
    aim: targets && targets.aim * piped,
  });
}

async function reportReads(report: Report): Promise<void> {
  const path = linuxArchive('grep');
  const grepping = await bytesReadBy(path, async (archive) => {
    for await (const _ of archive.grep(RARE));
  });
  report({ work: `bytes read to open and grep \`${RARE}\``, unit: 'bytes', ours: grepping, must: 10e6, aim: 3e6 });
  const names = String(lzindex('list', path))
    .trim()
    .split('\n')
    .map((line) => line.split('\t')[0]);
  const random = seededRandom();
  const reads: number[] = [];
  while (reads.length < 101)
    reads.push(await bytesReadBy(path, (archive) => archive.get(names[random(names.length)], { end: 2000 })));
  const ours = reads.sort((a, b) => a - b)[50];
  report({ work: 'bytes read to open and get 2 kB by name, median', unit: 'bytes', ours, must: 1e6, aim: 0.3e6 });
}

/** Ten copies, merged: every shard has its own reference and index, as with ten times as much text of this kind. */
async function reportTenfold(report: Report): Promise<void> {
  const tenfold = scratch('tenfold.lzi');
  lzindex('merge', ...Array(10).fill(linuxArchive('grep')), '-o', tenfold);
  for (const [kind, pattern] of [
    ['a word that is nowhere', 'zq_no_such_word'],
    [`\`${RARE}\``, RARE],
    ['`PM_RESUME`', 'PM_RESUME'],
  ]) {
    const work = `grep ${kind} in 13 GB`;
    const runs = Array.from({ length: 3 }, () => measured('grep', tenfold, pattern));
    const [, median] = runs.sort((a, b) => a.seconds - b.seconds);
    report({ work, unit: 's', ours: median.seconds });
    report({ work: `${work}: peak memory`, unit: 'bytes', ours: median.peakBytes });
    const read = await bytesReadBy(tenfold, (archive) => archive.explain(pattern, { query: 'grep', threads: 1 }));
    report({ work: `${work}: bytes read`, unit: 'bytes', ours: read });
  }
}

const suite: Suite = async (report) => {
  process.chdir(dirname(corpusFolder('linux')));
  await reportBuild(report);
  await reportQueries(report);
  await reportReads(report);
  await reportTenfold(report);
  for (const [name, pattern] of [
    ['english', 'labyrinth'],
    ['web', 'TaskGroup'],
  ] as const) {
    corpusFolder(name);
    lzindex('build', name, '-o', scratch(name));
    await reportUnindexed(report, name, scratch(name), pattern);
  }
};
export default suite;

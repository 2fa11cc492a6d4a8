/**
 * Runs benchmark suites beside their peers, one at a time, and exits with 1 if a must is missed.
 *
 * usage: npm run bench -- [SUITE...] [--write]
 * Without a name, all but the long `scale` run. --write puts the results into the docs and their plots.
 */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { parseArgs } from 'node:util';
import { buildSync } from 'esbuild';
import { BENCH, BUILD, type Row } from './support/harness';
import { plot } from './support/plots';
import { missesMust, TABLE_HEAD, table, tableRow } from './support/tables';

const PEERS =
  'g++ libdivsufsort-dev libsdsl-dev libzstd-dev zstd samtools tabix seqkit ripgrep codesearch ncompress bzip2 xz-utils time'.split(
    ' ',
  );
const PLOTS = [
  { name: 'store', timeLabel: 'µs per read', suites: ['documents', 'genomes'] },
  { name: 'index', timeLabel: 'µs per count', suites: ['fm', 'methods', 'r-index'] },
];
const DOCS = join(BENCH, '../docs');
const resultsOf = (suite: string): string => join(BUILD, `${suite}.json`);

function installPeers(): void {
  const missing = PEERS.filter((name) => spawnSync('dpkg', ['-s', name]).status !== 0);
  if (missing.length === 0) return;
  const [program, ...prefix] = process.getuid?.() === 0 ? ['apt-get'] : ['sudo', 'apt-get'];
  for (const args of [['update'], ['install', '-y', ...missing]])
    execFileSync(program, [...prefix, ...args], { stdio: 'inherit' });
}

/** A suite is bundled as the package is, since a loader's helpers would slow the code down. */
async function runSuite(suite: string): Promise<Row[]> {
  const outfile = join(BUILD, `${suite}.mjs`);
  const contents = `import suite from './suites/${suite}'; await suite((row) => console.log(JSON.stringify(row)));`;
  const external = Object.keys(JSON.parse(readFileSync(join(BENCH, '../package.json'), 'utf8')).dependencies);
  buildSync({
    stdin: { contents, resolveDir: BENCH },
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    external,
  });
  const child = spawn(process.execPath, ['--expose-gc', outfile], { stdio: ['ignore', 'pipe', 'inherit'] });
  const ended = once(child, 'close');
  const rows: Row[] = [];
  console.log(`\n## ${suite}\n\n${TABLE_HEAD}`);
  for await (const line of createInterface(child.stdout)) console.log(tableRow(rows[rows.push(JSON.parse(line)) - 1]));
  if ((await ended)[0] !== 0) throw new Error(`the suite ${suite} failed`);
  writeFileSync(resultsOf(suite), JSON.stringify(rows));
  return rows;
}

/** Uses the latest results of every suite that has run in this checkout. */
function writeDocs(suites: string[]): void {
  const all: Row[] = [];
  for (const suite of suites.filter((name) => existsSync(resultsOf(name)))) {
    const rows: Row[] = JSON.parse(readFileSync(resultsOf(suite), 'utf8'));
    const path = join(DOCS, suite === 'methods' ? 'methods.md' : 'benchmarks.md');
    const page = readFileSync(path, 'utf8');
    const marker = `<!-- ${suite} -->`;
    if (!page.includes(marker)) throw new Error(`${path} has no line ${marker}`);
    writeFileSync(
      path,
      page.replace(new RegExp(`${marker}\n(\n(\\|.*\n)+)?`), () => `${marker}\n\n${table(rows)}\n`),
    );
    all.push(...rows);
  }
  for (const { name, timeLabel, suites: drawn } of PLOTS) {
    const points = all.flatMap((row) => row.points ?? []).filter((point) => point.plot === name);
    const missing = drawn.filter((suite) => !existsSync(resultsOf(suite)));
    if (missing.length === 0) writeFileSync(join(DOCS, `${name}-plot.svg`), plot(points, timeLabel));
    else if (points.length > 0) console.log(`\n${name}-plot.svg is out of date: also run ${missing.join(' ')}`);
  }
}

const { values, positionals } = parseArgs({ options: { write: { type: 'boolean' } }, allowPositionals: true });
const suites = readdirSync(join(BENCH, 'suites')).map((file) => file.replace(/\.ts$/, ''));
const unknown = positionals.find((name) => !suites.includes(name));
if (unknown) throw new Error(`there is no suite ${unknown}: choose from ${suites.join(', ')}`);
installPeers();
const missed: Row[] = [];
for (const suite of positionals.length > 0 ? positionals : suites.filter((name) => name !== 'scale')) {
  missed.push(...(await runSuite(suite)).filter(missesMust));
}
if (values.write) writeDocs(suites);
for (const { work } of missed) console.log(`\nMissed a must: ${work}`);
process.exitCode = missed.length > 0 ? 1 : 0;

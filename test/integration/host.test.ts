/** The library leaves its host's process as it found it, and the CLI sets an engine flag only where it may. */
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folderWith } from '../support/archives';
import { naiveLocate, noise, seededRandom } from '../support/texts';
import { CLI, PROJECT, runner } from './programs';

const NODES = [process.execPath, `${PROJECT}test/runtimes/node_modules/node-24/bin/node`];
const WATCH = `${PROJECT}test/integration/host-watch.cjs`;
const FROZEN = '--freeze-flags-after-init';

// Large enough for threads, in a build and in a search.
const text = noise(seededRandom(), 20_000_000, 'abcdefgh \n');
const hits = naiveLocate(text, Buffer.from('badge')).length;
const small = text.subarray(0, 1_500_000);
const smallHits = naiveLocate(small, Buffer.from('badge')).length;

/** Loading every piece of the library loads every dependency too. */
const LIBRARY_USE = `
  import { readdirSync, readFileSync } from 'node:fs';
  import { look } from '${WATCH}';
  const pieces = readdirSync('${PROJECT}dist').filter((name) => name.endsWith('.js'));
  for (const name of pieces) await import('${PROJECT}dist/' + name);
  const { buildIndex, openArchive } = await import('${PROJECT}dist/index-node.js');
  const { addToArchive, writeArchive } = await import('${PROJECT}dist/node.js');
  const options = { level: 'fast', threads: 2, expand: true };
  await writeArchive('a.lzi', ['text'], options);
  await addToArchive('a.lzi', ['small.gz', 'small.xz', 'small.zst', 'small.bz2', 'small.zip'], options);
  const failure = await addToArchive('a.lzi', ['absent']).catch(({ code }) => code);
  const archive = await openArchive('a.lzi');
  console.log(await archive.count('bad{1}ge', { regex: true, threads: 2 }), failure);
  await archive.close();
  console.log(buildIndex(readFileSync('small'), { method: 'fm' }).count('badge'));
  look();`;

/** Runs programs in a folder, and tells what the watch has logged. */
function watched(files) {
  const at = folderWith({ ...files, log: '' });
  const env = { ...process.env, HOST_LOG: at('log'), NODE_OPTIONS: `--require ${JSON.stringify(WATCH)}` };
  const entries = () =>
    readFileSync(at('log'), 'utf8')
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  const all = (key) => [...new Set(entries().flatMap((entry) => entry[key] ?? []))].sort();
  return { at, run: runner(at(), { env }), all };
}

test('the watch sees a flag, a global, a polyfill and a listener, in a worker too', () => {
  const meddle = `require('node:v8').setFlagsFromString('--liftoff');
    globalThis.extra = Symbol.extra = Error.stackTraceLimit = 1;
    process.on('exit', () => {});
    require('node:worker_threads').parentPort.postMessage(0);`;
  const { run, all } = watched({
    'meddle.cjs': meddle,
    'use.cjs': `new (require('node:worker_threads').Worker)('./meddle.cjs', { execArgv: [] })`,
  });
  run(process.execPath, 'use.cjs');
  expect(all('flag')).toEqual(['--liftoff']);
  expect(all('changed')).toEqual(['Error.stackTraceLimit', 'Symbol.extra', 'globalThis.extra', 'listeners of exit']);
});

test.each(NODES)(
  'the library sets no flag and changes no global in any thread, so frozen flags do no harm: %s',
  (node) => {
    const { at, run, all } = watched({ text, small, 'use.mjs': LIBRARY_USE });
    runner(at())('sh', '-c', 'for packer in gzip xz zstd bzip2; do $packer -1k small; done && zip small.zip small');
    expect(run(node, FROZEN, 'use.mjs')).toBe(`${hits + 5 * smallHits} IO\n${smallHits}\n`);
    expect(all('thread')).toEqual(expect.arrayContaining(['lzindex-search.cjs', 'main', 'worker.js']));
    expect([all('flag'), all('changed')]).toEqual([[], []]);
  },
);

test.each(NODES)('the CLI sets a flag for a search, unless the user has chosen it or forbidden that: %s', (node) => {
  const { at } = watched({ small });
  runner(at())(node, FROZEN, CLI, 'build', 'small', '-o', 'a.lzi', '--level', 'fast', '--index');
  expect(readdirSync(at()).sort()).toEqual(['a.lzi', 'log', 'small']);
  const flagsUnder = (...chosen) => {
    const { run, all } = watched({});
    expect(run(node, ...chosen, CLI, 'count', at('a.lzi'), 'badge')).toBe(`${smallHits}\n`);
    return all('flag');
  };
  const flags = flagsUnder('--no-liftoff');
  expect(flags).toEqual([expect.stringMatching(/^--(interrupt-budget|invocation-count-for-turbofan)=/)]);
  const own = flags[0].replace(/=.*/, '=5000');
  for (const chosen of [FROZEN, '-freeze_flags_after_init', own, own.replace(/\b-/g, '_')]) {
    expect(flagsUnder(chosen), chosen).toEqual([]);
  }
});

test.each([FROZEN, '--abort-on-contradictory-flags', '--wasm-max-mem-pages=4000'])(
  'under ulimit -v and %s, the CLI builds and searches without setting the limit on memories',
  (chosen) => {
    const { run, all } = watched({ small });
    const lzindex = `'${process.execPath}' ${chosen} '${CLI}'`;
    const script = `ulimit -v 16777216; ${lzindex} build small -o a.lzi --level fast && ${lzindex} count a.lzi badge`;
    expect(run('bash', '-c', script)).toBe(`${smallHits}\n`);
    expect(all('flag').join()).not.toContain('wasm');
  },
);

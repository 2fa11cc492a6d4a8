/** The first release, built from this repository's history, must read a later archive rightly or refuse it as too new. */
import { existsSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { buildArchive, openArchive } from '../../src/index';
import { ARCHIVES, PATTERNS, RELEASE_1, stored } from '../golden/cases';
import { collect, filesOf, folderWith, hitsOf, mixedFiles } from '../support/archives';
import { sectionsOf } from '../support/crafting';
import { PROJECT, runner } from './programs';

const COMMIT = '305f482';
/** The kinds of section that came later. Of the others, release 1 knows version 1. */
const LATER_KINDS = ['grep index', 'shard edges', 'changes', 'dna index'];
/** Compiling all its kernels takes long. These read and search its two RLZ stores. */
const KERNELS = ['pack-decoder', 'dna-read', 'rlz-search', 'search'];

function buildRelease1() {
  const at = folderWith();
  const run = runner(at());
  runner(PROJECT)('git', 'archive', '-o', at('source.tar'), COMMIT, 'src', 'scripts', 'package.json', 'tsconfig.json');
  run('tar', 'xf', 'source.tar');
  symlinkSync(`${PROJECT}node_modules`, at('node_modules'));
  run(process.execPath, 'scripts/build-kernels.mjs', ...KERNELS);
  for (const kernel of readdirSync(at('src/kernels/assembly'))) {
    const file = at(`src/kernels/generated/${kernel}.ts`);
    const name = kernel.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    if (!existsSync(file)) writeFileSync(file, `export const ${name}Kernel = {};`);
  }
  // Its readers of compressed input are loaded on demand, and opening an archive needs none.
  const external = ['fflate', 'fzstd'];
  buildSync({
    entryPoints: [at('src/index.ts')],
    outfile: at('release.cjs'),
    bundle: true,
    platform: 'node',
    external,
  });
  return createRequire(import.meta.url)(at('release.cjs'));
}

async function answersOf(archive) {
  const names = (await collect(archive.documents())).map(({ name }) => name);
  return [names, await filesOf(archive), await Promise.all(PATTERNS.map((pattern) => hitsOf(archive, pattern)))];
}

test('release 1 gives the same answers as this one, or says that it is too old', async () => {
  const release = buildRelease1();
  const archives = Object.keys(ARCHIVES).map((name) => [name, stored(name)]);
  for (const options of [{}, { index: true }, { method: 'lz77', format: 'files' }])
    archives.push([JSON.stringify(options), await buildArchive(mixedFiles(), { format: 'auto', ...options })]);
  const refused = [];
  for (const [name, bytes] of archives) {
    const sections = await sectionsOf(bytes);
    if (sections.some(({ kind, version }) => version > 1 || LATER_KINDS.includes(kind))) {
      await expect(release.openArchive(bytes), name).rejects.toMatchObject({
        code: 'UNSUPPORTED',
        message: expect.stringContaining('newer'),
      });
      refused.push(name);
    } else if (sections.some(({ kind }) => kind === 'index store' || kind === 'search index')) {
      expect((await release.openArchive(bytes)).documentCount, name).toBe((await openArchive(bytes)).documentCount);
    } else
      expect(await answersOf(await release.openArchive(bytes)), name).toEqual(
        await answersOf(await openArchive(bytes)),
      );
  }
  expect(refused.filter((name) => name in RELEASE_1)).toEqual([]);
  expect(refused).toEqual(
    expect.arrayContaining(['grep-usual.lzi', 'paged-fm.lzi', 'dna-index.lzi', 'updates-folded.lzi']),
  );
});

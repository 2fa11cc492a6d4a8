import { chmodSync, rmSync } from 'node:fs';
import type { Plugin } from 'esbuild';
import { rollup } from 'rollup';
import { defineConfig, type Options } from 'tsup';

const PUBLIC = {
  index: 'src/index.ts',
  node: 'src/node/index.ts',
  cluster: 'src/cluster/index.ts',
  suffix: 'src/suffix/index.ts',
  succinct: 'src/succinct/index.ts',
  lz77: 'src/methods/lz77/index.ts',
  lz78: 'src/methods/lz78/index.ts',
  rlz: 'src/methods/rlz/index.ts',
  repair: 'src/methods/repair/index.ts',
  codecs: 'src/codecs/index.ts',
};

const SHARED: Options = {
  target: 'es2022',
  removeNodeProtocol: false,
  silent: true,
  // The portable decoders, rather than those that need Node's Buffer.
  esbuildOptions(options) {
    const files = ['single-byte.js', 'multi-byte.js'].map((file) => `@exodus/bytes/${file}`);
    options.alias = Object.fromEntries(files.map((file) => [file, `./node_modules/${file}`]));
  },
};

/** commander needs `child_process` only for subcommands that are other programs, and loading it takes milliseconds. */
const lazyChildProcess: Plugin = {
  name: 'lazy-child-process',
  setup(build) {
    build.onResolve({ filter: /^node:child_process$/, namespace: 'file' }, ({ path, importer }) =>
      importer.includes('commander') ? { path, namespace: 'lazy' } : undefined,
    );
    build.onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `module.exports = { get spawn() { return require('${path}').spawn; } };`,
    }));
  },
};

/**
 * A program starts quickest as one CommonJS file that holds only what it always needs. esbuild cuts that up; Rollup
 * does not. What is imported on demand goes into side files.
 */
function quickToStart(name: string, entry: string): Options {
  const chunks = `dist/${name}-chunks`;
  async function join(): Promise<void> {
    const bundle = await rollup({
      input: `${chunks}/${name}.js`,
      external: (path) => /^[a-z@]/.test(path) && !path.startsWith(chunks),
      preserveEntrySignatures: false,
      // Dropping what a program does not need is the point, so unused imports and empty chunks are no news.
      onwarn: (warning, warn) => /^(UNUSED_EXTERNAL_IMPORT|EMPTY_BUNDLE)$/.test(warning.code ?? '') || warn(warning),
      plugins: [
        { name: 'own-path', resolveImportMeta: () => '__filename' },
        // The first `import()` of a process starts the loader of ES modules, which takes milliseconds. Packages keep
        // it, as some are ES modules only.
        {
          name: 'require-builtins',
          renderDynamicImport: ({ targetModuleId }) =>
            targetModuleId?.startsWith('node:') ? { left: 'Promise.resolve(require(', right: '))' } : null,
        },
      ],
    });
    const names = { entryFileNames: `${name}.cjs`, chunkFileNames: `${name}-[hash].cjs` };
    await bundle.write({ dir: 'dist', format: 'cjs', compact: true, ...names });
    if (name === 'cli') chmodSync('dist/cli.cjs', 0o755);
    rmSync(chunks, { recursive: true });
  }
  return {
    ...SHARED,
    entry: { [name]: entry },
    outDir: chunks,
    format: 'esm',
    minify: true,
    esbuildPlugins: [lazyChildProcess],
    onSuccess: join,
  };
}

export default defineConfig([
  {
    ...SHARED,
    entry: { ...PUBLIC, 'index-node': 'src/node/main.ts', 'lzindex-worker': 'src/node/threads/worker.ts' },
    format: ['esm', 'cjs'],
    // Shared chunks give all entry points one LzindexError, and let each load only what it uses.
    splitting: true,
    // Rollup then writes the CommonJS form. It also drops the bare imports by which esbuild orders the effects of chunks:
    // ours have none, and a user's bundler would take those imports as a reason to load every chunk at the start.
    treeshake: { moduleSideEffects: false },
    dts: !process.env.LZINDEX_NO_TYPES && { entry: PUBLIC },
  },
  quickToStart('cli', 'src/cli/main.ts'),
  quickToStart('lzindex-search', 'src/node/threads/search-worker.ts'),
  { ...SHARED, entry: { 'lzindex-limited': 'src/cli/startup/limited-preload.ts' }, format: 'cjs' },
  {
    entry: { page: 'src/explorer/page.ts', engine: 'src/explorer/engine.ts' },
    outDir: 'dist/explorer',
    format: 'iife',
    outExtension: () => ({ js: '.js' }),
    platform: 'browser',
    minify: true,
    publicDir: 'src/explorer/static',
    silent: true,
  },
]);

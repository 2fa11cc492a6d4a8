import type { Plugin } from 'esbuild';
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
  esbuildOptions(options, { format }) {
    if (format === 'cjs') options.define = { ...options.define, 'import.meta.url': '__filename' };
  },
};

/** commander needs `child_process` only for subcommands that are other programs, and loading it takes milliseconds. */
const lazyChildProcess: Plugin = {
  name: 'lazy-child-process',
  setup(build) {
    build.onResolve({ filter: /^node:child_process$/, namespace: 'file' }, ({ path }) => ({ path, namespace: 'lazy' }));
    build.onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `module.exports = { get spawn() { return require('${path}').spawn; } };`,
    }));
  },
};

export default defineConfig([
  {
    ...SHARED,
    entry: { ...PUBLIC, 'index-node': 'src/node/main.ts', 'lzindex-worker': 'src/node/worker.ts' },
    format: ['esm', 'cjs'],
    // Shared chunks give all entry points one LzindexError, and let each load only what it uses.
    splitting: true,
    dts: !process.env.LZINDEX_NO_TYPES && { entry: PUBLIC },
  },
  // One small CommonJS file starts quickest.
  {
    ...SHARED,
    entry: { cli: 'src/cli/main.ts' },
    format: 'cjs',
    minify: true,
    esbuildPlugins: [lazyChildProcess],
  },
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

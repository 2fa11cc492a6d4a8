import { defineConfig } from 'tsup';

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

export default defineConfig([
  {
    entry: {
      ...PUBLIC,
      'index-node': 'src/node/main.ts',
      cli: 'src/cli/main.ts',
      'lzindex-worker': 'src/node/worker.ts',
    },
    format: ['esm', 'cjs'],
    target: 'es2022',
    // Shared chunks give all entry points one LzindexError, and let each load only what it uses.
    splitting: true,
    dts: !process.env.LZINDEX_NO_TYPES && { entry: PUBLIC },
    removeNodeProtocol: false,
    // Its single structures can be required but not imported, and the whole takes long to load.
    noExternal: [/^mnemonist/],
    esbuildOptions(options, { format }) {
      if (format === 'cjs') options.define = { ...options.define, 'import.meta.url': '__filename' };
    },
    silent: true,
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

import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

/** The longest random tests run with the integration tests, so that `npm test` stays quick. */
const LONG = ['test/archive/damage.test.ts', 'test/search/queries.test.ts', 'test/search/dna/index.test.ts'];

const shared = {
  setupFiles: ['test/support/setup.ts'],
  // mnemonist offers its single structures to `require` only.
  alias: [
    {
      find: /^mnemonist\/(.*)$/,
      replacement: `${fileURLToPath(new URL('node_modules/mnemonist/', import.meta.url))}$1.js`,
    },
  ],
};

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      {
        test: {
          ...shared,
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/integration/**', ...LONG],
          testTimeout: 120_000,
        },
      },
      {
        test: {
          ...shared,
          name: 'integration',
          include: ['test/integration/**/*.test.ts', ...LONG],
          testTimeout: 300_000,
          hookTimeout: 300_000,
        },
      },
    ],
  },
});

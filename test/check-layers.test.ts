import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { folderWith } from './support/archives';

test('the layer check fails on an import that points up, and on Node in a portable layer', () => {
  const at = folderWith({
    'search/up.ts': "const late = await import('../archive/types');",
    'coding/node.ts': "import { readFileSync } from 'node:fs';",
    'node/fine.ts': "import { readFileSync } from 'node:fs';\nimport { MIB } from '../base/bytes';",
  });
  const { status, stderr } = spawnSync(process.execPath, ['scripts/check-layers.mjs', at()], { encoding: 'utf8' });
  expect(stderr.trim().split('\n').sort()).toEqual([
    'coding/node.ts: coding may not import node:fs',
    'search/up.ts: search may not import from archive',
  ]);
  expect(status).toBe(1);
});

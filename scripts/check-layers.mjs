/** Fails if a source file imports from a layer above its own, or imports Node's modules outside the layers that may. */
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** From the top down. */
const LAYERS =
  'cli cluster node explorer index archive input search methods codecs suffix succinct coding kernels base'.split(' ');
const WITH_NODE = ['cli', 'cluster', 'node'];
const root = process.argv[2] ?? fileURLToPath(new URL('../src', import.meta.url));
const layerOf = (path) => relative(root, path).split(sep)[0].replace(/\.ts$/, '');

const problems = [];
for (const file of readdirSync(root, { recursive: true }).filter((name) => name.endsWith('.ts'))) {
  const path = join(root, file);
  const layer = layerOf(path);
  if (!LAYERS.includes(layer)) problems.push(`${file}: ${layer} is not a layer`);
  for (const [, target] of readFileSync(path, 'utf8').matchAll(/(?:\bfrom |\bimport[ (])'([^']+)'/g)) {
    if (isBuiltin(target) && !WITH_NODE.includes(layer)) problems.push(`${file}: ${layer} may not import ${target}`);
    if (!target.startsWith('.') || target.endsWith('/package.json')) continue;
    const other = layerOf(join(dirname(path), target));
    if (LAYERS.indexOf(other) < LAYERS.indexOf(layer)) problems.push(`${file}: ${layer} may not import from ${other}`);
  }
}
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;

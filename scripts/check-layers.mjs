/**
 * Fails if a source file imports from a layer above its own, imports Node's modules outside the layers that may, or
 * lies on a circle of imports. Imports of types and imports on demand count too.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** From the top down. */
const LAYERS =
  'cli cluster node explorer index archive input search indexes corpus stores methods codecs suffix succinct coding wasm base'.split(
    ' ',
  );
const WITH_NODE = ['cli', 'cluster', 'node'];
const root = process.argv[2] ?? fileURLToPath(new URL('../src', import.meta.url));
const layerOf = (file) => file.split(sep)[0].replace(/\.ts$/, '');

const problems = [];
/** For each file, the files that it imports. */
const imports = new Map();
for (const file of readdirSync(root, { recursive: true }).filter((name) => name.endsWith('.ts'))) {
  const layer = layerOf(file);
  imports.set(file, []);
  if (!LAYERS.includes(layer)) problems.push(`${file}: ${layer} is not a layer`);
  for (const [, target] of readFileSync(join(root, file), 'utf8').matchAll(/(?:\bfrom |\bimport[ (])'([^']+)'/g)) {
    if (isBuiltin(target) && !WITH_NODE.includes(layer)) problems.push(`${file}: ${layer} may not import ${target}`);
    if (!target.startsWith('.') || target.endsWith('/package.json')) continue;
    const imported = `${join(dirname(file), target)}.ts`;
    imports.get(file).push(imported);
    const other = layerOf(imported);
    if (LAYERS.indexOf(other) < LAYERS.indexOf(layer)) problems.push(`${file}: ${layer} may not import from ${other}`);
  }
}

const visited = new Set();
function findCircles(file, path) {
  if (path.includes(file))
    problems.push(`a circle of imports: ${[...path.slice(path.indexOf(file)), file].join(' > ')}`);
  if (visited.has(file)) return;
  visited.add(file);
  for (const imported of new Set(imports.get(file))) findCircles(imported, [...path, file]);
}
for (const file of imports.keys()) findCircles(file, []);

for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;

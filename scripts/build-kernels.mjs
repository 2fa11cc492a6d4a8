/**
 * Compiles each `src/kernels/assembly/NAME/index.ts` into `src/kernels/generated/NAME.ts`: the WebAssembly
 * as base64, with the types of its exports. A kernel whose sources are unchanged is left alone.
 *
 * usage: node scripts/build-kernels.mjs [NAME...]
 */
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const script = fileURLToPath(import.meta.url);
const sources = resolve(script, '../../src/kernels/assembly');
const generated = resolve(sources, '../generated');
const FLAGS = '-O3 --noAssert --runtime stub --enable simd --importMemory --noExportMemory --use abort= --bindings raw';

/** The file and all that it imports. */
function closure(file, seen = new Set()) {
  if (seen.has(file)) return seen;
  seen.add(file);
  for (const [, path] of readFileSync(file, 'utf8').matchAll(/from '(\.[^']*)'/g)) {
    closure(resolve(dirname(file), `${path}.ts`), seen);
  }
  return seen;
}

async function compile(name) {
  const { default: asc } = await import('assemblyscript/asc');
  const files = new Map();
  const { error, stderr } = await asc.main(
    [`${name}/index.ts`, '--baseDir', sources, '-o', 'k.wasm', '-t', 'k.wat', ...FLAGS.split(' ')],
    {
      // A decorator on a function is not TypeScript, so the sources spell it as a comment that linters can parse.
      readFile: (file, base) =>
        existsSync(resolve(base, file))
          ? readFileSync(resolve(base, file), 'utf8').replace(/^\/\/ @inline\r?$/gm, '@inline')
          : null,
      writeFile: (file, contents) => files.set(file, contents),
    },
  );
  if (error) throw new Error(`kernel ${name}: ${stderr.toString() || error.message}`);
  if (/^ *\(data /m.test(files.get('k.wat'))) {
    throw new Error(`kernel ${name} has static data. Kernels share a memory: pass tables in by address.`);
  }
  const signatures = [...files.get('k.d.ts').matchAll(/export function (.*);/g)];
  return {
    wasm: Buffer.from(files.get('k.wasm')).toString('base64'),
    methods: signatures.map(([, signature]) => `  ${signature.replace(/\): boolean$/, '): number')};`),
  };
}

const named = process.argv.slice(2);
const names = named.length ? named : readdirSync(sources).filter((name) => existsSync(join(sources, name, 'index.ts')));
mkdirSync(generated, { recursive: true });
for (const name of names) {
  const hash = createHash('sha256');
  for (const file of [script, ...closure(join(sources, name, 'index.ts'))]) hash.update(readFileSync(file));
  const banner = `// Generated from assembly/${name} (${hash.digest('hex').slice(0, 16)}). Do not edit.`;
  const target = join(generated, `${name}.ts`);
  if (existsSync(target) && readFileSync(target, 'utf8').startsWith(banner)) continue;
  const { wasm, methods } = await compile(name);
  const camel = name.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
  const type = `${camel[0].toUpperCase()}${camel.slice(1)}Exports`;
  const lines = [banner, "import type { Kernel } from '../heap';", `export interface ${type} {`, ...methods, '}'];
  writeFileSync(target, `${lines.join('\n')}\nexport const ${camel}Kernel: Kernel<${type}> = { base64: '${wasm}' };\n`);
}

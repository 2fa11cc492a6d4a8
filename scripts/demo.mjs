/** Builds an archive of real files that are at hand, the installed TypeScript's library, then reads and searches it. */
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const project = fileURLToPath(new URL('..', import.meta.url));
const folder = `${project}node_modules/typescript/lib`;
const archive = `${project}demo.lzi`;

/** `shown` is the command as it is printed. */
function lzindex(shown, ...args) {
  console.log(`\n$ lzindex ${shown}`);
  execFileSync(process.execPath, [`${project}dist/cli.cjs`, ...args], { cwd: folder, stdio: 'inherit' });
}

const declarations = readdirSync(folder).filter((name) => name.endsWith('.d.ts'));
lzindex('build *.d.ts -o demo.lzi', 'build', ...declarations, '-o', archive, '--force');
lzindex('info demo.lzi', 'info', archive);
lzindex('locate demo.lzi "interface Promise<T>"', 'locate', archive, 'interface Promise<T>');
lzindex('grep demo.lzi "findLastIndex(" -l', 'grep', archive, 'findLastIndex(', '-l');
lzindex('get demo.lzi lib.es2022.array.d.ts:854-1105', 'get', archive, 'lib.es2022.array.d.ts:854-1105');
console.log('\n\nTry more with: node dist/cli.cjs --help');

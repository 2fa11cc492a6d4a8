/** Pins the public API. A change to the snapshot must only add: what has been released stays. */
import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { PROJECT } from './programs';

const { exports: entries } = JSON.parse(readFileSync(`${PROJECT}package.json`, 'utf8'));
const files = Object.entries(entries).flatMap(([name, entry]) =>
  entry.import ? [[name, PROJECT + entry.import.types.slice(2)]] : [],
);

/** Each entry point's names, then every declaration that they lead to, without comments and private members. */
function describeApi() {
  const program = ts.createProgram(
    files.map(([, file]) => file),
    { module: ts.ModuleKind.NodeNext, types: [] },
  );
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const reached = new Set();
  const reach = (symbol) => {
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const node of target?.declarations ?? []) {
      const isOurs = node.getSourceFile().fileName.startsWith(`${PROJECT}dist`);
      if (!isOurs || reached.has(node) || !(ts.isSourceFile(node.parent) || ts.isVariableDeclaration(node))) continue;
      reached.add(node);
      const visit = (child) =>
        void (ts.isIdentifier(child) ? reach(checker.getSymbolAtLocation(child)) : child.forEachChild(visit));
      visit(node);
    }
  };
  const lists = files.map(([name, file]) => {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
    for (const symbol of symbols) reach(symbol);
    return `lzindex${name.slice(1)}: ${symbols
      .map((symbol) => symbol.name)
      .sort()
      .join(', ')}`;
  });
  const declarations = [...reached].map((node) =>
    printer
      .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
      .replace(/^ *private (?!constructor).*\n|^declare /gm, ''),
  );
  return `${[...lists, ...declarations.sort()].join('\n\n')}\n`;
}

test('the exported types are as pinned, with no any', async () => {
  const api = describeApi();
  expect(api).not.toMatch(/(?<!['"])\bany\b/);
  await expect(api).toMatchFileSnapshot('api.snapshot.txt');
});

test('Node and the browser get the same names', async () => {
  const [portable, inNode] = await Promise.all(
    ['index', 'index-node'].map((name) => import(`${PROJECT}dist/${name}.js`)),
  );
  expect(Object.keys(inNode).sort()).toEqual(Object.keys(portable).sort());
});

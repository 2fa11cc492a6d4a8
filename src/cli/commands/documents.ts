import type { Command } from 'commander';
import { readingCommand, withExamples } from '../options';
import { field, print, printRows } from '../output';
import { type MatchFlags, withMatchOptions, withPatterns } from '../search-options';

export function defineDocuments(program: Command): void {
  const command = readingCommand(program, 'documents', 'print the documents that hold all of some patterns')
    .argument('[patterns...]')
    .option('--any', 'those that hold any of them');
  withExamples(withMatchOptions(command), 'lzindex documents docs.lzi suffix wavelet').action(
    (path: string, typed: string[], flags: MatchFlags & { any?: boolean }) =>
      withPatterns(path, typed, flags, async ({ archive, patterns, options }) => {
        const documents = archive.documentsWith(patterns, { ...options, match: flags.any ? 'any' : 'all' });
        return (await printRows(documents, flags.json, ({ name }) => print(`${field(name)}\n`))) > 0;
      }),
  );
}

import type { Command } from 'commander';
import { fromUtf8 } from '../../base/bytes';
import { checkArgument } from '../../base/errors';
import { type ClusterFlags, readingCommand, wholeNumber, withClusterOptions, withExamples } from '../options';
import { bytesField, field, print, printRows } from '../output';
import { type MatchFlags, type PatternSearch, withMatchOptions, withPatterns } from '../search-options';

interface Flags extends MatchFlags, ClusterFlags {
  byDocument?: boolean;
  top?: number;
}

async function printByDocument({ archive, patterns, options }: PatternSearch<Flags>): Promise<boolean> {
  const rows = await printRows(
    archive.countManyByDocument(patterns, options),
    options.json,
    ({ name, count, pattern }) => {
      print(`${field(name)}\t${count}`);
      if (patterns.length > 1) print(Buffer.concat([Buffer.from('\t'), bytesField(patterns[pattern])]));
      print('\n');
    },
    (row) => ({ ...row, pattern: fromUtf8(patterns[row.pattern]) }),
  );
  return rows > 0;
}

async function printCounts(
  path: string,
  { archive, named, patterns, options }: PatternSearch<Flags>,
): Promise<boolean> {
  const { redis } = options;
  const counts = await (redis === undefined
    ? archive.countMany(patterns, options)
    : (await import('../../cluster/index')).countOnCluster(path, patterns, { ...options, redis }));
  const asJson = (i: number): unknown => ({ name: named[i].name, pattern: fromUtf8(patterns[i]), count: counts[i] });
  await printRows(counts.keys(), options.json, (i) => print(`${counts[i]}\n`), asJson);
  return counts.some(Boolean);
}

export function defineCount(program: Command): void {
  const command = withMatchOptions(
    readingCommand(program, 'count', 'print how often each pattern occurs').argument('[pattern]'),
  )
    .option('--by-document', 'print name and count for each document with a hit, and the pattern if there are several')
    .option('--top <k>', 'as --by-document, for the k documents with the most hits', wholeNumber(1));
  withExamples(
    withClusterOptions(command),
    'lzindex count docs.lzi "suffix array"',
    'lzindex count genomes.lzi -f primers.fa --both-strands --mismatches 2',
    'lzindex count docs.lzi TODO --top 10',
  ).action(async (path: string, typed: string | undefined, flags: Flags) => {
    const { redis } = flags;
    const byDocument = flags.byDocument || flags.top;
    checkArgument(redis === undefined || !flags.explain, '--redis does not go with --explain');
    checkArgument(redis === undefined || !byDocument, '--redis does not go with --by-document or --top');
    await withPatterns(path, [typed], flags, (search) =>
      byDocument ? printByDocument(search) : printCounts(path, search),
    );
  });
}

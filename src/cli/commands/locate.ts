import type { Command } from 'commander';
import type { Hit } from '../../archive/types';
import { fromUtf8, toBytes } from '../../base/bytes';
import { checkArgument } from '../../base/errors';
import type { NamedPattern } from '../../input/pattern-files';
import { type ClusterFlags, readingCommand, wholeNumber, withClusterOptions, withExamples } from '../options';
import { bytesField, field, print, printRows } from '../output';
import { type MatchFlags, withMatchOptions, withPatterns } from '../search-options';

interface Flags extends MatchFlags, ClusterFlags {
  limit?: number;
  names?: boolean;
}

function printHits(hits: AsyncIterable<Hit>, patterns: NamedPattern[], flags: Flags): Promise<number> {
  // Hits come in runs of one pattern and one document, so each is escaped once a run.
  const shown = { pattern: -1, patternField: new Uint8Array(0) as Uint8Array, document: -1, nameField: '' };
  const asLine = ({ name, document, start, end, pattern, mismatches, strand }: Hit): void => {
    if (pattern !== shown.pattern) {
      const { name: record, pattern: bytes } = patterns[(shown.pattern = pattern)];
      shown.patternField = bytesField(flags.names && record !== undefined ? toBytes(record) : bytes);
    }
    if (document !== shown.document) [shown.document, shown.nameField] = [document, field(name)];
    print(`${shown.nameField}\t${start}\t${end}\t`);
    print(shown.patternField);
    print(`\t${mismatches}\t${strand}\n`);
  };
  return printRows(hits, flags.json, asLine, (hit) => {
    const { name, pattern } = patterns[hit.pattern];
    return { ...hit, pattern: fromUtf8(pattern), patternName: name };
  });
}

export function defineLocate(program: Command): void {
  const description = 'print where each pattern occurs, as BED6: name, start, end, pattern, mismatches, strand';
  const command = withMatchOptions(readingCommand(program, 'locate', description).argument('[pattern]'))
    .summary('print where each pattern occurs, as BED')
    .option('--limit <n>', 'stop after n hits of each pattern', wholeNumber(0))
    .option('--names', 'print the names of the patterns of a FASTA file in their place');
  withExamples(
    withClusterOptions(command),
    'lzindex locate docs.lzi "suffix array" --limit 10',
    'lzindex locate genomes.lzi GTGYCAGCMGCCGCGGTAA --iupac --both-strands',
  ).action(async (path: string, typed: string | undefined, flags: Flags) => {
    const { redis } = flags;
    checkArgument(redis === undefined || !flags.explain, '--redis does not go with --explain');
    await withPatterns(path, [typed], flags, async ({ archive, named, patterns, options }) => {
      const hits =
        redis === undefined
          ? archive.locateMany(patterns, options)
          : (await import('../../cluster/index')).locateOnCluster(path, patterns, { ...options, redis });
      return (await printHits(hits, named, flags)) > 0 || flags.limit === 0;
    });
  });
}

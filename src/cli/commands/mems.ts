import type { Command } from 'commander';
import { withArchive } from '../../node/files/file-source';
import { once, readingCommand, wholeNumber, withExamples } from '../options';
import { field, print, printRows, warn } from '../output';
import { readPatterns } from '../patterns';
import { type MatchFlags, withSelectionOptions } from '../search-options';
import { labelOf, readWhole } from '../side-input';

interface Flags extends MatchFlags {
  text?: string;
  minLength?: number;
}

export function defineMems(program: Command): void {
  const description = 'print maximal exact matches: name, start, end, query, length, strand, query start, query end';
  const command = readingCommand(program, 'mems', description)
    .summary('print the maximal exact matches of a long query')
    .argument('[query]')
    .option(
      '-f, --file <file>',
      'read queries from a file, one a line or as FASTA or FASTQ (- is standard input)',
      once,
    )
    .option('--text <file>', 'take all the bytes of a file as one query', once)
    .option('-l, --min-length <n>', 'the shortest match to print (default: 20)', wholeNumber(1))
    .option('--both-strands', 'match the reverse complement too');
  withExamples(
    withSelectionOptions(command),
    'lzindex mems genomes.lzi -f reads.fa --min-length 25 --both-strands',
    'lzindex mems corpus.lzi --text essay.txt --min-length 50',
  ).action(async (path: string, typed: string | undefined, flags: Flags) => {
    const { text, file } = flags;
    if (text !== undefined && (typed ?? file) !== undefined) command.error('give only one of a query, -f and --text');
    await withArchive(path, flags, async (archive) => {
      const queries =
        text === undefined
          ? await readPatterns(archive, [typed], flags)
          : [{ name: labelOf(text), pattern: await readWhole(text) }];
      const nameOf = (query: number): string => queries[query].name ?? String(query + 1);
      await printRows(
        archive.maximalMatches(
          queries.map(({ pattern }) => pattern),
          { ...flags, onWarning: warn },
        ),
        flags.json,
        ({ name, start, end, query, strand, queryStart, queryEnd }) =>
          print(
            `${[field(name), start, end, field(nameOf(query)), end - start, strand, queryStart, queryEnd].join('\t')}\n`,
          ),
        (match) => ({ ...match, query: nameOf(match.query) }),
      );
    });
  });
}

import { type Command, Option } from 'commander';
import type { SearchableArchive } from '../../archive/searchable-archive';
import type { DocumentCount, GrepLine, GrepOptions } from '../../archive/types';
import { fromUtf8 } from '../../base/bytes';
import { checkArgument } from '../../base/errors';
import { GrepPrinter } from '../grep-output';
import { readingCommand, several, wholeNumber, withExamples } from '../options';
import { printRows, toTerminal } from '../output';
import { readPatternFile, typedPattern, warnIfLikeExpression } from '../patterns';
import { type QueryFlags, withQueryOptions, withSearch } from '../search-options';

interface Flags extends QueryFlags {
  regexp?: string[];
  file?: string[];
  fixedStrings?: boolean;
  wordRegexp?: boolean;
  lineRegexp?: boolean;
  invertMatch?: boolean;
  byFile?: boolean;
  count?: boolean;
  filesWithMatches?: boolean;
  filesWithoutMatch?: boolean;
  onlyMatching?: boolean;
  maxCount?: number;
  quiet?: boolean;
  filename: boolean;
  afterContext?: number;
  beforeContext?: number;
  context?: number;
  color: 'auto' | 'always' | 'never';
}

interface Search {
  archive: SearchableArchive;
  patterns: Uint8Array[];
  options: GrepOptions;
  printer: GrepPrinter;
}

async function patternsOf(typed: string | undefined, { regexp = [], file = [], memory }: Flags): Promise<Uint8Array[]> {
  checkArgument(
    (typed === undefined) === regexp.length + file.length > 0,
    'give either a pattern, or patterns with -e and -f',
  );
  const patterns = (typed === undefined ? regexp : [typed]).map(typedPattern);
  for (const path of file)
    for (const { pattern } of await readPatternFile(path, 'lines', memory)) patterns.push(pattern);
  return patterns;
}

async function printLines({ archive, patterns, options, printer }: Search, { json }: Flags): Promise<boolean> {
  const asJson = (line: GrepLine): unknown => ({ ...line, text: fromUtf8(line.text) });
  if (json) return (await printRows(archive.grep(patterns, options), true, () => {}, asJson)) > 0;
  let matched = false;
  for await (const lines of archive.grepInArrays(patterns, options)) {
    for (const line of lines) printer.printLine(line);
    matched = true;
  }
  return matched;
}

/** As grep does, -c lists the documents without a match too. */
async function printDocuments({ archive, patterns, options, printer }: Search, flags: Flags): Promise<boolean> {
  const { quiet, filesWithMatches, filesWithoutMatch, json } = flags;
  const names = filesWithMatches || filesWithoutMatch;
  // JSON gives the whole count beside a name.
  const maxCount = quiet || (names && !json) ? Math.min(1, options.maxCount ?? 1) : options.maxCount;
  const counts = archive.countLines(patterns, { ...options, maxCount, includeZero: !quiet && !filesWithMatches });
  let matched = false;
  async function* shown(): AsyncIterable<DocumentCount> {
    for await (const row of counts) {
      matched ||= row.count > 0;
      if (quiet) return;
      if (filesWithMatches || !filesWithoutMatch || row.count === 0) yield row;
    }
  }
  await printRows(shown(), json && !quiet, (row) => (names ? printer.printName(row) : printer.printCount(row)));
  return matched;
}

async function run(path: string, typed: string | undefined, flags: Flags): Promise<void> {
  checkArgument(!(flags.regex && flags.fixedStrings), 'give either -E or -F');
  const patterns = await patternsOf(typed, flags);
  const { context, beforeContext: before = context, afterContext: after = context, onlyMatching = false, json } = flags;
  const suitsColor = toTerminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  const colored = flags.color === 'auto' ? suitsColor : flags.color === 'always';
  const printer = new GrepPrinter({
    colored,
    names: flags.filename,
    onlyMatching,
    separated: (before ?? after) !== undefined,
  });
  const matched = await withSearch(path, flags, (archive, shared) => {
    const options: GrepOptions = {
      ...shared,
      wholeWord: flags.wordRegexp,
      wholeLine: flags.lineRegexp,
      invert: flags.invertMatch,
      before,
      after,
      mostRanges: onlyMatching ? Infinity : json || colored ? undefined : 0,
    };
    const byDocument = flags.count || flags.filesWithMatches || flags.filesWithoutMatch || flags.quiet;
    return (byDocument ? printDocuments : printLines)({ archive, patterns, options, printer }, flags);
  });
  if (matched) return;
  process.exitCode = 1;
  if (!flags.quiet && !flags.invertMatch && flags.maxCount !== 0)
    warnIfLikeExpression([typed, ...(flags.regexp ?? [])], flags);
}

export function defineGrep(program: Command): void {
  const command = readingCommand(program, 'grep', 'print the lines that hold a pattern, as grep -Hn does').argument(
    '[pattern]',
  );
  withQueryOptions(command)
    .option('-e, --regexp <pattern>', 'a pattern; may be repeated', several)
    .option('-f, --file <file>', 'read patterns from a file, one a line (- is standard input)', several)
    .option('-w, --word-regexp', 'match only whole words')
    .option('-x, --line-regexp', 'match only whole lines')
    .option('-v, --invert-match', 'take the lines that do not match')
    .option('--by-file', 'take the records of a file of lines or JSONL as the lines of that file')
    .option('-c, --count', 'print the number of such lines in each document')
    .option('-l, --files-with-matches', 'print only the names of the documents that have one')
    .option('-L, --files-without-match', 'print only the names of those that have none')
    .option('-o, --only-matching', 'print each match alone')
    .option('-m, --max-count <n>', 'take at most n lines of each document', wholeNumber(0))
    .option('-q, --quiet', 'print nothing, and stop at the first line')
    .option('--no-filename', 'leave the names out')
    .option('-A, --after-context <n>', 'print n lines after each', wholeNumber(0))
    .option('-B, --before-context <n>', 'print n lines before each', wholeNumber(0))
    .option('-C, --context <n>', 'print n lines on both sides', wholeNumber(0))
    .addOption(new Option('--color <when>', 'colour the output').choices(['auto', 'always', 'never']).default('auto'));
  for (const flags of [
    '-F, --fixed-strings',
    '-n, --line-number',
    '-H, --with-filename',
    '-a, --text',
    '-r, --recursive',
  ]) {
    command.option(flags, 'the default');
  }
  withExamples(
    command,
    'lzindex grep docs.lzi -i -C 2 "burrows-wheeler"',
    'lzindex grep linux.lzi -E "[A-Z]+_RESUME" -g "*.c" -g "!drivers/"',
  ).action(run);
}

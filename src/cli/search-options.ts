/** The flags that the commands that search share. */

import type { Command } from 'commander';
import { Explainer } from '../archive/queries/explanation';
import type { SearchableArchive } from '../archive/searchable-archive';
import type { Explanation, QueryOptions, SearchOptions } from '../archive/types';
import { counted, grouped } from '../base/figures';
import type { NamedPattern } from '../input/pattern-files';
import { withArchive } from '../node/files/file-source';
import { once, type ReadingFlags, several, wholeNumber, withJson } from './options';
import { say, warn } from './output';
import { readPatterns, warnIfLikeExpression } from './patterns';
import { makeCompilerPatient } from './startup/patient-compiler';

export interface QueryFlags extends ReadingFlags {
  ignoreCase?: boolean;
  regex?: boolean;
  glob?: string[];
  threads?: number;
  explain?: boolean;
}

export interface MatchFlags extends QueryFlags {
  file?: string;
  bothStrands?: boolean;
  mismatches?: number;
  iupac?: boolean;
}

export function withSelectionOptions(command: Command): Command {
  return withJson(command).option(
    '-g, --glob <glob>',
    'only documents whose names or files fit; ! excludes; may be repeated',
    several,
  );
}

export function withQueryOptions(command: Command): Command {
  return withSelectionOptions(command)
    .option('-i, --ignore-case', 'ignore the case of letters')
    .option('-E, --regex', 'read patterns as regular expressions')
    .option('--threads <n>', 'the most threads to use (default: one for each core)', wholeNumber(1))
    .option('--explain', 'print on standard error how each shard is searched, and the bytes read and decoded');
}

export function withMatchOptions(command: Command): Command {
  return withQueryOptions(command)
    .option('-f, --file <file>', 'read patterns from a file, one a line or as FASTA (- is standard input)', once)
    .option('--both-strands', 'find reverse complements too')
    .option('--mismatches <k>', 'let up to k bytes differ', wholeNumber(0))
    .option('--iupac', 'read IUPAC codes in the pattern as sets of bases');
}

function printExplanation({ shards, bytesRead, bytesDecoded }: Explanation): void {
  for (const { shard, length, steps } of shards) {
    say(`shard ${shard} (${counted(length, 'byte')}): ${steps.join('; ') || 'not searched'}`);
  }
  say(`read ${counted(bytesRead, 'byte')}, decoded ${grouped(bytesDecoded)}`);
}

/** Opens the archive for a query, whose options are the flags with what warns and explains. */
export function withSearch<Flags extends QueryFlags, Result>(
  path: string,
  flags: Flags,
  query: (archive: SearchableArchive, options: Flags & QueryOptions) => Promise<Result>,
): Promise<Result> {
  makeCompilerPatient();
  return withArchive(path, flags, async (archive) => {
    const explainer = flags.explain ? new Explainer(archive.contents, { read: 0, decoded: 0 }) : undefined;
    const result = await query(archive, { ...flags, onWarning: warn, onStep: explainer?.onStep });
    if (explainer) printExplanation(explainer.finish());
    return result;
  });
}

export interface PatternSearch<Flags> {
  archive: SearchableArchive;
  named: NamedPattern[];
  patterns: Uint8Array[];
  options: Flags & SearchOptions;
}

/** As `withSearch`, with the patterns too. `query` tells whether it has found anything. */
export function withPatterns<Flags extends MatchFlags>(
  path: string,
  typed: readonly (string | undefined)[],
  flags: Flags,
  query: (search: PatternSearch<Flags>) => Promise<boolean>,
): Promise<void> {
  return withSearch(path, flags, async (archive, shared) => {
    const named = await readPatterns(archive, typed, flags);
    let warned = false;
    const onWarning = (message: string): void => {
      warned = true;
      warn(message);
    };
    const options = { ...shared, onWarning, patternNames: named.map(({ name }) => name) };
    const found = await query({ archive, named, patterns: named.map(({ pattern }) => pattern), options });
    if (!found && !warned) warnIfLikeExpression(typed, flags);
  });
}

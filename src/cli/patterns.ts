/** The patterns of a command, as typed or from a file. */
import type { SearchableArchive } from '../archive/searchable-archive';
import { toBytes, toPattern } from '../base/bytes';
import { checkArgument } from '../base/errors';
import type { NamedPattern, PatternFileOptions } from '../input/pattern-files';
import { warn } from './output';
import { labelOf, readWhole } from './side-input';

interface PatternFlags {
  file?: string;
  regex?: boolean;
  names?: boolean;
  memory?: number;
}

/** What only a regular expression is likely to hold. */
const LIKE_EXPRESSION = /\.[*+]|\\[dswb|.]|\[\^?\w-\w|\][*+{]|^\^|.\$$|\w\|\w|\w\{\d+(,\d*)?\}/i;

/** Node has replaced any bytes of an argument that were not UTF-8, so such a pattern would silently find nothing. */
export function typedPattern(typed: string): Uint8Array {
  if (typed.includes('\ufffd'))
    warn('the pattern holds U+FFFD; if it was meant as bytes that are not UTF-8, give it with -f');
  return toBytes(typed);
}

/** For a search that has found nothing. */
export function warnIfLikeExpression(
  typed: readonly (string | undefined)[],
  flags: { regex?: boolean; fixedStrings?: boolean },
): void {
  const pattern = flags.regex || flags.fixedStrings ? undefined : typed.find((one) => LIKE_EXPRESSION.test(one ?? ''));
  if (pattern)
    warn(`nothing has the fixed string ${JSON.stringify(pattern)}: add -E to read it as a regular expression`);
}

export async function readPatternFile(
  path: string,
  searched: PatternFileOptions['for'],
  memory: number | undefined,
): Promise<NamedPattern[]> {
  const { parsePatterns } = await import('../input/pattern-files');
  return parsePatterns(await readWhole(path), labelOf(path), { for: searched, memory, onWarning: warn });
}

/** The patterns that were typed, or those of a file, which is read as suits the archive. */
export async function readPatterns(
  archive: SearchableArchive,
  typed: readonly (string | undefined)[],
  { file, regex, names, memory }: PatternFlags,
): Promise<NamedPattern[]> {
  const given = typed.filter((pattern) => pattern !== undefined);
  checkArgument(given.length > 0 !== (file !== undefined), 'give either a pattern or -f FILE');
  if (file === undefined)
    return given.map((pattern) => ({ name: undefined, pattern: toPattern(typedPattern(pattern)) }));
  const { shards } = archive.contents.text;
  const count = shards.filter(({ sequences }) => sequences).length;
  // Only FASTA and FASTQ have the names that --names asks for.
  const held = names || count === shards.length ? 'sequences' : count > 0 ? 'both' : 'text';
  return readPatternFile(file, regex ? 'lines' : held, memory);
}

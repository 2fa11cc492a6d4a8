import type { Command } from 'commander';
import { withArchive } from '../../node/files/file-source';
import { type ReadingFlags, readingCommand, withExamples } from '../options';
import { field, harmless, print, printJson, warn } from '../output';
import { typedPattern } from '../patterns';
import { withSelectionOptions } from '../search-options';

function showByte(byte: number): string {
  return byte < 128 ? harmless(field(String.fromCharCode(byte))) : `\\x${byte.toString(16)}`;
}

export function defineNext(program: Command): void {
  const command = readingCommand(program, 'next', 'print each byte that follows a pattern, and how often it does');
  withExamples(
    withSelectionOptions(command.argument('<pattern>')),
    'lzindex next corpus.lzi "the quick brown "',
  ).action((path: string, pattern: string, flags: ReadingFlags) =>
    withArchive(path, flags, async (archive) => {
      const following = await archive.nextBytes(typedPattern(pattern), { ...flags, onWarning: warn });
      if (flags.json) return printJson(following);
      for (const { byte, count } of following.bytes) print(`${showByte(byte)}\t${count}\n`);
      if (following.ends > 0) print(`end\t${following.ends}\n`);
    }),
  );
}

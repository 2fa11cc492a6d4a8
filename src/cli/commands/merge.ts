import type { Command } from 'commander';
import type { MergeOptions } from '../../node/archive-files';
import { withExamples, withOutputOptions, withWriterOptions } from '../options';
import { runWriter } from '../progress';

export function defineMerge(program: Command): void {
  const command = program.command('merge').description('join archives without decoding them').argument('<archives...>');
  withExamples(withWriterOptions(withOutputOptions(command)), 'lzindex merge 2025.lzi 2026.lzi -o all.lzi').action(
    (sources: string[], { output, json, ...flags }: MergeOptions & { output: string; json?: boolean }) =>
      runWriter(output, json, async (task) =>
        (await import('../../node/archive-files')).mergeArchives(output, sources, { ...flags, ...task }),
      ),
  );
}

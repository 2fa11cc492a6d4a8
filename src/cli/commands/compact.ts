import type { Command } from 'commander';
import type { AddOptions } from '../../node/archive-files';
import { withExamples, withStoreOptions, withWriterOptions } from '../options';
import { runWriter } from '../progress';

export function defineCompact(program: Command): void {
  const command = program
    .command('compact')
    .description('rebuild an archive in place, after many adds or with other options')
    .argument('<archive>');
  withExamples(
    withWriterOptions(withStoreOptions(command)),
    'lzindex compact logs.lzi',
    'lzindex compact logs.lzi --index',
  ).action((path: string, { json, ...flags }: AddOptions & { json?: boolean }) =>
    runWriter(path, json, async (task) =>
      (await import('../../node/archive-files')).compactArchive(path, { ...flags, ...task }),
    ),
  );
}

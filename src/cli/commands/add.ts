import { type Command, Option } from 'commander';
import type { AddOptions } from '../../node/updates/change-archive';
import { inputsOf, withInputOptions } from '../input-options';
import { withExamples, withStoreOptions, withWriterOptions } from '../options';
import { say } from '../output';
import { runAdd } from '../progress';

type Flags = AddOptions & { json?: boolean; filesFrom?: string; replaceSamples?: boolean };

export function defineAdd(program: Command): void {
  const command = program
    .command('add')
    .summary('append files to an archive, or replace documents')
    .description('append files to an archive; options that are left out are as they were when it was last written')
    .argument('<archive>')
    .argument('[inputs...]', 'files or folders, plain or compressed; - is standard input')
    .option('--replace', 'a new document replaces the one that has its name')
    .addOption(
      new Option(
        '--replace-samples',
        'as --replace, but sequences replace all of their sample, and no others',
      ).conflicts('replace'),
    );
  withExamples(
    withWriterOptions(withStoreOptions(withInputOptions(command))),
    'lzindex add genomes.lzi new/*.fa.gz',
    'lzindex add pages.lzi recrawled.jsonl --replace',
  ).action((path: string, inputs: string[], { json, filesFrom, replaceSamples, ...flags }: Flags) =>
    runAdd(path, json, async (task) => {
      const { addToArchive } = await import('../../node/updates/change-archive');
      const replace = replaceSamples ? 'samples' : flags.replace;
      const onReplaced = (what: string): void => say(`${path}: replaced ${what}`);
      return addToArchive(path, await inputsOf(inputs, filesFrom), { ...flags, ...task, replace, onReplaced });
    }),
  );
}

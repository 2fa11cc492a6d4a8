import type { Command } from 'commander';
import type { WriteOptions } from '../../node/updates/input-batch';
import { inputsOf, withInputOptions } from '../input-options';
import {
  type ClusterFlags,
  once,
  withClusterOptions,
  withExamples,
  withOutputOptions,
  withStoreOptions,
  withWriterOptions,
} from '../options';
import { runBuild } from '../progress';

export interface BuildFlags extends Omit<WriteOptions, 'reference'> {
  output: string;
  reference?: string;
  filesFrom?: string;
  json?: boolean;
}

export function defineBuild(program: Command): void {
  const command = program
    .command('build')
    .description('compress files into a new archive')
    .argument('[inputs...]', 'files or folders, plain or compressed; - is standard input');
  withStoreOptions(withInputOptions(withOutputOptions(command))).option(
    '--reference <file>',
    'rlz: the text that phrases copy from first',
    once,
  );
  withExamples(
    withClusterOptions(withWriterOptions(command)),
    'lzindex build docs/ -o docs.lzi',
    'lzindex build genomes/*.fa.gz -o genomes.lzi --index',
    'lzindex build pages.jsonl.zst -o pages.lzi --text-field text --id-field id',
    'lzindex build ncbi_dataset.zip -o genomes.lzi --expand',
    'lzindex build crawl/*.warc.gz -o crawl.lzi --format warc --keep-going',
  ).action((typed: string[], { filesFrom, output, reference, json, redis, ...flags }: BuildFlags & ClusterFlags) =>
    runBuild(output, json, async (task) => {
      const inputs = await inputsOf(typed, filesFrom);
      const options = { ...flags, ...task, referenceFile: reference };
      if (redis === undefined) return (await import('../../node/archive-files')).writeArchive(output, inputs, options);
      return (await import('../../cluster/index')).buildOnCluster(output, inputs, { ...options, redis });
    }),
  );
}

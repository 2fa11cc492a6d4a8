/** A build as three plain commands, for a scheduler such as Slurm. */

import type { Command } from 'commander';
import { inputsOf, withInputOptions } from '../input-options';
import { byteSize, once, wholeNumber, withExamples, withJson, withOutputOptions, withStoreOptions } from '../options';
import { print, printJson } from '../output';
import { runTask, runWriter } from '../progress';
import type { BuildFlags } from './build';

const EXAMPLE = [
  'n=$(lzindex plan genomes/ -o work --index)',
  'seq 0 $((n - 1)) | xargs -P 8 -n 1 lzindex build-shard work',
  'lzindex join work -o genomes.lzi',
];

export function defineSteps(program: Command): void {
  const plan = program
    .command('plan')
    .description('cut a build into jobs in a folder, and print how many there are')
    .argument('[inputs...]')
    .requiredOption('-o, --output <folder>', 'a new or empty folder for the jobs')
    .option('--reference <file>', 'rlz: the text that phrases copy from first', once)
    .option('--memory <size>', 'as for build (default: 2G)', byteSize);
  withExamples(withJson(withStoreOptions(withInputOptions(plan))), ...EXAMPLE).action(
    async (typed: string[], { filesFrom, output, reference, json, ...flags }: BuildFlags) => {
      const inputs = await inputsOf(typed, filesFrom);
      const { planBuild } = await import('../../node/steps/build-steps');
      const planned = await runTask((task) =>
        planBuild(output, inputs, { ...flags, ...task, referenceFile: reference }),
      );
      if (json) printJson(planned);
      else print(`${planned.jobs}\n`);
    },
  );

  const buildShard = program
    .command('build-shard')
    .description('run one job of a plan; to run it again does no harm')
    .argument('<folder>')
    .argument('<job>', 'its number, from 0', wholeNumber(0));
  withExamples(buildShard, ...EXAMPLE).action(async (folder: string, job: number) => {
    await (await import('../../node/steps/build-steps')).buildShard(folder, job);
  });

  const join = program
    .command('join')
    .description("write the archive from a plan's finished jobs")
    .argument('<folder>');
  withExamples(withJson(withOutputOptions(join)), ...EXAMPLE).action(
    (folder: string, { output, force, json }: { output: string; force?: boolean; json?: boolean }) =>
      runWriter(output, json, async (task) =>
        (await import('../../node/steps/build-steps')).joinShards(folder, output, { force, ...task }),
      ),
  );
}

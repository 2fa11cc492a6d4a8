import type { Command } from 'commander';
import { byteSize, withExamples } from '../options';
import { say, warn } from '../output';

export function defineWorker(program: Command): void {
  const command = program
    .command('worker')
    .description('run the jobs of build, count and locate with --redis, until it is stopped')
    .requiredOption('--redis <url>', 'the Redis to listen at')
    .option('--shared <folder>', 'the only folder that it reads and writes (default: the current one)')
    .option('--memory <size>', 'the most that the shards opened by a search may hold (default: 1G)', byteSize);
  withExamples(command, 'lzindex worker --redis redis://queue:6379 --shared /mnt/shared').action(
    async (flags: { redis: string; shared?: string; memory?: number }) => {
      const { startWorker } = await import('../../cluster/index');
      const worker = await startWorker({ ...flags, onWarning: warn, onJob: (name) => say(`working on ${name}`) });
      say(`waiting for jobs in ${worker.shared}`);
      await new Promise((stop) => process.once('SIGINT', stop).once('SIGTERM', stop));
      await worker.close();
    },
  );
}

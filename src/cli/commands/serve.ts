import type { Command } from 'commander';
import { wholeNumber, withExamples } from '../options';
import { flush, harmless, print, say } from '../output';

export function defineServe(program: Command): void {
  const command = program
    .command('serve')
    .description('serve an archive over HTTP, with a page to explore it')
    .argument('<archive>')
    .option('--port <port>', '0 for any free one (default: 8477, or any free one if that is taken)', wholeNumber(0))
    .option('--host <address>', 'the address to listen at', '127.0.0.1');
  withExamples(command, 'lzindex serve docs.lzi').action(
    async (path: string, flags: { port?: number; host: string }) => {
      const { url, archiveUrl } = await (await import('../../node/serve')).serveArchive(path, flags);
      print(`${harmless(url)}\n`);
      flush();
      say(`The archive itself is at ${archiveUrl}. Stop with Ctrl-C.`);
    },
  );
}

import type { Command } from 'commander';
import { checkArgument } from '../../base/errors';
import { withPlace } from '../../node/files/io-error';
import type { Removable, RemoveOptions } from '../../node/updates/change-archive';
import { once, several, withExamples, withWriterOptions } from '../options';
import { warn } from '../output';
import { runWriter } from '../progress';
import { labelOf, readWhole } from '../side-input';
import { findTyped } from '../typed-names';

type Flags = RemoveOptions & { json?: boolean; sample?: string[]; nameFile?: string };

interface TypedName {
  text: string;
  /** The file and line that it is from. */
  origin?: string;
}

async function namesInFile(path: string, memory: number | undefined): Promise<TypedName[]> {
  const { parseLines } = await import('../../input/side-files');
  const lines = await parseLines(await readWhole(path), labelOf(path), { memory, onWarning: warn });
  return lines.map(({ text, line }) => ({ text, origin: `${labelOf(path)}, line ${line}` }));
}

async function findAll(names: readonly TypedName[], find: (name: string) => Promise<Removable>): Promise<Removable[]> {
  const found: Removable[] = [];
  for (const { text, origin } of names) {
    try {
      found.push(await findTyped(text, find));
    } catch (error) {
      throw origin ? withPlace(origin, error) : error;
    }
  }
  return found;
}

export function defineRemove(program: Command): void {
  const command = program
    .command('remove')
    .summary('remove documents from an archive')
    .description('remove documents from every answer; their bytes stay in the file until compact purges them')
    .argument('<archive>')
    .argument('[names...]', 'documents, as list prints them, or the paths of files that have none')
    .option('--sample <name>', 'remove all sequences of a sample; may be repeated', several)
    .option('-r, --name-file <file>', 'read names from a file, one a line (- is standard input)', once);
  withExamples(
    withWriterOptions(command),
    'lzindex remove pages.lzi docs/old.md',
    'lzindex remove genomes.lzi --sample HG002',
  ).action((path: string, typed: string[], { json, sample: samples, nameFile, ...flags }: Flags) =>
    runWriter(path, json, async (task) => {
      const asked = typed.length > 0 || (samples ?? nameFile) !== undefined;
      checkArgument(asked, `give a name, -r or --sample (lzindex list ${path} prints the names)`);
      const names = [
        ...typed.map((text) => ({ text })),
        ...(nameFile === undefined ? [] : await namesInFile(nameFile, flags.memory)),
      ];
      const { removeChosen } = await import('../../node/updates/change-archive');
      const texts = names.map(({ text }) => text);
      return removeChosen(path, texts, (find) => findAll(names, find), { ...flags, ...task, samples });
    }),
  );
}

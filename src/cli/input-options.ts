/** The flags that say which input files there are, and how they are read. */
import { type Command, Option } from 'commander';
import { checkArgument } from '../base/errors';
import { FORMATS } from '../input/types';
import type { Input } from '../node/inputs/input-files';
import { once, several, wholeNumber } from './options';
import { warn } from './output';
import { labelOf, readWhole } from './side-input';

export function withInputOptions(command: Command): Command {
  return command
    .option(
      '--files-from <file>',
      'read more inputs from a list: one a line, with an optional sample after a tab',
      once,
    )
    .option('--follow', 'follow symbolic links in folders')
    .addOption(new Option('--format <format>', 'what a document is (default: auto)').choices(['auto', ...FORMATS]))
    .option(
      '--text-field <path>',
      'JSON, Parquet: the field that holds the text, as in messages[].content; may be repeated',
      several,
    )
    .option('--id-field <path>', 'JSON, Parquet: the field that names the document, as in meta.id')
    .option('--encoding <label>', 'the encoding of text that is not UTF-8, such as windows-1252')
    .option('--expand', 'open tar and zip files, and undo lz4, .Z and brotli')
    .option('--no-expand', 'store them as they are')
    .option('--max-expansion <n>', 'let a file decode to n times its size (default: 500 to 10000)', wholeNumber(1))
    .option('--keep-going', 'warn of a bad record or file, and go on');
}

/** The inputs that were typed, and then those that `--files-from` lists. */
export async function inputsOf(typed: readonly string[], filesFrom: string | undefined): Promise<Input[]> {
  if (filesFrom === undefined) {
    checkArgument(typed.length > 0, 'give the inputs: files, folders, - or --files-from FILE');
    return [...typed];
  }
  const label = labelOf(filesFrom);
  const listed = await (await import('../input/side-files')).parseFileList(await readWhole(filesFrom), label, warn);
  checkArgument(typed.length + listed.length > 0, `${label}: it lists no files`);
  return [...typed, ...listed.map(({ path, sample, line }) => ({ path, sample, origin: `${label}, line ${line}` }))];
}

/** Flags that several commands share, and the parsers of their values. */

import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ClusterOptions } from '../cluster/redis';
import { INDEX_SWITCHES } from '../indexes/kinds';
import { METHOD_NAMES } from '../methods/text-index';
import { warn } from './output';

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number.isSafeInteger(Number(text))) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number of at least ${least}.`);
  };
}

/** For a flag of which a second would silently replace the first. */
export function once(value: string, previous: string | undefined): string {
  if (previous === undefined) return value;
  throw new InvalidArgumentError('It may be given only once.');
}

/** Warns when a flag replaces an earlier one. Flags that collect their values are exempt, as is a repeated switch. */
export function warnOfRepeatedFlags(command: Command): void {
  const earlier = new Map<string, Option>();
  const warned = new Set<string>();
  for (const option of command.options) {
    const key = option.attributeName();
    command.on(`option:${option.name()}`, () => {
      const last = earlier.get(key);
      earlier.set(key, option);
      if (!last || warned.has(key) || Array.isArray(command.getOptionValue(key))) return;
      if (last === option && !option.required && !option.optional) return;
      warned.add(key);
      const flag = option.long ?? option.short;
      warn(last === option ? `${flag} is given more than once: the last counts` : `${flag} overrides ${last.long}`);
    });
  }
}

export function byteSize(text: string): number {
  const [, number, unit] = /^(\d+(?:\.\d+)?) ?([kmgt]?)(?:i?b)?$/i.exec(text) ?? [];
  if (!number) throw new InvalidArgumentError('It must be a size such as 512M or 2G.');
  return Math.floor(Number(number) * 1024 ** (unit ? 1 + 'kmgt'.indexOf(unit.toLowerCase()) : 0));
}

export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  ${example}`).join('\n')}`);
}

export function withJson(command: Command): Command {
  return command.option('--json', 'print JSON');
}

/** Adds a command that reads an archive. */
export function readingCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument('<archive>', 'a path or an http(s) URL')
    .option('--memory <size>', 'the most that opened shards may hold (default: 1G)', byteSize);
}

export function withStoreOptions(command: Command): Command {
  command.addOption(new Option('--method <method>', 'how the text is stored (default: rlz)').choices(METHOD_NAMES));
  for (const [name, [on, off]] of Object.entries(INDEX_SWITCHES)) {
    const flag = name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    command.option(`--${flag}`, on).option(`--no-${flag}`, off);
  }
  return command
    .addOption(new Option('--level <level>', 'quicker or smaller (default: best)').choices(['fast', 'best']))
    .option('--sampling <n>', 'the distance between the suffix samples of an index', wholeNumber(1))
    .option('--compact', 'entropy-compress an FM-index: smaller, and slower')
    .option('--no-compact', 'do not, even for a search index of text')
    .option('--threads <n>', 'the most threads to use (default: one for each core)', wholeNumber(1));
}

export function withWriterOptions(command: Command): Command {
  return withJson(command)
    .option('--memory <size>', 'the most that the process may use (default: 2G)', byteSize)
    .option('--wait <seconds>', 'how long to wait for another writer of the archive (default: 30)', wholeNumber(0));
}

export function withOutputOptions(command: Command): Command {
  return command
    .requiredOption('-o, --output <archive>', 'the archive to write')
    .option('--force', 'replace it if it exists');
}

export function withClusterOptions(command: Command): Command {
  return command
    .option('--redis <url>', 'hand the work to the workers that listen at this Redis')
    .option('--shared <folder>', 'with --redis: the folder that the workers were given (default: the current one)');
}

export interface ReadingFlags {
  memory?: number;
  json?: boolean;
}

/** For a flag that may be repeated. */
export function several(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
export type ClusterFlags = Partial<ClusterOptions>;

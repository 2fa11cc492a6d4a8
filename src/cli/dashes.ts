/** `-` stands for a standard stream, so it is no folder, and only one flag or argument can have standard input. */
import type { Command } from 'commander';
import { checkArgument } from '../base/errors';

/** A flag's kind is the word that its help shows for the value, and an argument's is its name. */
export function checkDashes(command: Command): void {
  const { options, registeredArguments, processedArgs } = command;
  const dashes = [
    ...registeredArguments.map((one, i) => ({ label: `the ${one.name()}`, kind: one.name(), value: processedArgs[i] })),
    ...options.map((one) => ({
      label: one.long,
      kind: /<(\w+)/.exec(one.flags)?.[1],
      value: command.getOptionValue(one.attributeName()),
    })),
  ].filter(({ value }) => [value].flat().includes('-'));

  const folder = dashes.find(({ kind }) => kind === 'folder');
  const instead = command.name() === 'unpack' ? ', and lzindex get prints a document' : '';
  checkArgument(!folder, `${folder?.label} cannot be standard input or output: ./- is a folder named -${instead}`);
  const readers = dashes.filter(({ kind }) => kind === 'file' || kind === 'inputs').map(({ label }) => label);
  checkArgument(readers.length < 2, `standard input can be read only once, but is given for ${readers.join(' and ')}`);
}

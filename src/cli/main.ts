#!/usr/bin/env node
/** The `lzindex` command. What a command needs beyond reading is loaded when it runs, for a quick start. */
import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { LzindexError, orElse } from '../base/errors';
import { trustOptions } from '../base/options';
import { defineAdd } from './commands/add';
import { defineBuild } from './commands/build';
import { defineCodecs } from './commands/codec';
import { defineCompact } from './commands/compact';
import { defineCount } from './commands/count';
import { defineDocuments } from './commands/documents';
import { defineGet } from './commands/get';
import { defineGrep } from './commands/grep';
import { defineInfo } from './commands/info';
import { defineList } from './commands/list';
import { defineLocate } from './commands/locate';
import { defineMeasure } from './commands/measure';
import { defineMems } from './commands/mems';
import { defineMerge } from './commands/merge';
import { defineNext } from './commands/next';
import { defineRemove } from './commands/remove';
import { defineServe } from './commands/serve';
import { defineSteps } from './commands/steps';
import { defineUnpack } from './commands/unpack';
import { defineVerify } from './commands/verify';
import { defineWorker } from './commands/worker';
import { checkDashes } from './dashes';
import { warnOfRepeatedFlags, withExamples } from './options';
import { flush, harmless, hideSecretsOf, print, printError, say, withoutSecrets } from './output';
import { needsRelaunch } from './startup/address-limit';

const FAILURE = 2;
const GROUPS: Record<string, Record<string, (program: Command) => void>> = {
  'Write:': { build: defineBuild, add: defineAdd, remove: defineRemove, merge: defineMerge, compact: defineCompact },
  'Read:': {
    list: defineList,
    get: defineGet,
    unpack: defineUnpack,
    info: defineInfo,
    verify: defineVerify,
    serve: defineServe,
  },
  'Search:': {
    count: defineCount,
    locate: defineLocate,
    grep: defineGrep,
    documents: defineDocuments,
    mems: defineMems,
    next: defineNext,
  },
  'Many machines:': { worker: defineWorker, plan: defineSteps },
  'Single files:': { measure: defineMeasure, compress: defineCodecs },
};

/** The arguments that say where to read or write. Others may be URLs too, as names of documents, and are no secret. */
function sourcesOf({ registeredArguments, processedArgs }: Command): string[] {
  return registeredArguments.flatMap((one, i) =>
    /archive|input|source/.test(one.name()) ? (processedArgs[i] ?? []) : [],
  );
}

function createProgram(asked: string): Command {
  const program = new Command('lzindex')
    .description('Keeps texts compressed, and still reads any range and finds any pattern.')
    .version(version)
    .enablePositionalOptions()
    .exitOverride()
    .showHelpAfterError('Add --help for usage and examples.')
    .hook('preSubcommand', (_, command) => warnOfRepeatedFlags(command))
    .hook('preAction', (_, command) => hideSecretsOf(sourcesOf(command)))
    .hook('preAction', (_, command) => checkDashes(command))
    .configureOutput({
      writeOut(text) {
        print(text);
        flush();
      },
      writeErr: printError,
      outputError: (text, write) =>
        write(
          withoutSecrets(text)
            .replace(/^(error: )?/, 'lzindex: ')
            .replace(/.+/g, harmless),
        ),
    });
  // Defining all commands takes milliseconds, which one that is asked for by name is spared.
  const own = Object.values(GROUPS).find((definitions) => Object.hasOwn(definitions, asked));
  own?.[asked](program);
  for (const [heading, definitions] of own ? [] : Object.entries(GROUPS)) {
    program.commandsGroup(heading);
    for (const define of Object.values(definitions)) define(program);
  }
  return withExamples(
    program.commandsGroup('Help:').helpCommand('help [command]', "print a command's flags and examples"),
    'lzindex build docs/ -o docs.lzi',
    'lzindex get docs.lzi docs/intro.md:1-200',
    'lzindex grep docs.lzi "suffix array"',
  );
}

function fail(error: unknown): void {
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : FAILURE;
  if (error instanceof CommanderError) return;
  orElse(flush, undefined);
  const { message = String(error) } = error as Error;
  say(`lzindex: ${error instanceof LzindexError ? message : `unexpected failure: ${message}`}`);
  // A pipe that is still open, or a connection, must not keep a failed command alive.
  printError('', () => process.exit());
}

async function main(): Promise<void> {
  if (needsRelaunch() && (await import('./startup/relaunch')).relaunch()) return;
  trustOptions();
  hideSecretsOf(process.argv);
  await createProgram(process.argv[2]).parseAsync();
  flush();
}

process.on('uncaughtException', fail);
main().catch(fail);

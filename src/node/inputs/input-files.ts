/** Paths, folders and standard input as the input of a build. */
import { isUtf8 } from 'node:buffer';
import { closeSync, createReadStream, fstatSync, openSync, readSync } from 'node:fs';
import { sep } from 'node:path';
import type { Feed } from '../../archive/build/collector';
import {
  checkMany,
  feedDocument,
  finishReading,
  type Many,
  type Meter,
  meteredFile,
  readsAsFiles,
  startReading,
} from '../../archive/build/feeds';
import type { BuildOptions, DocumentInput } from '../../archive/build/options';
import type { Contents } from '../../archive/contents';
import { liveFilesOf } from '../../archive/updates/shared-samples';
import { MIB } from '../../base/bytes';
import { checkArgument, LzindexError } from '../../base/errors';
import { giveTurn } from '../../base/turns';
import { storedName } from '../../input/names';
import { readInput } from '../../input/read-input';
import { warnOfFault } from '../../input/reporter';
import type { InputFile, InputOptions } from '../../input/types';
import { attempt, ioError } from '../files/io-error';
import { type Finder, type FoundFile, filesAt } from './find-files';
import { NODE_RUNTIME } from './node-runtime';
import type { IsOutput } from './output-detector';
import { seekableFile } from './seekable-file';

/** A file or folder, with the sample that its sequences belong to. */
export interface PathInput {
  path: string;
  /** By default it comes from the file's name. */
  sample?: string;
  /** @internal Where it is listed, for messages. */
  origin?: string;
}

/** A path of a file or folder, `-` for standard input, or a document. */
export type Input = string | PathInput | DocumentInput;

/** Undefined for a document or standard input. */
function pathOf(input: Input): PathInput | undefined {
  if (typeof input === 'string') return input === '-' ? undefined : { path: input };
  if (typeof input !== 'object' || input === null || 'data' in input || typeof input.path !== 'string')
    return undefined;
  const { path, sample = '-' } = input;
  checkArgument(
    typeof sample === 'string' && /^\P{Cc}{1,1000}$/u.test(sample),
    `${path}: a sample must be one short line of text`,
  );
  return input;
}

function listedAt({ origin }: PathInput, error: LzindexError): LzindexError {
  return origin === undefined ? error : new LzindexError(error.code, `${origin}: ${error.message}`, { cause: error });
}

async function* streamChunks(stream: AsyncIterable<Uint8Array>, label: string): AsyncIterable<Uint8Array> {
  try {
    yield* stream;
  } catch (cause) {
    throw ioError(label, cause);
  }
}

let stdinWasRead = false;

function stdinChunks(): AsyncIterable<Uint8Array> {
  checkArgument(!stdinWasRead, 'standard input can be read only once');
  // After a plain stat of a pipe, Node 20's realpath stops following links, and so modules are not found under pnpm.
  checkArgument(!attempt('stdin', () => fstatSync(0, { bigint: true })).isDirectory(), 'stdin: it is a folder');
  stdinWasRead = true;
  return streamChunks(process.stdin, 'stdin');
}

/** Fails at once on an input that is missing, unless `keepGoing`. The total is unknown if any input is a stream. */
export function meterOf(inputs: Many<Input>, { follow = false, keepGoing }: BuildOptions = {}): Meter {
  if (!Array.isArray(inputs)) return { read: 0, total: undefined };
  let total = 0;
  let largest = 0;
  for (const input of inputs) {
    const given = pathOf(input);
    if (!given) {
      total = Number.NaN;
      continue;
    }
    const fail = (error: LzindexError): void => {
      if (!keepGoing) throw listedAt(given, error);
    };
    for (const { stats } of filesAt(given.path, { follow, fail, warn: () => {}, isOutput: () => false })) {
      total += stats.isFile() ? Number(stats.size) : Number.NaN;
      largest = Math.max(largest, Number(stats.size));
    }
  }
  return { read: 0, total: Number.isNaN(total) ? undefined : total, largest };
}

/** Reads to the end, whatever size the file claims to have. */
async function* fileChunks(descriptor: number, label: string, buffer: Uint8Array): AsyncIterator<Uint8Array> {
  for (let at = 0, got = 1; got > 0; at += got) {
    await giveTurn();
    got = attempt(label, () => readSync(descriptor, buffer, 0, buffer.length, at));
    if (got > 0) yield buffer.subarray(0, got);
  }
}

/** Undefined if the file cannot be opened, and the finder lets that pass. */
function openFile({ path, stats, typed }: FoundFile, finder: Finder, buffer: Uint8Array): InputFile | undefined {
  const label = String(path);
  if (!isUtf8(path)) finder.warn(`${label}: its name is not UTF-8, and is stored as shown`);
  const named = { name: storedName(label.replaceAll(sep, '/')), label, found: !typed };
  if (!stats.isFile()) return { ...named, chunks: streamChunks(createReadStream(path), label) };
  try {
    const descriptor = openSync(path, 'r');
    const seekable = seekableFile(descriptor, Number(stats.size), label, () => closeSync(descriptor));
    return { ...named, seekable, chunks: { [Symbol.asyncIterator]: () => fileChunks(descriptor, label, buffer) } };
  } catch (cause) {
    return void finder.fail(ioError(label, cause));
  }
}

/**
 * For an add, `given` are the caller's own options, since only they may make a document be read as a file, and
 * `existing` is the archive.
 */
export function inputFeed(
  inputs: Many<Input>,
  options: BuildOptions,
  meter: Meter,
  isOutput: IsOutput,
  given: InputOptions = options,
  existing?: Contents,
): Feed {
  checkMany(inputs);
  const reading = startReading({ ...options, ...NODE_RUNTIME });
  const { follow = false, keepGoing, onWarning: warn = () => {} } = options;
  if (existing) reading.earlierPaths = (sample) => liveFilesOf(existing.directory, sample);

  return async (sink) => {
    let buffer: Uint8Array | undefined;
    const read = (file: InputFile): Promise<void> =>
      meteredFile(file, meter, (counted) => readInput(counted, reading, sink));
    for await (const input of inputs) {
      const listed = pathOf(input);
      if (input === '-') await read({ name: 'stdin', label: 'stdin', chunks: stdinChunks() });
      else if (!listed) await feedDocument(input as DocumentInput, reading, readsAsFiles(given), meter, sink);
      else {
        const fail = (error: LzindexError): void => {
          if (!keepGoing) throw listedAt(listed, error);
          warnOfFault(reading.warnings, `${listedAt(listed, error).message}; it is left out`);
        };
        const finder = { follow, isOutput, warn, fail };
        for (const found of filesAt(listed.path, finder)) {
          const file = openFile(found, finder, (buffer ??= new Uint8Array(MIB)));
          if (file) await read({ ...file, sample: listed.sample }).finally(() => file.seekable?.close());
        }
      }
    }
    finishReading(reading);
  };
}

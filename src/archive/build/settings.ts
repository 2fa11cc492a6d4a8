/** Checks a build's options, and divides its memory budget. Nothing that shapes the archive depends on the machine. */

import { MIB } from '../../base/bytes';
import { checkArgument, checkChoice, checkInteger, LzindexError } from '../../base/errors';
import type { IndexSettings } from '../../indexes/index-kind';
import { INDEX_SWITCHES } from '../../indexes/kinds';
import { DEFAULT_MEMORY } from '../../input/limits';
import { FORMATS } from '../../input/types';
import { METHOD_NAMES, type MethodName } from '../../methods/text-index';
import { MOST_EXCERPT_BYTES, MOST_REFERENCE_BYTES } from '../../stores/dna/cells';
import type { DnaSettings } from '../../stores/dna/planner';
import type { CoderSettings, Level } from '../../stores/store';
import { RUN_DOCUMENTS } from '../names/document-table';
import { MOST_UNINDEXED_NAMES } from '../names/name-finder';
import type { BuildOptions } from './options';

const LEAST_MEMORY = 192 * MIB;
/** The runtime itself, buffers of input, and garbage that has not been collected yet. */
const BASE_BYTES = 96 * MIB;
const THREAD_BYTES = 24 * MIB;
/** Past this, more memory buys more threads and a larger reference, not larger shards. */
const LARGEST_RLZ_SHARD = 64 * MIB;
const LARGEST_SHARD = 96 * MIB;
/** A count reads some pages for each shard that has an FM- or r-index, so those shards grow further. */
const LARGEST_INDEXED_SHARD = 256 * MIB;
/** Shards of other methods share nothing, so their size matters more. */
const LEAST_SHARD_FOR_TWO = { rlz: 10 * MIB, other: 64 * MIB };
const LARGEST_TEXT_REFERENCE = 256 * MIB;
/** The planner holds a DNA reference, a table a quarter as large, and what it touched for smaller tables before. */
const PLANNER_BYTES_PER_BYTE = 1.4;
/** Parts that wait to be written, and copies of them that wait to be collected. */
const PLANNER_BYTES = 80 * MIB;
/** Beside a large reference, a job holds its text, a table as large, and a few copies of an excerpt a quarter as large. */
const DNA_JOB_BYTES_PER_BYTE = 4;
/** Budgets that are suggested are multiples of the first, up to the second. */
const SUGGESTED = { step: 256 * MIB, most: 8192 * MIB };

/** The peak of one job for each byte of its shard, at worst. */
const JOB_BYTES_PER_BYTE: Record<MethodName, number> = {
  rlz: 7,
  fm: 8,
  'r-index': 14,
  lz77: 42,
  lz78: 20,
  repair: 56,
};

export interface Settings {
  method: MethodName;
  level: Level;
  /** Whether a search index goes beside the store. */
  index: boolean;
  indexing: IndexSettings;
  shardSize: number;
  coders: { text: CoderSettings; dna: DnaSettings };
  /** How many jobs fit in memory at once. */
  mostThreads: number;
  /** How many shards of DNA, with a search index each or without, fit beside a planner that holds so many bytes. */
  dnaJobsBeside(plannerBytes: number, indexed: boolean): number;
  /** The least larger budget, as `--memory` takes it, whose DNA reference holds so many bases, if any does. */
  budgetFor(bases: number): string | undefined;
  /** Tables and layout are written whenever this much has gathered. */
  tableBytes: number;
  runDocuments: number;
  /** Up to this many documents are found by name without an index. */
  unindexedNames: number;
  nameMemory: number;
  /** For the indexes that are built when all jobs are done. */
  indexMemory: number;
  /** Lowers the size of blocks and pages, in tests. */
  blockSize: number | undefined;
  onWarning(message: string): void;
  signal: AbortSignal | undefined;
}

function checkOptions(options: BuildOptions, method: MethodName, memory: number): void {
  checkChoice(method, 'the method', METHOD_NAMES);
  checkChoice(options.level ?? 'best', 'the level', ['fast', 'best']);
  checkChoice(options.format ?? 'auto', 'the format', ['auto', ...FORMATS]);
  checkInteger(options.threads ?? 1, 'threads', 1);
  checkInteger(options.sampling ?? 1, 'sampling', 1, 65536);
  checkInteger(memory, 'memory', 0);
  if (memory < LEAST_MEMORY) {
    const problem = `a memory budget of ${memory} bytes is too small: building needs at least ${LEAST_MEMORY / MIB}M`;
    throw new LzindexError('LIMIT', problem);
  }
  checkArgument(options.reference === undefined || method === 'rlz', `a reference is for rlz, not for ${method}`);
}

/** Takes the largest shards with which two jobs fit, unless those would be too small to compress well. */
function divide(
  memory: number,
  method: MethodName,
  index: boolean,
  referenceBytes: number,
): Pick<Settings, 'shardSize' | 'mostThreads'> {
  const perByte = Math.max(JOB_BYTES_PER_BYTE[method], index ? JOB_BYTES_PER_BYTE.fm : 0);
  // The main thread fills a shard and plans it; each job has its own shard, and its own copy of the reference.
  const threadsWith = (shard: number): number => {
    const jobBytes = THREAD_BYTES + perByte * shard + 3 * Math.max(0, referenceBytes - shard);
    return Math.floor((memory - BASE_BYTES - 2 * shard - 5 * referenceBytes) / jobBytes);
  };
  const indexed = method === 'fm' || method === 'r-index' || (index && method === 'rlz');
  const unindexed = method === 'rlz' ? Math.min(memory / 32, LARGEST_RLZ_SHARD) : Math.min(memory / 16, LARGEST_SHARD);
  const largest = indexed ? Math.min(memory / 16, LARGEST_INDEXED_SHARD) : unindexed;
  const sizes = Array.from({ length: Math.floor(largest / MIB) }, (_, i) => (i + 1) * MIB);
  const forTwo = sizes.findLast((size) => threadsWith(size) >= 2) ?? 0;
  const forOne = sizes.findLast((size) => threadsWith(size) >= 1) ?? MIB;
  const shardSize = forTwo >= LEAST_SHARD_FOR_TWO[method === 'rlz' ? 'rlz' : 'other'] ? forTwo : forOne;
  return { shardSize, mostThreads: Math.max(1, threadsWith(shardSize)) };
}

function dnaJobBytes(shardSize: number, indexed: boolean): number {
  return THREAD_BYTES + (indexed ? JOB_BYTES_PER_BYTE.fm : DNA_JOB_BYTES_PER_BYTE) * shardSize;
}

/** A DNA reference may take all that the main thread's shards and two jobs leave, or one job that builds an index. */
function sharesOf(memory: number, method: MethodName, index: boolean) {
  const excerptLimit = Math.min(Math.floor(memory / 32), MOST_EXCERPT_BYTES);
  const { shardSize, mostThreads } = divide(memory, method, index, method === 'rlz' ? excerptLimit : 0);
  const spare = memory - BASE_BYTES - 2 * shardSize;
  const forPlanner = spare - PLANNER_BYTES - (index ? 1 : 2) * dnaJobBytes(shardSize, index);
  const fitting = Math.min(Math.floor(forPlanner / PLANNER_BYTES_PER_BYTE), MOST_REFERENCE_BYTES);
  return { shardSize, mostThreads, spare, excerptLimit, dnaLimit: Math.max(excerptLimit, fitting) };
}

function budgetFor(bases: number, memory: number, index: boolean): string | undefined {
  const { step, most } = SUGGESTED;
  for (let budget = (Math.floor(memory / step) + 1) * step; budget <= most; budget += step) {
    if (4 * sharesOf(budget, 'rlz', index).dnaLimit < bases) continue;
    return budget % (1024 * MIB) === 0 ? `${budget / 1024 / MIB}G` : `${budget / MIB}M`;
  }
  return undefined;
}

function indexSettingsOf(options: BuildOptions, method: MethodName): IndexSettings {
  const { sampling, compact, tuning } = options;
  const switches = Object.entries(options).filter(([name]) => Object.hasOwn(INDEX_SWITCHES, name));
  const indexed = switches.some(([, on]) => on);
  return { ...Object.fromEntries(switches), method, indexed, sampling, compact, blockSize: tuning?.blockSize };
}

export function resolveSettings(options: BuildOptions): Settings {
  const { method = 'rlz', level = 'best', memory = DEFAULT_MEMORY, tuning = {} } = options;
  checkOptions(options, method, memory);
  const index = Boolean(options.index) && method !== 'fm' && method !== 'r-index';
  const { shardSize, mostThreads, spare, excerptLimit, dnaLimit } = sharesOf(memory, method, index);
  const coder = (limit: number): CoderSettings => ({
    level,
    referenceLimit: tuning.referenceLimit ?? limit,
    blockSize: tuning.blockSize,
  });
  const coders = {
    text: coder(Math.min(Math.floor(memory / 64), LARGEST_TEXT_REFERENCE)),
    dna: { ...coder(dnaLimit), excerptLimit: tuning.excerptLimit ?? excerptLimit },
  };
  return {
    method,
    level,
    index,
    indexing: indexSettingsOf(options, method),
    shardSize: tuning.shardSize ?? shardSize,
    coders,
    mostThreads,
    dnaJobsBeside: (held, indexed) => Math.max(1, Math.floor((spare - held) / dnaJobBytes(shardSize, indexed))),
    budgetFor: (bases) => budgetFor(bases, memory, index),
    tableBytes: tuning.shardSize ?? Math.min(shardSize / 4, 4 * MIB),
    runDocuments: tuning.runDocuments ?? RUN_DOCUMENTS,
    unindexedNames: tuning.unindexedNames ?? MOST_UNINDEXED_NAMES,
    nameMemory: tuning.nameMemory ?? memory / 16,
    indexMemory: tuning.nameMemory ?? memory / 2,
    blockSize: tuning.blockSize,
    onWarning: options.onWarning ?? (() => {}),
    signal: options.signal,
  };
}

import type { Text } from '../../base/bytes';
import { type OptionKeys, TASK_OPTIONS } from '../../base/options';
import { forEachSwitch, type IndexSwitches } from '../../indexes/kinds';
import { INPUT_OPTIONS, type InputOptions } from '../../input/types';
import type { MethodName } from '../../methods/text-index';
import type { Level } from '../../stores/store';
import type { TaskOptions } from '../types';

/** A document, or with the `format` option a file to cut into documents. */
export interface DocumentInput {
  name: string;
  /** Whole, or in chunks. */
  data: Text | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

export interface BuildOptions extends InputOptions, IndexSwitches, TaskOptions {
  /** How the text is stored. Default `rlz`. */
  method?: MethodName;
  /** `best` (default) is smallest, and `fast` is quickest to build. */
  level?: Level;
  /** `rlz`: the text that phrases copy from first. By default all of the reference is chosen from the input. */
  reference?: Text;
  /** `fm`, `r-index` and search indexes: the distance between suffix samples. Larger is smaller, and slower to locate. */
  sampling?: number;
  /** `fm` and search indexes: entropy-compress the index. For a search index the default is to, unless it is of DNA. */
  compact?: boolean;
  /** The bytes that the whole process may use; default 2 GiB. It sets the size of shards, and so shapes the archive. */
  memory?: number;
  /** In Node, the most threads to use; by default one for each core. It never changes the archive. */
  threads?: number;
  /** Told of things that were skipped, renamed or look wrong. */
  onWarning?: (message: string) => void;
  /** @internal Lets tests put borders everywhere. */
  tuning?: Tuning;
}

/** The keys of the options that do not concern the reading of input. */
const STORE_OPTIONS: OptionKeys<Omit<BuildOptions, keyof InputOptions>> = {
  ...TASK_OPTIONS,
  method: true,
  ...forEachSwitch(true),
  level: true,
  reference: true,
  sampling: true,
  compact: true,
  memory: true,
  threads: true,
  onWarning: true,
  tuning: true,
};

export const BUILD_OPTIONS: OptionKeys<BuildOptions> = { ...INPUT_OPTIONS, ...STORE_OPTIONS };

/** @internal */
export interface Tuning {
  shardSize?: number;
  referenceLimit?: number;
  excerptLimit?: number;
  blockSize?: number;
  runDocuments?: number;
  unindexedNames?: number;
  nameMemory?: number;
}

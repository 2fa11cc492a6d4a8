/** The public types that reading and searching share. */
import type { Format } from '../input/types';

export interface Progress {
  done: number;
  /** Undefined while it is unknown, as for a stream. */
  total: number | undefined;
}

export interface ReadOptions {
  /** Makes the call fail at once with the code `ABORTED`, and withdraws the requests that only it waited for. */
  signal?: AbortSignal;
}

export interface TaskOptions extends ReadOptions {
  onProgress?: (progress: Progress) => void;
}

export interface DocumentInfo {
  /** Its index in the archive, from 0. It holds until the archive is compacted. */
  number: number;
  /** Unique in the archive. */
  name: string;
  /** In bytes. */
  length: number;
  /** The format of the file that it came from. */
  format: Format;
  /** FASTA and FASTQ: the name of that file, without folder and extensions. */
  sample?: string;
  /** FASTA and FASTQ, from `documents({ headers: true })`: the whole header line, without its `>` or `@`. */
  header?: string;
}

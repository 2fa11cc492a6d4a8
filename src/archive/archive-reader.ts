/** The half of `Archive` that names and reads documents. Rarely used steps are loaded on demand, for a quick start. */

import { type Bytes, concatBytes } from '../base/bytes';
import { checkArgument, checkNotAborted, closedError, LzindexError } from '../base/errors';
import { checkOptions, TASK_OPTIONS } from '../base/options';
import { giveTurn } from '../base/turns';
import type { Span } from '../corpus/corpus';
import { Call, Calls, Rows, type RowsOf } from './calls';
import type { Contents } from './contents';
import { describeArchive } from './info';
import { readMany, readUntil } from './read-many';
import { resolveRegion } from './region';
import { type ArchivedFile, readChunks, restoredBytes, storedFiles } from './stored-files';
import type {
  Archive,
  ArchiveInfo,
  DocumentInfo,
  Range,
  ReadOptions,
  Region,
  RestoredFile,
  SampleInfo,
  TaskOptions,
  VerifyReport,
} from './types';

const READ_OPTIONS = { signal: true } as const;
const RANGE_OPTIONS = { ...READ_OPTIONS, start: true, end: true } as const;

/** A hit or a region is a fair range, with all else that it holds. */
function checkRangeKeys(call: string, range: Range & ReadOptions): void {
  if (!(range instanceof Object && 'document' in range)) checkOptions(call, range, RANGE_OPTIONS);
}

async function* singly<Row>(rows: AsyncIterable<Row>): AsyncIterable<Row[]> {
  for await (const row of rows) yield [row];
}

export class ArchiveReader {
  #contents: Contents;
  /** Earlier states, on which calls may still be under way. */
  readonly #retired = new Set<Contents>();
  readonly #calls: Calls;
  #refreshing: Promise<unknown> = Promise.resolve();
  #closed = false;

  constructor(contents: Contents) {
    this.#contents = contents;
    this.#calls = new Calls(contents.container.reads);
  }

  get documentCount(): number {
    const { table, removedCount } = this.#contents.directory;
    return table.count - removedCount;
  }

  /** The archive's current state, as long as it is open. Reads outside `during` are refused after an interrupt. */
  get contents(): Contents {
    if (this.#closed) throw closedError();
    return this.#contents;
  }

  document(document: string | number, options?: ReadOptions): Promise<DocumentInfo> {
    checkOptions('document', options, READ_OPTIONS);
    return this.during(options, async ({ directory }) => directory.describe(await directory.numberOf(document)));
  }

  documents(options: { sample?: string; headers?: boolean } & ReadOptions = {}): AsyncIterable<DocumentInfo> {
    checkOptions('documents', options, { ...READ_OPTIONS, sample: true, headers: true });
    const { sample, headers } = options;
    if (!headers) return this.throughout(options, ({ directory }) => directory.describeLive(sample));
    return this.throughout(options, async function* (contents) {
      yield* (await import('./records/records')).withHeaders(contents, contents.directory.describeLive(sample));
    });
  }

  samples(options?: ReadOptions): Promise<SampleInfo[]> {
    checkOptions('samples', options, READ_OPTIONS);
    return this.during(options, ({ directory }) => directory.samples());
  }

  region(region: string, options?: ReadOptions): Promise<Region> {
    checkOptions('region', options, READ_OPTIONS);
    return this.during(options, ({ directory }) => resolveRegion(directory, region));
  }

  get(document: string | number, range: Range & ReadOptions = {}): Promise<Bytes> {
    checkRangeKeys('get', range);
    return this.during(range, async (contents) => {
      const span = await contents.spanOf(document, range);
      if (span.end - span.start >= 2 ** 31)
        throw new LzindexError('LIMIT', `${document}: use stream() for 2 GiB or more`);
      return (await readUntil(contents.text, span, range.signal)) as Bytes;
    });
  }

  getMany(requests: Parameters<Archive['getMany']>[0], options: TaskOptions = {}): Promise<Bytes[]> {
    return this.during(options, async (contents) => {
      checkOptions('getMany', options, TASK_OPTIONS);
      checkArgument(Array.isArray(requests), 'requests must be an array');
      const spans: Span[] = [];
      for (const request of requests) {
        checkNotAborted(options.signal);
        const ranged = typeof request === 'object';
        spans.push(await contents.spanOf(ranged ? request?.document : request, ranged ? request : {}));
      }
      return (await readMany(contents.text, spans, options)) as Bytes[];
    });
  }

  stream(document: string | number, range: Range & ReadOptions = {}): AsyncIterable<Bytes> {
    checkRangeKeys('stream', range);
    return this.throughout(range, async function* (contents) {
      const { start, end } = await contents.spanOf(document, range);
      yield* singly(readChunks(contents, start, end) as AsyncIterable<Bytes>);
    });
  }

  record(document: string | number, options?: ReadOptions): Promise<Bytes> {
    checkOptions('record', options, READ_OPTIONS);
    return this.during(options, async (contents) => {
      const number = await contents.directory.numberOf(document);
      const chunks: Uint8Array[] = [];
      let length = 0;
      for await (const chunk of (await import('./records/records')).recordChunks(contents, number)) {
        if ((length += chunk.length) >= 2 ** 31)
          throw new LzindexError('LIMIT', `${document}: the record has 2 GiB or more`);
        chunks.push(chunk);
        await giveTurn();
        checkNotAborted(options?.signal);
      }
      return concatBytes(chunks) as Bytes;
    });
  }

  files(options?: ReadOptions): AsyncIterable<RestoredFile> {
    checkOptions('files', options, READ_OPTIONS);
    const chunksOf = (file: ArchivedFile, state: Contents): AsyncIterable<Bytes> =>
      this.throughout(options, () => singly(restoredBytes(file) as AsyncIterable<Bytes>), state);
    return this.throughout(options, async function* (contents) {
      for await (const file of storedFiles(contents)) yield [{ path: file.path, chunks: chunksOf(file, contents) }];
    });
  }

  async info(): Promise<ArchiveInfo> {
    return describeArchive(this.contents);
  }

  verify(options: TaskOptions = {}): Promise<VerifyReport> {
    checkOptions('verify', options, TASK_OPTIONS);
    return this.during(options, async (contents, { signal }) =>
      (await import('./verify')).verifyArchive(contents, { ...options, signal }),
    );
  }

  refresh(options?: ReadOptions): Promise<boolean> {
    checkOptions('refresh', options, READ_OPTIONS);
    return this.during(options, (_, { signal }) => {
      const changed = this.#refreshing.then(() => this.#moveOn(signal));
      this.#refreshing = changed.catch(() => {});
      return changed;
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    for (const call of this.#calls.open) call.interrupt(closedError());
    this.#calls.reads.fail(closedError());
    this.#contents.text.release();
    await Promise.all([this.#contents, ...this.#retired].map((contents) => contents.close()));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Runs a call on the current state, which a refresh leaves open until it ends. Whatever reads must run in one. */
  during<Result>(
    options: ReadOptions | undefined,
    work: (contents: Contents, call: Call) => Promise<Result>,
  ): Promise<Result> {
    try {
      const call = this.#begin(options);
      return call.answer(
        () => work(call.contents, call),
        () => true,
      );
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** As `during`, for a call that gives rows. With a `state`, it runs on that one. */
  protected throughout<Row>(options: ReadOptions | undefined, rows: RowsOf<Row>, state?: Contents): AsyncIterable<Row> {
    return new Rows(() => this.#begin(options, state), rows);
  }

  #begin(options: ReadOptions | undefined, state?: Contents): Call {
    const current = this.contents;
    return new Call(this.#calls, state ?? current, options?.signal);
  }

  async #moveOn(signal: AbortSignal): Promise<boolean> {
    checkNotAborted(signal);
    const earlier = this.contents;
    const latest = await earlier.latest(signal);
    if (!latest) return false;
    if (signal.aborted) {
      await latest.close();
      return false;
    }
    this.#retired.add(earlier);
    this.#contents = latest;
    earlier.onClose.push(() => this.#retired.delete(earlier));
    earlier.letGo();
    return true;
  }
}

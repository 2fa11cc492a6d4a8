/** The half of `Archive` that names and reads documents. Rarely used steps are loaded on demand, for a quick start. */
import { checkArgument, LzindexError } from '../base/errors';
import type { Span } from '../search/corpus';
import type { Contents } from './contents';
import { describeArchive } from './info';
import type { StoredFileEntry } from './names/file-table';
import { readMany } from './read-many';
import { fitRange, resolveRegion } from './region';
import { readChunks, restoredBytes, storedFiles } from './stored-files';
import type {
  Archive,
  ArchiveInfo,
  DocumentInfo,
  Range,
  Region,
  RestoredFile,
  SampleInfo,
  TaskOptions,
  VerifyReport,
} from './types';

export class ArchiveReader {
  readonly documentCount: number;
  readonly #contents: Contents;

  constructor(contents: Contents) {
    this.#contents = contents;
    this.documentCount = contents.directory.table.count;
  }

  /** The archive's parts, as long as it is open. */
  get contents(): Contents {
    this.#contents.container.checkOpen();
    return this.#contents;
  }

  async document(document: string | number): Promise<DocumentInfo> {
    const { directory } = this.contents;
    return directory.describe(await directory.numberOf(document));
  }

  async *documents({ sample }: { sample?: string } = {}): AsyncIterable<DocumentInfo> {
    const { directory } = this.contents;
    const stretches = sample === undefined ? [{ first: 0, count: this.documentCount }] : await this.filesOf(sample);
    for (const { first, count } of stretches) {
      for (let next = first; next < first + count; ) {
        const described = await directory.describeFrom(next, first + count);
        next += described.length;
        for (const info of described) yield info;
      }
    }
  }

  async samples(): Promise<SampleInfo[]> {
    const { contents } = this;
    const samples = new Map<string, SampleInfo>();
    for (const { sample: name, first, count } of (await contents.directory.files()).entries) {
      if (name === undefined) continue;
      const sample = samples.get(name) ?? { name, documents: 0, length: 0 };
      samples.set(name, sample);
      if (count === 0) continue;
      sample.documents += count;
      sample.length +=
        (await contents.text.spanOf(first + count - 1)).end - (await contents.text.spanOf(first)).start - count + 1;
    }
    return [...samples.values()];
  }

  async region(region: string): Promise<Region> {
    checkArgument(typeof region === 'string', 'a region must be a string');
    return resolveRegion(this.contents.directory, region);
  }

  async get(document: string | number, range: Range = {}): Promise<Uint8Array> {
    const { start, end } = await this.spanOf(document, range);
    if (end - start >= 2 ** 31) throw new LzindexError('LIMIT', `${document}: use stream() for 2 GiB or more`);
    return await this.contents.text.readOriginal(start, end);
  }

  async getMany(requests: Parameters<Archive['getMany']>[0], options: TaskOptions = {}): Promise<Uint8Array[]> {
    checkArgument(Array.isArray(requests), 'requests must be an array');
    const spans: Span[] = [];
    for (const request of requests) {
      spans.push(
        await (typeof request === 'object' ? this.spanOf(request?.document, request) : this.spanOf(request, {})),
      );
    }
    return readMany(this.contents.text, spans, options);
  }

  async *stream(document: string | number, range: Range = {}): AsyncIterable<Uint8Array> {
    const { start, end } = await this.spanOf(document, range);
    yield* readChunks(this.contents, start, end);
  }

  async *files(): AsyncIterable<RestoredFile> {
    for await (const file of storedFiles(this.contents)) yield { path: file.path, chunks: restoredBytes(file) };
  }

  async info(): Promise<ArchiveInfo> {
    return describeArchive(this.contents);
  }

  async verify(options: TaskOptions = {}): Promise<VerifyReport> {
    return (await import('./verify')).verifyArchive(this.contents, options);
  }

  async close(): Promise<void> {
    this.#contents.text.release();
    await this.#contents.container.close();
  }

  /** Where a range of a document lies in the whole text. */
  protected async spanOf(document: string | number, range: Range): Promise<Span> {
    const { directory } = this.contents;
    const number = await directory.numberOf(document);
    const { first, starts } = await directory.table.runOf(number);
    const base = starts[number - first];
    const { start = 0, end } = range;
    const what = (): string =>
      `${typeof document === 'number' ? 'document ' : ''}${document}, ${start} to ${end ?? 'its end'}`;
    return { start: base + start, end: base + fitRange(starts[number - first + 1] - 1 - base, start, end, what) };
  }

  private async filesOf(sample: string): Promise<StoredFileEntry[]> {
    const files = (await this.contents.directory.files()).entries.filter((file) => file.sample === sample);
    if (files.length === 0) throw new LzindexError('NOT_FOUND', `there is no sample named ${sample}`);
    return files;
  }
}

/** Opens the container: the header, the chain of manifests, and sections on demand. */
import { onAbort } from '../../base/abort';
import { sameBytes } from '../../base/bytes';
import { abortedError, checkNotAborted, closedError } from '../../base/errors';
import type { SectionReader } from '../../stores/store';
import { type ByteSource, readExactly } from '../sources/byte-source';
import { PendingReads } from '../sources/pending-reads';
import { decodeHeader, decodeManifest, HEADER_BYTES, type Manifest, type ManifestRange } from './manifest';
import { type SectionRecord, StoredSection } from './section';

/** Sections in their logical order, whether in a finished archive or in one that is being written. */
export interface Sections {
  readonly records: readonly SectionRecord[];
  open(record: SectionRecord): Promise<SectionReader>;
}

/** Running totals of an open archive: bytes fetched from its source, and bytes of text decoded. */
export interface Traffic {
  read: number;
  decoded: number;
}

/** The states of a file that has only been appended to share one source, which closes with the last of them. */
interface SharedSource {
  source: ByteSource;
  users: number;
}

interface OpenState {
  /** With a header that the file once had, that state is opened and not the latest. */
  header?: Uint8Array;
  traffic?: Traffic;
  signal?: AbortSignal;
}

export class ContainerReader implements Sections {
  records: SectionRecord[] = [];
  /** The newest first, each with the records that it lists. */
  manifests: (ManifestRange & { records: SectionRecord[] })[] = [];
  /** The bytes that select this state of the file. */
  header: Uint8Array = new Uint8Array(0);
  recipe = '';
  /** All the states of an open archive have the same. */
  reads = new PendingReads();
  private closed = false;
  private shared: SharedSource;
  private tail: Uint8Array = new Uint8Array(0);
  private tailStart = Infinity;

  private constructor(
    source: ByteSource,
    readonly traffic: Traffic,
  ) {
    this.shared = { source, users: 1 };
  }

  static async open(
    source: ByteSource,
    { header, traffic = { read: 0, decoded: 0 }, signal }: OpenState = {},
  ): Promise<ContainerReader> {
    const container = new ContainerReader(source, traffic);
    await container.until(signal, () => container.readManifests(header));
    return container;
  }

  get remote(): boolean {
    return this.source.remote ?? this.reads.seemRemote;
  }

  get source(): ByteSource {
    return this.shared.source;
  }

  /** The committed length of the file. */
  get length(): number {
    return this.manifests[0].end;
  }

  readonly read = (offset: number, length: number): Promise<Uint8Array> => {
    this.checkOpen();
    const inTail = offset - this.tailStart;
    if ((inTail >= 0 && inTail + length <= this.tail.length) || length === 0)
      return Promise.resolve(this.tail.subarray(inTail, inTail + length));
    this.traffic.read += length;
    return this.fetch(offset, length);
  };

  /** As `read`, but always from the source, and not counted. */
  fetch(offset: number, length: number): Promise<Uint8Array> {
    if (this.source.remote === false) return this.send(offset, length);
    return this.reads.add((signal) => this.send(offset, length, signal));
  }

  /** Runs work whose reads no other call can share, so that the signal may simply fail them. */
  async until<Result>(signal: AbortSignal | undefined, work: () => Promise<Result>): Promise<Result> {
    checkNotAborted(signal);
    const stopListening = onAbort(signal, () => {
      this.reads.noteInterrupt();
      this.reads.fail(abortedError(signal));
    });
    const result = await work().finally(stopListening);
    checkNotAborted(signal);
    return result;
  }

  async readManifest({ end, length }: ManifestRange): Promise<Manifest> {
    return decodeManifest(await this.read(end - length, length), end - length);
  }

  async open(record: SectionRecord): Promise<SectionReader> {
    return new StoredSection(this.read, record, await this.read(record.headOffset, record.headLength));
  }

  /** The same file without the sections that were written from `offset` on. It needs no closing. */
  before(offset: number): ContainerReader {
    const view = new ContainerReader(this.source, this.traffic);
    view.shared = this.shared;
    view.reads = this.reads;
    view.closed = true;
    view.recipe = this.recipe;
    view.manifests = this.manifests;
    view.records = this.records.filter(({ headOffset }) => headOffset < offset);
    return view;
  }

  /** Whether this file begins with an earlier state's, judged by that state's last manifest and tables. */
  async continues(earlier: ContainerReader): Promise<boolean> {
    const { tail, tailStart } = earlier;
    if (this.length < earlier.length) return false;
    const before = Math.max(0, Math.min(tail.length, this.tailStart - tailStart));
    return (
      sameBytes(await this.read(tailStart, before), tail.subarray(0, before)) &&
      sameBytes(await this.read(tailStart + before, tail.length - before), tail.subarray(before))
    );
  }

  /** For a file that continues `earlier`: a section that both list gets one record, by which caches know it. */
  shareRecords(earlier: ContainerReader): void {
    const known = new Map(earlier.records.map((record) => [record.headOffset, record]));
    this.records = this.records.map((record) => known.get(record.headOffset) ?? record);
  }

  /** Lets `earlier` read from this state's source too, since a server may now refuse its own, which is returned. */
  shareSource(earlier: ContainerReader): ByteSource {
    const { shared, source: replaced } = earlier;
    earlier.checkOpen();
    shared.source = this.source;
    shared.users++;
    this.shared = shared;
    return replaced;
  }

  async close(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    if (--this.shared.users === 0) await this.source.close?.();
  }

  private async readManifests(header: Uint8Array | undefined): Promise<void> {
    const { source } = this;
    this.header = new Uint8Array(header ?? (await this.read(0, Math.min(HEADER_BYTES, source.size))));
    const { manifest: last, tailLength } = decodeHeader(this.header, source.size);
    this.tail = await this.read(last.end - tailLength, tailLength);
    this.tailStart = last.end - tailLength;
    for (let range = last; range.length > 0; ) {
      const { recipe, records, previous } = await this.readManifest(range);
      if (this.manifests.push({ ...range, records }) === 1) this.recipe = recipe;
      range = previous;
    }
    this.records = this.manifests.toReversed().flatMap(({ records }) => records);
  }

  private async send(offset: number, length: number, signal?: AbortSignal): Promise<Uint8Array> {
    for (;;) {
      this.checkOpen();
      const { source } = this;
      try {
        return await readExactly(source, offset, length, signal);
      } catch (error) {
        // A refresh closes the source that it replaces, and with it the reads that were under way.
        if (this.source === source || signal?.aborted) throw error;
      }
    }
  }

  private checkOpen(): void {
    if (this.shared.users === 0) throw closedError();
  }
}

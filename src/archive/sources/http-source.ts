/**
 * An archive behind a URL, read by Range requests.
 *
 * Reads that are asked for in the same turn of the event loop make one round: its requests go out together. Every
 * response must agree with the first about the file's size, tag and date, so that two versions are never mixed.
 * A request is withdrawn, with its retries, when all the reads that share it are.
 */
import { SharedSignals } from '../../base/abort';
import { EMPTY, KIB } from '../../base/bytes';
import { abortedError, checkData, checkSignal, closedError, LzindexError } from '../../base/errors';
import { decodeHeader, HEADER_BYTES } from '../container/manifest';
import type { ByteSource } from './byte-source';
import { HttpClient, MOST_REQUESTS } from './http-client';
import { type ByteRange, type JoinedRange, joinRanges } from './join-ranges';

export interface HttpOptions {
  /** Used in place of the global `fetch`, to add headers or credentials. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** Cancels opening. */
  signal?: AbortSignal;
}

const FIRST_READ = 16 * KIB;

interface RangeReply {
  /** Where `bytes` start in the file. */
  offset: number;
  bytes: Uint8Array;
  /** Of the file. Unknown when a server of another origin does not expose Content-Range. */
  size: number | undefined;
  /** The ETag and Last-Modified, as far as they are sent. */
  validators: string;
}

interface Read extends ByteRange {
  signal: AbortSignal | undefined;
  resolve(bytes: Uint8Array): void;
  reject(error: unknown): void;
}

class HttpSource implements ByteSource {
  readonly remote = true;
  size = 0;
  version: string | undefined;
  /** Later replies are held against it. Its bytes are the start of the file, or all of it if Range is ignored. */
  private first: RangeReply = { offset: 0, bytes: EMPTY, size: undefined, validators: '' };
  private round: Read[] = [];
  private readonly client: HttpClient;
  private readonly signals = new SharedSignals();
  private readonly requests = new Set<AbortController>();
  private closed = false;

  constructor(
    private readonly url: string,
    private readonly customFetch: HttpOptions['fetch'],
  ) {
    this.client = new HttpClient(url, customFetch);
  }

  async open(signal = new AbortController().signal): Promise<ByteSource> {
    const { bytes, size, validators } = (this.first = await this.fetchRange(0, FIRST_READ, signal));
    // HEAD is no way to learn the size: some servers give that of the gzipped file, and signed URLs refuse it.
    this.size = size ?? decodeHeader(bytes.subarray(0, HEADER_BYTES), bytes.length && Infinity).manifest.end;
    this.version = validators ? `${this.size} ${validators}` : undefined;
    return this;
  }

  read(offset: number, length: number, signal?: AbortSignal): Promise<Uint8Array> | Uint8Array {
    const end = offset + length;
    if (end <= this.first.bytes.length || length === 0) return this.first.bytes.subarray(offset, end);
    return new Promise((resolve, reject) => {
      if (this.round.push({ offset, end, signal, resolve, reject }) === 1) setTimeout(() => this.sendRound(), 0);
    });
  }

  reopen(signal?: AbortSignal): Promise<ByteSource> {
    return new HttpSource(this.url, this.customFetch).open(signal);
  }

  close(): void {
    this.closed = true;
    for (const request of this.requests) request.abort();
  }

  private sendRound(): void {
    const wanted: Read[] = [];
    for (const read of this.round.splice(0)) {
      if (this.closed) read.reject(closedError());
      else if (read.signal?.aborted) read.reject(abortedError(read.signal));
      else wanted.push(read);
    }
    for (const range of joinRanges(wanted, MOST_REQUESTS)) void this.serve(range);
  }

  private async serve({ offset, end, reads }: JoinedRange<Read>): Promise<void> {
    const request = new AbortController();
    let wanted = reads.length;
    const listening = reads.map(({ signal }) => this.signals.onAbort(signal, () => --wanted === 0 && request.abort()));
    this.requests.add(request);
    try {
      const bytes = await this.fetchChecked(offset, end, request.signal);
      for (const read of reads) read.resolve(bytes.subarray(read.offset - offset, read.end - offset));
    } catch (error) {
      for (const read of reads) read.reject(this.closed ? closedError() : error);
    } finally {
      this.requests.delete(request);
      for (const stopListening of listening) stopListening();
    }
  }

  private async fetchChecked(offset: number, end: number, signal: AbortSignal): Promise<Uint8Array> {
    const bytes = new Uint8Array(end - offset);
    // A server may send less than was asked for.
    for (let at = offset; at < end; ) {
      const reply = await this.fetchRange(at, end, signal);
      const { size, validators } = this.first;
      const isPastEnd = reply.bytes.length === 0;
      // A refusal of the range need not carry validators.
      const isSameVersion = reply.validators === validators || (isPastEnd && !reply.validators);
      if (!isSameVersion || (size !== undefined && (isPastEnd || (reply.size ?? size) !== size))) {
        throw new LzindexError('SOURCE_CHANGED', 'the file changed on the server while it was open: open it again');
      }
      checkData(!isPastEnd, `the file is cut short: it has at most ${at} of its ${this.size} bytes`);
      if (reply.bytes.length === reply.size) this.first.bytes = reply.bytes;
      const got = reply.bytes.subarray(at - reply.offset, end - reply.offset);
      if (reply.offset > at || got.length === 0) throw new LzindexError('NETWORK', 'the server sent the wrong range');
      bytes.set(got, at - offset);
      at += got.length;
    }
    return bytes;
  }

  private async fetchRange(offset: number, end: number, signal: AbortSignal): Promise<RangeReply> {
    const { status, headers, body } = await this.client.get(offset, end, signal);
    const validators = [headers.get('etag')?.replace(/^W\//, ''), headers.get('last-modified')].join(' ').trim();
    if (status === 416) return { offset, bytes: EMPTY, size: undefined, validators };
    if (status !== 206) return { offset: 0, bytes: body, size: body.length, validators };
    const [, start, size] = /^bytes (\d+)-\d+\/(\d*)/i.exec(headers.get('content-range') ?? '') ?? [];
    return { offset: start ? Number(start) : offset, bytes: body, size: size ? Number(size) : undefined, validators };
  }
}

export async function httpSource(url: string, { fetch: customFetch, signal }: HttpOptions): Promise<ByteSource> {
  checkSignal(signal);
  return new HttpSource(url, customFetch).open(signal ?? undefined);
}

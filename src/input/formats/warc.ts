/**
 * The `warc` format (ISO 28500): a document is the payload of a response or resource record, named by its URL.
 *
 * All else is layout. So are the bytes of a compressed payload, beside its decoded text, since no compressor can be
 * relied on to make them again. The records of a request and its metadata are attached to their document, and go
 * when it is removed.
 */
import { concatBytes, EMPTY, fromUtf8, holdsAt, KIB, LINE_FEED, MIB, toBytes } from '../../base/bytes';
import { LzindexError } from '../../base/errors';
import { grouped } from '../../base/figures';
import { Op, Part, REST } from '../layout/skeleton';
import { MOST_HELD_BYTES, MOST_NAME_BYTES } from '../limits';
import type { ChunkCursor } from '../streams/chunk-cursor';
import { Expansion } from '../streams/expansion';
import { CARRIAGE_RETURN } from '../text/ascii';
import { firstInvalid } from '../text/utf8';
import type { Reading } from '../types';
import {
  chunkRanges,
  codingsOf,
  decodePayload,
  type Headers,
  MOST_HEADER_BYTES,
  parseHeaders,
  type Range,
} from './http-payload';
import { isExact, type ReaderContext } from './reader';

const MAGIC = /* @__PURE__ */ toBytes('WARC/');
const HTTP = /* @__PURE__ */ toBytes('HTTP/');
const RECORD_END = /* @__PURE__ */ toBytes('\r\n\r\n');
/** Enough after a block to see the blank lines that end it, and the next record's start. */
const LOOKAHEAD = 32;
const LONGEST_HELD_REQUEST = 64 * KIB;

interface WarcRecord {
  header: Uint8Array;
  fields: Map<string, string>;
  url: string | undefined;
  /** Of its block: as stated, and once its end has been seen, as it is. */
  length: number;
}

const isLineEnd = (byte: number): boolean => byte === LINE_FEED || byte === CARRIAGE_RETURN;

/** `tail` starts a byte before the block's stated end. Returns how far off that is, which for some crawlers is 1. */
function lengthError(tail: Uint8Array, whole: boolean): number | undefined {
  const startsRecord = (at: number): boolean => (whole && at === tail.length) || holdsAt(tail, at, MAGIC);
  const exact = [0, -1, 1].find(
    (error) => holdsAt(tail, 1 + error, RECORD_END) && startsRecord(1 + error + RECORD_END.length),
  );
  if (exact !== undefined || tail.length < 1) return exact;
  let at = 1;
  while (isLineEnd(tail[at])) at++;
  return startsRecord(at) || holdsAt(tail, 1, RECORD_END) ? 0 : undefined;
}

export class WarcReader {
  /** Of the next byte. */
  private offset = 0;
  private flushed = 0;
  /** The last document's URL, while its skeleton record is open for what is attached after it. */
  private open: { url: string | undefined } | undefined;
  /** A request, until the next record shows whose it is. */
  private request: { url: string; bytes: Uint8Array } | undefined;
  private hasResponses = false;
  /** Whether a payload that is too long to hold is being written. */
  private writing: WarcRecord | undefined;

  constructor(
    private readonly input: ChunkCursor,
    private readonly context: ReaderContext,
    private readonly reading: Reading,
    private readonly expansion: Expansion,
  ) {}

  /** Throws the input's own errors too, after which `finish` may still be called. */
  async read(): Promise<void> {
    const { input, context } = this;
    while (await input.fill(1)) {
      const start = this.offset;
      const problem = await this.readRecord();
      if (problem) {
        context.skipRecord(
          context.reporter.malformed(undefined, `the WARC record at byte ${grouped(start)} ${problem}`),
        );
        await this.passToNextRecord();
      }
      await this.flush();
    }
  }

  /** What is left of the input is a record that was cut. */
  finish(): void {
    if (this.writing) this.endDocument(this.writing, Op.copy);
    this.share(this.input.take(this.input.available));
  }

  private take(length: number): Uint8Array {
    const bytes = this.input.take(length);
    this.offset += bytes.length;
    return bytes;
  }

  /** As `peek`, but it throws if the input has failed, and reads ahead so that the window is seldom moved. */
  private async look(length: number): Promise<Uint8Array> {
    if (this.input.available < length) await this.input.peek(length + MIB);
    return this.input.peek(length);
  }

  /** Returns what is wrong with it, if anything. */
  private async readRecord(): Promise<string | undefined> {
    const { input } = this;
    const start = await this.look(MOST_HEADER_BYTES);
    if (isLineEnd(start[0]) || start[0] === 0)
      return void this.share(this.takeWhile((byte) => isLineEnd(byte) || byte === 0));
    if (!holdsAt(start, 0, MAGIC.subarray(0, start.length))) return 'does not start with WARC/';
    const headers = parseHeaders(start);
    if (!headers) return start.length < MOST_HEADER_BYTES ? this.cutShort() : 'has a header without an end';
    const { fields } = headers;
    if (!/^\d{1,15}$/.test(fields.get('content-length') ?? '')) return 'has no Content-Length';
    const url = fields.get('warc-target-uri')?.replace(/^<(.*)>$/s, '$1') || undefined;
    const record: WarcRecord = {
      header: start.slice(0, headers.length),
      fields,
      url,
      length: Number(fields.get('content-length')),
    };
    if (url && toBytes(url).length > MOST_NAME_BYTES) return `has a URL of more than ${grouped(MOST_NAME_BYTES)} bytes`;
    if (record.length > (this.reading.heldBytes ?? MOST_HELD_BYTES)) return this.readLongRecord(record);
    const wanted = headers.length + record.length + LOOKAHEAD;
    const bytes = await this.look(wanted);
    const error = lengthError(bytes.subarray(wanted - LOOKAHEAD - 1), bytes.length < wanted);
    if (bytes.length < wanted - LOOKAHEAD + 2) await input.fill(wanted);
    if (error === undefined || record.length + error < 0)
      return bytes.length < wanted ? this.cutShort() : 'does not end where its Content-Length says';
    record.length += error;
    this.take(headers.length);
    const block = this.take(record.length);
    const end = this.takeWhile(isLineEnd, LOOKAHEAD - 1);
    if (!this.isDocument(record)) this.keep(record, concatBytes([record.header, block, end]));
    else {
      this.beginDocument(record);
      await this.writeBlock(record, block);
      this.context.skeleton.literal(end);
    }
    return undefined;
  }

  private async cutShort(): Promise<string> {
    await this.input.fill(this.input.available + 1);
    return 'is cut short';
  }

  /** The block is passed on as it comes, so only a plain payload can be searched. */
  private async readLongRecord(record: WarcRecord): Promise<string | undefined> {
    const { input, context } = this;
    this.take(record.header.length);
    let left = record.length;
    if (!this.isDocument(record)) this.share(record.header);
    else {
      this.beginDocument((this.writing = record));
      const http = this.httpHeaders(record, await this.look(Math.min(left - 1, MOST_HEADER_BYTES)));
      if (http && codingsOf(http).length > 0)
        this.warnOfPayload(record, 'is too long to decode, and is searched as it was sent');
      context.skeleton.literal(this.take(http?.length ?? 0));
      left -= http?.length ?? 0;
    }
    const pass = (bytes: Uint8Array): void =>
      this.writing ? context.sink.write(bytes, 0, bytes.length) : this.share(bytes);
    while (left > 1 && (await input.fill(1))) {
      const bytes = this.take(Math.min(left - 1, MIB));
      left -= bytes.length;
      pass(bytes);
      await this.flush();
    }
    const tail = await this.look(1 + LOOKAHEAD);
    const error = lengthError(tail, tail.length <= LOOKAHEAD);
    pass(this.take(1 + (error ?? 0)));
    if (this.writing) this.endDocument(record, Op.copy);
    if (error === undefined)
      return tail.length <= LOOKAHEAD ? this.cutShort() : 'does not end where its Content-Length says';
    context.skeleton.literal(this.takeWhile(isLineEnd, LOOKAHEAD - 1));
    return undefined;
  }

  private takeWhile(holds: (byte: number) => boolean, most = this.input.available): Uint8Array {
    const { bytes, at, available } = this.input;
    let length = 0;
    while (length < Math.min(most, available) && holds(bytes[at + length])) length++;
    return this.take(length);
  }

  /** Common Crawl's WET files hold only the text that was drawn from responses, as conversions. */
  private isDocument({ fields }: WarcRecord): boolean {
    const type = fields.get('warc-type')?.toLowerCase();
    this.hasResponses ||= type === 'response' || type === 'resource';
    return type === 'response' || type === 'resource' || (type === 'conversion' && !this.hasResponses);
  }

  private httpHeaders({ fields }: WarcRecord, block: Uint8Array): Headers | undefined {
    const isHttp = fields.get('warc-type')?.toLowerCase() === 'response' && holdsAt(block, 0, HTTP);
    return isHttp ? parseHeaders(block) : undefined;
  }

  /** Keeps a record that is no document. */
  private keep({ fields, url }: WarcRecord, bytes: Uint8Array): void {
    const type = fields.get('warc-type')?.toLowerCase();
    const concurrent =
      type === 'metadata' || type === 'conversion' || (type === 'request' && fields.has('warc-concurrent-to'));
    if (url && concurrent && this.open?.url === url && !this.request)
      this.context.skeleton.mark(Part.attached).literal(bytes);
    else if (url && type === 'request' && bytes.length <= LONGEST_HELD_REQUEST) {
      this.share(EMPTY);
      this.request = { url, bytes };
    } else this.share(bytes);
  }

  /** Ends the open record, and keeps any request that waits, and then these bytes, as the file's own. */
  private share(bytes: Uint8Array): void {
    const { context, request } = this;
    if (this.open) context.skeleton.endRecord();
    this.open = this.request = undefined;
    if (request) context.keepAsLayout(request.bytes);
    context.keepAsLayout(bytes);
  }

  private beginDocument({ header, url }: WarcRecord): void {
    const { context } = this;
    const { skeleton } = context;
    const request = this.request?.url === url ? this.request : undefined;
    if (request) this.request = undefined;
    this.share(EMPTY);
    if (request) skeleton.mark(Part.attached).literal(request.bytes);
    context.beginRecord(true);
    const text = firstInvalid(header) < 0 && isExact(url) ? fromUtf8(header) : '';
    const at = text.indexOf(url ?? '');
    if (text === '' || at < 0) skeleton.literal(header);
    else {
      skeleton.literal(toBytes(text.slice(0, at)));
      skeleton.op(Op.name).literal(toBytes(text.slice(at + (url as string).length)));
    }
    this.open = { url };
  }

  /** `op` takes what is left of the document. */
  private endDocument({ url }: WarcRecord, op: number): void {
    this.context.skeleton.op(op, REST);
    this.context.endDocument(url);
    this.writing = undefined;
  }

  private async writeBlock(record: WarcRecord, block: Uint8Array): Promise<void> {
    const { skeleton, sink } = this.context;
    const http = this.httpHeaders(record, block);
    const body = block.subarray(http?.length ?? 0);
    const codings = http ? codingsOf(http) : [];
    const chunked = codings.includes('chunked') ? chunkRanges(body, record.fields.has('warc-truncated')) : undefined;
    const ranges: Range[] = chunked ?? [[0, body.length]];
    skeleton.literal(block, 0, block.length - body.length);
    const compressions = codings.filter((coding) => coding !== 'chunked');
    if (
      compressions.length > 0 &&
      (await this.writeDecoded(record, concatBytes(ranges.map((range) => body.subarray(...range))), compressions))
    ) {
      skeleton.literal(body);
      return this.endDocument(record, Op.skip);
    }
    let at = 0;
    for (const [i, [start, end]] of ranges.entries()) {
      skeleton.literal(body, at, start);
      sink.write(body, start, end);
      if (i < ranges.length - 1) skeleton.op(Op.copy, end - start);
      at = end;
    }
    this.endDocument(record, Op.copy);
    skeleton.literal(body, at);
  }

  /** False if the payload turns out to be plain. A damaged one is searched as far as it can be decoded. */
  private async writeDecoded(record: WarcRecord, payload: Uint8Array, codings: string[]): Promise<boolean> {
    const { sink, reporter } = this.context;
    const decoded = payload.length > 0 && (await decodePayload(payload, codings, this.reading));
    if (!decoded) return false;
    const own = new Expansion(`${reporter.label}: ${record.url}`, this.reading, { received: payload.length }).tighten();
    // Without a magic, deflate and brotli make some bytes of nearly any text, so text that fails early was plain.
    const first: Uint8Array[] = [];
    let written = false;
    const write = async (): Promise<void> => {
      for (const bytes of first.splice(0)) sink.write(bytes, 0, bytes.length);
      written = true;
      await sink.drain();
    };
    try {
      for await (const bytes of this.expansion.countOutput(own.countOutput(decoded))) {
        first.push(bytes.slice());
        if (own.output >= MIB) await write();
      }
    } catch (error) {
      if (error instanceof LzindexError) throw error;
      if (!written && firstInvalid(payload.subarray(0, -3)) < 0) return false;
      const kept = own.output > 0 ? 'as far as it can be decoded' : 'as it was sent';
      this.warnOfPayload(record, `cannot be decoded (${(error as Error).message}), and is searched ${kept}`);
      if (own.output === 0) return false;
    }
    await write();
    return true;
  }

  private warnOfPayload({ url }: WarcRecord, problem: string): void {
    this.context.reporter.warnOfEach('payloads that were not decoded', `the payload of ${url} ${problem}`);
  }

  /** Keeps all up to the next line that starts with the magic. */
  private async passToNextRecord(): Promise<void> {
    const { input } = this;
    for (let found = false; !found && (await input.fill(1)); await this.flush()) {
      const bytes = await this.look(MIB);
      let at = bytes.indexOf(LINE_FEED);
      while (at >= 0 && !holdsAt(bytes, at + 1, MAGIC)) at = bytes.indexOf(LINE_FEED, at + 1);
      found = at >= 0;
      this.share(this.take(found ? at + 1 : bytes.length < MIB ? bytes.length : MIB - MAGIC.length));
    }
  }

  private async flush(): Promise<void> {
    if (this.offset - this.flushed < (this.reading.stepBytes ?? MIB)) return;
    this.flushed = this.offset;
    this.context.skeleton.flush(false);
    await this.context.sink.drain();
  }
}

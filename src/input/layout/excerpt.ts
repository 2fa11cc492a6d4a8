/**
 * Some of a file's records as a stored file of their own. Restoring one record, restoring a file without its removed
 * records and purging those are all done by restoring or copying an excerpt, so no format is parsed a second time.
 */
import { EMPTY } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { ChunkCursor } from '../streams/chunk-cursor';
import { CodeLog, CodeReader } from '../text/codes';
import {
  type Chunks,
  CODE_TABLE_CHANNEL,
  ENCODING_CHANNEL,
  QUALITY_CHANNEL,
  type SeekableFile,
  SKELETON_CHANNEL,
  type StoredDocument,
  type StoredFile,
} from '../types';
import { runSkeleton } from './machine';
import { Op, Part, SEEK, SkeletonWriter } from './skeleton';
import { SkeletonWalker } from './walker';

export type IsRemoved = (index: number) => boolean;
/** Bytes of a layout channel, valid until the next are asked for. */
export type LayoutChunk = [channel: number, bytes: Uint8Array];

/** The records that an excerpt is made of. */
export interface RecordRange {
  from: number;
  /** Infinity takes in what follows the last record. */
  to: number;
  /** Leaves out all that is not the records themselves. */
  bare?: boolean;
  isRemoved?: IsRemoved;
}

/** The marks of `flagged`, which here say what is kept. */
const KEPT = Part.own;
const DROPPED = Part.shared;

/** Decides, part by part, what an excerpt keeps. */
class Sieve {
  /** Whether the records so far of the current array are all removed, so that the next to stay needs no comma. */
  private first = false;
  private separated = false;

  constructor(private readonly range: RecordRange) {}

  keepsDocument(record: number): boolean {
    return record >= this.range.from && !this.range.isRemoved?.(record);
  }

  keeps(record: number, part: number): boolean {
    if (part !== Part.own && this.range.bare) return false;
    if (part === Part.separator) this.separated = true;
    return part === Part.shared || (this.keepsDocument(record) && !(part === Part.separator && this.first));
  }

  endRecord(record: number): void {
    this.first = !this.keepsDocument(record) && (this.first || !this.separated);
    this.separated = false;
  }
}

/**
 * The excerpt's skeleton and checkpoints. If `flagged`, it is instead the whole skeleton from the file's start, with
 * marks where what is kept begins and ends.
 */
export async function* skeletonOf(file: SeekableFile, range: RecordRange, flagged = false): AsyncIterable<LayoutChunk> {
  const ready: LayoutChunk[] = [];
  const writer = new SkeletonWriter({
    layout: (channel, bytes, start, end) => ready.push([channel, bytes.slice(start, end)]),
  });
  const walker = new SkeletonWalker(file, flagged ? 0 : range.from, range.to);
  const sieve = new Sieve(range);
  /** The last mark in the record that is being written. */
  let mark: number | undefined;
  const takes = (): boolean => {
    const kept = sieve.keeps(walker.record, walker.part);
    if (!kept && !flagged) return false;
    const wanted = flagged ? (kept ? KEPT : DROPPED) : walker.marked || mark !== undefined ? walker.part : undefined;
    if (wanted !== undefined && wanted !== mark) writer.mark((mark = wanted));
    return true;
  };
  const steps = walker.walk({
    literal: (bytes, start, end) => takes() && writer.literal(bytes, start, end),
    instruction(op, values) {
      if (op === Op.style) {
        checkData(values[0] < 256, 'an unknown escape');
        writer.style(values[0], values[1]);
      } else if (!takes()) return;
      else if (op === Op.source && values[0] === SEEK) writer.seek(values[1]);
      else values.reduce((written, value) => written.argument(value), writer.op(op));
    },
    endRecord() {
      if (flagged || sieve.keepsDocument(walker.record)) {
        writer.endRecord();
        if (!flagged) mark = undefined;
      }
      sieve.endRecord(walker.record);
    },
  });
  for await (const _ of steps) {
    writer.flush(false);
    yield* ready.splice(0);
  }
  writer.flush(true);
  yield* ready;
}

async function* channelOf(chunks: AsyncIterable<LayoutChunk>, wanted: number): AsyncIterable<Uint8Array> {
  for await (const [channel, bytes] of chunks) if (channel === wanted) yield bytes;
}

function sliceOf(file: SeekableFile, { from, to }: RecordRange): Pick<StoredFile, 'documents' | 'text'> {
  return file.slice(from, Math.min(to, file.count));
}

async function* keptDocuments(file: SeekableFile, range: RecordRange): AsyncIterable<StoredDocument[]> {
  const { isRemoved = () => false } = range;
  let index = range.from;
  for await (const group of sliceOf(file, range).documents) yield group.filter(() => !isRemoved(index++));
}

/** Of a stream that has as many bytes for each document as its text has, the bytes of those that are kept. */
async function* keptBytes(file: SeekableFile, range: RecordRange, chunks: Chunks): AsyncIterable<Uint8Array> {
  const cursor = new ChunkCursor(chunks);
  async function* pass(length: number, kept: boolean): AsyncIterable<Uint8Array> {
    for (let left = length; left > 0; ) {
      checkData(await cursor.fill(1), 'a document or its qualities are cut short');
      const bytes = cursor.take(left);
      left -= bytes.length;
      if (kept) yield bytes;
    }
  }
  try {
    const { isRemoved = () => false } = range;
    let index = range.from;
    for await (const group of sliceOf(file, range).documents) {
      let run = 0;
      for (const { length } of group) {
        if (!isRemoved(index++)) run += length;
        else {
          yield* pass(run, true);
          yield* pass(length, false);
          run = 0;
        }
      }
      yield* pass(run, true);
    }
  } finally {
    await cursor.close();
  }
}

async function* qualitiesOf(file: SeekableFile, range: RecordRange): AsyncIterable<Uint8Array> {
  if (!file.layoutLengths[QUALITY_CHANNEL]) return;
  const start = await file.textBefore(range.from);
  checkData(start <= file.layoutLengths[QUALITY_CHANNEL], 'a document or its qualities are cut short');
  yield* keptBytes(file, range, file.layout(QUALITY_CHANNEL, start));
}

/**
 * The excerpt's encoding channel and table of codes. An entry does not name its character but counts the way to it,
 * so unless there are none, this reads the file's text from its start.
 */
export async function* codesOf(file: SeekableFile, range: RecordRange): AsyncIterable<LayoutChunk> {
  if (file.layoutLengths[ENCODING_CHANNEL] <= 1) {
    for await (const bytes of file.layout(ENCODING_CHANNEL)) yield [ENCODING_CHANNEL, bytes];
    return;
  }
  const start = excerptOf(file, { from: 0, to: range.to });
  const flagged = channelOf(skeletonOf(file, range, true), SKELETON_CHANNEL);
  const layout = (channel: number): AsyncIterable<Uint8Array> =>
    channel === SKELETON_CHANNEL ? flagged : start.layout(channel);
  let kept = false;
  const text = new ChunkCursor(runSkeleton({ ...start, layout }, (mark) => (kept = mark === KEPT)));
  const channel = new ChunkCursor(file.layout(ENCODING_CHANNEL));
  try {
    await channel.fill(1);
    const codes = new CodeReader(channel);
    const log = new CodeLog(codes.first);
    const visit = (point: number, code: Uint8Array | undefined): void => {
      if (kept && code) log.note(point, code, 0, code.length);
      if (kept) log.characters++;
    };
    for await (const _ of codes.walk(text, visit)) yield [ENCODING_CHANNEL, log.layout.take()];
    yield [CODE_TABLE_CHANNEL, log.finish() ?? EMPTY];
  } finally {
    await text.close();
    await channel.close();
  }
}

export function excerptOf(file: SeekableFile, range: RecordRange): StoredFile {
  const { text } = sliceOf(file, range);
  return {
    format: file.format,
    documents: keptDocuments(file, range),
    text: range.isRemoved ? keptBytes(file, range, text) : text,
    layout(channel) {
      if (channel === QUALITY_CHANNEL) return qualitiesOf(file, range);
      return channelOf(channel === SKELETON_CHANNEL ? skeletonOf(file, range) : codesOf(file, range), channel);
    },
  };
}

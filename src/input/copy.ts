/** Gives a sink a stored file again, without parsing it. */
import { checkData } from '../base/errors';
import { CHECKPOINT_SPACING } from './layout/checkpoints';
import { codesOf, excerptOf, type IsRemoved, type LayoutChunk, type RecordRange, skeletonOf } from './layout/excerpt';
import { ChunkCursor } from './streams/chunk-cursor';
import {
  CHECKPOINT_CHANNEL,
  CODE_TABLE_CHANNEL,
  type DocumentSink,
  ENCODING_CHANNEL,
  QUALITY_CHANNEL,
  type SeekableFile,
  SKELETON_CHANNEL,
} from './types';

export interface CopyOptions {
  /** These documents are left out, and with them all layout of their records. */
  isRemoved?: IsRemoved;
  /** The index of a document's record in the file, which the copy keeps. */
  recordOf(index: number): number;
  onText(bytes: number): void;
}

async function copyDocuments(file: SeekableFile, sink: DocumentSink, options: CopyOptions): Promise<void> {
  const text = new ChunkCursor(file.text);
  let index = 0;
  /** The index that the next document's record would have in the copy, if none were skipped. */
  let record = 0;
  for await (const documents of file.documents) {
    for (const { name, length } of documents) {
      const kept = !options.isRemoved?.(index);
      index++;
      for (let left = length; left > 0; ) {
        if (text.available === 0) {
          await sink.drain();
          checkData(await text.fill(1), 'a document is cut short');
          options.onText(text.available);
        }
        const end = text.at + Math.min(left, text.available);
        if (kept) sink.write(text.bytes, text.at, end);
        left -= end - text.at;
        text.at = end;
      }
      if (!kept) continue;
      const skipped = name === undefined ? options.recordOf(index - 1) - record : 0;
      sink.endDocument(name, skipped);
      record += skipped + 1;
    }
    await sink.drain();
  }
}

/** Layout is written anew where records go, or where a long file lacks the means to be read from the middle. */
async function* layoutOf(file: SeekableFile, isRemoved: IsRemoved | undefined): AsyncIterable<LayoutChunk> {
  const { layoutLengths: lengths } = file;
  const range: RecordRange = { from: 0, to: Number.POSITIVE_INFINITY, isRemoved };
  async function* asStored(...channels: number[]): AsyncIterable<LayoutChunk> {
    for (const channel of channels) {
      if (lengths[channel] > 0) for await (const bytes of file.layout(channel)) yield [channel, bytes];
    }
  }
  if (file.format === 'files') return yield* asStored(ENCODING_CHANNEL);
  const lacksCheckpoints = lengths[SKELETON_CHANNEL] > CHECKPOINT_SPACING && !lengths[CHECKPOINT_CHANNEL];
  yield* isRemoved || lacksCheckpoints ? skeletonOf(file, range) : asStored(SKELETON_CHANNEL, CHECKPOINT_CHANNEL);
  if (!isRemoved) yield* asStored(QUALITY_CHANNEL);
  else for await (const bytes of excerptOf(file, range).layout(QUALITY_CHANNEL)) yield [QUALITY_CHANNEL, bytes];
  yield* isRemoved || !lengths[CODE_TABLE_CHANNEL]
    ? codesOf(file, range)
    : asStored(ENCODING_CHANNEL, CODE_TABLE_CHANNEL);
}

/** All that lies between `beginFile` and `endFile`. */
export async function copyContents(file: SeekableFile, sink: DocumentSink, options: CopyOptions): Promise<void> {
  await copyDocuments(file, sink, options);
  for await (const [channel, bytes] of layoutOf(file, options.isRemoved)) {
    sink.layout(channel, bytes, 0, bytes.length);
    await sink.drain();
  }
}

/** Prints ranges of documents: sequences as samtools faidx does, and all else as it is. */
import { holdsSequences } from '../archive/names/file-table';
import type { Archive, DocumentInfo } from '../archive/types';
import { LINE_FEED, MIB } from '../base/bytes';
import { reverseComplement } from '../search/reverse-complement';
import { harmless, print, toTerminal } from './output';

const BATCH_REQUESTS = 1024;
const BATCH_BYTES = 8 * MIB;

export interface Request {
  /** For the header of a sequence. */
  title: string;
  document: DocumentInfo;
  start: number;
  end: number;
  reverse: boolean;
}

/** Prints chunks in lines of `width` bytes, and returns how long the unfinished line is. */
function printWrapped(bytes: Uint8Array, width: number, column: number): number {
  const wrapped = Buffer.allocUnsafe(bytes.length + Math.floor((column + bytes.length) / width));
  let filled = column;
  for (let from = 0, to = 0; from < bytes.length; from++) {
    wrapped[to++] = bytes[from];
    if (++filled < width) continue;
    wrapped[to++] = LINE_FEED;
    filled = 0;
  }
  print(wrapped);
  return filled;
}

async function* chunksOf(archive: Archive, { document, start, end, reverse }: Request): AsyncIterable<Uint8Array> {
  if (!reverse) return yield* archive.stream(document.number, { start, end });
  for (let to = end; to > start; to -= MIB)
    yield archive.get(document.number, { start: Math.max(start, to - MIB), end: to });
}

/** `chunks` come in the order in which they are printed. */
async function printOne(
  request: Request,
  chunks: AsyncIterable<Uint8Array> | Uint8Array[],
  width: number,
): Promise<void> {
  const { title, document, reverse } = request;
  const isSequence = holdsSequences(document.format);
  if (isSequence) print(`>${toTerminal ? harmless(title) : title}${reverse ? '/rc' : ''}\n`);
  let column = 0;
  for await (const chunk of chunks) {
    const bytes = reverse ? reverseComplement(chunk) : chunk;
    if (isSequence) column = printWrapped(bytes, width, column);
    else print(bytes);
  }
  if (column > 0) print('\n');
}

export async function printRegions(
  archive: Archive,
  requests: Iterable<Request> | AsyncIterable<Request>,
  width: number,
): Promise<void> {
  let batch: Request[] = [];
  let bytes = 0;
  const printBatch = async (): Promise<void> => {
    const texts = await archive.getMany(
      batch.map(({ document, start, end }) => ({ document: document.number, start, end })),
    );
    for (const [i, request] of batch.entries()) await printOne(request, [texts[i]], width);
    [batch, bytes] = [[], 0];
  };
  for await (const request of requests) {
    const length = request.end - request.start;
    if (batch.length === BATCH_REQUESTS || bytes + length > BATCH_BYTES) await printBatch();
    if (length > BATCH_BYTES) await printOne(request, chunksOf(archive, request), width);
    else {
      batch.push(request);
      bytes += length;
    }
  }
  await printBatch();
}

/** Prints ranges of documents: sequences as samtools faidx does, and all else as it is. */

import { holdsSequences } from '../archive/names/file-table';
import type { Archive, DocumentInfo } from '../archive/types';
import { LINE_FEED, MIB } from '../base/bytes';
import type { Span } from '../corpus/corpus';
import { bytesIn } from '../corpus/spans';
import { reverseComplement } from '../search/reverse-complement';
import { harmless, print, toTerminal, warn } from './output';

const GROUP_REQUESTS = 1024;
const GROUP_BYTES = 8 * MIB;
/** So much of a document tells whether it is DNA or RNA, even where the range is a few letters that could be either. */
const JUDGED_BYTES = 256;
/** IUPAC codes, X for a masked base, the gaps of alignments, and the line breaks of a plain file. */
const BASES = /^[ACGTURYSWKMBDHVNX\s.*?~-]*$/i;

export interface Request {
  /** The header of a sequence. */
  title: string;
  document: DocumentInfo;
  /** Ascending. They are joined, and then reversed as one. */
  ranges: readonly Span[];
  reverse: boolean;
}

/** Prints one range after another, each in any number of chunks. */
class RangePrinter {
  private isSequence = false;
  private reverse = false;
  /** The length of the unfinished line. */
  private column = 0;
  private lines = new Uint8Array(0);

  constructor(private readonly width: number) {}

  begin({ title, document, reverse }: Request): void {
    this.isSequence = holdsSequences(document.format);
    this.reverse = reverse;
    if (this.isSequence) print(`>${toTerminal ? harmless(title) : title}\n`);
  }

  add(chunk: Uint8Array): void {
    const bytes = this.reverse ? reverseComplement(chunk) : chunk;
    print(this.isSequence ? this.wrap(bytes) : bytes);
  }

  end(): void {
    if (this.column > 0) print('\n');
    this.column = 0;
  }

  /** The bytes are put at the end of the buffer, and each line moves forward from there. */
  private wrap(bytes: Uint8Array): Uint8Array {
    const breaks = Math.floor((this.column + bytes.length) / this.width);
    const length = bytes.length + breaks;
    if (this.lines.length < length) this.lines = new Uint8Array(2 * length);
    const { lines, width } = this;
    lines.set(bytes, breaks);
    for (let left = breaks, to = 0, size = width - this.column; left > 0; left--, size = width) {
      lines.copyWithin(to, to + left, to + left + size);
      to += size;
      lines[to++] = LINE_FEED;
    }
    this.column = (this.column + bytes.length) % width;
    return lines.subarray(0, length);
  }
}

/** In the order in which they are printed. */
async function* chunksOf(archive: Archive, { document, ranges, reverse }: Request): AsyncIterable<Uint8Array> {
  for (const { start, end } of reverse ? ranges.toReversed() : ranges) {
    if (!reverse) yield* archive.stream(document.number, { start, end });
    for (let to = end; reverse && to > start; to -= MIB) {
      yield archive.get(document.number, { start: Math.max(start, to - MIB), end: to });
    }
  }
}

/** Warns of the first document that is reversed and is not DNA or RNA. Returns whether there was one. */
async function warnOfStrandless(archive: Archive, requests: readonly Request[]): Promise<boolean> {
  const reversed = [
    ...new Map(requests.filter((one) => one.reverse).map((one) => [one.document.number, one])).values(),
  ];
  const texts = await archive.getMany(
    reversed.map(({ document: { number, length }, ranges }) => {
      const start = Math.max(0, Math.min(ranges[0].start, length - JUDGED_BYTES));
      return { document: number, start, end: Math.min(length, start + JUDGED_BYTES) };
    }),
  );
  const odd = reversed.find((_, i) => !BASES.test(String.fromCharCode(...texts[i])));
  if (odd) warn(`${odd.document.name} is not DNA or RNA, so its reverse complement has no meaning`);
  return odd !== undefined;
}

export async function printRegions(
  archive: Archive,
  requests: Iterable<Request> | AsyncIterable<Request>,
  width: number,
): Promise<void> {
  const printer = new RangePrinter(width);
  let warned = false;
  let group: Request[] = [];
  let bytes = 0;
  const printGroup = async (): Promise<void> => {
    if (!warned) warned = await warnOfStrandless(archive, group);
    const texts = await archive.getMany(
      group.flatMap(({ document, ranges }) =>
        ranges.map(({ start, end }) => ({ document: document.number, start, end })),
      ),
    );
    let next = 0;
    for (const request of group) {
      const own = texts.slice(next, (next += request.ranges.length));
      printer.begin(request);
      for (const text of request.reverse ? own.reverse() : own) printer.add(text);
      printer.end();
    }
    [group, bytes] = [[], 0];
  };
  for await (const request of requests) {
    const length = bytesIn(request.ranges);
    if (group.length === GROUP_REQUESTS || bytes + length > GROUP_BYTES) await printGroup();
    if (length > GROUP_BYTES) {
      if (!warned) warned = await warnOfStrandless(archive, [request]);
      printer.begin(request);
      for await (const chunk of chunksOf(archive, request)) printer.add(chunk);
      printer.end();
    } else {
      group.push(request);
      bytes += length;
    }
  }
  await printGroup();
}

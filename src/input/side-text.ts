/** The text of a small file that goes with a command. It is decoded as any input is, and held whole. */
import { holdsAt, LINE_FEED, MIB, UTF8_MARK } from '../base/bytes';
import { ByteWriter } from '../coding/byte-stream';
import { packedContent } from './formats/hidden-content';
import { DEFAULT_MEMORY, MOST_SIDE_FILE_BYTES } from './limits';
import type { Reporter } from './reporter';
import { Expansion } from './streams/expansion';
import { StreamFault } from './streams/framing';
import { CARRIAGE_RETURN, isSpace } from './text/ascii';
import { detectEncoding, unmarkedUtf16 } from './text/encodings';
import { PlainText } from './text/plain-text';

/** What a line takes once it is a pattern or a region, beside its bytes. */
const BYTES_PER_LINE = 160;
/** A small budget is meant for the archive's caches, and must not refuse an ordinary list. */
const MEMORY = { least: 64 * MIB, usual: DEFAULT_MEMORY };

export interface Line {
  bytes: Uint8Array;
  /** From 1. */
  line: number;
}

/** How many lines that are not empty end in the chunk. */
function linesIn(chunk: Uint8Array): number {
  let count = 0;
  for (let at = 0, inLine = false; at < chunk.length; at++) {
    const ends = chunk[at] === LINE_FEED || chunk[at] === CARRIAGE_RETURN;
    if (ends && inLine) count++;
    inLine = !ends;
  }
  return count;
}

/** `memory` is what the text and a record for each of its lines may take. */
export async function readSideText(bytes: Uint8Array, reporter: Reporter, memory = MEMORY.usual): Promise<Uint8Array> {
  const text = await PlainText.open({ chunks: [bytes], name: '', label: reporter.label });
  const whole = new ByteWriter();
  try {
    const { compression } = text;
    const expansion = new Expansion(reporter.label, {}, { received: Number.POSITIVE_INFINITY });
    if (compression) await text.decompress(compression, { reading: {}, expansion, xz: {} });
    const packed = text.head.includes(0) && packedContent(text.head, '');
    if (packed && !packed.includes('compressed'))
      throw reporter.error(undefined, `this is not text: ${packed.split(';')[0]}`);
    // Where lines end as in UTF-16, the zeros are not part of a pattern.
    const unmarked = text.head.includes(LINE_FEED) ? unmarkedUtf16(text.head) : undefined;
    const encoding = detectEncoding(text.head, unmarked ? { name: unmarked } : undefined);
    if (encoding) await text.transcode(encoding);
    let lines = 0;
    for await (const chunk of text.cursor.rest()) {
      if (whole.length + chunk.length > MOST_SIDE_FILE_BYTES) {
        throw reporter.error(undefined, `this file may hold at most ${MOST_SIDE_FILE_BYTES / MIB} MiB`, 'LIMIT');
      }
      lines += linesIn(chunk);
      if (whole.length + chunk.length + BYTES_PER_LINE * lines > Math.max(memory, MEMORY.least)) {
        const problem = `its lines take more than ${Math.ceil(Math.max(memory, MEMORY.least) / MIB)} MiB of memory: split the file, or raise --memory`;
        throw reporter.error(undefined, problem, 'LIMIT');
      }
      whole.append(chunk);
    }
  } catch (error) {
    throw error instanceof StreamFault ? reporter.error(undefined, error.message, error.code) : error;
  } finally {
    await text.close();
  }
  return whole.view();
}

/** The lines that are not blank, without their endings and byte-order marks. CR ends lines where there is no LF. */
export function* linesOf(text: Uint8Array, spacesAreBlank = true): Iterable<Line> {
  const separator = text.includes(LINE_FEED) ? LINE_FEED : CARRIAGE_RETURN;
  for (let start = 0, line = 1; start < text.length; line++) {
    const found = text.indexOf(separator, start);
    const next = found < 0 ? text.length : found;
    if (holdsAt(text, start, UTF8_MARK)) start += UTF8_MARK.length;
    let end = next;
    while (end > start && text[end - 1] === CARRIAGE_RETURN) end--;
    let first = start;
    while (spacesAreBlank && first < end && isSpace(text[first])) first++;
    if (first < end) yield { bytes: text.subarray(start, end), line };
    start = next + 1;
  }
}

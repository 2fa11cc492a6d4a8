/** The stored form of an `rlz` index (docs/format/rlz-index.md): its bytes and its phrases as packed streams. */

import { checkData } from '../../base/errors';
import { pack } from '../../codecs/pack/pack';
import { unpack } from '../../codecs/pack/unpack';
import { widthOf } from '../../coding/bits';
import { ByteReader, ByteWriter } from '../../coding/byte-stream';
import { MOST_INDEX_BYTES } from '../text-index';
import type { Parse } from './factorize';

/** Every phrase copies from `pool`, which is the reference and then all literals in order. No source is negative. */
export interface Contents extends Parse {
  pool: Uint8Array;
  referenceLength: number;
}

const LITERALS = 0;
/** A copy whose source is given by its difference from where the last long copy would have gone on. */
const NEAR = 1;
const FAR = 2;
const KINDS = 3;
const MOST_NEAR = 2 ** 13;
const LONG_COPY = 24;
const MOST_VARINT_BYTES = 5;

/** A far source is stored a byte to a plane, so that the high bytes, which are predictable, lie together. */
function planeCount(referenceLength: number): number {
  return Math.ceil(widthOf(referenceLength) / 8);
}

export function writeContents(writer: ByteWriter, { pool, referenceLength, starts, sources }: Contents): void {
  const heads = new ByteWriter();
  const differences = new ByteWriter();
  const planes = Array.from({ length: planeCount(referenceLength) }, () => new ByteWriter());
  let shift = 0;
  sources.forEach((source, i) => {
    const length = starts[i + 1] - starts[i];
    const difference = source - starts[i] - shift;
    const kind = source >= referenceLength ? LITERALS : Math.abs(difference) < MOST_NEAR ? NEAR : FAR;
    heads.varint((length - 1) * KINDS + kind);
    if (kind === NEAR) differences.varint((difference << 1) ^ (difference >> 31));
    if (kind === FAR) for (let byte = 0; byte < planes.length; byte++) planes[byte].u8((source >>> (8 * byte)) & 255);
    if (kind !== LITERALS && length >= LONG_COPY) shift += difference;
  });
  writer.varint(referenceLength).varint(sources.length).block(pack(pool, 'best'));
  for (const stream of [heads, differences, ...planes]) writer.block(pack(stream.view(), 'best'));
}

export function readContents(reader: ByteReader, textLength: number): Contents {
  const referenceLength = reader.varint(MOST_INDEX_BYTES);
  const count = reader.varint(textLength);
  const pool = unpack(reader.block(), referenceLength + textLength);
  const stream = (bytesEach: number): ByteReader => new ByteReader(unpack(reader.block(), bytesEach * count));
  const heads = stream(MOST_VARINT_BYTES);
  const differences = stream(MOST_VARINT_BYTES);
  const planes = Array.from({ length: planeCount(referenceLength) }, () => stream(1));
  checkData(count <= heads.remaining, 'phrases are missing');

  const starts = new Int32Array(count + 1);
  const sources = new Int32Array(count);
  let literals = referenceLength;
  let shift = 0;
  for (let i = 0; i < count; i++) {
    const head = heads.varint();
    const kind = head % KINDS;
    const length = (head - kind) / KINDS + 1;
    checkData(length <= textLength - starts[i], 'phrases run past the end of the text');
    starts[i + 1] = starts[i] + length;
    if (kind === LITERALS) {
      sources[i] = literals;
      literals += length;
      continue;
    }
    let source = 0;
    if (kind === NEAR) {
      const folded = differences.varint(2 * MOST_NEAR);
      source = starts[i] + shift + ((folded >> 1) ^ -(folded & 1));
    } else for (let byte = 0; byte < planes.length; byte++) source |= planes[byte].u8() << (8 * byte);
    checkData(source >= 0 && source + length <= referenceLength, 'a copy lies outside the reference');
    sources[i] = source;
    if (length >= LONG_COPY) shift = source - starts[i];
  }
  checkData(starts[count] === textLength && literals === pool.length, 'phrases do not add up to the text');
  for (const rest of [heads, differences, ...planes]) rest.expectEnd();
  return { pool, referenceLength, starts, sources };
}

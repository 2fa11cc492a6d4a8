/** The pages of a Parquet column: found by their headers, checked, decompressed, and decoded by hyparquet. */

import type { ColumnChunk, CompressionCodec, DecodedArray, Encoding, PageHeader, SchemaElement } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { readDataPage } from 'hyparquet/src/datapage.js';
import { snappyUncompress } from 'hyparquet/src/snappy.js';
import { EMPTY, MIB } from '../../base/bytes';
import { grouped } from '../../base/figures';
import { widthOf } from '../../coding/bits';
import { crc32 } from '../../coding/checksum';
import { decoderOf } from '../compression/decompress';
import { ChunkCursor } from '../streams/chunk-cursor';
import { DAMAGED, WRONG_LENGTH } from '../streams/framing';
import type { Runtime, Seekable } from '../types';
import { readRuns, splitRuns } from './runs';

/** A header does not state its length, and is seldom longer than this. */
const USUAL_HEADER_BYTES = 128;
const LONGEST_HEADER = 32 * MIB;
const INT96_BYTES = 12;
/** About what a decoded value takes beside its page's bytes: one that is a view of them, and any other. */
const VALUE_BYTES = { view: 32, number: 12 };

export interface Header extends PageHeader {
  /** Where the page's bytes start in the file. */
  start: number;
  codec: CompressionCodec;
  /** The entries of a data page, nulls among them, or the values of a dictionary. */
  count: number;
  /** About what it takes once it is decoded. */
  memory: number;
}

/** What the pages of a column are decoded by. A leaf's levels are the highest that its entries can have. */
export interface Leaf {
  element: SchemaElement;
  definition: number;
  repetition: number;
}

/** Levels that are all zero are not stored, and are empty here. */
export interface DataPage {
  header: Header;
  repetitions: Uint8Array;
  definitions: Uint8Array;
  /** With `indexes`, the dictionary. */
  values: DecodedArray;
  indexes?: Uint32Array;
}

/** INT96 is taken as bytes, since the library loses its day where its time is negative. */
function decodeValues(bytes: Uint8Array, count: number, encoding: Encoding, { element }: Leaf): DecodedArray {
  if (count === 0) return [];
  const stored = element.type === 'INT96' ? { type: 'FIXED_LEN_BYTE_ARRAY', type_length: INT96_BYTES } : element;
  // With no path in the schema, the library looks for no levels.
  const decoder = { type: stored.type, element: stored, schemaPath: [] } as unknown as Parameters<
    typeof readDataPage
  >[2];
  const header = {
    num_values: count,
    encoding,
    definition_level_encoding: 'RLE',
    repetition_level_encoding: 'RLE',
  } as const;
  return readDataPage(bytes, header, decoder).dataPage;
}

export class Pages {
  private zstd: { decode(bytes: Uint8Array, length: number): Uint8Array } | undefined;

  constructor(
    private readonly seekable: Seekable,
    private readonly runtime: Runtime,
  ) {}

  async *headersOf({ meta_data: chunk, file_path, crypto_metadata }: ColumnChunk): AsyncGenerator<Header> {
    if (file_path) throw new Error(`it lies in another file, ${file_path}`);
    if (!chunk || crypto_metadata) throw new Error('it is encrypted');
    const valueBytes = chunk.type.endsWith('BYTE_ARRAY') ? VALUE_BYTES.view : VALUE_BYTES.number;
    let at = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
    for (let left = Number(chunk.num_values); left > 0; ) {
      const [header, start] = await this.headerAt(at);
      const { compressed_page_size: stored, uncompressed_page_size: length } = header;
      const data = header.data_page_header ?? header.data_page_header_v2;
      const count = (data ?? header.dictionary_page_header)?.num_values ?? 0;
      if (!(stored >= 0 && length >= 0 && count >= 0 && start + stored <= this.seekable.size))
        throw new Error(`the page header at byte ${grouped(at)} is damaged`);
      if (header.type !== 'INDEX_PAGE')
        yield { ...header, start, codec: chunk.codec, count, memory: length + valueBytes * count };
      if (data) left -= count;
      at = start + stored;
    }
  }

  async dictionary(header: Header, leaf: Leaf): Promise<DecodedArray> {
    const bytes = await this.decompress(await this.storedBytes(header), header.uncompressed_page_size, header.codec);
    return decodeValues(bytes, header.count, 'PLAIN', leaf);
  }

  /** A page of version 2 keeps its levels out of the compression, and states their lengths in its header. */
  async data(header: Header, leaf: Leaf, dictionary: DecodedArray): Promise<DataPage> {
    const { data_page_header: first, data_page_header_v2: second, count, codec } = header;
    const encoding = (first ?? second)?.encoding;
    if (!encoding) throw new Error('it has a page of an unknown kind');
    const stored = await this.storedBytes(header);
    const levelBytes = second ? second.repetition_levels_byte_length + second.definition_levels_byte_length : 0;
    const body = await this.decompress(
      stored.subarray(levelBytes),
      header.uncompressed_page_size - levelBytes,
      second?.is_compressed === false ? 'UNCOMPRESSED' : codec,
    );
    let bytes = body;
    const readLevels = (highest: number, levelEncoding: Encoding | undefined, start = 0, end = 0): Uint8Array => {
      if (highest === 0) return EMPTY;
      if (first && levelEncoding !== 'RLE') throw new Error(`its levels are in the obsolete encoding ${levelEncoding}`);
      let runs = stored.subarray(start, end);
      if (first) [runs, bytes] = splitRuns(bytes);
      const levels = new Uint8Array(count);
      readRuns(runs, widthOf(highest), levels);
      return levels;
    };
    const between = second?.repetition_levels_byte_length;
    const repetitions = readLevels(leaf.repetition, first?.repetition_level_encoding, 0, between);
    const definitions = readLevels(leaf.definition, first?.definition_level_encoding, between, levelBytes);
    let present = count;
    for (let i = 0; i < definitions.length; i++) if (definitions[i] !== leaf.definition) present--;
    const page = { header, repetitions, definitions };
    const inDictionary = encoding.endsWith('_DICTIONARY');
    if (!inDictionary && encoding !== 'RLE') return { ...page, values: decodeValues(bytes, present, encoding, leaf) };
    const indexes = new Uint32Array(present);
    if (inDictionary) readRuns(bytes.subarray(1), bytes[0], indexes);
    else readRuns(splitRuns(bytes)[0], 1, indexes);
    return { ...page, values: inDictionary ? dictionary : [false, true], indexes };
  }

  /** Also gives where the header ends. */
  private async headerAt(at: number): Promise<[PageHeader, number]> {
    const left = Math.min(this.seekable.size - at, LONGEST_HEADER);
    for (let length = USUAL_HEADER_BYTES; at >= 0 && left > 0; length *= 16) {
      const bytes = await this.seekable.read(at, Math.min(length, left));
      const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
      try {
        return [parquetHeader(reader), at + reader.offset];
      } catch {
        if (length >= left) break;
      }
    }
    throw new Error(`the page header at byte ${grouped(at)} is damaged`);
  }

  private async storedBytes({ start, compressed_page_size, crc }: Header): Promise<Uint8Array> {
    const bytes = await this.seekable.read(start, compressed_page_size);
    if (crc === undefined || crc >>> 0 === crc32(bytes)) return bytes;
    throw new Error(`the checksum of the page at byte ${grouped(start)} is wrong`);
  }

  /** The result has a buffer to itself or ends with it, so that no value can be read from beyond it. */
  private async decompress(stored: Uint8Array, length: number, codec: CompressionCodec): Promise<Uint8Array> {
    if (length < 0) throw new Error(DAMAGED);
    const bytes = length === 0 ? EMPTY : await this.decode(stored, length, codec);
    if (bytes.length !== length) throw new Error(WRONG_LENGTH);
    return bytes;
  }

  private async decode(stored: Uint8Array, length: number, codec: CompressionCodec): Promise<Uint8Array> {
    if (codec === 'UNCOMPRESSED') return stored;
    if (codec === 'BROTLI') return (await import('hyparquet-compressors')).decompressBrotli(stored, length);
    if (codec === 'LZ4' || codec === 'LZ4_RAW') return (await import('../compression/unlz4')).unlz4Page(stored, length);
    if (codec === 'ZSTD') {
      this.zstd ??= await (await import('../compression/unzstd')).loadZstd();
      return this.zstd.decode(stored, length);
    }
    if (codec === 'GZIP') {
      const output = new ChunkCursor((await decoderOf('gzip', this.runtime))(new ChunkCursor([stored]).rest()));
      await output.fill(length + 1).finally(() => output.close());
      return output.take(length + 1).slice();
    }
    if (codec !== 'SNAPPY')
      throw new Error(`it is compressed by ${codec ?? 'an unknown method'}; write the file again with Snappy or zstd`);
    const output = new Uint8Array(length);
    snappyUncompress(stored, output);
    return output;
  }
}

/**
 * The rows of a Parquet file as JSONL. All columns are read side by side, a page at a time, so the size of a row group
 * does not matter.
 *
 * hyparquet parses the footer and undoes the encodings. Its reader of rows is not used: that holds a whole row group,
 * checks no checksum, and passes values through doubles and objects, which lose digits and keys. The modules that
 * it exports for those steps are bundled, so a user never gets another version of them than the one that was tested.
 */

import type { FileMetaData, RowGroup } from 'hyparquet';
import { markGeoColumns } from 'hyparquet/src/geoparquet.js';
import { parquetMetadataAsync, parquetSchema } from 'hyparquet/src/metadata.js';
import { fromUtf8, holdsAt, KIB, MIB, toBytes } from '../../base/bytes';
import { grouped } from '../../base/figures';
import { giveTurn } from '../../base/turns';
import { DEFAULT_MEMORY } from '../limits';
import type { Reporter } from '../reporter';
import type { Expansion } from '../streams/expansion';
import { DAMAGED, faultOf, StreamFault } from '../streams/framing';
import type { Reading, Seekable } from '../types';
import { type Column, UNEVEN_COLUMNS } from './column';
import { Pages } from './pages';
import { compileRows } from './rows';

const CHUNK_CHARACTERS = 256 * KIB;
/** A file starts and ends with this, and the footer's length comes before the last. */
const MARK = [0x50, 0x41, 0x52, 0x31];
const TAIL_BYTES = 4 + MARK.length;
const JOINT = [...MARK, ...MARK];

/** The footer of the file that is the first `size` bytes. */
async function readFooter(seekable: Seekable, size: number): Promise<FileMetaData> {
  const mark = size < TAIL_BYTES ? '' : fromUtf8(await seekable.read(size - MARK.length, MARK.length));
  if (mark === 'PARE') throw new Error('it is encrypted');
  if (mark !== 'PAR1') throw new Error('it does not end in PAR1, so the file is cut short, or is no Parquet');
  const slice = async (start: number, end = size): Promise<ArrayBuffer> =>
    (await seekable.read(start, end - start)).buffer as ArrayBuffer;
  const footer = await parquetMetadataAsync({ byteLength: size, slice }, { geoparquet: false });
  // The library's search for columns of geometry never ends on a negative count, so it is called only after this check.
  if (footer.schema.some(({ num_children = 0 }) => num_children < 0)) throw new Error(DAMAGED);
  markGeoColumns(footer.schema, footer.key_value_metadata);
  return footer;
}

/** Where the last thing ends that the footer points at. */
function endOfData({ row_groups }: FileMetaData): number {
  let end = MARK.length;
  const include = (offset?: bigint, length: bigint | number = 0): void => {
    end = Math.max(end, Number(offset ?? 0) + Number(length));
  };
  for (const { meta_data: chunk, ...indexes } of row_groups.flatMap((group) => group.columns)) {
    include(chunk?.dictionary_page_offset || chunk?.data_page_offset, chunk?.total_compressed_size);
    include(chunk?.bloom_filter_offset, chunk?.bloom_filter_length);
    include(indexes.column_index_offset, indexes.column_index_length);
    include(indexes.offset_index_offset, indexes.offset_index_length);
  }
  return end;
}

/**
 * The last footer of several joined files would be taken for that of the first. Its offsets then fall short by the
 * length of the files before it, so within that length one file must end and another start.
 */
async function checkNotJoined(seekable: Seekable, footer: FileMetaData): Promise<void> {
  const shortfall = Math.min(seekable.size, seekable.size - TAIL_BYTES - footer.metadata_length - endOfData(footer));
  for (let start = 0; start < shortfall; start += MIB) {
    const bytes = await seekable.read(start, Math.min(MIB, shortfall - start) + MARK.length + 3);
    for (let at = bytes.indexOf(MARK[0]); at >= 0; at = bytes.indexOf(MARK[0], at + 1)) {
      const earlier =
        holdsAt(bytes, at, JOINT) && (await readFooter(seekable, start + at + MARK.length).catch(() => {}));
      if (earlier) throw new Error('several Parquet files were joined: give them one by one');
    }
  }
}

/** Names the budget with which all of the file can be read. */
async function tooLarge(pages: Pages, columns: Column[], groups: RowGroup[], held: number): Promise<StreamFault> {
  let needed = held;
  for (const group of groups) {
    let sum = 0;
    for (const [i, column] of columns.entries()) sum += await column.mostMemory(pages.headersOf(group.columns[i]));
    needed = Math.max(needed, sum);
  }
  const mebibytes = Math.ceil(needed / MIB);
  const problem = `its pages take up to ${grouped(mebibytes)} MiB at once, and may have half of the memory budget`;
  return new StreamFault('LIMIT', `${problem}; pass --memory ${2 * mebibytes}M`);
}

/** hyparquet checks little, and so meets most damage as an error of the engine, whose words tell a user nothing. */
function isStumble(error: unknown): boolean {
  if (error instanceof RangeError) return !/allocation failed|string length/.test(error.message);
  return error instanceof TypeError || (error instanceof Error && error.message.startsWith('thrift'));
}

/** Throws a StreamFault on any damage, after the rows that come before it. */
export async function* parquetLines(
  seekable: Seekable,
  reporter: Reporter,
  expansion: Expansion,
  reading: Reading,
): AsyncIterable<Uint8Array> {
  const { memory = DEFAULT_MEMORY } = reading;
  let what = `the footer at the end of the Parquet file (${grouped(seekable.size)} bytes)`;
  let lines = '';
  const takeLines = (): Uint8Array => {
    const bytes = toBytes(lines);
    lines = '';
    expansion.add(bytes.length);
    return bytes;
  };
  try {
    const footer = await readFooter(seekable, seekable.size);
    await checkNotJoined(seekable, footer);
    const { columns, readRow } = compileRows(parquetSchema(footer), reporter);
    const groups = footer.row_groups.filter((group) => group.num_rows > 0);
    if (groups.some((group) => group.columns.length !== columns.length)) throw new Error('columns are missing');
    const pages = new Pages(seekable, reading);
    let held = 0;
    const hold = async (bytes: number): Promise<void> => {
      held += bytes;
      if (held > memory / 2) throw await tooLarge(pages, columns, groups, held);
    };
    for (const [index, group] of footer.row_groups.entries()) {
      if (group.num_rows <= 0) continue;
      const name = `row group ${grouped(index + 1)}`;
      held = 0;
      for (const [i, column] of columns.entries()) column.open(pages, group.columns[i], hold);
      for (let left = Number(group.num_rows); left > 0; left--) {
        for (const column of columns) {
          if (column.hasRow) continue;
          what = `${name}, column ${column.name},`;
          await column.loadRow();
        }
        what = name;
        lines += `${readRow()}\n`;
        if (lines.length < CHUNK_CHARACTERS) continue;
        yield takeLines();
        await giveTurn();
      }
      if (!columns.every((column) => column.isUsedUp)) throw new Error(UNEVEN_COLUMNS);
    }
  } catch (cause) {
    yield takeLines();
    throw faultOf(what, isStumble(cause) ? new Error(DAMAGED, { cause }) : cause);
  }
  yield takeLines();
}

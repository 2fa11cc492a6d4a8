/**
 * The input files that were cut into records or need layout to be restored.
 *
 * Any other document is a whole file whose path is its name, and takes no room here.
 */
import { EMPTY, lastAtMost, MIB } from '../../base/bytes';
import { checkData, LzindexError } from '../../base/errors';
import { unpack } from '../../codecs/pack/unpack';
import { ByteReader, ByteWriter } from '../../coding/byte-stream';
import { sampleName } from '../../input/names';
import { CHECKPOINT_CHANNEL, FORMATS, type Format, LAYOUT_CHANNELS } from '../../input/types';
import type { Sections } from '../container/container-reader';
import { labelOf } from '../container/kinds';
import { type Draft, eachPage, recordsOf } from '../container/section';

const MOST_PAGE_BYTES = 2 * MIB;
/**
 * The table is held whole, so it may take only so much memory, and so much more for each stored byte. A gap counts for
 * less than it takes, as a file with every other record bad has millions that compress to nothing.
 */
const MEMORY = { base: 64 * MIB, perStoredByte: 400, perEntry: 200, perGap: 1 };
const INCONSISTENT = 'the file table is inconsistent';

/** What version 1 can hold. A section is of version 2 only if one of its files needs more. */
const VERSION_1 = { formats: FORMATS.indexOf('json'), channels: CHECKPOINT_CHANNEL };

/**
 * Records that are no documents, but count in `path#n`. For each document that follows some, both lists have a
 * number: its index within the file, and the index of its record.
 */
export interface Gaps {
  documents: number[];
  records: number[];
}

export interface FileEntry {
  path: string;
  format: Format;
  /** The number of its first document. */
  first: number;
  count: number;
  /** Its bytes in each layout channel. */
  layoutLengths: number[];
  /** Given by the user; when read, also the one that the path gives. For FASTA and FASTQ only. */
  sample?: string;
  gaps?: Gaps;
}

export interface StoredFileEntry extends FileEntry {
  layoutStarts: number[];
}

export function holdsSequences(format: Format): boolean {
  return format === 'fasta' || format === 'fastq';
}

function recordIndex(gaps: Gaps | undefined, index: number): number {
  const gap = gaps ? lastAtMost(gaps.documents, index) : -1;
  return gaps && gap >= 0 ? gaps.records[gap] + index - gaps.documents[gap] : index;
}

/** Notes that `skipped` records come before the document with this index, by default the file's next. */
export function addGap(file: FileEntry, skipped: number, index = file.count): void {
  const record = recordIndex(file.gaps, index) + skipped;
  file.gaps ??= { documents: [], records: [] };
  file.gaps.documents.push(index);
  file.gaps.records.push(record);
}

/** The `n` of `path#n`. */
export function recordNumber({ gaps, first }: FileEntry, document: number): number {
  return recordIndex(gaps, document - first) + 1;
}

/** The document that is the file's `n`-th record, if any is. */
export function documentOfRecord({ gaps, first, count }: FileEntry, n: number): number | undefined {
  const gap = gaps ? lastAtMost(gaps.records, n - 1) : -1;
  const index = gaps && gap >= 0 ? gaps.documents[gap] + n - 1 - gaps.records[gap] : n - 1;
  return index < (gaps?.documents[gap + 1] ?? count) ? first + index : undefined;
}

function givenSample({ path, format, sample }: FileEntry): string {
  return sample !== undefined && holdsSequences(format) && sample !== sampleName(path) ? sample : '';
}

function needsVersion2(file: FileEntry): boolean {
  if (FORMATS.indexOf(file.format) >= VERSION_1.formats || file.gaps || givenSample(file) !== '') return true;
  return file.layoutLengths.slice(VERSION_1.channels).some(Boolean);
}

export class FileTableWriter {
  private readonly files: FileEntry[] = [];

  /** `first` is the number of the batch's first document. */
  constructor(private readonly first: number) {}

  add(file: FileEntry): void {
    this.files.push(file);
  }

  /** The section, with pages that are not packed yet. A page ends after a file, or between two of its gaps. */
  finish(): Draft | undefined {
    if (this.files.length === 0) return undefined;
    const version = this.files.some(needsVersion2) ? 2 : 1;
    const channels = version === 1 ? VERSION_1.channels : LAYOUT_CHANNELS;
    const pages: Uint8Array[] = [];
    const page = new ByteWriter();
    const makeRoom = (): unknown => page.length >= MOST_PAGE_BYTES / 2 && pages.push(page.take());
    let next = this.first;
    for (const file of this.files) {
      const { path, format, first, count, layoutLengths } = file;
      const { documents = [], records = [] } = file.gaps ?? {};
      makeRoom();
      page.string(path).u8(FORMATS.indexOf(format));
      page.varint(first - next).varint(count);
      for (let channel = 0; channel < channels; channel++) page.varint(layoutLengths[channel] ?? 0);
      if (version > 1) page.string(givenSample(file)).varint(documents.length);
      for (const [gap, document] of documents.entries()) {
        const step = document - (documents[gap - 1] ?? 0);
        makeRoom();
        page.varint(step).varint(records[gap] - (records[gap - 1] ?? 0) - step);
      }
      next = first + count;
    }
    pages.push(page.take());
    return { label: labelOf('files', { firstDocument: this.first }, version), meta: EMPTY, pages };
  }
}

function readEntry(reader: ByteReader, version: number, next: number, documentCount: number): FileEntry {
  const path = reader.string();
  const format = FORMATS[reader.varint((version === 1 ? VERSION_1.formats : FORMATS.length) - 1)];
  const first = next + reader.varint(documentCount - next);
  const count = reader.varint(documentCount - first);
  checkData(format !== 'files' || count === 1, INCONSISTENT);
  const layoutLengths: number[] = [];
  for (let channel = 0; channel < LAYOUT_CHANNELS; channel++) {
    layoutLengths.push(version > 1 || channel < VERSION_1.channels ? reader.varint() : 0);
  }
  const given = version > 1 ? reader.string() : '';
  const sample = holdsSequences(format) ? given || sampleName(path) : undefined;
  return { path, format, first, count, layoutLengths, sample };
}

function readGap(reader: ByteReader, file: FileEntry): void {
  const step = reader.varint();
  const index = (file.gaps?.documents.at(-1) ?? 0) + step;
  const skipped = reader.varint(Number.MAX_SAFE_INTEGER - recordIndex(file.gaps, file.count));
  checkData(index < file.count && (step > 0 || !file.gaps), INCONSISTENT);
  addGap(file, skipped, index);
}

function groupedBy(entries: StoredFileEntry[], key: 'path' | 'sample'): Map<string | undefined, StoredFileEntry[]> {
  const groups = new Map<string | undefined, StoredFileEntry[]>();
  for (const file of entries) groups.get(file[key])?.push(file) ?? groups.set(file[key], [file]);
  return groups;
}

export class FileTable {
  readonly entries: StoredFileEntry[] = [];
  private readonly firsts: number[] = [];
  private byPath: Map<string | undefined, StoredFileEntry[]> | undefined;
  private bySample: Map<string | undefined, StoredFileEntry[]> | undefined;

  /** From all of the container's sections, or from just some `records`. */
  static async read(container: Sections, documentCount: number, records = container.records): Promise<FileTable> {
    const table = new FileTable();
    let next = 0;
    let room = MEMORY.base;
    let layoutStarts = new Array<number>(LAYOUT_CHANNELS).fill(0);
    for (const record of recordsOf(records, 'files')) {
      checkData(record.fields.firstDocument >= next, INCONSISTENT);
      next = record.fields.firstDocument;
      let gapsLeft = 0;
      for await (const page of eachPage(await container.open(record))) {
        room += MEMORY.perStoredByte * page.length;
        for (const reader = new ByteReader(unpack(page, MOST_PAGE_BYTES)); reader.remaining > 0; ) {
          if (gapsLeft > 0) {
            readGap(reader, table.entries[table.entries.length - 1]);
            gapsLeft--;
            room -= MEMORY.perGap;
          } else {
            const file = readEntry(reader, record.version, next, documentCount);
            gapsLeft = record.version > 1 ? reader.varint(file.count) : 0;
            room -= MEMORY.perEntry + file.path.length + (file.sample?.length ?? 0);
            table.entries.push(Object.assign(file, { layoutStarts }));
            table.firsts.push(file.first);
            layoutStarts = layoutStarts.map((start, channel) => start + file.layoutLengths[channel]);
            next = file.first + file.count;
          }
          if (room < 0) {
            throw new LzindexError('LIMIT', 'the archive lists the same few files hundreds of thousands of times');
          }
        }
      }
      checkData(gapsLeft === 0, INCONSISTENT);
    }
    return table;
  }

  fileOf(document: number): StoredFileEntry | undefined {
    const file: StoredFileEntry | undefined = this.entries[lastAtMost(this.firsts, document)];
    return file && document < file.first + file.count ? file : undefined;
  }

  withPath(path: string): StoredFileEntry[] {
    return (this.byPath ??= groupedBy(this.entries, 'path')).get(path) ?? [];
  }

  ofSample(sample: string): StoredFileEntry[] {
    return (this.bySample ??= groupedBy(this.entries, 'sample')).get(sample) ?? [];
  }
}

/**
 * The header and the manifests, which say where everything else is.
 *
 * Each write ends with a manifest that lists some sections and points to an earlier one that lists the rest. The header
 * points to the last manifest, and is the only part of a file that is ever overwritten: that write is the commit.
 */
import { checkData, LzindexError, newerFormat } from '../../base/errors';
import { ByteReader, ByteWriter } from '../../coding/byte-stream';
import { seal, unseal } from '../../coding/seal';
import { readFields, readKind, writeFields, writeKind } from './kinds';
import type { SectionRecord } from './section';

export const FORMAT_VERSION = 1;
export const HEADER_BYTES = 32;
/** As in PNG, the odd bytes show when a transfer has treated the file as text. */
const MAGIC = [0x89, 0x4c, 0x5a, 0x49, 0x0d, 0x0a, 0x1a, 0x0a];

/** Where a manifest lies. One of length 0 is the lack of a manifest. */
export interface ManifestRange {
  end: number;
  length: number;
}

export interface Header {
  /** The last manifest. Bytes after it are left from an add that did not finish. */
  manifest: ManifestRange;
  /** How many bytes before the manifest's end are worth reading at once on opening. */
  tailLength: number;
}

export interface Manifest {
  previous: ManifestRange;
  /** JSON: the options that later adds inherit. */
  recipe: string;
  records: SectionRecord[];
}

export function encodeHeader({ manifest, tailLength }: Header): Uint8Array {
  const fields = new ByteWriter().raw(Uint8Array.from(MAGIC)).u32(FORMAT_VERSION);
  return seal(fields.u64(manifest.end).u32(manifest.length).u32(tailLength));
}

export function hasMagic(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, i) => bytes[i] === byte);
}

export function decodeHeader(bytes: Uint8Array, fileSize: number): Header {
  if (!hasMagic(bytes)) {
    throw new LzindexError('NOT_AN_ARCHIVE', `not an lzindex archive${fileSize ? '' : ': it is empty'}`);
  }
  const body = bytes.length === HEADER_BYTES && unseal(bytes);
  checkData(!!body, 'the header is cut short or fails its checksum');
  const reader = new ByteReader(body.subarray(MAGIC.length));
  const version = reader.u32();
  if (version !== FORMAT_VERSION) throw newerFormat(`format ${version}`);
  const manifest = { end: reader.u64(), length: reader.u32() };
  const tailLength = reader.u32();
  checkData(manifest.end <= fileSize, `the file is cut short: it has ${fileSize} of its ${manifest.end} bytes`);
  checkData(manifest.length > 0 && manifest.length <= tailLength, 'the header is inconsistent');
  checkData(tailLength <= manifest.end - HEADER_BYTES, 'the header is inconsistent');
  return { manifest, tailLength };
}

export function encodeManifest({ previous, recipe, records }: Manifest): Uint8Array {
  const writer = new ByteWriter().varint(previous.end).varint(previous.length).string(recipe);
  for (const record of records) {
    writeKind(writer, record);
    writer.varint(record.pagesOffset).varint(record.pagesLength).varint(record.headOffset).varint(record.headLength);
    writeFields(writer, record);
  }
  return seal(writer);
}

/** `start` is where the manifest lies; all that it points to lies before. */
export function decodeManifest(sealed: Uint8Array, start: number): Manifest {
  const body = unseal(sealed);
  checkData(!!body, `the manifest at byte ${start} fails its checksum`);
  const reader = new ByteReader(body);
  const end = reader.varint(start);
  const previous = { end, length: reader.varint(end) };
  const recipe = reader.string();
  const records: SectionRecord[] = [];
  while (reader.remaining > 0) {
    const { kind, version } = readKind(reader);
    const pagesOffset = reader.varint(start);
    const pagesLength = reader.varint(start - pagesOffset);
    const headOffset = reader.varint(start);
    const headLength = reader.varint(start - headOffset);
    const fields = readFields(reader, kind);
    records.push({ kind, version, fields, pagesOffset, pagesLength, headOffset, headLength } as SectionRecord);
  }
  return { previous, recipe, records };
}

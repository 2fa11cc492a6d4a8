/**
 * The kinds of section. A manifest labels each section with its kind, that kind's version, and a few numbers that a
 * reader needs before it opens the section: its *fields*. The kinds of index describe their own.
 */
import { checkData, newerFormat } from '../../base/errors';
import type { ByteReader, ByteWriter } from '../../coding/byte-stream';
import { FIRST_OPTIONAL } from '../../indexes/index-kind';
import { INDEX_KINDS, type IndexSection } from '../../indexes/kinds';

const SHARD = ['length', 'separator', 'flags', 'checksum'] as const;
const REFERENCE_PART = ['part', 'length', 'given'] as const;

/** `number` stands for the kind in stored data. Every version from 1 to `newest` can be read. */
const KINDS = {
  documents: { number: 0, newest: 1, fields: ['documents', 'textLength', 'named'] },
  files: { number: 1, newest: 2, fields: ['firstDocument'] },
  layout: { number: 2, newest: 1, fields: ['channel', 'length', 'pageBytes'] },
  'name index': { number: 3, newest: 1, fields: ['first', 'count'] },
  'name marks': { number: 4, newest: 2, fields: [] },
  'text reference': { number: 5, newest: 2, fields: REFERENCE_PART },
  'text store': { number: 6, newest: 2, fields: [...SHARD, 'parts'] },
  'dna reference': { number: 7, newest: 1, fields: REFERENCE_PART },
  'dna store': { number: 8, newest: 2, fields: [...SHARD, 'parts'] },
  'index store': { number: 9, newest: 2, fields: [...SHARD, 'method', 'methodVersion'] },
  'case mask': { number: 11, newest: 1, fields: [] },
  'line counts': { number: 12, newest: 1, fields: [] },
  changes: {
    number: 15,
    newest: 1,
    fields: ['batches', 'formerEnd', 'formerLength', 'options', 'removed', 'removedBytes', 'renamed'],
  },
} as const;

/** What an optional section is called when its kind or version is not known. It is never written. */
export const UNKNOWN_INDEX = 'index of a newer lzindex';

interface Form {
  section: Kind;
  number: number;
  newest: number;
  fields: readonly string[];
}

const FORMS: readonly Form[] = /* @__PURE__ */ Object.entries(KINDS)
  .map(([section, form]): Form => ({ section: section as CoreKind, ...form }))
  .concat(INDEX_KINDS);

type CoreKind = keyof typeof KINDS;
export type Kind = CoreKind | IndexSection | typeof UNKNOWN_INDEX;
export type Fields<Of extends Kind> = Of extends CoreKind
  ? Record<(typeof KINDS)[Of]['fields'][number], number>
  : Record<string, number>;
export type Label<Of extends Kind = Kind> = Of extends Kind ? { kind: Of; version: number; fields: Fields<Of> } : never;

export function labelOf<Of extends Kind>(kind: Of, fields: Fields<Of>, version = 1): Label<Of> {
  return { kind, version, fields } as Label<Of>;
}

function formOf(kind: Kind): Form | undefined {
  return FORMS.find(({ section }) => section === kind);
}

export function writeKind(writer: ByteWriter, { kind, version }: Label): void {
  const form = formOf(kind);
  if (!form) throw newerFormat('an index that this version does not know');
  writer.u8(form.number).u8(version);
}

export function readKind(reader: ByteReader): { kind: Kind; version: number } {
  const [number, version] = [reader.u8(), reader.u8()];
  const form = FORMS.find((one) => one.number === number);
  if (form && version >= 1 && version <= form.newest) return { kind: form.section, version };
  if (number >= FIRST_OPTIONAL) return { kind: UNKNOWN_INDEX, version };
  throw newerFormat(`version ${version} of section kind ${form?.section ?? number}`);
}

export function writeFields(writer: ByteWriter, { kind, fields }: Label): void {
  const names = formOf(kind)?.fields ?? [];
  writer.u8(names.length);
  for (const name of names) writer.varint((fields as Record<string, number>)[name]);
}

export function readFields(reader: ByteReader, kind: Kind): Record<string, number> {
  const names = formOf(kind)?.fields;
  const count = reader.u8();
  checkData(count === (names?.length ?? count), `the ${kind} has the wrong number of fields`);
  const fields: Record<string, number> = {};
  for (let i = 0; i < count; i++) fields[names?.[i] ?? i] = reader.varint();
  return fields;
}

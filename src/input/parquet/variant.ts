/** Parquet's binary variants as JSON. A value's first byte has its kind in the two low bits, and details in the rest. */
import { fromUtf8 } from '../../base/bytes';
import { littleEndian } from '../streams/framing';
import { binary, DIGITS, date, decimal, float, integerOf, time, timestamp, uuid } from './values';

const Kind = { primitive: 0, shortString: 1, object: 2, array: 3 } as const;
const DAMAGED_VARIANT = 'a variant is damaged';

function slice(bytes: Uint8Array, start: number, length: number): Uint8Array {
  if (!(length >= 0 && start + length <= bytes.length)) throw new Error(DAMAGED_VARIANT);
  return bytes.subarray(start, start + length);
}

const unsigned = (bytes: Uint8Array, at: number, width: number): number => littleEndian(slice(bytes, at, width));
const signed = (bytes: Uint8Array, width: number): bigint => integerOf(slice(bytes, 0, width).slice().reverse());
const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const sized = (bytes: Uint8Array): Uint8Array => slice(bytes, 4, unsigned(bytes, 0, 4));
const string = (bytes: Uint8Array): string => JSON.stringify(fromUtf8(bytes));

/** By the type's number. Each is given the bytes from after the first on. */
const PRIMITIVES: readonly ((bytes: Uint8Array) => string)[] = [
  () => 'null',
  () => 'true',
  () => 'false',
  ...[1, 2, 4, 8].map((width) => (bytes: Uint8Array) => String(signed(bytes, width))),
  (bytes) => float(viewOf(bytes).getFloat64(0, true)),
  ...[4, 8, 16].map((width) => (bytes: Uint8Array) => decimal(signed(bytes.subarray(1), width), bytes[0])),
  (bytes) => date(Number(signed(bytes, 4))),
  (bytes) => timestamp(signed(bytes, 8), DIGITS.MICROS, true),
  (bytes) => timestamp(signed(bytes, 8), DIGITS.MICROS, false),
  (bytes) => float(viewOf(bytes).getFloat32(0, true)),
  (bytes) => binary(sized(bytes)),
  (bytes) => string(sized(bytes)),
  (bytes) => time(signed(bytes, 8), DIGITS.MICROS, false),
  (bytes) => timestamp(signed(bytes, 8), DIGITS.NANOS, true),
  (bytes) => timestamp(signed(bytes, 8), DIGITS.NANOS, false),
  (bytes) => uuid(slice(bytes, 0, 16)),
];

/** The items that follow a table of `count` offsets and a total. Each ends where the next in place starts, so none overlap. */
function itemsAfter(bytes: Uint8Array, table: number, count: number, width: number): Uint8Array[] {
  const data = bytes.subarray(table + slice(bytes, table, (count + 1) * width).length);
  const offsets = Array.from({ length: count + 1 }, (_, i) => unsigned(bytes, table + i * width, width));
  const order = offsets.map((_, i) => i).sort((a, b) => offsets[a] - offsets[b]);
  if (order[count] !== count) throw new Error(DAMAGED_VARIANT);
  const items = new Array<Uint8Array>(count);
  for (let i = 0; i < count; i++)
    items[order[i]] = slice(data, offsets[order[i]], offsets[order[i + 1]] - offsets[order[i]]);
  return items;
}

/** The keys that a variant's objects refer to by number, as JSON. */
export function keysOf(metadata: Uint8Array): string[] {
  if ((metadata[0] & 15) !== 1) throw new Error('a variant has an unknown version');
  const width = (metadata[0] >> 6) + 1;
  return itemsAfter(metadata, 1 + width, unsigned(metadata, 1, width), width).map(string);
}

/** The members of an object, each as `"key":value`. */
export function variantMembers(bytes: Uint8Array, keys: readonly string[]): string[] {
  if ((bytes[0] & 3) !== Kind.object) throw new Error(DAMAGED_VARIANT);
  const [offsetWidth, keyWidth] = [((bytes[0] >> 2) & 3) + 1, ((bytes[0] >> 4) & 3) + 1];
  const countWidth = bytes[0] & 64 ? 4 : 1;
  const count = unsigned(bytes, 1, countWidth);
  return itemsAfter(bytes, 1 + countWidth + count * keyWidth, count, offsetWidth).map((item, i) => {
    const key = keys[unsigned(bytes, 1 + countWidth + i * keyWidth, keyWidth)];
    if (key === undefined) throw new Error(DAMAGED_VARIANT);
    return `${key}:${variantToJson(item, keys)}`;
  });
}

export function variantToJson(bytes: Uint8Array, keys: readonly string[]): string {
  const first = unsigned(bytes, 0, 1);
  const [kind, details] = [first & 3, first >> 2];
  if (kind === Kind.shortString) return string(slice(bytes, 1, details));
  if (kind === Kind.object) return `{${variantMembers(bytes, keys).join(',')}}`;
  if (kind === Kind.array) {
    const countWidth = details & 4 ? 4 : 1;
    const items = itemsAfter(bytes, 1 + countWidth, unsigned(bytes, 1, countWidth), (details & 3) + 1);
    return `[${items.map((item) => variantToJson(item, keys)).join(',')}]`;
  }
  if (details >= PRIMITIVES.length) throw new Error(`a variant has the unknown type ${details}`);
  return PRIMITIVES[details](bytes.subarray(1));
}

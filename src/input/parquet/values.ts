/** Parquet's values as JSON, by their logical type. None is rounded. */
import type { SchemaElement } from 'hyparquet';
import { DEFAULT_PARSERS, parseFloat16 } from 'hyparquet/src/convert.js';
import { fromUtf8 } from '../../base/bytes';
import { littleEndian } from '../streams/framing';
import { firstInvalid } from '../text/utf8';
import type { Stored } from './column';

/** The digits that follow the seconds. */
export const DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 } as const;
const DAY_SECONDS = 86_400;
/** The calendar repeats after 400 years, which lets `Date` serve for days beyond its range. */
const CYCLE = { days: 146_097, years: 400 };
const JULIAN_DAY_OF_1970 = 2_440_588;
/** DuckDB writes an infinite date or timestamp as the largest number, or its negative. */
const INFINITE = { date: 2 ** 31 - 1, timestamp: 2n ** 63n - 1n };
/** No program writes more, and each digit costs output. */
const LARGEST_SCALE = 1000;

const padded = (number: number | bigint, digits: number): string => String(number).padStart(digits, '0');
const infinity = (sign: number | bigint): string => (sign < 0 ? '"-infinity"' : '"infinity"');

/** As ISO 8601 has it, with a sign and six digits for a year outside 0 to 9999. */
function dayOf(days: number): string {
  const cycles = Math.floor(days / CYCLE.days);
  const date = new Date((days - cycles * CYCLE.days) * DAY_SECONDS * 1000);
  const year = date.getUTCFullYear() + cycles * CYCLE.years;
  const shown = year >= 0 && year <= 9999 ? padded(year, 4) : (year < 0 ? '-' : '+') + padded(Math.abs(year), 6);
  return shown + date.toISOString().slice(4, 10);
}

function clockOf(ticks: bigint, digits: number, isUtc: boolean): string {
  const perSecond = 10n ** BigInt(digits);
  const [seconds, fraction] = [ticks / perSecond, ticks % perSecond];
  const clock = [seconds / 3600n, (seconds / 60n) % 60n, seconds % 60n].map((part) => padded(part, 2)).join(':');
  return clock + (fraction > 0n ? `.${padded(fraction, digits)}` : '') + (isUtc ? 'Z' : '');
}

export function date(days: number): string {
  return Math.abs(days) === INFINITE.date ? infinity(days) : `"${dayOf(days)}"`;
}

export function time(ticks: bigint, digits: number, isUtc: boolean): string {
  return ticks < 0n ? String(ticks) : `"${clockOf(ticks, digits, isUtc)}"`;
}

export function timestamp(ticks: bigint, digits: number, isUtc: boolean): string {
  if (ticks === INFINITE.timestamp || ticks === -INFINITE.timestamp) return infinity(ticks);
  const perDay = BigInt(DAY_SECONDS) * 10n ** BigInt(digits);
  const inDay = ((ticks % perDay) + perDay) % perDay;
  return `"${dayOf(Number((ticks - inDay) / perDay))}T${clockOf(inDay, digits, isUtc)}"`;
}

/** Nanoseconds and a Julian day. It states no zone. */
function int96(bytes: Uint8Array): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const seconds = BigInt(view.getInt32(8, true) - JULIAN_DAY_OF_1970) * BigInt(DAY_SECONDS);
  return timestamp(seconds * 10n ** BigInt(DIGITS.NANOS) + view.getBigInt64(0, true), DIGITS.NANOS, false);
}

/** Months, days and milliseconds, as an ISO 8601 duration. */
function interval(bytes: Uint8Array): string {
  const [months, days, milliseconds] = [0, 4, 8].map((at) => littleEndian(bytes.subarray(at, at + 4)));
  return `"P${months}M${days}DT${milliseconds / 1000}S"`;
}

/** From big-endian two's complement. */
export function integerOf(bytes: Uint8Array): bigint {
  const unsigned = bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
  return BigInt.asIntN(8 * bytes.length, unsigned);
}

/** Zeros at the end of the fraction are left out, so that an id does not depend on the column's scale. */
export function decimal(unscaled: bigint, scale: number): string {
  const digits = padded(unscaled < 0n ? -unscaled : unscaled, scale + 1);
  const point = digits.length - scale;
  const fraction = digits.slice(point).replace(/0+$/, '');
  return (unscaled < 0n ? '-' : '') + digits.slice(0, point) + (fraction && `.${fraction}`);
}

/** JSON has no words for NaN and the infinities. */
export function float(value: number): string {
  return Number.isFinite(value) ? String(value) : `"${value}"`;
}

/** Text if it is UTF-8, and else base64. */
export function binary(bytes: Uint8Array): string {
  if (firstInvalid(bytes) < 0) return JSON.stringify(fromUtf8(bytes));
  return `"${btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))}"`;
}

export function uuid(bytes: Uint8Array): string {
  return `"${DEFAULT_PARSERS.uuidFromBytes(bytes)}"`;
}

function formatOfBytes(kind: string | undefined, onBadString: () => void): (bytes: Uint8Array) => string {
  if (kind === 'UUID') return uuid;
  if (kind === 'INTERVAL') return interval;
  if (kind === 'FLOAT16') return (bytes) => float(parseFloat16(bytes) as number);
  if (kind === 'GEOMETRY' || kind === 'GEOGRAPHY')
    return (bytes) => JSON.stringify(DEFAULT_PARSERS.geometryFromBytes(bytes));
  if (kind !== 'STRING' && kind !== 'UTF8' && kind !== 'JSON') return binary;
  return (bytes) => {
    const text = fromUtf8(bytes);
    if (text.includes('\ufffd') && firstInvalid(bytes) >= 0) onBadString();
    return JSON.stringify(text);
  };
}

/** A column has a logical type, or an older converted type such as `TIME_MILLIS`, whose times are in UTC, or both. */
export function formatOf(element: SchemaElement, onBadString: () => void): (value: Stored) => string {
  const { type, logical_type: logical, converted_type: converted = '' } = element;
  const [convertedKind, convertedUnit] = converted.split('_');
  const kind = logical?.type && logical.type !== 'NULL' ? logical.type : convertedKind;
  if (kind === 'DECIMAL') {
    const { scale = 0 } = logical?.type === 'DECIMAL' ? logical : element;
    if (!(scale >= 0 && scale <= LARGEST_SCALE)) throw new Error(`a decimal has the scale ${scale}`);
    return (value) => decimal(value instanceof Uint8Array ? integerOf(value) : BigInt(value), scale);
  }
  if (type === 'INT96') return (value) => int96(value as Uint8Array);
  if (type?.endsWith('BYTE_ARRAY')) return formatOfBytes(kind, onBadString) as (value: Stored) => string;
  if (kind === 'DATE') return (value) => date(Number(value));
  if (kind === 'TIME' || kind === 'TIMESTAMP') {
    const { unit, isAdjustedToUTC } =
      logical && 'unit' in logical ? logical : { unit: convertedUnit as keyof typeof DIGITS, isAdjustedToUTC: true };
    const format = kind === 'TIME' ? time : timestamp;
    return (value) => format(BigInt(value as number), DIGITS[unit], isAdjustedToUTC);
  }
  if (logical?.type === 'INTEGER' ? !logical.isSigned : kind === 'UINT')
    return (value) => String(typeof value === 'bigint' ? BigInt.asUintN(64, value) : Number(value) >>> 0);
  return type === 'FLOAT' || type === 'DOUBLE' ? (value) => float(value as number) : String;
}

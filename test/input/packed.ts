import { crc32 } from 'node:zlib';
import { toBytes } from '../../src/base/bytes';
import { join } from './support';

export const PACKED_TEXT = `${'to be or not to be, '.repeat(9)}that is the question\n`;

/** That text by suffix, as xz, bzip2, `lz4 -BX`, compress and brotli write it. */
export const PACKED = {
  xz: '/Td6WFoAAATm1rRGAgAhARYAAAB0L+Wj4ADIACtdADobwAUh5QpNjJKLXsNmQNcdPPP6nSxPp/lrIzkdotAE9HRsXcoazWIjAAAAAAl8TsUIioRYAAFHyQEAAADGA7GNscRn+wIAAAAABFla',
  bz2: 'QlpoOTFBWSZTWY/LcSsAAF9RgAAQQAQyYb4AIABQpgAAKkhQ2mnqTraF+Q2j9dDUMw5tDkMVD35NbqGELxDkK1DPV5hpyhdQ9/i7kinChIR+W4lY',
  lz4: 'BCJNGHRAvS4AAADRdG8gYmUgb3Igbm90IA0AEiwHAA8UAInwBWhhdCBpcyB0aGUgcXVlc3Rpb24KQsQDBgAAAAAaxzKs',
  Z: 'H52QdN6AEFMGxBs5INy8oQMi4MAyLBoKJGgQoUKGDglGzFjwYMKFEh9unNjRIkiOIx9W/IiRZEqKHi+G1DizJMuaL23KRFlz5U6XDdGEYZhmTtCCceqUmUMnzRs3CgA=',
  br: 'H8gA+B0HbizNW17S0VENQseisN/E3MqGHGzAgVNBoLqA3Q2M4MpCdjRcuHZyS0MD',
};

/** The same as a zip member in LZMA, as Python writes it. */
export const PACKED_LZMA = 'CQQFAF0AAIAAADobwAUh5QpNjJKLXsNmQNcdPPP6nSxPp/lrIzkdotAE9HRsXcoazXl3Y1//9fiAAA==';

const padded = (bytes, length) => join(bytes, new Uint8Array(length - toBytes(bytes).length));

/** One entry of a tar file. */
export function tarEntry(path, data = '', type = '0') {
  const { length } = toBytes(data);
  const header = padded(
    join(padded(path, 124), padded(length.toString(8).padStart(11, '0'), 24), ' '.repeat(8), type),
    512,
  );
  header.set(
    toBytes(
      `${header
        .reduce((sum, byte) => sum + byte)
        .toString(8)
        .padStart(6, '0')}\0`,
    ),
    148,
  );
  return join(header, padded(data, Math.ceil(length / 512) * 512));
}

export const tarOf = (...entries) => join(...entries.map((entry) => tarEntry(...entry)), new Uint8Array(1024));

const number = (value, length) => Array.from({ length }, (_, i) => Math.floor(value / 256 ** i) % 256);

/** Entries are `[name, data]`, and are stored; a third item gives the compressed form, and a fourth its method if that is not Deflate. */
export function zipOf(...entries) {
  const bodies = [];
  const directory = [];
  for (const [name, data, packed, method = 8] of entries) {
    const [plain, path] = [toBytes(data), toBytes(name)];
    const body = packed ?? plain;
    const sizes = [...number(crc32(plain), 4), ...number(body.length, 4), ...number(plain.length, 4)];
    const fields = [20, 0, 0, 0, packed ? method : 0, 0, 0, 0, 33, 0, ...sizes, ...number(path.length, 2), 0, 0];
    directory.push(join('PK\x01\x02', [20, 0], fields, number(0, 10), number(join(...bodies).length, 4), path));
    bodies.push(join('PK\x03\x04', fields, path, body));
  }
  const count = number(entries.length, 2);
  const end = [
    0,
    0,
    0,
    0,
    ...count,
    ...count,
    ...number(join(...directory).length, 4),
    ...number(join(...bodies).length, 4),
    0,
    0,
  ];
  return join(...bodies, ...directory, 'PK\x05\x06', end);
}

export function warcRecord(type, url, block, { off = 0, more = '' } = {}) {
  const target = url ? `WARC-Target-URI: ${url}\r\n` : '';
  const length = toBytes(block).length + off;
  return join(`WARC/1.0\r\nWARC-Type: ${type}\r\n${target}${more}Content-Length: ${length}\r\n\r\n`, block, '\r\n\r\n');
}

export const response = (url, headers, body, options) =>
  warcRecord('response', url, join(`HTTP/1.1 200 OK\r\n${headers && `${headers}\r\n`}\r\n`, body), options);

import { brotliCompressSync, gzipSync } from 'node:zlib';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, it } from 'vitest';
import { readRuns } from '../../src/input/parquet/runs';
import { seededRandom } from '../support/texts';
import { expectBytes, failure, join, pairs, read, restore, texts } from './support';

const PARQUET = { format: 'parquet', textField: 'text', idField: 'id' };
/** A zstd frame of one stored block. */
const zstd = (bytes) => join([0x28, 0xb5, 0x2f, 0xfd, 0, 0, (bytes.length << 3) | 1, bytes.length >> 5, 0], bytes);
/** An LZ4 block of fewer than 270 literals, and two of those as Hadoop frames them. */
const lz4 = (bytes) => join(bytes.length < 15 ? [bytes.length << 4] : [0xf0, bytes.length - 15], bytes);
const framed = (bytes) => join([0, 0, 0, bytes.length, 0, 0, 0, lz4(bytes).length], lz4(bytes));
const hadoop = (bytes) => join(framed(bytes.subarray(0, 1)), framed(bytes.subarray(1)));
const compressors = { GZIP: gzipSync, BROTLI: brotliCompressSync, ZSTD: zstd, LZ4: hadoop, LZ4_RAW: lz4 };
const columnData = [
  { name: 'id', type: 'INT64', data: [2n ** 60n + 1n, 2n, 3n] },
  { name: 'text', type: 'STRING', data: ['\ufeffcafé\n"x"', '', 'three'] },
  { name: 'score', type: 'DOUBLE', data: [0.5, null, Number.NaN] },
  { name: 'raw', type: 'BYTE_ARRAY', data: [Uint8Array.of(255), Uint8Array.of(65), null] },
  { name: 'at', type: 'TIMESTAMP', data: [new Date(-1), new Date(1000), null] },
];
const table = (codec) => new Uint8Array(parquetWriteBuffer({ columnData, codec, compressors, rowGroupSize: 2 }));

it.each(['UNCOMPRESSED', 'SNAPPY', 'GZIP', 'BROTLI', 'ZSTD', 'LZ4', 'LZ4_RAW'])(
  'reads the rows of %s, and gives them back as JSONL',
  async (codec) => {
    for (const seekable of [true, false]) {
      const file = await read('d/t.parquet', table(codec), { ...PARQUET, seekable });
      expect([file.name, ...pairs(file)]).toEqual([
        'd/t.jsonl',
        ['1152921504606846977', '\ufeffcafé\n"x"'],
        ['2', ''],
        ['3', 'three'],
      ]);
      expectBytes(
        await restore(file),
        '{"id":1152921504606846977,"text":"\ufeffcafé\\n\\"x\\"","score":0.5,"raw":"/w==","at":"1969-12-31T23:59:59.999Z"}\n' +
          '{"id":2,"text":"","score":null,"raw":"A","at":"1970-01-01T00:00:01Z"}\n' +
          '{"id":3,"text":"three","score":"NaN","raw":null,"at":null}\n',
      );
    }
  },
);

it.each([
  [table('SNAPPY').subarray(0, -9), {}, failure(/^t.parquet: the footer/)],
  [table('GZIP').fill(0xff, 4, 60), {}, failure(/^t.parquet: row group 1/)],
  [table('SNAPPY'), { textField: 'body' }, failure(/^t.parquet, row 1: .*"body" is missing.*"id", "text"/)],
  [table('SNAPPY'), { memory: 100 }, failure(/pass --memory 2M$/, 'LIMIT')],
])('refuses case %#', async (bytes, options, error) => {
  await expect(read('t.parquet', bytes, { ...PARQUET, ...options })).rejects.toMatchObject(error);
});

it('refuses files that are joined', async () => {
  const joined = join(table('SNAPPY'), table('SNAPPY'));
  await expect(read('t.parquet', joined, PARQUET)).rejects.toMatchObject(failure(/several Parquet files were joined/));
});

it.each([
  ['list', '{"v":["a","b"]}'],
  ['array', '{"v":[{"element":"a"},{"element":"b"}]}'],
  ['v_tuple', '{"v":[{"element":"a"},{"element":"b"}]}'],
])('takes the repeated group %s of a list for what the format says', async (name, expected) => {
  const schema = [
    { name: 'root', num_children: 1 },
    { name: 'v', repetition_type: 'OPTIONAL', converted_type: 'LIST', num_children: 1 },
    { name, repetition_type: 'REPEATED', num_children: 1 },
    { name: 'element', repetition_type: 'OPTIONAL', type: 'BYTE_ARRAY', converted_type: 'UTF8' },
  ];
  const bytes = new Uint8Array(parquetWriteBuffer({ columnData: [{ name: 'v', data: [['a', 'b']] }], schema }));
  expect(texts(await read('t.parquet', bytes, { format: 'parquet' }))).toEqual([expected]);
});

it.each(['UNCOMPRESSED', 'SNAPPY', 'LZ4'])(
  'gives rows or a typed error after any byte of %s is changed',
  async (codec) => {
    const sound = table(codec);
    let refused = 0;
    for (let at = 0; at < sound.length; at += 3) {
      const bytes = sound.map((byte, i) => (i === at ? byte ^ (1 << (at % 8)) : byte));
      await read('t.parquet', bytes, { format: 'parquet', seekable: true }).catch((error) => {
        expect(error).toMatchObject(failure(/^t.parquet/, expect.stringMatching(/BAD_INPUT|LIMIT/)));
        refused++;
      });
    }
    expect(refused).toBeGreaterThan(20);
  },
);

it('refuses a field with a negative number of children', async () => {
  const schema = [
    { name: 'root', num_children: 1 },
    { name: 'struct', repetition_type: 'REQUIRED', num_children: 1 },
    { name: 'x', repetition_type: 'REQUIRED', type: 'INT32' },
  ];
  const bytes = Buffer.from(parquetWriteBuffer({ columnData: [{ name: 'struct', data: [{ x: 1 }] }], schema }));
  bytes[bytes.indexOf('struct\x15\x02') + 'struct\x15'.length] = 1;
  await expect(read('t.parquet', join(bytes), PARQUET)).rejects.toMatchObject(failure(/the footer.*it is damaged/));
});

it('warns of a string that is not UTF-8', async () => {
  const bytes = Buffer.from(
    Buffer.from(table('UNCOMPRESSED')).toString('latin1').replaceAll('three', 'thr\xe9e'),
    'latin1',
  );
  const file = await read('t.parquet', new Uint8Array(bytes), PARQUET);
  expect([texts(file)[2], ...file.warnings]).toEqual(['thr\ufffde', expect.stringMatching(/"text" .*not UTF-8/)]);
});

it('reads runs of every width, and no more of one than is asked for', () => {
  const random = seededRandom();
  for (let width = 1; width <= 32; width++) {
    const values = Array.from({ length: 16 }, () => random(2 ** width));
    const packed = values.reduceRight((all, value) => (all << BigInt(width)) | BigInt(value), 0n);
    const bytesOf = (number, length) => Array.from({ length }, (_, i) => Number((number >> BigInt(8 * i)) & 255n));
    const endlessRun = [0xfe, 0xff, 0xff, 0xff, 0x0f, ...bytesOf(BigInt(values[3]), Math.ceil(width / 8))];
    const bytes = join([5], bytesOf(packed, 2 * width), endlessRun);
    const output = new Uint32Array(18);
    readRuns(bytes, width, output);
    expect([...output]).toEqual([...values, values[3], values[3]]);
    expect(() => readRuns(bytes.subarray(0, -1), width, output)).toThrow(/cut short/);
  }
});

/** Parquet as pyarrow and DuckDB write it. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folderWith } from '../support/archives';
import { attempt, PYTHON, runner } from './programs';

const PRELUDE = `
import datetime as dt, decimal, json, random
import duckdb, pyarrow as pa, pyarrow.parquet as pq
random.seed(1)
def copy(query, name, options=''):
    duckdb.sql(f"copy ({query}) to '{name}.parquet' (format parquet{options})")
`;

/** Runs the script in a new folder. `jsonl` gives the named files as lzindex reads them. */
function writtenBy(script, files = {}) {
  const at = folderWith(files);
  const run = runner(at());
  const printed = run(PYTHON, '-c', PRELUDE + script);
  const build = (...args) =>
    attempt(at(), 'lzindex', ['build', '--format', 'parquet', '--level', 'fast', '-o', 'a.lzi', '--force', ...args]);
  const jsonl = (...names) => {
    const { status, stderr } = build(...names.map((name) => `${name}.parquet`));
    expect(status, stderr).toBe(0);
    run('lzindex', 'unpack', 'a.lzi', '-C', 'out');
    return names.map((name) => readFileSync(at(`out/${name}.jsonl`), 'utf8'));
  };
  return { at, run, printed, build, jsonl };
}

const rowsOf = (text) => text.trimEnd().split('\n');
const valuesOf = (text) => rowsOf(text).map((row) => row.slice('{"v":'.length, -1));

test('random nested rows come out as pyarrow reads them, in every codec, encoding and kind of page', () => {
  const { at, printed, jsonl } = writtenBy(`
def value(kind):
    if random.random() < 0.15: return None
    if pa.types.is_list(kind): return [value(kind.value_type) for _ in range(random.choice([0, 1, 2, 9]))]
    if pa.types.is_struct(kind): return {field.name: value(field.type) for field in kind}
    if pa.types.is_map(kind): return [(f'k{i}', value(kind.item_type)) for i in range(random.randrange(3))]
    if kind == pa.string(): return random.choice(['', 'a"b\\n', '\\ufeffé😀', f'text {random.random()}'])
    if kind == pa.bool_(): return random.random() < 0.5
    if kind == pa.float64(): return random.random()
    return None if kind == pa.null() else random.randrange(-2 ** 31, 2 ** 31)
text, number = pa.string(), pa.int32()
schema = pa.schema({
    's': text, 'n': number, 'wide': pa.int64(), 'f': pa.float64(), 'b': pa.bool_(), 'none': pa.null(),
    'lists': pa.list_(pa.list_(number)), 'map': pa.map_(text, pa.list_(text)),
    'deep': pa.struct({'a.b': pa.list_(pa.struct({'x': text, 'y': pa.list_(pa.bool_())})), 'c': pa.struct({'d': number})}),
})
table = pa.Table.from_pylist([{field.name: value(field.type) for field in schema} for _ in range(600)], schema)
table = table.append_column('no text', pa.nulls(600, text))
table = table.append_column(pa.field('always', number, nullable=False), pa.array(range(600), number))
json.dump(table.to_pylist(maps_as_pydicts='strict'), open('rows.json', 'w'))
small = dict(data_page_size=200, write_batch_size=7, row_group_size=250, write_page_checksum=True)
plain = dict(use_dictionary=False)
kinds = {codec: dict(compression=codec) for codec in ['none', 'snappy', 'gzip', 'brotli', 'lz4', 'zstd']} | {
    'small': small,
    'indexed': small | dict(write_page_index=True, dictionary_pagesize_limit=300),
    'delta': plain | dict(column_encoding={'s': 'DELTA_BYTE_ARRAY', 'n': 'DELTA_BINARY_PACKED', 'wide': 'DELTA_BINARY_PACKED'}),
    'split': plain | dict(column_encoding={'s': 'DELTA_LENGTH_BYTE_ARRAY', 'f': 'BYTE_STREAM_SPLIT', 'b': 'RLE'}),
    'items': dict(use_compliant_nested_type=False),
}
for name, options in kinds.items():
    for version in '12':
        pq.write_table(table, f'{name}{version}.parquet', data_page_version=f'{version}.0', **options)
        print(name + version)
for name, options in {'duck': '', 'duck-lz4': ', compression lz4', 'duck-2': ', parquet_version v2, compression zstd'}.items():
    copy('from "none1.parquet"', name, options)
    print(name)
`);
  const names = rowsOf(printed);
  const expected = JSON.parse(readFileSync(at('rows.json'), 'utf8')).map((row) => JSON.stringify(row));
  expect(names).toHaveLength(25);
  for (const [i, text] of jsonl(...names).entries()) expect(rowsOf(text), names[i]).toEqual(expected);
});

const BY_DUCKDB = [
  ["interval '14 months 3 days 4.005 seconds'", '"P14M3DT4.005S"'],
  ["time '01:02:03.5'", '"01:02:03.500000"'],
  ["time '24:00:00'", '"24:00:00"'],
  ["timetz '01:02:03+00'", '"01:02:03Z"'],
  ["timestamp '2024-02-29 12:00:00'", '"2024-02-29T12:00:00"'],
  ["timestamptz '2024-02-29 12:00:00+01'", '"2024-02-29T11:00:00Z"'],
  ["timestamp_ns '1969-12-31 23:59:59.000000001'", '"1969-12-31T23:59:59.000000001"'],
  ["timestamp '290000-01-02 03:04:05'", '"+290000-01-02T03:04:05"'],
  ["timestamp 'infinity'", '"infinity"'],
  ["timestamptz '-infinity'", '"-infinity"'],
  ["date 'infinity'", '"infinity"'],
  ["date '-infinity'", '"-infinity"'],
  ["date '5000000-02-29'", '"+5000000-02-29"'],
  ["date '0044-03-15 (BC)'", '"-000043-03-15"'],
  ["'-0.05'::decimal(5, 3)", '-0.05'],
  ["'100'::decimal(10, 2)", '100'],
  ["'999999999999999.999'::decimal(18, 3)", '999999999999999.999'],
  ["'-1234567890123456789012345678.0000000001'::decimal(38, 10)", '-1234567890123456789012345678.0000000001'],
  ['18446744073709551615::ubigint', '18446744073709551615'],
  ['4294967295::uinteger', '4294967295'],
  ['(-128)::tinyint', '-128'],
  ["'-inf'::float", '"-Infinity"'],
  ["uuid '00112233-4455-6677-8899-aabbccddeeff'", '"00112233-4455-6677-8899-aabbccddeeff"'],
  ["'b'::enum('a', 'b')", '"b"'],
  ["'[1]'::json", '"[1]"'],
  ["unhex('ff00')", '"/wA="'],
  ["'POINT(1 2)'::geometry", '{"type":"Point","coordinates":[1,2]}'],
  ["map {'__proto__': 1, 'b': null, '2': 3}", '{"__proto__":1,"b":null,"2":3}'],
  ["map {{'a': 1}: 'x', {'a': 2}: 'y'}", '{"{\\"a\\":1}":"x","{\\"a\\":2}":"y"}'],
  ['map {7: [1]}', '{"7":[1]}'],
  ["{'__proto__': {'x': 1}, '1': 2}", '{"__proto__":{"x":1},"1":2}'],
];

test("DuckDB's types keep their values", () => {
  const script = `for i, value in enumerate(json.load(open('values'))): copy(f'select {value} as v', i)`;
  const { jsonl } = writtenBy(script, {
    values: JSON.stringify(BY_DUCKDB.map(([sql]) => sql)),
  });
  const read = jsonl(...BY_DUCKDB.keys()).flatMap(valuesOf);
  expect(BY_DUCKDB.map(([sql], i) => [sql, read[i]])).toEqual(BY_DUCKDB);
});

test('variants keep their values, whether they are binary or spread over columns', () => {
  const variants = [
    ...BY_DUCKDB.filter(([sql]) => /^(time |timestamp|date|uuid|unhex|'.*(decimal|float))/.test(sql)),
    ["{'__proto__': 1, 'a': [1, null, 3], 'b': 'text'}", '{"__proto__":1,"a":[1,null,3],"b":"text"}'],
    ["{'a': 'no list', 'c': {'d': true}}", '{"a":"no list","c":{"d":true}}'],
    ["{'a': [7]}", '{"a":[7]}'],
    ["{'b': null}", '{"b":null}'],
    ['range(300)', JSON.stringify([...Array(300).keys()])],
    ["repeat('long ', 20)", `"${'long '.repeat(20)}"`],
    ['null', 'null'],
  ];
  const query = variants.map(([sql]) => `select (${sql})::variant as v`).join(' union all ');
  const script = `
copy(open('query').read(), 'chosen')
copy(open('query').read(), 'spread', ", shredding {v: 'struct(a integer[], b varchar)'}")`;
  for (const text of writtenBy(script, { query }).jsonl('chosen', 'spread')) {
    const read = valuesOf(text);
    const comparable = (json) => (json.startsWith('{') ? Object.entries(JSON.parse(json)).sort() : json);
    expect(read.map(comparable)).toEqual(variants.map(([, json]) => comparable(json)));
  }
});

test("pyarrow's types keep their values", () => {
  const { jsonl } = writtenBy(`
def write(name, values, kind, **options): pq.write_table(pa.table({'v': pa.array(values, kind)}), f'{name}.parquet', **options)
far = [dt.datetime(1, 1, 1, 1), dt.datetime(1969, 12, 31, 23, 59, 59, 1), dt.datetime(9999, 12, 31, 23)]
write('int96', far, pa.timestamp('us'), use_deprecated_int96_timestamps=True)
write('zoned', [1], pa.timestamp('ms', 'Asia/Tokyo'))
write('time', [3723004], pa.time32('ms'))
write('nanos', [1], pa.time64('ns'))
write('wide', [decimal.Decimal('9' * 70 + '.5')], pa.decimal256(76, 2))
write('half', [1.5], pa.float16())
write('twice', [[('k', 1), ('k', 2)]], pa.map_(pa.string(), pa.int8()))
write('empty', [], pa.string())
`);
  expect(jsonl('int96', 'zoned', 'time', 'nanos', 'wide', 'half', 'twice', 'empty').flatMap(valuesOf)).toEqual([
    '"0001-01-01T01:00:00"',
    '"1969-12-31T23:59:59.000001000"',
    '"9999-12-31T23:00:00"',
    '"1970-01-01T00:00:00.001Z"',
    '"01:02:03.004"',
    '"00:00:00.000000001"',
    `${'9'.repeat(70)}.5`,
    '1.5',
    '{"k":1,"k":2}',
    '',
  ]);
});

test('wide decimals are ids of their own', () => {
  const { build, run } = writtenBy(
    `copy("select ('1' || repeat('0', 29) || i)::decimal(38, 0) as id, 't' || i as text from range(3) t(i)", 't')`,
  );
  expect(build('t.parquet', '--id-field', 'id', '--text-field', 'text').stderr).not.toContain('warning');
  expect(run('lzindex', 'get', 'a.lzi', `1${'0'.repeat(29)}2`)).toBe('t2');
});

test('a row group larger than the memory is read, and for a page that is too, the advised budget suffices', () => {
  const { build, run } = writtenBy(`
rows, width = 24_000, 384
floats = pa.FixedSizeListArray.from_arrays(pa.array([0.5, 1, 2] * (rows * width // 3), pa.float32()), width)
table = pa.table({'text': [f'row {i}.' for i in range(rows)], 'embedding': floats})
pq.write_table(table, 'paged.parquet', use_dictionary=False)
pq.write_table(table, 'whole.parquet', use_dictionary=False, data_page_size=2 ** 30, max_rows_per_page=rows)
`);
  const buildIn = (memory, name) => build(`${name}.parquet`, '--text-field', 'text', '--memory', memory);
  const lastRow = () => run('lzindex', 'get', 'a.lzi', 'paged.jsonl#24000');
  expect([buildIn('192M', 'paged').status, lastRow()]).toEqual([0, 'row 23999.']);
  const [, advised] = /^lzindex: whole.parquet.*pass --memory (\d+M)$/m.exec(buildIn('192M', 'whole').stderr);
  expect(buildIn(advised, 'whole').status).toBe(0);
});

test('a page whose checksum is wrong is refused, and to keep going keeps the rows before it', () => {
  const { at, build, run } = writtenBy(`
table = pa.table({'text': [f'row {i}.' for i in range(300)]})
options = dict(compression='none', use_dictionary=False, write_statistics=False, write_page_checksum=True)
pq.write_table(table, 't.parquet', max_rows_per_page=100, **options)
`);
  const sound = readFileSync(at('t.parquet'), 'latin1');
  writeFileSync(at('late.parquet'), sound.replace('row 250.', 'row 25O.'), 'latin1');
  writeFileSync(at('early.parquet'), sound.replace('row 5.', 'row S.'), 'latin1');
  const cause = /parquet, row \d+: row group 1, column "text", cannot be read: the checksum of the page at byte/;
  expect(build('late.parquet')).toMatchObject({ status: 2, stderr: expect.stringMatching(cause) });
  const nothing = build('early.parquet', '--keep-going');
  expect(nothing).toMatchObject({ status: 2, stderr: expect.stringMatching(/no document could be read.*checksum/) });
  expect(existsSync(at('a.lzi'))).toBe(false);
  expect(build('early.parquet', 'late.parquet', '--keep-going').status).toBe(0);
  expect(run('lzindex', 'count', 'a.lzi', 'row ')).toBe('200\n');
});

test('only files that are joined are taken for that', () => {
  const { at, build, jsonl } = writtenBy(`
table = pa.table({'v': [f'PAR1PAR1 {i % 500}' for i in range(5000)]})
pq.write_table(table, 'indexed.parquet', compression='none', write_page_index=True, max_rows_per_page=50)
copy('from "indexed.parquet"', 'bloom', ', compression uncompressed')
pq.write_table(table.slice(0, 0), 'empty.parquet')
`);
  for (const text of jsonl('indexed', 'bloom')) expect(valuesOf(text).at(-1)).toBe('"PAR1PAR1 499"');
  for (const names of [
    ['indexed', 'indexed'],
    ['indexed', 'bloom'],
    ['bloom', 'empty'],
    ['empty', 'indexed'],
  ]) {
    writeFileSync(at('joined'), Buffer.concat(names.map((name) => readFileSync(at(`${name}.parquet`)))));
    expect(build('joined').stderr).toContain('several Parquet files were joined');
  }
});

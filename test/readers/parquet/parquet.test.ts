import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { copy, Decimal, from, inspect, parquetReader, parquetSaver } from 'rowpipe';
import { expect, test } from 'vitest';
import { workspace } from '../../cli/workspace.ts';

async function written(rows, options = {}, columns = undefined) {
  const path = workspace().path('rows.parquet');
  const rejects = [];
  const onReject = ({ problems }) => rejects.push(problems[0].reasonCode);
  const reader = {
    async *read({ describe }) {
      describe({ columns });
      yield { rows };
    },
  };
  const { notices } = await from(reader).to(parquetSaver(path, options), { maxErrors: 100, onReject });
  return { path, rejects, notices, back: await from(parquetReader(path)).toArray() };
}

const typesOf = async (path) =>
  Object.fromEntries((await inspect(path)).columns.map(({ name, type }) => [name, type.kind]));

test('a column gets the type that holds its last value too', async () => {
  const rows = Array.from({ length: 2500 }, (_, id) => ({ id, amount: id, code: '007', long: id }));
  const last = { id: 1, amount: 0.5, code: '1', long: 2n ** 70n, late: true };
  const { path, back } = await written([...rows, last], { rowGroupSize: 700 });
  expect(await typesOf(path)).toEqual({
    id: 'integer',
    amount: 'float',
    code: 'text',
    long: 'decimal',
    late: 'boolean',
  });
  expect([back.length, back[0].late, back[2500]]).toEqual([
    2501,
    null,
    { ...last, long: new Decimal(String(2n ** 70n)) },
  ]);
});

test('values of several kinds become text or JSON, with a notice', async () => {
  const { back, notices } = await written([
    { a: 1, b: [1] },
    { a: 'x', b: { c: 2n ** 63n } },
  ]);
  expect(back).toEqual([
    { a: '1', b: [1] },
    { a: 'x', b: { c: 2n ** 63n } },
  ]);
  expect(notices.map(({ facts }) => facts.field)).toEqual(['a', 'b']);
});

test('nested values come back, with their nulls and empty lists', async () => {
  const maybe = (arbitrary) => fc.option(arbitrary, { freq: 4 });
  const list = (item) => maybe(fc.array(item, { maxLength: 3 }));
  const struct = (fields) => maybe(fc.record(fields, { noNullPrototype: true }));
  const text = maybe(fc.string({ unit: 'grapheme', maxLength: 4 }));
  const row = fc.record(
    {
      grid: list(list(maybe(fc.integer()))),
      order: struct({ 'a.b': text, lines: list(struct({ tags: list(text), price: maybe(fc.double()) })) }),
    },
    { noNullPrototype: true },
  );
  const rows = fc.sample(row, { seed: 7, numRuns: 500 });
  expect((await written(rows, { rowGroupSize: 90 })).back).toEqual(rows);
});

test('__proto__ is an ordinary name, and a byte-order mark an ordinary character', async () => {
  const text =
    '[{"__proto__":{"__proto__":"\ufeffa","constructor":null}},{"__proto__":{"__proto__":null,"constructor":1}}]';
  expect(JSON.stringify((await written(JSON.parse(text))).back)).toBe(text);
});

test.each([
  [{ kind: 'integer', bits: 16 }, -32_768, 32_768, 'OUT_OF_RANGE'],
  [{ kind: 'integer', bits: 64, unsigned: true }, 2n ** 64n - 1n, 1.5, 'NOT_AN_INTEGER'],
  [{ kind: 'decimal', precision: 5, scale: 2 }, new Decimal('-0.05'), '1.005', 'TOO_MANY_DECIMALS'],
  [{ kind: 'decimal', precision: 38, scale: 0 }, new Decimal('9'.repeat(38)), 10n ** 38n, 'OUT_OF_RANGE'],
  [{ kind: 'float', bits: 32 }, 0.1, 0.123456789012, 'TOO_MANY_DIGITS'],
  [{ kind: 'date' }, '0001-01-01', '2023-02-29', 'NOT_A_DATE'],
  [{ kind: 'time' }, '23:59:59.000001', '25:00:00', 'NOT_A_TIME'],
  [{ kind: 'datetime' }, '1969-12-31T23:59:59.999999', '2024-01-01T00:00:00Z', 'NOT_A_DATE'],
  [{ kind: 'instant', precision: 9 }, '2024-01-01T00:00:00.000000001Z', '2300-01-01T00:00:00Z', 'OUT_OF_RANGE'],
  [{ kind: 'array', of: { kind: 'uuid' } }, ['00112233-4455-6677-8899-aabbccddeeff', null], ['x'], 'NOT_A_UUID'],
])('a declared %j keeps what fits, and rejects the rest', async (type, good, bad, reasonCode) => {
  const { back, rejects } = await written([{ value: good }, { value: bad }, {}], {}, [{ name: 'value', type }]);
  expect([back, rejects]).toEqual([[{ value: good }, { value: null }], [reasonCode]]);
});

test('an instant with an offset is stored in UTC', async () => {
  const { back } = await written([{ at: '2024-01-01 00:15:00-03:30' }], {}, [
    { name: 'at', type: { kind: 'instant' } },
  ]);
  expect(back).toEqual([{ at: '2024-01-01T03:45:00Z' }]);
});

test('chosen columns are read in their order, and the others are not decoded', async () => {
  const { path } = await written([{ a: 'first', b: 2, c: 3 }], { compression: 'none' });
  const bytes = readFileSync(path).fill(0xff, 5, 20);
  expect(JSON.stringify(await from(parquetReader(bytes, { columns: ['C', 'b'] })).toArray())).toBe('[{"c":3,"b":2}]');
  await expect(from(parquetReader(bytes)).toArray()).rejects.toMatchObject({ code: 'MALFORMED_INPUT' });
  await expect(from(parquetReader(path, { columns: ['x'] })).toArray()).rejects.toMatchObject({
    code: 'COLUMN_MISMATCH',
  });
});

test('text that is no UTF-8 rejects its row', async () => {
  const bytes = readFileSync((await written([{ a: 'first' }, { a: 'second' }], { compression: 'none' })).path);
  bytes[bytes.indexOf('first')] = 0xff;
  expect(await inspect(bytes)).toMatchObject({ format: 'parquet', rows: 1, rejected: 1 });
});

test('a file that is cut short, of another kind or past a limit is refused', async () => {
  const bytes = readFileSync((await written([{ a: 'x'.repeat(50_000), b: 1 }])).path);
  const read = (source, options = {}) => from(parquetReader(source, options)).toArray();
  await expect(read(bytes.subarray(0, -1))).rejects.toThrow('cut short');
  await expect(read(Buffer.from('a,b\n'))).rejects.toThrow('not a Parquet file');
  await expect(read(Buffer.from('%PDF-1.7'))).rejects.toThrow('a PDF document');
  await expect(read(bytes, { maxUnpackedSize: 40_000 })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  await expect(read(bytes, { maxColumns: 1 })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});

test.each(['snappy', 'gzip', 'brotli', 'none'])(
  'copy writes %s, and knows the file under any name',
  async (compression) => {
    const here = workspace({ 'in.csv': 'id,name\n1,a\n2,\n' });
    await copy(here.path('in.csv'), here.path('wrong.csv'), { to: 'parquet', targetOptions: { compression } });
    for (const source of [here.path('wrong.csv'), Readable.from([here.bytes('wrong.csv')])]) {
      await copy(source, here.path('out.csv'));
      expect(here.read('out.csv')).toBe(here.read('in.csv'));
    }
  },
);

test('a table without rows keeps its columns', async () => {
  const { path, back } = await written([], {}, [{ name: 'day', type: { kind: 'date' } }]);
  expect([back, await typesOf(path)]).toEqual([[], { day: 'date' }]);
});

import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Decimal, from, parquetReader, parquetSaver } from 'rowpipe';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { pythonWith } from '../support/python-with.ts';

const folder = mkdtempSync(join(tmpdir(), 'rowpipe-parquet-'));
const script = fileURLToPath(new URL('parquet-peers.py', import.meta.url));
let python: string;
const peers = (command: string) => execFileSync(python, [script, command, folder], { encoding: 'utf8' });
const read = (name: string) => from(parquetReader(join(folder, name)));

beforeAll(async () => {
  python = await pythonWith(['pyarrow==26.0.1', 'duckdb==2.0.1']);
  peers('write');
}, 300_000);
afterAll(() => rmSync(folder, { recursive: true }));

const COLUMNS = Object.entries({
  text: ['Zoë 😀', ''],
  flag: [true, false],
  small: [-128, 127],
  unsigned: [2 ** 32 - 1, 0],
  long: [-(2n ** 63n), 5],
  unsigned_long: [2n ** 64n - 1n, 0],
  single: [0.1, Number.POSITIVE_INFINITY],
  double: [0.1 + 0.2, -1e300],
  price: [new Decimal('-0.05'), new Decimal('123456.70')],
  wide: [new Decimal('-1234567890123456789012345678.0123456789'), new Decimal('0.0000000000')],
  day: ['0001-01-01', '9999-12-31'],
  clock: ['23:59:59.999999', '00:00:00'],
  local: ['1969-12-31T23:59:59.999999', '2024-02-29T00:00:00'],
  instant: ['2024-01-01T01:02:03.000004Z', '1900-01-01T00:00:00Z'],
  nanos: ['2023-11-14T22:13:20.123456789', '1969-12-31T23:59:59.999999999'],
  bytes: [Buffer.of(0, 255), Buffer.of()],
  id: ['00000000-0000-0000-0000-000000000001', 'ffffffff-ffff-ffff-ffff-ffffffffffff'],
  grid: [[[1, null], [], null], []],
  order: [
    { total: new Decimal('1.50'), lines: [{ sku: 'a', sizes: [1, 2] }, null, { sku: null, sizes: [] }] },
    { total: null, lines: null },
  ],
});
const ROWS = Array.from({ length: 2100 }, (_, at) =>
  Object.fromEntries(COLUMNS.map(([name, values]) => [name, values[at % 3] ?? null])),
);

test.each([
  ...['snappy', 'gzip', 'brotli', 'zstd', 'lz4', 'none', 'plain', 'v2'].map((way) => `pyarrow-${way}`),
  ...['snappy', 'zstd', 'lz4_raw'].map((way) => `duckdb-${way}`),
])('reads every value of %s', async (name) => {
  expect(await read(`${name}.parquet`).toArray()).toEqual(ROWS);
});

test('reads the types that only some writers have', async () => {
  expect(await read('other-pyarrow').toArray()).toEqual([
    { spark: '2023-11-14T22:13:20.123456789', half: 1.5, nothing: null },
  ]);
  const map = JSON.parse('{"__proto__":[1],"b":null}');
  expect(await read('other-duckdb').toArray()).toEqual([
    { map, json: { n: 12345678901234567890n }, span: 'P14M3DT1.5S', choice: 'a' },
  ]);
});

test("a changed byte fails its page's checksum", async () => {
  const bytes = readFileSync(join(folder, 'pyarrow-none.parquet'));
  bytes.write('J', bytes.indexOf('Zoë'));
  await expect(from(parquetReader(bytes)).toArray()).rejects.toThrow('checksum');
});

test('pyarrow and DuckDB find the same types and values in what rowpipe writes', async () => {
  for (const compression of ['snappy', 'gzip', 'brotli', 'none'] as const) {
    const saver = parquetSaver(join(folder, `rowpipe-${compression}.parquet`), { compression, rowGroupSize: 800 });
    await read('pyarrow-zstd.parquet').to(saver);
  }
  await read('other-duckdb').to(parquetSaver(join(folder, 'other-rowpipe')));
  expect(peers('check')).toBe(`${'same\n'.repeat(4)}('JSON', '12345678901234567890')\n`);
}, 60_000);

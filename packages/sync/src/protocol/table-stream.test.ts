import { Decimal, JsonScalar, RowpipeError } from '@rowpipe/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rowSumHasher } from '../hash/row-sum-hasher.ts';
import { readFolderList } from './folder-list.ts';
import { readTable, writeTable } from './table-stream.ts';

const FUZZ = { seed: 7, numRuns: Number(process.env.ROWPIPE_FUZZ_RUNS ?? 300) };
const kinds = ['text', 'decimal', 'json', 'datetime', 'binary'];
const schema = { columns: kinds.map((kind) => ({ name: kind, type: { kind } })), key: [] };
const tables = fc.array(
  fc.record(
    {
      text: fc.option(fc.string({ unit: 'binary' })),
      decimal: fc.oneof(fc.bigInt(), fc.double(), fc.constant(new Decimal('1.50'))),
      json: fc.oneof(
        fc.constant(new JsonScalar('a')),
        fc.constant({ '\u0001': ['x'] }),
        fc.array(fc.jsonValue({ maxDepth: 1 })),
      ),
      datetime: fc.constantFrom('2026-01-31T10:00:00+02:00', '9999-12-31T23:59:59-99', 'infinity'),
      binary: fc.uint8Array().map((bytes) => Buffer.from(bytes)),
    },
    { noNullPrototype: true },
  ),
  { maxLength: 4 },
);

async function streamOf(rows) {
  let text = '';
  for await (const part of writeTable(schema, rowSumHasher, [{ rows }])) text += part;
  return Buffer.from(text);
}

function sourceOf(bytes: Buffer, size = 4096, maxRecordSize = 1_000_000) {
  const body = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
    bytes.subarray(at * size, (at + 1) * size),
  );
  return { body, name: 'server', maxRecordSize };
}

async function rowsOf(...source: Parameters<typeof sourceOf>) {
  const all: unknown[] = [];
  await readTable(sourceOf(...source), schema, rowSumHasher, (rows) => all.push(...rows));
  return all;
}

const SCRAPS = ['\n', '[', '{}\n', '[]\n', 'null', '"', '\xff', '../', '1e999', '{"count":0}\n'].concat(
  ['"bigint","x"', '"decimal",{}', '"binary",7', '"date","x"', '"entries",1', '"json",[]', '"undefined",""'].map(
    (pair) => `{"\\u0001":[${pair}]},`,
  ),
);
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(6), fc.oneof(fc.constantFrom('', ...SCRAPS), fc.string())), {
  minLength: 1,
  maxLength: 3,
});

function damaged(bytes: Buffer, list: [number, number, string][]) {
  return list.reduce((all, [place, cut, scrap]) => {
    const at = place % (all.length + 1);
    return Buffer.concat([all.subarray(0, at), Buffer.from(scrap, 'latin1'), all.subarray(at + cut)]);
  }, bytes);
}

const refused = (error: unknown) => void expect(error).toBeInstanceOf(RowpipeError);

test('rows come through whole at any chunking', () =>
  fc.assert(
    fc.asyncProperty(tables, fc.integer({ min: 1, max: 99 }), async (rows, size) => {
      expect(await rowsOf(await streamOf(rows), size)).toEqual(rows);
    }),
    FUZZ,
  ));

test('a stream that is cut anywhere is an error', () =>
  fc.assert(
    fc.asyncProperty(tables, fc.nat(), async (rows, place) => {
      const bytes = await streamOf(rows);
      await expect(rowsOf(bytes.subarray(0, place % bytes.length))).rejects.toMatchObject({ code: 'READ_FAILED' });
    }),
    FUZZ,
  ));

test('a damaged stream gives rows with the same hash, or a RowpipeError', () =>
  fc.assert(
    fc.asyncProperty(tables, edits, async (rows, list) => {
      const bytes = await streamOf(rows);
      const trailerOf = (stream: Buffer) => String(stream).split('\n').at(-2);
      const read = await rowsOf(damaged(bytes, list)).catch(refused);
      if (read) expect(trailerOf(await streamOf(read))).toBe(trailerOf(bytes));
    }),
    FUZZ,
  ));

test('a damaged list gives paths inside the folder, or a RowpipeError', () => {
  const list = Buffer.from(`{"hasher":"sha256"}\n["a"]\n["a/b"]\n["a/b/c",1,"${'0'.repeat(64)}"]\n{"count":3}\n`);
  return fc.assert(
    fc.asyncProperty(edits, async (changes) => {
      const read = await readFolderList(sourceOf(damaged(list, changes))).catch(refused);
      for (const path of read?.entries.keys() ?? []) expect(path).not.toMatch(/(^|\/)\.{0,2}(\/|$)/);
    }),
    FUZZ,
  );
});

test('a line without end, or nested without end, is a RowpipeError', async () => {
  await expect(rowsOf(Buffer.alloc(5000, 'x'), 100, 1000)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  const [head] = String(await streamOf([])).split('\n');
  const deep = `${head}\n[1,1,${'['.repeat(50_000)}${']'.repeat(50_000)},1,1]\n`;
  await expect(rowsOf(Buffer.from(deep))).rejects.toMatchObject({ code: 'MALFORMED_INPUT' });
});

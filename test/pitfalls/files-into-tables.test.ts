import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import * as rowpipe from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { ENGINES, freshDatabase, SQL_ENGINES } from '../support/databases.ts';

const { csvReader, from, mongoReader, mongoSaver, sqlReader, sqlSaver } = rowpipe;
const adapters = { ...rowpipe };
const FORMATS = ['csv', 'json', 'ndjson', 'xml', 'xlsx'];

async function fileOf(format, rows) {
  const stream = new PassThrough();
  const bytes = buffer(stream);
  await from(rows).to(adapters[`${format}Saver`](stream));
  stream.end();
  return bytes;
}

async function tableOn(engine, columns) {
  const mongo = engine === 'mongodb';
  const db = await freshDatabase(engine, ...(mongo ? [] : [`create table t (${columns})`]));
  return {
    load: (reader, options = {}) => from(reader).to((mongo ? mongoSaver : sqlSaver)(db, 't', options)),
    rows: () => from(mongo ? mongoReader(db, 't', { projection: { _id: 0 } }) : sqlReader(db, 't')).toArray(),
  };
}

describe.each(ENGINES)('on %s', (engine) => {
  test('long ids and text that looks like something else arrive unchanged from every format', async () => {
    const { load, rows } = await tableOn(engine, 'id bigint primary key, code varchar(9)');
    const given = ['00412', '88e1', 'NA', '0', '1'].map((code, at) => ({
      id: -923456789012345679n + BigInt(at),
      code,
    }));
    const types = engine === 'mongodb' ? { fieldTypes: { id: 'long' } } : {};
    for (const format of FORMATS) {
      await load(adapters[`${format}Reader`](await fileOf(format, given)), { mode: 'overwrite', ...types });
      expect(await rows(), format).toEqual(given);
    }
  });

  test.each(['sync', 'overwrite'])('%s deletes nothing for a file of any format that is empty or cut', async (mode) => {
    const { load, rows } = await tableOn(engine, 'code varchar(9) primary key');
    await load([{ code: 'kept' }]);
    const fresh = Array.from({ length: 50 }, (_, at) => ({ code: `new ${at}` }));
    for (const format of FORMATS) {
      const whole = await fileOf(format, fresh);
      // Plain CSV has no end by which a cut would show.
      const cut = (format === 'csv' ? gzipSync(whole) : whole).subarray(0, -5);
      for (const bytes of [Buffer.alloc(0), cut]) {
        const run = load(adapters[`${format}Reader`](bytes), { mode, key: 'code' });
        await expect(run, format).rejects.toMatchObject({ report: { status: 'failed', deleted: 0 } });
        expect(await rows(), format).toContainEqual({ code: 'kept' });
      }
    }
  });

  test('a date that can be read both ways is not guessed', async () => {
    const { load } = await tableOn(engine, 'born date');
    const run = load(
      csvReader(Buffer.from('born\n04/05/2021\n')),
      engine === 'mongodb' ? { fieldTypes: { born: 'date' } } : {},
    );
    await expect(run).rejects.toThrow('dateFormat');
  });
});

test.each(SQL_ENGINES)('on %s, neither of two headers for one column is dropped', async (engine) => {
  const { load, rows } = await tableOn(engine, 'unit_price varchar(9)');
  for (const header of ['unit_price,unit_price', 'Unit Price,unit-price', 'unit_price,UNIT_PRICE']) {
    await expect(load(csvReader(Buffer.from(`${header}\na,b\n`))), header).rejects.toMatchObject({
      code: 'COLUMN_MISMATCH',
    });
  }
  expect(await rows()).toEqual([]);
});

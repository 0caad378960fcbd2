import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  csvReader,
  csvSaver,
  from,
  jsonReader,
  jsonSaver,
  mongoReader,
  mongoSaver,
  ndjsonReader,
  ndjsonSaver,
  sqlReader,
  sqlSaver,
} from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { ENGINES, freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { scratch } from '../support/files.ts';

const STRINGS = ['"123"', '"dark"', '""', '"null"', '"true"', '"[1]"', '"{broken"', '"\\"quoted\\""'];
const OTHERS = [null, 'null', '123', 'true', '[7]', '{"$json":null}', '{"a":null,"b":"1"}'];
const PADDED = ['{"price":1.50}', '[2.0,[0.10]]'];
const FILES = { csv: [csvSaver, csvReader], ndjson: [ndjsonSaver, ndjsonReader], json: [jsonSaver, jsonReader] };

describe.each(SQL_ENGINES)('%s', (engine) => {
  const type = { sqlite: 'json_text', postgres: 'jsonb', mysql: 'json' }[engine];
  const asText = `cast(v as ${engine === 'mysql' ? 'char' : 'text'})`;

  async function tablesWith(texts) {
    const db = await freshDatabase(
      engine,
      ...['a', 'b'].map((name) => `create table ${name} (id int primary key, v ${type})`),
    );
    const rows = texts.map((v, id) => ({ id, v }));
    await from(rows).to(sqlSaver(db, 'a'));
    const stored = async (table) =>
      (await db.query(`select ${asText} as text from ${table} order by id`)).map(({ text }) => text);
    return { db, stored };
  }

  test('JSON values reach a like table as they were', async () => {
    const { db, stored } = await tablesWith([...STRINGS, ...OTHERS, ...PADDED, '1.50']);
    await from(sqlReader(db, 'a')).to(sqlSaver(db, 'b'));
    expect(await stored('b')).toEqual(await stored('a'));
  });

  test.each(Object.keys(FILES))('JSON values come back from %s as they were', async (format) => {
    const { db, stored } = await tablesWith([...STRINGS, ...OTHERS, ...PADDED]);
    const [saver, reader] = FILES[format];
    const file = join(scratch(), `a.${format}`);
    await from(sqlReader(db, 'a')).to(saver(file));
    await from(reader(file)).to(sqlSaver(db, 'b'));
    expect(await stored('b')).toEqual(await stored('a'));
  });

  if (ENGINES.includes('mongodb')) {
    test('JSON values come back from MongoDB as they were, after an update too', async () => {
      const [{ db, stored }, mongo] = await Promise.all([
        tablesWith([...STRINGS, ...OTHERS]),
        freshDatabase('mongodb'),
      ]);
      await from([{ id: STRINGS.length + 1, v: 0 }]).to(mongoSaver(mongo, 'a'));
      await from(sqlReader(db, 'a')).to(mongoSaver(mongo, 'a', { key: 'id', onDuplicate: 'update' }));
      await from(mongoReader(mongo, 'a', { projection: { _id: 0 } })).to(sqlSaver(db, 'b'));
      expect(await stored('b')).toEqual(await stored('a'));
    });
  }

  test('a file wraps only what would be misread, and JSON text of an object is still taken as that', async () => {
    const { db } = await tablesWith(['"123"', null, 'null']);
    const file = join(scratch(), 'a.ndjson');
    const { notices } = await from(sqlReader(db, 'a')).to(ndjsonSaver(file));
    expect(readFileSync(file, 'utf8')).toBe('{"id":0,"v":"123"}\n{"id":1,"v":null}\n{"id":2,"v":{"$json":null}}\n');
    expect(notices).toMatchObject([{ code: 'JSON_VALUE_WRAPPED', count: 1 }]);
    writeFileSync(file, '{"id":1,"v":"{\\"a\\":1}"}\n');
    await from(ndjsonReader(file)).to(sqlSaver(db, 'b'));
    expect(await from(sqlReader(db, 'b')).toArray()).toEqual([{ id: 1, v: { a: 1 } }]);
  });

  test('a step sees 1.50 as a number, and what it changes is saved', async () => {
    const { db } = await tablesWith(['{"price":1.50}']);
    await from(sqlReader(db, 'a'))
      .map((row) => {
        row.v.price += 1;
        return row;
      })
      .to(sqlSaver(db, 'b'));
    expect(await from(sqlReader(db, 'b')).toArray()).toEqual([{ id: 0, v: { price: 2.5 } }]);
  });
});

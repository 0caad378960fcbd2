import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { copy, diff } from '../../src/index.ts';
import { freshUrl } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { failure, urlWith } from './support.ts';

function file(name: string, text: string) {
  const path = join(scratch(), name);
  writeFileSync(path, text);
  return path;
}

const items = () =>
  urlWith(
    'sqlite',
    'create table items (id integer primary key, price decimal(10,2), sold boolean, at timestamptz, note text)',
    "insert into items values (1, 1.5, 1, '2024-01-01T10:00:00Z', '007'), (2, null, 0, null, ''), (3, 3, 0, null, null)",
  );

test('values are compared, not the way they are written', async () => {
  const csv = file(
    'items.csv',
    'Note,ID,price,sold,at\n,3,3.000,no,\n"",2,,false,""\n007,01,1.50,1,2024-01-01 12:00:00+02:00\n',
  );
  expect(await diff(csv, await items())).toMatchObject({ equal: true, same: 3, tables: [{ key: ['id'] }] });
});

test('rows only in one side and changed values are counted, sampled and written out', async () => {
  const csv = file('items.csv', 'id,price,sold,at,note\n1,1.51,1,2024-01-01T10:00:00Z,7\n2,,0,,\n4,,0,,\n');
  const output = join(scratch(), 'changes.csv');
  const report = await diff(await items(), csv, { output });
  expect(report).toMatchObject({ equal: false, same: 0, changed: 2, onlyInA: 1, onlyInB: 1 });
  expect(report.tables[0].changedColumns).toEqual({ price: 1, note: 2 });
  expect(report.tables[0].samples).toContainEqual({
    kind: 'changed',
    key: { id: 2 },
    a: { note: '' },
    b: { note: null },
  });
  const lines = readFileSync(output, 'utf8').trim().split('\n');
  expect(lines).toHaveLength(6);
  expect(lines).toContain('items,changed,"{""id"":1}",price,1.50,1.51');
});

test('without a key rows are compared whole, and repeated ones are counted', async () => {
  const report = await diff(file('a.csv', 'x,y\n1,a\n1,a\n1,a\n2,b\n'), file('b.csv', 'x,y\n2,c\n1,a\n'));
  expect(report).toMatchObject({ same: 1, changed: 0, onlyInA: 3, onlyInB: 1 });
});

test('text meets the numbers of JSON, and a field that comes late counts', async () => {
  const json = file('b.ndjson', '{"id":1,"n":1.5}\n{"id":2,"n":2,"late":true}\n');
  const report = await diff(file('a.csv', 'id,n\n1,1.50\n2,2\n'), json, { key: 'id' });
  expect(report).toMatchObject({ equal: false, same: 2, tables: [{ columnsOnlyInB: ['late'] }] });
  const other = file('a.ndjson', '{"id":2,"n":"2.0"}\n{"n":1.5,"id":1,"late":null}\n');
  expect(await diff(other, json, { key: 'id' })).toMatchObject({ same: 1, tables: [{ changedColumns: { late: 1 } }] });
  expect((await failure(diff(json, json, { key: 'di' }))).code).toBe('COLUMN_MISMATCH');
  expect((await failure(diff(file('a.csv', 'x,n\n1,1\n'), json, { key: 'x' }))).code).toBe('COLUMN_MISMATCH');
});

test('a missing table or column is a difference, even without rows', async () => {
  const a = await urlWith('sqlite', 'create table t (id int, extra int)', 'create table gone (id int)');
  const b = await urlWith(
    'sqlite',
    'create table T (ID int)',
    'create table added (id int primary key)',
    'insert into added values (1)',
  );
  expect((await diff(a, b)).tables).toMatchObject([
    { table: 'gone', equal: false, missingFrom: 'b' },
    { table: 't', equal: false, columnsOnlyInA: ['extra'] },
    { table: 'added', missingFrom: 'a', onlyInB: 1 },
  ]);
  expect(await diff(a, a)).toMatchObject({ equal: true });
  expect(await diff(a, b, { table: 'gone', otherTable: 'T' })).toMatchObject({ equal: true });
});

test('verify reads a file as the copy did, and finds what a trigger changed', async () => {
  const csv = file('prices.csv', 'id;price;day\n1;1.234,50;31.01.2024\n2;2,5;01.02.2024\n');
  const table = 'create table prices (id integer primary key, price decimal(10,2), day date, added int default 1)';
  expect((await copy(csv, await urlWith('sqlite', table), { verify: true })).verification).toMatchObject({
    equal: true,
    same: 2,
  });
  const trigger = 'create trigger cut after insert on prices begin update prices set price = 0 where id = 2; end';
  expect((await copy(csv, await urlWith('sqlite', table, trigger), { verify: true })).verification).toMatchObject({
    changed: 1,
  });
  expect((await failure(copy(csv, '-', { verify: true }))).code).toBe('INVALID_OPTION');
});

test('verify converts times as the copy was asked to, and so can diff', async () => {
  const csv = file('visits.csv', 'id,at,local\n1,2024|01|02 10.30,2024|07|02 10.30\n');
  const target = await urlWith('postgres', 'create table visits (id int primary key, at timestamptz, local timestamp)');
  const options = { dateFormat: 'yyyy|dd|MM HH.mm', timeZone: 'Europe/Berlin' };
  expect((await copy(csv, target, { options, verify: true })).verification).toMatchObject({ equal: true, same: 1 });
  expect(await diff(target, csv, { options })).toMatchObject({ equal: true });
  const elsewhere = await diff(csv, target, { options: { ...options, timeZone: 'UTC' } });
  expect(elsewhere.tables[0].changedColumns).toEqual({ at: 1 });

  const swapped = await urlWith(
    'postgres',
    'create table visits (id int primary key, at timestamp, local timestamptz)',
  );
  const report = await copy(target, swapped, { allTables: true, options: { timeZone: 'Asia/Tokyo' }, verify: true });
  expect(report.verification).toMatchObject({ equal: true, same: 1 });
  expect((await diff(target, swapped)).tables[0].changedColumns).toEqual({ at: 1, local: 1 });
});

test('a zero date that was copied as null is a difference, unless the source is read so on purpose', async () => {
  const source = await urlWith(
    'mysql',
    'create table t (id int primary key, day date)',
    "insert ignore into t values (1, '0000-00-00'), (2, null)",
  );
  const target = await urlWith('sqlite');
  const { verification } = await copy(source, target, { allTables: true, verify: true });
  expect(verification?.tables[0].samples).toEqual([
    { kind: 'changed', key: { id: 1 }, a: { day: '0000-00-00' }, b: { day: null } },
  ]);
  expect(await diff(`${source}?zeroDates=null`, target)).toMatchObject({ equal: true, same: 2 });
});

test("a JSON column's own strings and nulls equal what a JSON file holds for them", async () => {
  const values = `('"text"'), ('"[1]"'), ('null'), ('""'), (null)`;
  const source = await urlWith('sqlite', 'create table t (j json)', `insert into t values ${values}`);
  const { verification } = await copy(source, join(scratch(), 't.ndjson'), { verify: true });
  expect(verification).toMatchObject({ equal: true, same: 5 });
});

test("MongoDB's types equal their copies in Extended JSON and in a table, and differ when they do", async () => {
  const line = (pattern: string) =>
    `{"_id":{"$oid":"65a000000000000000000001"},"n":[{"$numberLong":"5"},{"$numberDecimal":"1.10"}],"at":{"$date":{"$numberLong":"-1"}},` +
    `"u":{"$uuid":"123e4567-e89b-12d3-a456-426655440000"},"b":{"$binary":{"base64":"AP8=","subType":"00"}},` +
    `"re":{"$regularExpression":{"pattern":"${pattern}","options":""}}}\n`;
  const [one, other] = [await freshUrl('mongodb'), await freshUrl('mongodb')];
  await copy(file('t.ndjson', line('a')), one);
  await copy(file('t.ndjson', line('b')), other);
  for (const target of [join(scratch(), 't.ndjson'), await freshUrl('postgres')]) {
    const { verification } = await copy(one, target, { table: 't', verify: true });
    expect(verification).toMatchObject({ equal: true, same: 1 });
  }
  expect((await diff(one, other)).tables[0].changedColumns).toEqual({ re: 1 });
});

test('a malformed row fails the comparison, and the error says where', async () => {
  const error = await failure(diff(file('a.csv', 'x,y\n1,a\n'), file('b.csv', 'x,y\n1,a\n2,b\n3,c,extra\n4,d\n')));
  expect(error).toMatchObject({ line: 4, report: undefined, hint: undefined });
});

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  from,
  functionSaver,
  ndjsonSaver,
  rejectRow,
  relateMany,
  routeSaver,
  sqlSaver,
  tablesSaver,
  teeSaver,
} from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { databaseWith, load, saverFor, tableOf, times, valuesOf } from '../relations/shop.ts';
import { ENGINES, SQL_ENGINES } from '../support/databases.ts';
import { scratch } from '../support/files.ts';

const TWO = ['odd (name varchar(5), n integer)', 'even (name varchar(5), n integer)'];
const byParity = ({ n }) => (n % 2 ? 'odd' : 'even');
const numbered = (length, bad) => times(length, (n) => ({ n, name: n === bad ? 'too long' : 'ok' }));
const linesOf = (path) => readFileSync(path, 'utf8').trim().split('\n').map(JSON.parse);

test.each(SQL_ENGINES)('routes on %s share a transaction, and each row is counted once', async (engine) => {
  const db = await databaseWith(engine, TWO);
  const saver = routeSaver(
    (row) => (row.n === 0 ? null : byParity(row)),
    (table) => sqlSaver(db, table),
  );
  await expect(from(numbered(100, 77)).to(saver, { batchSize: 30 })).rejects.toMatchObject({
    record: 78,
    report: { inserted: 0 },
  });
  expect(await load(numbered(100, 77), [], saver, { dryRun: true })).toMatchObject({ inserted: 98 });
  expect(await load(numbered(100, 77), [], saver, { batchSize: 30 })).toMatchObject({
    inserted: 98,
    skipped: 1,
    rejected: 1,
  });
  expect([await tableOf(db, 'odd').count(), await tableOf(db, 'even').count()]).toEqual([49, 49]);
});

describe('routeSaver', () => {
  test('a name that is not listed is a reject, and a listed table without rows is still synced', async () => {
    const db = await databaseWith('sqlite', TWO);
    await db.query('insert into even (n) values (2)');
    const sync = (table) => sqlSaver(db, table, { key: 'n', mode: 'sync', allowEmpty: true });
    const saver = routeSaver(({ name }) => name, { odd: sync('odd'), even: sync('even') });
    const report = await load(
      [
        { name: 'odd', n: 1 },
        { name: 'other', n: 3 },
      ],
      [],
      saver,
    );
    expect(report).toMatchObject({ inserted: 1, deleted: 1, errors: [[2, 'there is no saver for "other"']] });
    await expect(load(numbered(1), [], routeSaver(byParity, sync))).rejects.toThrow('cannot be made on demand');
  });

  test('where rows commit as they go, none after the fatal reject is saved', async () => {
    const db = await databaseWith('sqlite', TWO);
    const saver = routeSaver(byParity, (table) => sqlSaver(db, table));
    await expect(from(numbered(8, 3)).to(saver, { transaction: 'row' })).rejects.toMatchObject({
      report: { inserted: 3 },
    });
    expect([await valuesOf(db, 'even', 'n'), await valuesOf(db, 'odd', 'n')]).toEqual([[0, 2], [1]]);
  });

  test('a failed run publishes none of its files', async () => {
    const folder = scratch();
    const saver = routeSaver(byParity, (name) => ndjsonSaver(join(folder, name)));
    const failing = from(numbered(9)).map((row) => (row.n === 8 ? Promise.reject(new Error('lost')) : row));
    await expect(failing.to(saver, { batchSize: 2 })).rejects.toThrow('lost');
    expect(existsSync(join(folder, 'odd'))).toBe(false);
    await from(numbered(4)).to(saver);
    expect(linesOf(join(folder, 'odd')).map(({ n }) => n)).toEqual([1, 3]);
  });
});

describe('teeSaver', () => {
  test.each(SQL_ENGINES)('on %s, the others get the rows that the first does not reject', async (engine) => {
    const db = await databaseWith(engine, TWO);
    const path = join(scratch(), 'copy.ndjson');
    const saver = teeSaver(sqlSaver(db, 'odd'), sqlSaver(db, 'even'), ndjsonSaver(path));
    expect(await load(numbered(50, 7), [], saver, { batchSize: 20 })).toMatchObject({
      read: 50,
      inserted: 49,
      rejected: 1,
    });
    expect(linesOf(path)).toEqual(numbered(50).toSpliced(7, 1));
    expect(await tableOf(db, 'even').count()).toBe(49);
  });

  test('a row that a later saver rejects fails the run and leaves nothing', async () => {
    const db = await databaseWith('sqlite', TWO);
    const path = join(scratch(), 'copy.ndjson');
    const saver = teeSaver(ndjsonSaver(path), sqlSaver(db, 'odd'));
    await expect(load(numbered(5, 3), [], saver)).rejects.toMatchObject({ record: 4, report: { inserted: 0 } });
    expect([existsSync(path), await tableOf(db, 'odd').count()]).toEqual([false, 0]);
    await expect(load(numbered(1), [], saver, { transaction: 'chunk' })).rejects.toThrow('cannot take a chunk back');
  });

  test('a dry run does not open a saver that cannot rehearse', async () => {
    const db = await databaseWith('sqlite', TWO);
    const called = [];
    const saver = teeSaver(
      sqlSaver(db, 'odd'),
      functionSaver((row) => called.push(row)),
    );
    expect(await load(numbered(3, 1), [], saver, { dryRun: true })).toMatchObject({ inserted: 2, rejected: 1 });
    expect(called).toEqual([]);
  });
});

const feeds = (onDuplicate) => [
  {
    table: 'categories',
    as: 'category',
    key: 'name',
    onDuplicate,
    row: ({ category, note }) => ({ name: category, note }),
  },
  {
    table: 'products',
    key: 'ean',
    onDuplicate: 'fail',
    row: ({ ean, tags }, { category }) => (ean ? { ean, tags, category_id: category.id ?? category._id } : null),
  },
];

test.each(ENGINES)('on %s, later tables see earlier ids, and a row that one refuses leaves nothing', async (engine) => {
  const db = await databaseWith(engine);
  await from([{ name: 'Old', note: 'kept' }]).to(saverFor(db, 'categories'));
  const rows = [
    { ean: '1', category: 'Tea', note: 'first' },
    { ean: '1', category: 'Unused' },
    { ean: '1', category: 'Old', note: 'lost' },
    { ean: '2', category: 'Tea', note: 'second' },
    { category: 'Tea', note: 'second' },
  ];
  const saver = tablesSaver(db, feeds('update'));
  expect(await load(rows.slice(0, 2), [], saver, { dryRun: true })).toMatchObject({ inserted: 1, rejected: 1 });
  expect(await load(rows, [], saver)).toMatchObject({ inserted: 2, unchanged: 1, rejected: 2 });
  const categories = await tableOf(db, 'categories').toArray();
  expect(categories.map(({ name, note }) => `${name} ${note}`).sort()).toEqual(['Old kept', 'Tea second']);
  const tea = categories.find(({ name }) => name === 'Tea');
  expect(await valuesOf(db, 'products', 'category_id')).toEqual(times(2, () => tea.id ?? tea._id));
});

describe('tablesSaver', () => {
  test('says that it does not apply the formats that a run is given', async () => {
    const saver = tablesSaver(await databaseWith('sqlite'), feeds());
    const { notices } = await load([{ ean: '1', category: 'Tea' }], [], saver, {
      fieldFormats: { price: { format: ',' } },
    });
    expect(notices).toMatchObject([{ code: 'FORMATS_IGNORED', facts: { fields: ['price'] } }]);
  });

  test('links go with the table that is given their field', async () => {
    const db = await databaseWith('sqlite');
    const step = relateMany(db, { from: 'tags', table: 'tags', match: 'name', createIfMissing: true });
    await load([{ ean: '1', category: 'Tea', tags: 'a,b' }], [step], tablesSaver(db, feeds()));
    expect(await tableOf(db, 'product_tags').count()).toBe(2);
  });

  test('a row is not refused for a clash with one that is itself rejected', async () => {
    const db = await databaseWith('sqlite');
    const saver = tablesSaver(db, [
      { table: 'tags', row: () => ({ name: 'once' }) },
      { table: 'products', row: ({ ean }) => (ean ? { ean } : Promise.reject(rejectRow('has no code'))) },
    ]);
    expect(await load([{}, { ean: '2' }], [], saver)).toMatchObject({ inserted: 1, errors: [[1, 'has no code']] });
  });
});

test('tablesSaver keeps the order of a key that repeats hundreds of times', async () => {
  const db = await databaseWith('sqlite');
  const rows = Array.from({ length: 300 }, (_, at) => ({ name: at % 2 ? 'Tea' : `c${at}`, note: String(at) }));
  const feed = { table: 'categories', key: 'name', onDuplicate: 'update', row: (row) => row };
  expect(await from(rows).to(tablesSaver(db, [feed]))).toMatchObject({ inserted: 151, updated: 149 });
  expect(await db.query("select note from categories where name = 'Tea'")).toEqual([{ note: '299' }]);
});

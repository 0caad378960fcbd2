import { from } from '@rowpipe/core';
import { STORE, storeOf } from '@rowpipe/databases/contracts';
import { sqlSaver } from '@rowpipe/savers/sql';
import { convert, dedupe, mapFields, validate } from 'rowpipe';
import { describe, expect, it } from 'vitest';
import { ENGINES, freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { outcome, table } from './outcome.ts';

const USERS = 'create table users (id integer primary key, email varchar(30), team varchar(9), gone date)';

async function withUsers(engine: string) {
  const db = await freshDatabase(engine, ...(engine === 'mongodb' ? [] : [USERS]));
  const users = [
    { id: 1, email: 'a@x.org', team: 'red', gone: null },
    { id: 2, email: 'b@x.org', team: 'blue', gone: '2021-04-05' },
  ];
  await storeOf(db, 'test').withSession((session) => session.insert('users', users));
  return db;
}

describe.each(ENGINES)('%s', (engine) => {
  it('finds stored values and earlier rows, alike at every batch size', async () => {
    const db = await withUsers(engine);
    const source = table(
      ['Email', 'Team'],
      ['a@x.org', 'red'],
      ['c@x.org', 'longer than the column'],
      ['c@x.org', 'red'],
      ['c@x.org', null],
      ['d@x.org', 'blue'],
    );
    const step = validate({ email: 'unique:users', team: 'nullable|exists:users,team,gone,NULL' }, { database: db });
    for (const batchSize of [1, 100]) {
      expect((await outcome(source, step, { batchSize })).errors).toEqual([
        'Email: "a@x.org" is already in users.email',
        'Team: "longer than the column" is not in users.team',
        'Email: "c@x.org" is already in line 4',
        'Team: "blue" is not in users.team',
      ]);
    }
  });

  it("lets a row keep its own value, and matches a rule's further columns", async () => {
    const db = await withUsers(engine);
    const rows = [2, 1, 1, 3].map((ID) => ({ ID, email: 'a@x.org' }));
    expect((await outcome(rows, validate({ email: 'unique:users,email,[ID]' }, { database: db }))).rows).toEqual(
      rows.slice(1, 3),
    );
    const lists = [{ to: ['a@x.org'] }, { to: ['a@x.org', 'b@x.org'] }];
    const { errors } = await outcome(lists, validate({ 'to.*': 'exists:users,email,team,red' }, { database: db }));
    expect(errors).toEqual(['to.1: "b@x.org" is not in users.email']);
  });
});

describe.each(SQL_ENGINES)('%s tables', (engine) => {
  it('takes rules from a table, under explicit ones', async () => {
    const db = await freshDatabase(
      engine,
      `create table items (id integer primary key default 1, name varchar(3) not null, code varchar(3) not null,
         price decimal(4,2), day date)`,
    );
    const source = table(
      ['Name', 'Code', 'Price', 'Day'],
      ['abc', null, '99.99', '2021-04-05'],
      [null, 'abcd', '100', 'soon'],
      ['a', 'a', '0.001', null],
    );
    expect(
      (await outcome(source, validate({ code: 'nullable', name: 'min:2' }, { database: db, table: 'items' }))).errors,
    ).toEqual([
      'Price: "100" must be at most 99.99; Day: "soon" is not a date; Code: "abcd" must have at most 3 characters; Name: is required',
      'Price: "0.001" must have between 0 and 2 decimal places; Name: "a" must have at least 2 characters',
    ]);
    await expect(outcome(source, validate({}, { database: db, table: 'itens' }))).rejects.toThrow(
      'Did you mean "items"?',
    );
    await expect(outcome(source, validate({ Name: 'exists:items,nam' }, { database: db }))).rejects.toThrow(
      'Did you mean "name"?',
    );
  });

  it('forgets the keys of a chunk that the database refused', async () => {
    const db = await freshDatabase(engine, 'create table items (code varchar(3), n integer check (n > 0))');
    const source = table(['code', 'n'], ['a', 1], ['b', 0], ['a', 2], ['c', 3], ['a', 4]);
    await from(source)
      .through(dedupe({ key: 'code' }), validate({ code: 'distinct|unique:items' }, { database: db }))
      .to(sqlSaver(db, 'items'), { transaction: 'chunk', chunkSize: 2, maxErrors: 10 });
    expect(await db.query('select n from items order by n')).toEqual([{ n: 2 }, { n: 3 }]);
  });

  it('keeps the stored row of a reject when syncing', async () => {
    const db = await freshDatabase(
      engine,
      'create table items (id integer primary key, cents integer)',
      'insert into items values (1, 1), (2, 2), (3, 3)',
    );
    await from(table(['No', 'Price'], ['1', '0.10'], ['2', 'ask']))
      .through(
        validate({ No: 'required|integer' }),
        mapFields({ id: 'No', cents: { from: 'Price', convert: convert.decimal({ minorUnits: 2 }) } }),
      )
      .to(sqlSaver(db, 'items', { key: 'id', mode: 'sync' }), { maxErrors: 1 });
    expect(await db.query('select cents from items order by id')).toEqual([{ cents: 10 }, { cents: 2 }]);
  });
});

it('looks values up once for each batch', async () => {
  const store = storeOf(await withUsers('sqlite'), 'test');
  const lookups: number[] = [];
  const session = async (context) => {
    const real = await store.session(context);
    return {
      describe: (name) => real.describe(name),
      find: (...parameters) => lookups.push(parameters[2].length) && real.find(...parameters),
    };
  };
  const rows = Array.from({ length: 1000 }, (_, at) => ({ id: at % 2 }));
  const step = validate({ id: 'exists:users' }, { database: { [STORE]: { session } } });
  expect((await outcome(rows, step, { batchSize: 500 })).rows).toHaveLength(500);
  expect(lookups).toEqual([2, 2]);
});

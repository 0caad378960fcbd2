import { describe, expect, test } from 'vitest';
import { freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { contents, served } from './mirror.ts';

/** The server's tables have the client's definitions, unchecked, so that they can be filled in any order. */
async function pair(engine: string, schema: string[], here: string[], there: string[]) {
  const creates = schema.filter((sql) => sql.startsWith('create table'));
  const tables = creates.map((sql) => sql.split(' ')[2]);
  const source = await freshDatabase('sqlite', 'pragma foreign_keys = off', ...creates, ...there);
  const database = await freshDatabase(engine, ...schema, ...here);
  const { pull } = await served({ database: source, tables: tables.toReversed() });
  const mirrors = async () => {
    const report = await pull({ database });
    expect(await contents(database, ...tables)).toEqual(await contents(source, ...tables));
    expect(report.notices).toEqual([]);
    expect((await pull({ database })).tables.map(({ action }) => action)).toEqual(tables.map(() => 'none'));
    return Object.fromEntries(report.tables.map((table) => [table.name, table]));
  };
  const refuses = async (message: RegExp) => {
    const before = await contents(database, ...tables);
    await expect(pull({ database })).rejects.toThrow(message);
    expect(await contents(database, ...tables)).toEqual(before);
  };
  return { database, pull, mirrors, refuses };
}

const SHOP = [
  'create table brands (id int primary key, name varchar(20) not null unique)',
  'create table items (id int primary key, brand int not null, foreign key (brand) references brands (id))',
];
const STOCK = [
  "insert into brands values (1, 'a'), (2, 'b'), (3, 'c')",
  'insert into items values (1, 1), (2, 2), (3, 3)',
];

describe.each(SQL_ENGINES)('into %s', (engine) => {
  test('parents are written first and deleted last, after a dry run that changes nothing', async () => {
    const { database, pull, mirrors } = await pair(engine, SHOP, STOCK, [
      "insert into brands values (1, 'a'), (4, 'd')",
      'insert into items values (1, 1), (2, 4), (5, 4)',
    ]);
    const before = await contents(database, 'brands', 'items');
    const plan = await pull({ database, dryRun: true });
    expect(await contents(database, 'brands', 'items')).toEqual(before);
    const { items, brands } = await mirrors();
    expect(items).toMatchObject({
      action: 'merged',
      transferred: 3,
      inserted: 1,
      updated: 1,
      unchanged: 1,
      deleted: 1,
    });
    expect(plan.tables).toEqual([items, brands]);
  });

  test('unique values are swapped, and move from a deleted row that still has children', async () => {
    const { mirrors } = await pair(engine, SHOP, STOCK, [
      "insert into brands values (1, 'b'), (2, 'a'), (9, 'c')",
      'insert into items values (1, 1), (2, 2), (3, 9)',
    ]);
    expect((await mirrors()).brands).toMatchObject({ inserted: 1, updated: 2, unchanged: 0, deleted: 1 });
  });

  test('unique numbers, dates and one-to-one references are swapped', async () => {
    const seats = `create table seats (id int primary key, place int not null unique, day date not null unique,
      brand int not null unique, foreign key (brand) references brands (id))`;
    const { mirrors } = await pair(
      engine,
      [SHOP[0], seats],
      [STOCK[0], "insert into seats values (1, 1, '2020-01-01', 1), (2, 2, '2020-01-02', 2)"],
      [STOCK[0], "insert into seats values (1, 2, '2020-01-02', 2), (2, 1, '2020-01-01', 1), (3, 3, '2020-01-03', 3)"],
    );
    expect((await mirrors()).seats).toMatchObject({ inserted: 1, updated: 2, deleted: 0 });
  });

  test('an index that only this side has refuses the sync, and no stand-in stays', async () => {
    const schema = ['create table t (id int primary key, code varchar(20))', 'create unique index u on t (code)'];
    const { refuses } = await pair(
      engine,
      schema,
      ["insert into t values (1, 'x')"],
      ["insert into t values (1, 'x'), (2, 'x')"],
    );
    await refuses(/table t, id \d/);
  });

  test('a table that refers to itself takes rows in any order, and in a ring', async () => {
    const { mirrors } = await pair(
      engine,
      ['create table staff (id int primary key, boss int, foreign key (boss) references staff (id))'],
      ['insert into staff values (7, null), (8, 7), (9, 8), (3, 9)'],
      ['insert into staff values (1, 2), (2, 3), (3, 1), (4, 4)'],
    );
    expect((await mirrors()).staff).toMatchObject({ inserted: 3, updated: 1, deleted: 3 });
  });

  test('a self-reference that cannot be null is written parents first', async () => {
    const { mirrors } = await pair(
      engine,
      ['create table nodes (id int primary key, up int not null, foreign key (up) references nodes (id))'],
      [],
      ['insert into nodes values (1, 2), (2, 3), (3, 4), (4, 4)'],
    );
    expect((await mirrors()).nodes.inserted).toBe(4);
  });

  const cycle = (lead: string) => {
    const toPeople = 'foreign key (head) references people (id)';
    return [
      `create table teams (id int primary key, head ${lead}${engine === 'sqlite' ? `, ${toPeople}` : ''})`,
      'create table people (id int primary key, team int not null, foreign key (team) references teams (id))',
      ...(engine === 'sqlite' ? [] : [`alter table teams add ${toPeople}`]),
    ];
  };
  const CIRCLE = ['insert into teams values (2, 2)', 'insert into people values (2, 2)'];

  test('rows of two tables that refer to each other come and go', async () => {
    const here = [
      'insert into teams values (1, null)',
      'insert into people values (1, 1)',
      'update teams set head = 1',
    ];
    const { mirrors } = await pair(engine, cycle('int'), here, CIRCLE);
    expect((await mirrors()).teams).toMatchObject({ inserted: 1, updated: 0, deleted: 1 });
  });

  test('a cycle in which nothing may be null is refused with the reason', async () => {
    await (await pair(engine, cycle('int not null'), [], CIRCLE)).refuses(/foreign keys may be null/);
  });

  test('a table without a key is replaced, duplicates and all, and an empty one is emptied', async () => {
    const { mirrors } = await pair(
      engine,
      [...SHOP, 'create table tags (brand int, tag varchar(9), foreign key (brand) references brands (id))'],
      [...STOCK, "insert into tags values (2, 'x')"],
      ["insert into brands values (1, 'a')", "insert into tags values (1, 'y'), (1, 'y'), (null, null)"],
    );
    expect(await mirrors()).toMatchObject({
      tags: { action: 'replaced', inserted: 3, deleted: 1 },
      items: { action: 'merged', transferred: 0, deleted: 3 },
    });
  });

  test('a cascade does not take the children that get another parent', async () => {
    const schema = [
      SHOP[0],
      SHOP[1].replace(/\)$/, ' on delete cascade)'),
      'create table notes (id int primary key, item int, foreign key (item) references items (id) on delete cascade)',
    ];
    const note = 'insert into notes values (1, 3)';
    const there = ["insert into brands values (9, 'c')", 'insert into items values (3, 9)', note];
    expect((await (await pair(engine, schema, [...STOCK, note], there)).mirrors()).notes.action).toBe('none');
  });

  test('a row that cannot be written undoes every table', async () => {
    const there = ["insert into brands values (7, 'new')", 'insert into items values (1, 404)'];
    await (await pair(engine, SHOP, STOCK, there)).refuses(/^table items, id 1\b(?!.*maxErrors)/);
  });
});

test('a value passes from row to row under an index on an expression', async () => {
  const { mirrors } = await pair(
    'sqlite',
    ['create table users (id int primary key, mail text not null)', 'create unique index m on users (lower(mail))'],
    ["insert into users values (1, 'a'), (2, 'b'), (3, 'c')"],
    ["insert into users values (1, 'B'), (2, 'C'), (4, 'A')"],
  );
  expect((await mirrors()).users).toMatchObject({ inserted: 1, updated: 2, deleted: 1 });
});

test('a cascade into a table that was equal refuses the sync', async () => {
  const schema = [SHOP[0], SHOP[1].replace(/\)$/, ' on delete cascade)')];
  const { refuses } = await pair('sqlite', schema, STOCK, ["insert into brands values (1, 'a')", STOCK[1]]);
  await refuses(/items would have 1 rows, and the server's has 3/);
});

test('names match despite case and punctuation, and columns of this side stay', async () => {
  const source = await freshDatabase(
    'sqlite',
    'create table order_line (line_id int primary key, qty int)',
    'insert into order_line values (1, 5)',
  );
  const database = await freshDatabase(
    'sqlite',
    'create table OrderLine (Note text, QTY text, LineId int primary key)',
    "insert into OrderLine values ('mine', 1, 1)",
  );
  const { pull } = await served({ database: source, tables: ['order_line'] });
  expect((await pull({ database })).tables).toMatchObject([{ table: 'OrderLine', updated: 1 }]);
  expect(await contents(database, 'OrderLine')).toEqual([['mine|5|1']]);
  expect((await pull({ database })).tables).toMatchObject([{ action: 'none', transferred: 0, unchanged: 1 }]);
});

test('only the offered columns and rows are mirrored, under the name asked for', async () => {
  const source = await freshDatabase(
    'sqlite',
    'create table users (id int primary key, secret text, live int)',
    "insert into users values (1, 's', 1), (2, 's', 0)",
  );
  const database = await freshDatabase('sqlite', 'create table narrow (other int)');
  const { pull } = await served({
    database: source,
    tables: [{ table: 'users', columns: ['id'], where: { live: 1 } }],
  });
  await expect(pull({ database, createTable: false })).rejects.toMatchObject({ code: 'NOT_FOUND' });
  await expect(pull({ database, tables: ['user'] })).rejects.toThrow('offers no table "user". Did you mean "users"?');
  await expect(pull({ database, tables: { users: 'narrow' } })).rejects.toMatchObject({ code: 'COLUMN_MISMATCH' });
  await pull({ database, tables: { users: 'people' } });
  expect(await database.query('select * from people')).toEqual([{ id: 1 }]);
});

test('a trigger that changes the rows gives a notice', async () => {
  const trigger = 'create trigger up after insert on t begin update t set v = upper(v); end';
  const { pull, database } = await pair(
    'sqlite',
    ['create table t (id int primary key, v text)', trigger],
    [],
    ["insert into t values (1, 'a')"],
  );
  expect((await pull({ database })).notices).toMatchObject([{ message: expect.stringContaining('t still differs') }]);
});

test('columns named like the fields of a reject, or like a prototype, are mirrored', async () => {
  const schema = ['create table t (id int primary key, _line int, _error text, __proto__ text)'];
  const { mirrors } = await pair('sqlite', schema, [], ["insert into t values (1, 2, 'bad', 'p')"]);
  expect((await mirrors()).t.inserted).toBe(1);
});

import { convert, copy, from, functionSaver, importer } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { ENGINES } from '../support/databases.ts';
import { databaseWith, folderWith, tableOf, valuesOf } from './support.ts';

const csv = (...lines) => ({ source: Buffer.from(`${lines.join('\n')}\n`) });
const TABLES = [
  'firms (ID, tenant_id integer, name varchar(9))',
  'people (ID, tenant_id integer, email varchar(9), phone varchar(9), firm_id integer, unique (tenant_id, email))',
];
const valuesIn = async (db, table, ...columns) =>
  (await tableOf(db, table).toArray()).map((row) => columns.map((column) => row[column] ?? null)).sort();

describe.each(ENGINES)('on %s', (engine) => {
  test.each(['Tenant ID', 'tenant_id'])(
    'the heading %s does not take the place of a key column of set',
    async (heading) => {
      const db = await databaseWith(engine, TABLES);
      const of = (tenant) =>
        importer('people')
          .set('tenant_id', tenant)
          .keyedBy('tenant_id', 'Email')
          .mode('update')
          .map('Email', 'email')
          .map(heading, 'phone');
      await of(2).run(db, csv(`Email,${heading}`, 'a,7'));
      expect(await of(1).run(db, csv(`Email,${heading}`, 'a,7'))).toMatchObject({ inserted: 1 });
      expect(await valuesIn(db, 'people', 'tenant_id')).toEqual([[1], [2]]);
    },
  );

  test('a composite relation takes a part from set, whatever the file has, and exports as it was', async () => {
    const db = await databaseWith(engine, TABLES);
    const files = folderWith({ 'people.csv': 'Email,Firm,tenant_id\na,Acme,2\nb,,2\n' });
    const people = importer('people')
      .fromSource(files.path('people.csv'))
      .set('tenant_id', 1)
      .keyedBy('tenant_id', 'Email')
      .mode('update')
      .map('Email', 'email')
      .relate(['tenant_id', 'Firm'], {
        table: 'firms',
        match: ['tenant_id', 'name'],
        as: 'firm_id',
        createIfMissing: true,
      });
    expect(await people.run(db)).toMatchObject({ inserted: 2 });
    expect(await valuesIn(db, 'firms', 'tenant_id', 'name')).toEqual([[1, 'Acme']]);
    expect(await people.run(db, csv('Email', 'a'))).toMatchObject({ unchanged: 1 });
    await people.export(db);
    expect(files.read('people.csv')).toBe('Email,Firm\na,Acme\nb,\n');
    expect(await people.run(db)).toMatchObject({ unchanged: 2 });
  });

  test('convert may make a composite key of one cell, as a list or an object', async () => {
    const db = await databaseWith(engine, ['firms (ID, town varchar(9), name varchar(9))', TABLES[1]]);
    const asObject = (cell) => ({ town: cell.split('/')[0], name: cell.split('/')[1] });
    for (const how of [convert.split('/'), asObject]) {
      const firm = { table: 'firms', match: ['town', 'name'], as: 'firm_id', createIfMissing: true, convert: how };
      await importer('people').map('email').relate('Firm', firm).run(db, csv('email,Firm', 'a,Ulm/Acme'));
    }
    expect(await valuesIn(db, 'firms', 'town', 'name')).toEqual([['Ulm', 'Acme']]);
  });

  test("saveWith takes afterSave beside afterRow, and a model's default may be a function", async () => {
    const db = await databaseWith(engine, TABLES);
    const heard = [];
    await importer({ table: 'people', defaults: { phone: ({ email }) => `no ${email}` } })
      .saveWith({ afterSave: (rows) => heard.push(rows.length) })
      .afterRow(({ phone }) => heard.push(phone))
      .run(db, csv('email', 'a', 'b'));
    expect(heard).toEqual([2, 'no a', 'no b']);
  });
});

test('a heading that goes by its name does not take the column of set', async () => {
  const db = await databaseWith('sqlite', TABLES);
  const people = importer('people').set('tenantId', 1).saveWith({ unknownColumns: 'ignore' });
  await people.run(db, csv('email,tenant_id', 'a,2'));
  await people.run(db, { source: [{ email: 'b', 'Tenant ID': 2 }] });
  expect(await valuesOf(db, 'people', 'tenant_id')).toEqual([1, 1]);
});

test('copy reads the only table whatever the file is called, and takes options.to as its hint says', async () => {
  const files = folderWith({ 'people.csv': 'name\nAnn\n' });
  await copy(files.path('people.csv'), files.path('t.db'));
  await copy(files.path('t.db'), files.path('o.csv'));
  await copy(files.path('t.db'), files.path('o.out'), { options: { to: 'ndjson' } });
  expect([files.read('o.csv'), files.read('o.out')]).toEqual(['name\nAnn\n', '{"name":"Ann"}\n']);
});

test.each([
  [undefined, { inserted: 2 }],
  ['reject', { inserted: 1, rejected: 1 }],
  ['skip', { inserted: 1, skipped: 1 }],
])("a saving function's false counts as ifFalse %s says", async (ifFalse, counts) => {
  const rows = from([{ ok: true }, { ok: false }]);
  const each = functionSaver(({ ok }) => ok, { ifFalse });
  const batch = functionSaver((some) => some.map(({ ok }) => ok), { ifFalse, per: 'batch' });
  for (const saver of [each, batch]) expect(await rows.to(saver, { maxErrors: 1 })).toMatchObject(counts);
});

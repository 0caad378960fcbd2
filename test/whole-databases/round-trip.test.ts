import { join } from 'node:path';
import mysql from 'mysql2/promise';
import { expect, onTestFinished, test } from 'vitest';
import { copy, diff } from '../../src/index.ts';
import { freshUrl } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { SHOP } from './shop-schema.ts';
import { ask, column, tablesIn, urlWith } from './support.ts';

const KEYS = `select concat_ws(' ', k.table_name, group_concat(column_name order by ordinal_position), k.referenced_table_name,
    group_concat(referenced_column_name order by ordinal_position), replace(concat_ws(',', delete_rule, update_rule), 'NO ACTION', 'RESTRICT')) as line
  from information_schema.key_column_usage k left join information_schema.referential_constraints r
    on r.constraint_schema = k.constraint_schema and r.constraint_name = k.constraint_name and k.referenced_table_name is not null
  where k.table_schema = database() group by k.table_name, k.constraint_name, k.referenced_table_name order by 1`;
const COLUMNS = `select concat_ws(' ', table_name, column_name, is_nullable, extra, if(data_type = 'enum', column_type, null)) as line
  from information_schema.columns where table_schema = database() and table_name <> 'paid_orders' order by table_name, ordinal_position`;

/** What a MySQL database holds, by the driver alone: each value as the server's own text. */
async function contentsOf(url: string) {
  const connection = await mysql.createConnection({ uri: url, rowsAsArray: true });
  try {
    await connection.query("set time_zone = '+00:00'");
    const lines = async (sql: string) => ((await connection.query(sql))[0] as unknown as string[][]).flat();
    const typeCast = (field: { type: string; buffer(): Buffer | null }) => {
      const text = field.buffer()?.toString('latin1') ?? null;
      if (text !== null && /TIME/.test(field.type)) return text.replace(/(\.\d*?)0*$/, '$1').replace(/\.$/, '');
      // PostgreSQL orders a document's keys and sets its spaces.
      return text !== null && /^[{[]/.test(text)
        ? text
            .match(/"[^"]*"|[\w.]+/g)
            ?.sort()
            .join()
        : text;
    };
    const rows: Record<string, string[]> = {};
    for (const table of await tablesIn(url)) {
      const [found] = await connection.query({ sql: `select * from \`${table}\``, typeCast });
      rows[table as string] = (found as unknown[]).map((row) => JSON.stringify(row)).sort();
    }
    return { rows, keys: await lines(KEYS), columns: await lines(COLUMNS) };
  } finally {
    await connection.end();
  }
}

async function expectWorkingShop(url: string) {
  await ask(
    url,
    "insert into products (sku) values ('NEXT')",
    "insert into customers (email) values ('next@example.com')",
  );
  expect(await column(url, "select id from products where sku = 'NEXT'")).toEqual([41]);
  expect(await ask(url, "select id, active, joined from customers where email like 'next%'")).toEqual([
    { id: 9007199254740994n, active: true, joined: expect.stringMatching(/^20\d\d-/) },
  ]);
  await ask(url, 'insert into orders (customer_id) values (1)', 'insert into departments (head_id) values (1)');
  expect(await column(url, 'select state from orders where id = 3')).toEqual(['new']);
  expect(await column(url, 'select name from departments where id = 3')).toEqual(["it's new"]);
  for (const refused of [
    "insert into products (sku) values ('NEXT')",
    'insert into products (sku) values (null)',
    "insert into orders (customer_id, state) values (1, 'lost')",
    'insert into orders (customer_id, place) values (1, 9)',
    'insert into departments (head_id) values (99)',
  ]) {
    await expect(ask(url, refused), refused).rejects.toThrow();
  }
  await ask(url, 'delete from orders where id = 1');
  expect(await column(url, 'select count(*) from order_lines')).toEqual([0]);
}

test('a schema goes from MySQL to PostgreSQL, to SQLite and back, with its values, keys and next ids', async () => {
  const urls = [
    await urlWith('mysql', ...SHOP),
    await freshUrl('postgres'),
    await freshUrl('sqlite'),
    await freshUrl('mysql'),
  ];
  const reports = [];
  for (const at of [1, 2, 3]) reports.push(await copy(urls[at - 1], urls[at], { allTables: true, verify: true }));

  for (const report of reports)
    expect(report).toMatchObject({ read: 33, inserted: 33, verification: { equal: true, same: 33 } });
  expect(
    reports[0].leftOut?.filter(({ kind }) => kind !== 'collation').map(({ kind, name }) => `${kind} ${name}`),
  ).toEqual(['view paid_orders', 'name of index by_date', 'trigger upper_sku', 'check price']);
  const order = reports[0].tables?.map(({ name }) => name) ?? [];
  expect(order.filter((name) => /^(countries|customers|addresses|order)/.test(name))).toEqual([
    ...['countries', 'customers', 'addresses', 'orders', 'order_lines'],
  ]);
  expect(await diff(urls[0], urls[3])).toMatchObject({ equal: true, same: 33, tables: { length: 15 } });
  expect(await contentsOf(urls[3])).toEqual(await contentsOf(urls[0]));
  for (const url of urls.slice(1)) await expectWorkingShop(url);
}, 60_000);

test('on MySQL itself, the tables are made as they were', async () => {
  const [source, target] = [await urlWith('mysql', ...SHOP), await freshUrl('mysql')];
  const report = await copy(source, target, { allTables: true });
  expect(report.leftOut?.map(({ name }) => name)).toEqual(['paid_orders', 'upper_sku']);
  for (const table of await tablesIn(source)) {
    const show = async (url: string) => Object.values((await ask(url, `show create table \`${table}\``))[0]);
    expect(await show(target)).toEqual(await show(source));
  }
  expect(await contentsOf(target)).toEqual(await contentsOf(source));
}, 60_000);

test('a database goes to a folder and a workbook, and from each into its own schema again', async () => {
  const shop = await freshUrl('sqlite');
  await copy(await urlWith('mysql', ...SHOP), shop, { allTables: true });
  const target = await freshUrl('sqlite');
  await copy(shop, target, { allTables: true });
  const places = [[join(scratch(), 'csv')], [join(scratch(), 'json/'), 'ndjson'], [join(scratch(), 'shop.xlsx')]];
  for (const [place, to] of places) {
    expect(await copy(shop, place, { allTables: true, to, verify: true })).toMatchObject({
      verification: { equal: true, same: 33 },
    });
    await ask(target, 'delete from order_lines', 'update countries set name = code');
    const report = await copy(place, target, { allTables: true, options: { mode: 'overwrite' } });
    expect(report).toMatchObject({ inserted: 33, deleted: 31 });
    expect((await diff(shop, target)).tables.filter(({ equal }) => !equal)).toEqual([]);
    expect(await diff(shop, place)).toMatchObject({ equal: true, same: 33 });
  }
}, 60_000);

test('a copy into PostgreSQL builds its keys within the three connections of its loads', async () => {
  const table = (name: string, reference: string, rows: number) => [
    `create table ${name} (id int primary key, parent_id int ${reference})`,
    `insert into ${name} select n, n from generate_series(1, ${rows}) n`,
  ];
  const children = [...'bcdefghi'].flatMap((name) => table(name, 'references a', 2000));
  const source = await urlWith('postgres', ...table('a', '', 3000), ...children);
  const admin = await freshUrl('postgres');
  const target = new URL(admin);
  const role = `limited_${target.pathname.slice(1)}`;
  await ask(
    admin,
    `create role ${role} login password 'secret' connection limit 3`,
    `grant all on schema public to ${role}`,
  );
  onTestFinished(async () => void (await ask(admin, `drop owned by ${role}`, `drop role ${role}`)));
  Object.assign(target, { username: role, password: 'secret' });
  expect(await copy(source, target.href, { allTables: true })).toMatchObject({ inserted: 19_000 });
  expect(await ask(admin, "select 1 from pg_constraint where contype = 'f'")).toHaveLength(8);
});

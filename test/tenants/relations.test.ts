import { inspect } from 'node:util';
import { from } from '@rowpipe/core';
import { describe, expect, test } from 'vitest';
import { importer, sqlSaver } from '../../src/index.ts';
import { ENGINES, openDatabase, SQL_ENGINES } from '../support/databases.ts';
import { countsOf } from '../tables/fresh-table.ts';
import { CRM, freshTenants, withProblems } from './fresh-tenants.ts';

test.each(ENGINES)('rows are created in a shared table only where that is asked for, on %s', async (engine) => {
  const { db, rows } = await freshTenants(engine, CRM, { countries: [{ code: 'DE' }] });
  const country = { table: 'countries', match: 'code', as: 'country_id', createIfMissing: true };
  const run = (relation) =>
    importer('contacts')
      .relate('Country', relation)
      .run(db, { source: [{ Country: 'FR' }], scope: { tenant_id: 7 } });
  await expect(run(country)).rejects.toMatchObject({
    code: 'UNSAFE_OPERATION',
    message: expect.stringMatching(/shared: true/),
  });
  await run({ ...country, shared: true });
  expect(await rows('countries', 'code', 'tenant_id')).toEqual(['DE -', 'FR -']);
});

describe.each(SQL_ENGINES)('relations within a scope on %s', (engine) => {
  test("a row that refers to another tenant's by its id is rejected, on every way into the table", async () => {
    const companies = [
      { tenant_id: 7, name: 'Mine' },
      { tenant_id: 8, name: 'Secret' },
    ];
    const calls = 'id ID, contact_id int, company_id int, foreign key (company_id) references companies (id)';
    const { db, rows } = await freshTenants(engine, { ...CRM, calls }, { companies });
    const mine = db.scoped({ tenant_id: 7 });
    const source = (prefix) =>
      Array.from({ length: 24 }, (_, at) => ({ email: `${prefix}${at}`, company_id: at % 4 === 3 ? 2 : 1 }));
    const update = { key: 'email', mode: 'update' };
    for (const [given, options, counts] of [
      [source('a'), {}, { inserted: 18, rejected: 6 }],
      [source('b'), update, { inserted: 18, rejected: 6 }],
      [[{ email: 'a0', company_id: '2' }], update, { rejected: 1 }],
    ]) {
      const { problems, run } = withProblems();
      expect(countsOf(await from(given).to(sqlSaver(mine, 'contacts', options), run))).toEqual(counts);
      expect(problems[0]).toMatchObject({ field: 'company_id', reasonCode: 'FOREIGN_KEY_VIOLATION' });
    }
    const nested = { source: [{ email: 'c', calls: [{ company_id: 2 }] }], maxErrors: 1 };
    expect(countsOf(await importer('contacts').children('calls', 'calls').run(mine, nested))).toEqual({ rejected: 1 });
    expect(new Set(await rows('contacts', 'company_id'))).toEqual(new Set(['1']));
  });

  test("a deletion never cascades to another tenant's rows", async () => {
    const stored = { companies: [{ tenant_id: 7, name: 'Mine' }], contacts: [{ tenant_id: 8, company_id: 1 }] };
    const { db, rows } = await freshTenants(engine, CRM, stored);
    for (const options of [
      { mode: 'overwrite', cascade: true },
      { mode: 'sync', key: 'name' },
    ]) {
      const run = from([{ name: 'New' }]).to(sqlSaver(db.scoped({ tenant_id: 7 }), 'companies', options));
      await expect(run).rejects.toThrow(/outside the scope/);
    }
    expect(await rows('contacts', 'tenant_id')).toEqual(['8']);
  });

  test('keys that begin with the tenant work like plain ones, though each tenant has the same ids', async () => {
    const own = 'tenant_id int not null, id int not null, name varchar(9)';
    const key = (column, table) => `foreign key (tenant_id, ${column}) references ${table} (tenant_id, id)`;
    const { db, rows } = await freshTenants(
      engine,
      {
        tags: `${own}, primary key (tenant_id, id)`,
        orders: `${own}, tag_id int, primary key (tenant_id, id), ${key('tag_id', 'tags')}`,
        parts: `tenant_id int not null, order_id int not null, sku varchar(9) not null, primary key (tenant_id, order_id, sku), ${key('order_id', 'orders')}`,
        links: `tenant_id int not null, order_id int, tag_id int, ${key('order_id', 'orders')}, ${key('tag_id', 'tags')}`,
        remarks: 'id ID, order_id int, body varchar(9)',
      },
      { tags: [7, 8].map((tenant_id) => ({ tenant_id, id: 1, name: 't' })) },
    );
    const tag = { table: 'tags', match: 'name' };
    const orders = importer('orders')
      .keyedBy('id')
      .mode('sync')
      .relate('Tag', tag)
      .relateMany('Tags', tag)
      .children('parts', 'parts');
    const run = (tenant_id, id, sku, options) =>
      orders.run(db, { source: [{ id, Tag: 't', Tags: 't', parts: [{ sku }] }], scope: { tenant_id }, ...options });
    await run(8, 1, 'theirs');
    await run(7, 1, 'first');
    expect(countsOf(await run(7, 1, 'second'))).toEqual({ updated: 1 });
    expect(countsOf(await run(7, 2, 'third'))).toEqual({ inserted: 1, deleted: 1 });
    expect(countsOf(await run(7, 1, 'fourth', { mode: 'overwrite' }))).toEqual({ inserted: 1, deleted: 1 });
    expect(await rows('parts', 'tenant_id', 'order_id', 'sku')).toEqual(['7 1 fourth', '8 1 theirs']);
    expect(await rows('links', 'tenant_id', 'order_id', 'tag_id')).toEqual(['7 1 1', '8 1 1']);

    const ambiguous = importer('orders')
      .children('remarks', 'remarks')
      .run(db, { source: [{ id: 1, remarks: [] }], scope: { tenant_id: 7 } });
    await expect(ambiguous).rejects.toThrow(/may also name a row of another scope/);
  });
});

test.each(SQL_ENGINES.filter((engine) => engine !== 'sqlite'))(
  'a tenant does not wait for the open import of another, on %s',
  async (engine) => {
    const { db, url, rows } = await freshTenants(engine, CRM, {
      contacts: [7, 8].map((tenant_id) => ({ tenant_id, email: 'old' })),
    });
    const other = await openDatabase(url);
    const contacts = importer('contacts').relate('Company', {
      table: 'companies',
      match: 'name',
      createIfMissing: true,
    });
    const source = [{ email: 'a', name: 'A', Company: 'Acme' }];
    const importAll = async (database) => {
      await contacts.run(database, { source, mode: 'overwrite' });
      // `name` has no unique index, so the run takes a lock.
      await contacts.keyedBy('name').run(database, { source: [{ ...source[0], name: 'B', email: 'b' }], mode: 'sync' });
      const marking = contacts.keyedBy('email').saveWith({ softDelete: 'deleted_at' });
      await marking.run(database, { source, mode: 'sync' });
      await marking.run(database, { source: [{ ...source[0], email: 'b', name: 'Back' }], mode: 'sync' });
    };
    await db.scoped({ tenant_id: 7 }).transaction(async (open) => {
      await importAll(open);
      await importAll(other.scoped({ tenant_id: 8 }));
    });
    expect(await rows('contacts', 'tenant_id', 'email')).toEqual(['7 a', '7 b', '8 a', '8 b']);
  },
);

test.runIf(SQL_ENGINES.includes('postgres'))(
  "an exclusion constraint does not quote another tenant's row",
  async () => {
    for (const when of ['', 'deferrable initially deferred']) {
      const bookings = `tenant_id int, during int4range, exclude using gist (during with &&) ${when}`;
      const { db } = await freshTenants('postgres', { bookings }, { bookings: [{ tenant_id: 8, during: '[1,4242)' }] });
      const error = await from([{ during: '[2,3)' }])
        .to(sqlSaver(db.scoped({ tenant_id: 7 }), 'bookings'))
        .catch((thrown) => thrown);
      expect(error.message).toMatch(/conflicts with a stored one/);
      expect(inspect(error, { depth: 9 })).not.toMatch(/4242/);
    }
  },
);

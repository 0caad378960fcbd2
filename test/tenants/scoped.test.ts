import { from } from '@rowpipe/core';
import { ObjectId } from 'mongodb';
import { describe, expect, test } from 'vitest';
import { tableReader } from '../../packages/readers/src/database/index.ts';
import { tableSaver } from '../../packages/savers/src/database/index.ts';
import {
  exporter,
  importer,
  lookup,
  mongoReader,
  sourceMap,
  sqlReader,
  tablesSaver,
  validate,
} from '../../src/index.ts';
import { ENGINES, freshDatabase } from '../support/databases.ts';
import { countsOf, failureOf } from '../tables/fresh-table.ts';
import { CRM, freshTenants, withProblems } from './fresh-tenants.ts';

const STORED = {
  countries: [{ code: 'DE' }],
  companies: [{ tenant_id: 8, name: 'Acme' }],
  contacts: [
    { tenant_id: 8, email: 'a', name: 'Secret', handle: 'taken' },
    { tenant_id: 8, email: 'z', name: 'Secret' },
    { tenant_id: 7, email: 'old', name: 'Old' },
  ],
};

describe.each(ENGINES)('a scoped database on %s', (engine) => {
  const isSql = engine !== 'mongodb';

  /** Runs `work` as tenant 7, and checks that the rows of tenant 8 are as they were. */
  const asTenant = (work) => async () => {
    const store = await freshTenants(engine, CRM, STORED);
    const others = async () =>
      [...(await store.all('contacts')), ...(await store.all('companies'))].filter((row) => row.tenant_id !== 7);
    const before = await others();
    const mine = store.db.scoped({ tenant_id: 7 });
    const save = (rows, options, run) => from(rows).to(tableSaver(mine, 'contacts', options), run);
    const own = async (...columns) =>
      (await store.rows('contacts', 'tenant_id', ...columns)).flatMap((row) => (row[0] === '7' ? row.slice(2) : []));
    await work({ ...store, mine, save, own });
    expect(await others()).toEqual(before);
  };

  test(
    'inserts, matches and deletes only its own rows, in every mode',
    asTenant(async ({ save, own }) => {
      const many = Array.from({ length: 30 }, (_, at) => ({ email: `m${at}`, name: 'M' }));
      expect(countsOf(await save(many))).toEqual({ inserted: 30 });
      const update = { key: 'email', mode: 'update' };
      expect(countsOf(await save([{ email: 'a', name: 'A' }, ...many], update))).toEqual({
        inserted: 1,
        unchanged: 30,
      });
      expect(countsOf(await save([{ email: 'a', name: 'B' }], { ...update, key: ['tenant_id', 'email'] }))).toEqual({
        updated: 1,
      });
      expect(countsOf(await save([{ email: 'z', name: 'B' }], { ...update, updateOnly: true }))).toEqual({
        skipped: 1,
      });
      expect(countsOf(await save(many, { key: 'email', mode: 'sync', softDelete: 'deleted_at' }))).toEqual({
        unchanged: 30,
        deleted: 2,
      });
      expect(countsOf(await save([{ email: 'a' }], { key: 'email', mode: 'prune' }))).toEqual({
        skipped: 1,
        deleted: 31,
      });
      expect(countsOf(await save([{ email: 'z', name: 'Z' }], { key: 'email', mode: 'sync' }))).toEqual({
        inserted: 1,
        deleted: 1,
      });
      expect(countsOf(await save([{ email: 'a', name: 'N' }], { mode: 'overwrite' }))).toEqual({
        inserted: 1,
        deleted: 1,
      });
      expect(await own('email', 'name')).toEqual(['a N']);
    }),
  );

  test(
    'keeps the stored version of a rejected row under overwrite, though another tenant has its key',
    asTenant(async ({ save, own }) => {
      await save([{ email: 'z', name: 'Mine' }]);
      const rows = [
        { email: 'z', handle: 'taken' },
        { email: 'b', name: 'B' },
      ];
      expect(countsOf(await save(rows, { key: 'email', mode: 'overwrite' }, withProblems().run))).toEqual({
        inserted: 1,
        rejected: 1,
        deleted: 1,
      });
      expect(await own('email', 'name')).toEqual(['b B', 'z Mine']);
    }),
  );

  test(
    'rejects a row whose source names another scope',
    asTenant(async ({ save, own }) => {
      for (const options of [{}, { key: 'email', mode: 'update' }, { key: ['tenant_id', 'email'], mode: 'update' }]) {
        const { problems, run } = withProblems();
        await save(
          [
            { email: 'a', name: 'Taken over', tenant_id: '8' },
            { email: 'z', tenant_id: [7, 8] },
          ],
          options,
          run,
        );
        expect(problems).toMatchObject([
          { field: 'tenant_id', reasonCode: 'OUT_OF_SCOPE' },
          { reasonCode: 'OUT_OF_SCOPE' },
        ]);
      }
      await save([
        { email: 'b', tenant_id: '7' },
        { email: 'c', tenant_id: null },
        { email: 'd', tenant_id: '' },
        { email: 'e' },
      ]);
      expect(await own('email')).toEqual(['b', 'c', 'd', 'e', 'old']);
    }),
  );

  test(
    'rejects a unique value or id that another tenant holds, and shows nothing of that row',
    asTenant(async ({ save, all, own }) => {
      const { id } = (await all('contacts'))[0];
      const key = isSql ? 'id' : '_id';
      for (const [row, options] of [
        [
          { email: 'n', handle: 'taken' },
          { key: 'handle', mode: 'update' },
        ],
        [{ [key]: id, email: 'n' }, { mode: 'update' }],
        [
          { email: 'old', handle: 'taken' },
          { key: 'email', mode: 'update' },
        ],
      ]) {
        const { problems, run } = withProblems();
        expect(countsOf(await save([row], options, run))).toEqual({ rejected: 1 });
        expect(problems).toMatchObject([{ reasonCode: 'UNIQUE_VIOLATION' }]);
        expect(JSON.stringify(problems)).not.toMatch(/Secret/);
      }
      expect(await own('email')).toEqual(['old']);
    }),
  );

  test(
    'samples only its own rows in a dry run',
    asTenant(async ({ save }) => {
      for (const mode of ['sync', 'overwrite']) {
        const { changes } = await save([{ email: 'a', name: 'A' }], { key: 'email', mode }, { dryRun: true });
        expect(changes.map(({ action, key }) => `${action} ${key.email}`).sort()).toEqual(['delete old', 'insert a']);
        expect(JSON.stringify(changes)).not.toMatch(/Secret/);
      }
    }),
  );

  test(
    'relates to its own and to shared rows, and creates parents in the scope',
    asTenant(async ({ mine, rows, all }) => {
      const contacts = importer('contacts')
        .keyedBy('tenant_id', 'email')
        .mode('sync')
        .relate('Company', { table: 'companies', match: 'name', as: 'company_id', createIfMissing: true })
        .relate('Country', { table: 'countries', match: 'code', as: 'country_id' });
      const source = [{ email: 'a', Company: 'Acme', Country: 'DE' }];
      expect(countsOf(await contacts.run(mine, { source }))).toEqual({ inserted: 1, deleted: 1 });
      expect(countsOf(await contacts.run(mine, { source }))).toEqual({ unchanged: 1 });
      expect(await rows('companies', 'tenant_id', 'name')).toEqual(['7 Acme', '8 Acme']);
      const company = (await all('companies')).find((row) => row.tenant_id === 7);
      expect(await rows('contacts', 'tenant_id', 'company_id')).toContain(`7 ${company.id}`);
    }),
  );

  test(
    'looks up, and checks unique and exists, among its own rows',
    asTenant(async ({ mine }) => {
      const names = lookup(mine, { table: 'contacts', match: 'email', take: 'name' });
      expect(await names.getMany(['a', 'old'])).toEqual([undefined, { name: 'Old' }]);
      const passing = (rule) =>
        from([{ email: 'a' }, { email: 'old' }])
          .through(validate({ email: rule }, { database: mine }))
          .toArray({ maxErrors: 2 });
      expect(await passing('unique:contacts,email')).toEqual([{ email: 'a' }]);
      expect(await passing('exists:contacts,email')).toEqual([{ email: 'old' }]);
    }),
  );

  test(
    'reads and exports only its own rows',
    asTenant(async ({ mine }) => {
      const emails = async (reader) => (await from(reader).toArray()).map(({ email }) => email);
      expect(await emails(tableReader(mine, 'contacts'))).toEqual(['old']);
      const others = [{ column: 'tenant_id', operator: '=', value: 8 }];
      expect(await emails(tableReader(mine, 'contacts', { conditions: others }))).toEqual([]);
      const any = [{ column: 'email', operator: '!=', value: 'x' }];
      expect(await emails(tableReader(mine, 'contacts', { conditions: any }))).toEqual(['old']);
      const special = isSql
        ? sqlReader(mine, { table: 'contacts', keyset: true })
        : mongoReader(mine, 'contacts', { pipeline: [{ $sort: { email: 1 } }] });
      expect(await emails(special)).toEqual(['old']);
      if (!isSql) return;
      const joins = [{ kind: 'leftJoin', table: 'companies', left: 'tenant_id', right: 'tenant_id' }];
      expect(
        await from(tableReader(mine, 'contacts', { joins, columns: ['email'], joined: ['companies.name'] })).toArray(),
      ).toEqual([{ email: 'old', 'companies.name': null }]);
    }),
  );

  test(
    'refuses what it cannot confine',
    asTenant(async ({ db, mine, save }) => {
      const unsafe = expect.objectContaining({ code: 'UNSAFE_OPERATION' });
      await expect(mine.query('delete from contacts')).rejects.toEqual(unsafe);
      const afterSave = (_rows, { query }) => query('delete from contacts');
      await expect(save([{ email: 'b' }], { afterSave })).rejects.toThrow(/cannot be confined/);
      if (isSql) {
        expect(() => sqlReader(mine, 'select * from contacts')).toThrow(unsafe);
        expect(() => sqlReader(mine, (kysely) => kysely.selectFrom('contacts').selectAll())).toThrow(unsafe);
        await expect(
          exporter('contacts').fromQuery('select * from contacts').run(mine, { target: '-', format: 'csv' }),
        ).rejects.toEqual(unsafe);
      } else {
        for (const stage of [
          { $unionWith: 'contacts' },
          { $facet: { a: [{ $unionWith: 'contacts' }] } },
          { $collStats: {} },
        ])
          expect(() => mongoReader(mine, 'contacts', { pipeline: [stage] })).toThrow(unsafe);
      }
      const misspelt = db.scoped({ tenant: 7 });
      for (const [database, table] of [
        [misspelt, 'contacts'],
        [mine, 'countries'],
      ]) {
        for (const run of [
          () => from(tableReader(database, table)).toArray(),
          () => from([{ code: 'FR' }]).to(tableSaver(database, table, { mode: 'overwrite' })),
          () => from([{ code: 'FR' }]).to(tablesSaver(database, [{ table, row: (row) => row }])),
        ])
          expect((await failureOf(run())).message).toMatch(/has no column "tenant(_id)?" for the scope/);
      }
    }),
  );

  test('gives a new table the columns of the scope, as part of its key', async () => {
    const { db, rows } = await freshTenants(engine, {});
    for (const shop of ["o'neil\\", 'b'])
      for (const name of ['first', shop])
        await from([{ sku: 'x', name }]).to(
          tableSaver(db.scoped({ shop }).scoped({ year: 2026 }), 'items', { key: 'sku', mode: 'sync' }),
        );
    expect(await rows('items', 'shop', 'year', 'sku', 'name')).toEqual(['b 2026 x b', "o'neil\\ 2026 x o'neil\\"]);
  });

  test(
    'takes the text of a number for that number',
    asTenant(async ({ db, own }) => {
      await from([{ email: 'old', name: 'New' }, { email: 'b' }]).to(
        tableSaver(db.scoped({ tenant_id: '7' }), 'contacts', { key: 'email', mode: 'update' }),
      );
      expect(await own('email', 'name')).toEqual(['b -', 'old New']);
    }),
  );
});

test('a scope is refused unless each column has one plain value', async () => {
  const db = await freshDatabase('sqlite');
  const values = [undefined, null, '', [7, 8], { $ne: 0 }, Number.NaN, 2 ** 60, () => 7];
  for (const scope of [undefined, {}, ...values.map((tenant_id) => ({ tenant_id }))])
    expect(() => db.scoped(scope)).toThrow(expect.objectContaining({ code: 'INVALID_OPTION' }));
  expect(() => db.scoped({ tenant_id: 7 }).scoped({ tenantId: 8 })).toThrow(/scoped to another tenant_id/);
});

test('a scope holds in a transaction and after its object changes, and closing it leaves the database open', async () => {
  const { db, rows } = await freshTenants('sqlite');
  const scope = { tenant_id: 7 };
  const mine = db.scoped(scope);
  scope.tenant_id = 8;
  const afterSave = (_rows, hook) =>
    hook.unscopedQuery("insert into companies (tenant_id, name) values (?, 'x')", [hook.scope.tenant_id]);
  await mine.transaction((inner) => from([{ email: 'a' }]).to(tableSaver(inner, 'contacts', { afterSave })));
  await mine.close();
  expect([...(await rows('contacts', 'tenant_id')), ...(await rows('companies', 'tenant_id'))]).toEqual(['7', '7']);
});

test.runIf(ENGINES.includes('mongodb'))(
  'on MongoDB an ObjectId and its digits are one scope, and a list is none',
  async () => {
    const org = new ObjectId();
    const { db, add, rows } = await freshTenants('mongodb-replica', {});
    const save = (scope, name) =>
      from([{ sku: 'a', name }]).to(tableSaver(db.scoped(scope), 'items', { key: 'sku', mode: 'overwrite' }), {
        transaction: 'run',
      });
    await save({ org }, 'first');
    await add('items', [{ org: [7, 8], sku: 'a', name: 'both' }]);
    expect(countsOf(await save({ org: org.toHexString() }, 'second'))).toEqual({ inserted: 1, deleted: 1 });
    expect(countsOf(await save({ org: 7 }, 'third'))).toEqual({ inserted: 1 });
    expect(await rows('items', 'name')).toEqual(['both', 'second', 'third']);
  },
);

test('a source map reads and writes within the scope of each database', async () => {
  const { db, rows } = await freshTenants('sqlite', CRM, STORED);
  const query = {
    table: 'contacts',
    relationships: { Twin: { table: 'contacts', parent_column: 'name', child_column: 'name' } },
  };
  await db.query("update contacts set name = 'Same'");
  const map = sourceMap({ query, data_map: { email: 'email', twins: ['Twin.*.email'] } });
  const read = await (await map.read(db.scoped({ tenant_id: 7 }))).toArray();
  expect(read).toHaveLength(1);
  expect(JSON.stringify(read)).not.toMatch(/"tenant_id":8/);
  await sourceMap({ query, data_map: { email: 'email' } }).run(
    db.scoped({ tenant_id: 7 }),
    db.scoped({ tenant_id: 9 }),
    { table: 'contacts' },
  );
  expect(await rows('contacts', 'tenant_id', 'email')).toEqual(['7 old', '8 a', '8 z', '9 old']);
});

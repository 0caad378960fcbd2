import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { from } from '@rowpipe/core';
import { describe, expect, test } from 'vitest';
import { tableSaver } from '../../packages/savers/src/database/index.ts';
import { importer, relateMany, sqlSaver, tablesSaver } from '../../src/index.ts';
import { ENGINES, SQL_ENGINES } from '../support/databases.ts';
import { countsOf } from '../tables/fresh-table.ts';
import { freshTenants } from './fresh-tenants.ts';

/** As an ORM makes them: the database fills neither the id nor the time. */
const OWN = 'id varchar(36) primary key, updated_at TIME not null';
const TABLES = {
  companies: `${OWN}, name varchar(40) unique, status varchar(9)`,
  contacts: `${OWN}, email varchar(40) unique, name varchar(40), status varchar(9), company_id varchar(36)`,
  tags: `${OWN}, name varchar(40) unique`,
  contact_tags: `${OWN}, contact_id varchar(36), tag_id varchar(36)`,
  phones: `${OWN}, contact_id varchar(36), kind varchar(9), digits varchar(9)`,
  notes: 'contact_id varchar(36), body varchar(40), token varchar(36), updated_at TIME not null',
};
const GENERATED = { insertDefaults: { id: () => randomUUID(), status: 'lead' }, touch: 'updated_at' };

const byEmail = (rows) => Object.fromEntries(rows.map((row) => [row.email, row]));
const timeOf = ({ updated_at }) =>
  new Date(typeof updated_at === 'string' ? updated_at.replace(/Z?$/, 'Z') : updated_at).getTime();

describe.each(ENGINES)('insertDefaults and touch on %s', (engine) => {
  test('give new rows their values, and changed rows the time', async () => {
    const { db, all } = await freshTenants(engine, { contacts: TABLES.contacts });
    const save = (rows, options) => from(rows).to(tableSaver(db, 'contacts', { ...GENERATED, ...options }));
    const rows = Array.from({ length: 20 }, (_, at) => ({ email: `e${at}`, name: 'N' }));
    const started = Date.now();
    await save(rows.slice(0, 12));
    const update = { key: 'email', mode: 'update' };
    expect(countsOf(await save([...rows, { email: 'own', id: 'mine', status: 'won' }], update))).toEqual({
      inserted: 9,
      unchanged: 12,
    });
    const before = byEmail(await all('contacts'));
    expect(new Set(Object.values(before).map(({ id }) => id)).size).toBe(21);
    expect([before.e0.status, before.e19.status, before.own.status, before.own.id]).toEqual([
      'lead',
      'lead',
      'won',
      'mine',
    ]);
    expect(timeOf(before.e0)).toBeGreaterThanOrEqual(started);

    await sleep(2);
    const again = [...rows, { email: 'own', name: 'New' }].map((row) => ({
      ...row,
      updated_at: '2001-01-01T00:00:00Z',
    }));
    expect(countsOf(await save(again, update))).toEqual({ updated: 1, unchanged: 20 });
    const after = byEmail(await all('contacts'));
    expect(after).toEqual({ ...before, own: { ...before.own, name: 'New', updated_at: after.own.updated_at } });
    expect(timeOf(after.own)).toBeGreaterThan(timeOf(before.own));
  });

  test('reach created parents, except for constants that they can do without', async () => {
    const { db, all } = await freshTenants(engine, { contacts: TABLES.contacts, companies: TABLES.companies });
    const relation = { table: 'companies', match: 'name', as: 'company_id', id: 'id', createIfMissing: true };
    const contacts = importer('contacts').keyedBy('email').mode('update').saveWith(GENERATED);
    const source = [
      { email: 'a', Company: 'Acme' },
      { email: 'b', Company: 'Bolt' },
    ];
    await contacts.relate('Company', relation).run(db, { source });
    expect(countsOf(await contacts.relate('Company', relation).run(db, { source }))).toEqual({ unchanged: 2 });
    await contacts
      .relate('Company', { ...relation, insertDefaults: { status: 'new' } })
      .run(db, { source: [{ email: 'c', Company: 'Cog' }] });
    const companies = (await all('companies')).sort((a, b) => a.name.localeCompare(b.name));
    expect(companies.map(({ status }) => status ?? null)).toEqual([null, null, 'new']);
    expect(companies.map(timeOf).every(Number.isFinite)).toBe(true);
    expect(byEmail(await all('contacts')).a.company_id).toBe(companies[0].id);
    expect(companies[0].id).toHaveLength(36);
  });

  test('reach the tables of tablesSaver', async () => {
    const { db, all } = await freshTenants(engine, TABLES);
    const links = engine === 'mongodb' ? {} : { pivot: 'contact_tags' };
    const tags = relateMany(db, {
      from: 'tags',
      table: 'tags',
      match: 'name',
      createIfMissing: true,
      touch: 'updated_at',
      insertDefaults: { id: randomUUID },
      ...links,
    });
    const saver = tablesSaver(db, [
      { table: 'companies', key: 'name', ...GENERATED, row: () => ({ name: 'Acme' }) },
      {
        ...{ table: 'contacts', key: 'email', onDuplicate: 'update', ...GENERATED },
        row: (row, { companies }) => ({ ...row, company_id: companies.id }),
      },
    ]);
    const save = async (row) => {
      await sleep(2);
      const counts = countsOf(
        await from([{ email: 'a', ...row }])
          .through(tags)
          .to(saver),
      );
      return [counts, (await all('contacts'))[0]];
    };
    const [, first] = await save({ tags: 'x' });
    expect(first).toMatchObject({ id: expect.stringMatching(/^.{36}$/), company_id: (await all('companies'))[0].id });
    expect(await save({ tags: 'x' })).toEqual([{ unchanged: 1 }, first]);
    let last = first;
    for (const change of [{ tags: 'y' }, { name: 'Ann' }]) {
      const [counts, stored] = await save(change);
      expect([counts, stored.id, timeOf(stored) > timeOf(last)]).toEqual([{ updated: 1 }, first.id, true]);
      last = stored;
    }
  });
});

test.runIf(ENGINES.includes('mongodb')).each(['replace', 'add'])(
  'embedded children get those that are given to them, in the mode %s',
  async (mode) => {
    const { db, all } = await freshTenants('mongodb', {});
    const own = { insertDefaults: { id: () => randomUUID() }, touch: 'updated_at' };
    const phones = importer('phones').keyedBy('kind').saveWith(own).children('notes', 'notes', own);
    const contacts = importer('contacts').keyedBy('email').mode('update').children('phones', phones, { mode });
    const run = async (digits) => {
      await sleep(2);
      const given = [
        { kind: 'home', digits: '1', notes: [{ body: 'hi' }], updated_at: 'long ago' },
        { kind: 'work', digits },
      ];
      const counts = countsOf(await contacts.run(db, { source: [{ email: 'a', phones: given }] }));
      return [counts, ...(await all('contacts'))[0].phones];
    };
    const [, home, work] = await run('2');
    const generated = { id: expect.stringMatching(/^.{36}$/), updated_at: expect.any(Date) };
    expect([home, work, home.notes[0]]).toMatchObject([generated, generated, generated]);
    expect(await run('2')).toEqual([{ unchanged: 1 }, home, work]);
    const changed = await run('3');
    expect(changed).toEqual([{ updated: 1 }, home, { ...work, digits: '3', updated_at: expect.any(Date) }]);
    expect(timeOf(changed[2])).toBeGreaterThan(timeOf(work));
  },
);

test.each(SQL_ENGINES)(
  'links and children get them too, and touch their owner when they change, on %s',
  async (engine) => {
    const { db, all } = await freshTenants(engine, TABLES);
    const contacts = importer('contacts')
      .keyedBy('email')
      .mode('update')
      .saveWith(GENERATED)
      .relateMany('tags', { table: 'tags', match: 'name', pivot: 'contact_tags', createIfMissing: true })
      .children('phones', 'phones', { key: 'kind' })
      .children('notes', importer('notes').saveWith({ insertDefaults: { token: () => randomUUID() } }));
    const run = (digits) => {
      const phones = [
        { kind: 'home', digits: '1' },
        { kind: 'work', digits },
      ];
      return contacts.run(db, { source: [{ email: 'a', tags: 'x,y', phones, notes: [{ body: 'hi' }] }] });
    };
    const stored = async () => ({
      contacts: await all('contacts'),
      links: await all('contact_tags'),
      phones: await all('phones'),
      notes: await all('notes'),
    });
    await run('2');
    const before = await stored();
    expect([before.links.length, before.notes[0].token.length]).toEqual([2, 36]);
    await sleep(2);
    expect(countsOf(await run('2'))).toEqual({ unchanged: 1 });
    expect(await stored()).toEqual(before);

    expect(countsOf(await run('3'))).toEqual({ updated: 1 });
    const after = await stored();
    const touched = after.phones.filter((phone, at) => timeOf(phone) > timeOf(before.phones[at]));
    expect(touched.map(({ kind }) => kind)).toEqual(['work']);
    expect(timeOf(after.contacts[0])).toBeGreaterThan(timeOf(before.contacts[0]));
  },
);

test('values that cannot work are refused before any row is written', async () => {
  const { db, all } = await freshTenants('sqlite', { items: 'n int, name varchar(9), tenant_id int' });
  for (const [options, message] of [
    [{ insertDefaults: { n: 'many' } }, /insertDefaults.n: "many" is not/],
    [{ insertDefaults: { n: () => 'many' } }, /insertDefaults.n: "many" is not/],
    [{ insertDefaults: { n: undefined } }, /undefined/],
    [{ insertDefaults: { n: async () => 1 } }, /promise/],
    [{ insertDefaults: { other: 1 } }, /no column "other"/],
    [{ insertDefaults: { tenant_id: 8 } }, /which the scope sets/],
    [{ touch: 'n' }, /touch needs a column for times/],
  ])
    await expect(from([{ name: 'a' }]).to(sqlSaver(db.scoped({ tenant_id: 7 }), 'items', options))).rejects.toThrow(
      message,
    );
  expect(() => sqlSaver(db, 'items', { onDuplicate: 'updateIfNewer', touch: 'updated_at' })).toThrow(/another column/);
  expect(await all('items')).toEqual([]);
});

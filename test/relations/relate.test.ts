import { connect, from, mapFields, rejectRow, relate, sqlSaver, unrelate } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { ENGINES, freshUrl, openDatabase, SQL_ENGINES } from '../support/databases.ts';
import { createTables, databaseWith, load, SHOP, saverFor, tableOf, times, valuesOf } from './shop.ts';

const CATEGORY = { from: 'category', table: 'categories', match: 'name', as: 'category_id' };
const CREATING = { ...CATEGORY, createIfMissing: true };

const categoriesOf = async (db) =>
  Object.fromEntries(await tableOf(db, 'products').through(unrelate(db, CATEGORY)).pairs('ean', 'category').toArray());

const REPLICA = process.env.ROWPIPE_TEST_MONGO_REPLICA_URL ? ['mongodb-replica'] : [];

describe.each([...ENGINES, ...REPLICA])('relate on %s', (engine) => {
  test('a missing or ambiguous match is a reject that names the source column', async () => {
    const db = await databaseWith(engine);
    await from([{ name: 'Tea' }, { name: 'Twin' }, { name: 'Twin' }]).to(saverFor(db, 'categories'));
    const rows = ['Tea', 'Nope', 'Twin', null].map((Group, index) => ({ EAN: `${index}`, Group }));
    const steps = [mapFields({ ean: 'EAN', category: 'Group' }), relate(db, CATEGORY)];
    const { errors } = await load(rows, steps, saverFor(db, 'products'));
    expect(errors).toEqual([
      [2, 'Group: Nope matches no name in categories'],
      [3, 'Group: Twin matches 2 rows of categories'],
    ]);
    expect(await categoriesOf(db)).toEqual({ 0: 'Tea', 3: null });
  });

  test('a dropped row leaves no parent, and gives no values to one that stays', async () => {
    const db = await databaseWith(engine);
    const rows = [
      { ean: '1', category: 'Tea', name: 'dropped' },
      { ean: '2', category: 'Tea', name: 'first' },
      { ean: '3', category: 'Tea', name: 'second' },
      { ean: '2', category: 'Skipped', name: 'again' },
      { ean: '1', category: 'Rejected', name: 'dropped' },
    ];
    const saver = saverFor(db, 'products', { key: 'ean' });
    const report = await from(rows)
      .through(relate(db, { ...CATEGORY, createIfMissing: (row) => ({ note: row.name }) }))
      .map((row) => (row.name === 'dropped' ? Promise.reject(rejectRow('no')) : row))
      .to(saver, { maxErrors: 2 });
    expect(report).toMatchObject({ inserted: 2, skipped: 1, rejected: 2 });
    expect(await tableOf(db, 'categories').pairs('name', 'note').toArray()).toEqual([['Tea', 'first']]);
  });

  test('a dry run counts the rows and leaves no parent', async () => {
    const db = await databaseWith(engine);
    await from([{ name: 'c0' }]).to(saverFor(db, 'categories'));
    const rows = times(5, (index) => ({ ean: `${index}`, category: `c${index % 3}` }));
    const report = await load(rows, [relate(db, CREATING)], saverFor(db, 'products'), { dryRun: true, batchSize: 2 });
    expect(report).toMatchObject({ inserted: 5, rejected: 0 });
    expect(await valuesOf(db, 'categories')).toEqual(['c0']);
  });

  test('concurrent runs make one parent, even without a unique index', async () => {
    const url = await freshUrl(engine);
    const transaction = engine === 'mongodb-replica' ? 'chunk' : undefined;
    const databases = [await createTables(await openDatabase(url), SHOP), await connect(url), await connect(url)];
    try {
      await Promise.all(
        databases.map((db, run) => {
          const rows = times(30, (index) => ({ ean: `${run}-${index}`, category: `c${(index + run * 3) % 10}` }));
          return from(rows)
            .through(relate(db, CREATING))
            .to(saverFor(db, 'products'), { batchSize: 4, chunkSize: 4, transaction });
        }),
      );
      expect(await valuesOf(databases[0], 'categories')).toEqual(times(10, (index) => `c${index}`));
      expect(await tableOf(databases[0], 'products').count()).toBe(90);
    } finally {
      for (const db of databases) await db.close();
    }
  });
});

describe.each(SQL_ENGINES)('relate on %s', (engine) => {
  test.each(['', 'unique'])('values that the collation deems equal make one parent (%s)', async (unique) => {
    const collation = { sqlite: 'nocase', postgres: 'blind', mysql: 'utf8mb4_general_ci' }[engine];
    const db = await databaseWith(engine, []);
    if (engine === 'postgres') {
      await db.query("create collation blind (provider = icu, locale = 'und-u-ks-level1', deterministic = false)");
    }
    await createTables(db, [`categories (ID, name varchar(20) collate ${collation} ${unique})`, SHOP[2]]);
    const first = engine === 'sqlite' ? 'Cafe' : 'Café';
    const rows = [first, 'Tea', 'cafe', 'CAFE'].map((category, index) => ({ ean: `${index}`, category }));
    await from(rows).through(relate(db, CREATING)).to(sqlSaver(db, 'products'));
    expect(await valuesOf(db, 'categories')).toEqual([first, 'Tea']);
    expect(await categoriesOf(db)).toEqual({ 0: first, 1: 'Tea', 2: first, 3: first });
  });

  test('a parent that the database refuses rejects only the rows that it was refused for', async () => {
    const db = await databaseWith(engine);
    const rows = [
      { ean: '1', category: 'Tea', name: 'far too long a note' },
      { ean: '2', category: 'x'.repeat(21), name: 'a' },
      { ean: '3', category: 'Tea', name: 'short' },
      { ean: '4', category: 'Jam', name: 'short' },
    ];
    const step = relate(db, { ...CATEGORY, createIfMissing: (row) => ({ note: row.name }) });
    const { errors } = await load(rows, [step], sqlSaver(db, 'products'));
    expect(errors).toEqual([
      [1, expect.stringContaining('category: Tea cannot be added to categories (note:')],
      [2, expect.stringContaining('cannot be added to categories (name:')],
    ]);
    expect(await categoriesOf(db)).toEqual({ 3: 'Tea', 4: 'Jam' });
  });

  test('parents of a chunk that was rolled back are forgotten, and made again', async () => {
    const db = await databaseWith(engine);
    const rows = times(6, (index) => ({
      ean: `${index}`,
      category: index < 4 ? 'Tea' : 'Jam',
      price: index === 1 ? -1 : 1,
    }));
    const report = await load(rows, [relate(db, CREATING)], sqlSaver(db, 'products'), {
      transaction: 'chunk',
      chunkSize: 2,
    });
    expect(report).toMatchObject({ inserted: 4, rejected: 2 });
    expect(await categoriesOf(db)).toEqual({ 2: 'Tea', 3: 'Tea', 4: 'Jam', 5: 'Jam' });
  });
});

describe('relate', () => {
  test('null and empty text give null, and an absent field stays absent', async () => {
    const db = await databaseWith('sqlite');
    const rows = [{ a: 1, category: 'Tea', z: 2 }, { category: null }, { category: '' }, { a: 1 }];
    const output = await from(rows).through(relate(db, CREATING)).toArray();
    expect(output).toStrictEqual([
      { a: 1, category_id: 1, z: 2 },
      { category_id: null },
      { category_id: null },
      { a: 1 },
    ]);
    expect(Object.keys(output[0])).toEqual(['a', 'category_id', 'z']);
  });

  test.each([
    ['null', { inserted: 1, skipped: 0 }],
    ['skip', { inserted: 0, skipped: 1 }],
  ])('ifMissing: %s spares a missing match, but not an ambiguous one', async (ifMissing, counts) => {
    const db = await databaseWith('sqlite');
    await db.query("insert into categories (name) values ('Twin'), ('Twin')");
    const rows = ['Nope', 'Twin'].map((category) => ({ ean: category, category }));
    const report = await load(rows, [relate(db, { ...CATEGORY, ifMissing })], sqlSaver(db, 'products'));
    expect(report).toMatchObject({ ...counts, rejected: 1 });
  });

  test('a composite key comes from several fields or from an object, and a part of one creates nothing', async () => {
    const db = await databaseWith('sqlite', ['cities (ID, name text, country text, zone text)']);
    const city = { table: 'cities', match: ['name', 'country'], as: 'city_id', createIfMissing: true };
    const nested = [{ city: { Name: 'Paris', Country: 'FR', Zone: 'CET' } }];
    expect(
      await from(nested)
        .through(relate(db, { ...city, from: 'city' }))
        .toArray(),
    ).toEqual([{ city_id: 1 }]);
    const rows = ['US', 'FR', null].map((country) => ({ city: 'Paris', country }));
    const step = relate(db, { ...city, from: ['city', 'country'], keep: 'country' });
    expect(await from(rows).through(step).toArray({ maxErrors: 1 })).toEqual([
      { city_id: 2, country: 'US' },
      { city_id: 1, country: 'FR' },
    ]);
    expect(await db.query('select zone from cities')).toEqual([{ zone: 'CET' }, { zone: null }]);
  });

  test('the foreign key, and the column that it holds, are read from the schema', async () => {
    const db = await databaseWith('sqlite', [
      'countries (ID, code text unique, name text)',
      'people (ID, born_in text references countries (code))',
    ]);
    await db.query("insert into countries (code, name) values ('FR', 'France')");
    const step = relate(db, { from: 'country', table: 'countries', match: 'NAME' });
    expect(
      await from([{ country: 'France' }])
        .through(step)
        .toArray(),
    ).toEqual([{ born_in: 'FR' }]);
  });

  test('a parent that one step made for a rejected row stays if another step used it for a saved one', async () => {
    const db = await databaseWith('sqlite', [
      'cities (ID, name text)',
      'trips (a integer references cities on delete cascade, b integer references cities on delete cascade, km integer)',
    ]);
    const steps = ['a', 'b'].map((as) =>
      relate(db, { from: as, as, table: 'cities', match: 'name', createIfMissing: true }),
    );
    const rows = [
      { a: 'Oslo', b: 'Bern', km: 'far' },
      { a: 'Rome', b: 'Oslo', km: 1 },
    ];
    await load(rows, steps, sqlSaver(db, 'trips'));
    expect(await valuesOf(db, 'cities')).toEqual(['Oslo', 'Rome']);
    expect(await tableOf(db, 'trips').count()).toBe(1);
  });

  test('sync keeps the stored row whose source row has an unknown parent', async () => {
    const db = await databaseWith('sqlite');
    await db.query("insert into products (ean) values ('1'), ('2'), ('3')");
    const rows = [{ ean: '1', category: 'Nope' }, { ean: '2' }];
    await load(rows, [relate(db, CATEGORY)], sqlSaver(db, 'products', { key: 'ean', mode: 'sync' }));
    expect(await valuesOf(db, 'products', 'ean')).toEqual(['1', '2']);
  });

  test('wrong names fail before any row, with the nearest', async () => {
    const db = await databaseWith('sqlite');
    const run = (options) =>
      from([{ category: 'Tea' }])
        .through(relate(db, { ...CATEGORY, ...options }))
        .toArray();
    await expect(run({ table: 'categorys' })).rejects.toThrow('Did you mean "categories"?');
    await expect(run({ match: 'nam' })).rejects.toThrow('Did you mean "name"?');
    await expect(run({ createIfMissing: { notes: 'x' } })).rejects.toThrow('Did you mean "note"?');
    expect(() => relate(db, { ...CREATING, ifMissing: 'null' })).toThrow('cannot be combined');
    expect(() => relate(db, { ...CATEGORY, from: ['a', 'b'] })).toThrow('a field for each column');
  });
});

test('a key without a match has a code and facts', async () => {
  const db = await databaseWith('sqlite');
  const step = relate(db, { from: 'category', table: 'categories', match: 'name' });
  const error = await from([{ category: 'Tea' }])
    .through(step)
    .count()
    .catch((thrown) => thrown);
  expect(error.problems).toMatchObject([
    { field: 'category', reasonCode: 'RELATED_NOT_FOUND', facts: { table: 'categories', columns: ['name'] } },
  ]);
});

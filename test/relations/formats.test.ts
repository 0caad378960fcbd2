import { children, from, importer, lookup, relate, relateMany, routeSaver, sqlSaver, teeSaver } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { allowCreate, SQL_ENGINES } from '../support/databases.ts';
import { databaseWith, load } from './shop.ts';

const TABLES = [
  'sizes (ID, weight decimal(10,3), price decimal(10,3), since date)',
  'boxes (ID, code decimal(10,3), size_id integer, foreign key (size_id) references sizes (id))',
  'parts (ID, box_id integer, weight decimal(10,3), made date, foreign key (box_id) references boxes (id))',
  `box_sizes (box_id integer, size_id integer,
    foreign key (box_id) references boxes (id), foreign key (size_id) references sizes (id))`,
];
const GERMAN = { locale: 'de-DE' };
const SIZE = { from: 'size', table: 'sizes', match: 'weight', as: 'size_id' };
const SIZES = { table: 'sizes', match: 'weight', pivot: 'box_sizes', separator: '|' };

const column = async (db, name, table) =>
  (await db.query(`select ${name} as value from ${table} order by id`)).map(({ value }) => value);
const numbers = async (db, name, table) => (await column(db, name, table)).map((value) => Number(String(value)));

describe.each(SQL_ENGINES)("the saver's formats on %s", (engine) => {
  /** Size 1 is what `1.234` means as a fraction, and size 2 what it means in German. */
  async function withSizes() {
    const db = await databaseWith(engine, TABLES);
    await db.query('insert into sizes (weight) values (1.234), (1234)');
    return db;
  }

  test('holds for children, and a value against it rejects its row', async () => {
    const db = await withSizes();
    const rows = [
      { code: 1, parts: [{ weight: '1.234', made: '04|05|2021' }, { weight: '1,234' }] },
      { code: 2, parts: [{ weight: '1.5' }] },
    ];
    const saver = sqlSaver(db, 'boxes', { ...GERMAN, dateFormat: 'dd|MM|yyyy' });
    const { errors } = await load(rows, [children(db, { from: 'parts', table: 'parts' })], saver);
    expect(await numbers(db, 'weight', 'parts')).toEqual([1234, 1.234]);
    expect(await column(db, 'made', 'parts')).toEqual(['2021-05-04', null]);
    expect(errors).toEqual([[2, 'parts.0.weight: 1.5 has a decimal point, where the locale has a decimal comma']]);
  });

  test('holds for the keys of relate and lookup', async () => {
    const db = await withSizes();
    const rows = [{ size: '1.234' }, { size: '1,234' }, { size: { weight: '1.234' } }, { size: '1.5' }];
    const { errors } = await load(rows, [relate(db, SIZE)], sqlSaver(db, 'boxes', GERMAN));
    expect(errors).toEqual([[4, 'size: 1.5 has a decimal point, where the locale has a decimal comma']]);
    const found = lookup(db, { from: 'code', table: 'sizes', match: 'weight', take: { size_id: 'id' } });
    await load([{ code: '1.234' }], [found], sqlSaver(db, 'boxes', GERMAN));
    expect(await numbers(db, 'size_id', 'boxes')).toEqual([2, 1, 2, 2]);
  });

  test('holds for what a new parent takes from the source, but not for fixed values', async () => {
    const db = await databaseWith(engine, TABLES);
    const save = (size, createIfMissing) =>
      load([{ size, code: '4.000' }], [relate(db, { ...SIZE, createIfMissing })], sqlSaver(db, 'boxes', GERMAN));
    await save({ weight: '1.000', price: '2.000', since: '04.05.2021' }, true);
    await save('3.000', (row) => ({ price: row.code }));
    await save('5,125', (_row, key) => ({ price: key.weight }));
    await save('6.000', { price: '7.125' });
    expect(await numbers(db, 'weight', 'sizes')).toEqual([1000, 3000, 5.125, 6000]);
    expect(await numbers(db, 'price', 'sizes')).toEqual([2000, 4000, 5.125, 7.125]);
    expect((await column(db, 'since', 'sizes'))[0]).toBe('2021-05-04');
  });

  test('holds for the items of relateMany, in a pipeline and in an importer', async () => {
    const db = await withSizes();
    const rows = [{ code: '1', sizes: '1.234' }];
    await load(rows, [relateMany(db, { ...SIZES, from: 'sizes' })], sqlSaver(db, 'boxes', GERMAN));
    await importer('boxes').map('code', 'code').relateMany('sizes', SIZES).saveWith(GERMAN).fromSource(rows).run(db);
    expect(await db.query('select size_id from box_sizes')).toEqual([{ size_id: 2 }, { size_id: 2 }]);
  });

  test('holds for rows that refer and link to later rows of their own table', async () => {
    const db = await databaseWith(engine, [
      'nodes (ID, code decimal(10,3), parent_id integer, foreign key (parent_id) references nodes (id))',
      'node_links (node_id integer, other_id integer)',
    ]);
    const own = { table: 'nodes', match: 'code', sameTable: true };
    const pivot = { pivot: 'node_links', foreignKey: 'node_id', relatedKey: 'other_id' };
    const saver = sqlSaver(db, 'nodes', GERMAN);
    const family = [{ code: '2.000', parent: '1.000' }, { code: '1.000' }];
    await load(family, [relate(db, { ...own, from: 'parent', as: 'parent_id' })], saver);
    const friends = [
      { code: '3.000', others: ['4.000'] },
      { code: '4.000', others: ['3.000'] },
    ];
    await load(friends, [relateMany(db, { ...own, ...pivot, from: 'others' })], saver);
    expect(await column(db, 'parent_id', 'nodes')).toEqual([null, 1, null, null]);
    expect(await db.query('select other_id from node_links order by node_id')).toEqual([
      { other_id: 4 },
      { other_id: 3 },
    ]);
  });

  test('leaves the text of a typed source as it is', async () => {
    const db = await withSizes();
    const columns = [{ name: 'size', type: { kind: 'decimal' } }];
    const typed = { open: ({ shape }) => ({ shape: { ...shape, columns }, transform: (batch) => batch }) };
    await load([{ size: '1.234' }], [typed, relate(db, SIZE)], sqlSaver(db, 'boxes', GERMAN));
    expect(await numbers(db, 'size_id', 'boxes')).toEqual([1]);
  });

  test('fails a run whose saver is made on demand, after a key was read without it', async () => {
    const db = await withSizes();
    const routed = routeSaver(
      () => 'boxes',
      (name) => sqlSaver(db, name, GERMAN),
    );
    const save = (size) => load([{ size }], [relate(db, SIZE)], routed);
    await expect(save('1.234')).rejects.toMatchObject({ code: 'AMBIGUOUS_INPUT' });
    await save('1234');
    expect(await numbers(db, 'size_id', 'boxes')).toEqual([2]);
  });

  test('refuses a key that two savers of the run would read differently', async () => {
    const db = await withSizes();
    await allowCreate(db);
    const both = teeSaver(sqlSaver(db, 'boxes', GERMAN), sqlSaver(db, 'copies', { locale: 'en-US' }));
    const saving = from([{ size: '1.234' }])
      .through(relate(db, SIZE))
      .to(both);
    await expect(saving).rejects.toThrow(/give them the same locale/);
  });
});

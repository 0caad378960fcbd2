import { importer } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { ENGINES, SQL_ENGINES } from '../support/databases.ts';
import { databaseWith, failureOf, tableOf, valuesOf } from './support.ts';

const csv = (...lines) => ({ source: Buffer.from(`${lines.join('\n')}\n`), maxErrors: 100 });
const exported = async (definition, db) => {
  const chunks = [];
  const target = new WritableStream({ write: (chunk) => void chunks.push(chunk) });
  await definition.export(db, { target, format: 'csv' });
  return Buffer.concat(chunks).toString().trim().split('\n').slice(1).sort();
};

const shop = (foreignKeys, action = '') => {
  const key = (column, table) => (foreignKeys ? `, foreign key (${column}) references ${table} (id) ${action}` : '');
  return [
    'tags (ID, name varchar(20))',
    'items (ID, sku varchar(9) not null unique, qty integer)',
    `item_tags (item_id integer, tag_id integer${key('item_id', 'items')})`,
    `parts (ID, item_id integer, name varchar(9)${key('item_id', 'items')})`,
    `screws (ID, part_id integer, size integer${key('part_id', 'parts')})`,
  ];
};
const items = importer('items')
  .keyedBy('sku')
  .map('sku')
  .map('qty')
  .relateMany('tags', { table: 'tags', match: 'name', pivot: 'item_tags', separator: '|', createIfMissing: true })
  .children('parts', importer('parts').map('name').children('screws', importer('screws').map('size')));
const item = (sku, qty = 1) => ({ sku, qty, tags: `tag ${sku}`, parts: [{ name: sku, screws: [{ size: 3 }] }] });
const contents = async (db) => {
  const [links, parts, screws] = await Promise.all(
    ['item_tags', 'parts', 'screws'].map((name) => tableOf(db, name).count()),
  );
  return { rows: await exported(items, db), links, parts, screws };
};
const line = (sku) => `${sku},1,tag ${sku},"[{""name"":""${sku}"",""screws"":[{""size"":3}]}]"`;

describe.each(SQL_ENGINES)('on %s', (engine) => {
  test.each([
    ['no foreign keys', false],
    ['plain foreign keys', true],
  ])('links and children go with their owner, and stay with a rejected one, with %s', async (_, foreignKeys) => {
    const db = await databaseWith(engine, shop(foreignKeys));
    await items.run(db, { source: [item('a'), item('b'), item('c')] });
    const source = [item('d'), item('b', 'many')];
    for (const mode of ['sync', 'overwrite']) {
      await items.run(db, { source, mode, maxErrors: 1 });
      expect(await contents(db)).toEqual({ rows: [line('b'), line('d')], links: 2, parts: 2, screws: 2 });
    }
  });
});

test.each(SQL_ENGINES)('on %s, links to the same table are kept and deleted like parents', async (engine) => {
  const key = (column) => `foreign key (${column}) references nodes (id)`;
  const links = `links (node_id integer, other_id integer, ${key('node_id')}, ${key('other_id')})`;
  const db = await databaseWith(engine, ['nodes (ID, code varchar(9) unique)', links]);
  const linking = (options) =>
    importer('nodes')
      .keyedBy('code')
      .validate({ qty: 'nullable|integer' })
      .map('code')
      .relateMany('to', { table: 'nodes', match: 'code', pivot: 'links', ...options });
  const nodes = linking({ createIfMissing: true });
  await nodes.mode('sync').run(db, csv('code,qty,to', 'a,,b', 'b,,c'));
  expect(await exported(nodes, db)).toEqual(['a,"[""b""]"', 'b,"[""c""]"', 'c,[]']);
  await nodes.mode('overwrite').run(db, csv('code,qty,to', 'x,,', 'b,,', 'a,bad,'));
  expect(await exported(nodes, db)).toEqual(['a,"[""b""]"', 'b,[]', 'x,[]']);
  await linking({}).mode('sync').run(db, csv('code,qty', 'a,'));
  expect(await exported(nodes, db)).toEqual(['a,[]']);
});

test('overwrite still refuses to cascade into a table that the importer does not declare', async () => {
  const notes = 'notes (part_id integer, foreign key (part_id) references parts (id) on delete cascade)';
  const db = await databaseWith('sqlite', [...shop(true, 'on delete cascade'), notes]);
  await items.run(db, { source: [item('a')] });
  await items.run(db, { source: [item('b')], mode: 'overwrite' });
  await db.query('insert into notes select id from parts');
  const error = await failureOf(items.run(db, { source: [item('c')], mode: 'overwrite' }));
  expect(error.message).toContain('overwriting items would also delete rows of notes');
});

describe.each(ENGINES)('on %s', (engine) => {
  const TREE = [
    'nodes (ID, code varchar(9) unique, qty integer, parent_id integer, foreign key (parent_id) references nodes (id))',
  ];
  const tree = (options) =>
    importer('nodes')
      .keyedBy('code')
      .validate({ qty: 'nullable|integer' })
      .map('code')
      .relate('parent', { table: 'nodes', match: 'code', as: 'parent_id', ...options });

  test.each(['sync', 'overwrite'])('a constant in the key confines what %s deletes', async (mode) => {
    const db = await databaseWith(engine, ['stock (ID, shop varchar(9), sku varchar(9), unique (shop, sku))']);
    const of = (name) => importer('stock').set('shop', name).keyedBy('shop', 'sku').map('sku').mode(mode);
    await of('y').run(db, csv('sku', 'y1'));
    await of('x').run(db, csv('sku', 'x1', 'x2'));
    expect(await of('x').run(db, csv('sku', 'x1'))).toMatchObject({ deleted: mode === 'sync' ? 1 : 2 });
    expect(await valuesOf(db, 'stock', 'sku')).toEqual(['x1', 'y1']);
  });

  test('sync keeps the parents that it would create again, and deletes them once no row names them', async () => {
    const db = await databaseWith(engine, TREE);
    const nodes = tree({ createIfMissing: true }).mode('sync');
    expect(await nodes.run(db, csv('code,qty,parent', 'a,,b', 'b,,root'))).toMatchObject({ inserted: 2, deleted: 0 });
    expect(await nodes.run(db, csv('code,qty,parent', 'a,bad,'))).toMatchObject({ rejected: 1, deleted: 0 });
    expect(await exported(nodes, db)).toEqual(['a,b', 'b,root', 'root,']);
    expect(await nodes.run(db, csv('code,qty,parent', 'a,,'))).toMatchObject({ updated: 1, deleted: 2 });
  });

  test('after overwrite, rows point at the new version of their parent, also those that were kept', async () => {
    const db = await databaseWith(engine, TREE);
    const nodes = tree().mode('overwrite');
    await nodes.run(db, csv('code,qty,parent', 'p,,', 'a,,p', 'b,,p'));
    expect(await nodes.run(db, csv('code,qty,parent', 'x,,', 'a,,p', 'b,bad,', 'p,,'))).toMatchObject({ inserted: 3 });
    expect(await exported(nodes, db)).toEqual(['a,p', 'b,p', 'p,', 'x,']);
  });

  test('a soft-delete flag that is not set is no change', async () => {
    const db = await databaseWith(engine, [
      'stock (ID, sku varchar(9) unique, gone boolean, hidden integer default 0)',
    ]);
    for (const softDelete of ['gone', 'hidden']) {
      const stock = importer('stock').keyedBy('sku').mode('sync').saveWith({ softDelete });
      await stock.run(db, csv('sku', 'a', 'b'));
      expect(await stock.run(db, csv('sku', 'a'))).toMatchObject({ unchanged: 1, deleted: 1 });
      expect(await stock.run(db, csv('sku', 'a', 'b'))).toMatchObject({ unchanged: 1, updated: 1 });
    }
  });

  test.each(['sync', 'overwrite'])(
    '%s deletes in the tables that rows choose, and keeps rejected rows',
    async (mode) => {
      const db = await databaseWith(engine, ['cats (ID, name varchar(9) unique)', 'dogs (ID, name varchar(9) unique)']);
      const pets = importer('cats')
        .keyedBy('name')
        .validate({ kind: 'in:cats,dogs' })
        .map('name')
        .resolveModelUsing(({ kind }) => kind)
        .mode(mode);
      await pets.run(db, csv('name,kind', 'Tom,cats', 'Kit,cats', 'Rex,dogs', 'Bo,dogs', 'Old,dogs'));
      await pets.run(db, { ...csv('name,kind', 'Rex,wolves', 'Tom,cats', 'Bo,dogs'), batchSize: 1 });
      expect([await valuesOf(db, 'cats'), await valuesOf(db, 'dogs')]).toEqual([['Tom'], ['Bo', 'Rex']]);
    },
  );
});

import { PassThrough } from 'node:stream';
import { from } from '@rowpipe/core';
import { describe, expect, test } from 'vitest';
import { tableReader } from '../../packages/readers/src/database/index.ts';
import { importer, lookup, relateMany, unrelateMany } from '../../src/index.ts';
import { ENGINES, SQL_ENGINES } from '../support/databases.ts';
import { countsOf } from '../tables/fresh-table.ts';
import { freshTenants } from './fresh-tenants.ts';

const TABLES = {
  tags: 'id ID, name varchar(9), kind varchar(9), gone int',
  items: 'id ID, sku varchar(9), name varchar(9), gone int, tag_id int, parent_id int',
  item_tags: 'item_id int, tag_id int',
};
const TAGS = [
  { name: 'red', kind: 'colour', gone: 1 },
  { name: 'red', kind: 'colour' },
  { name: 'red', kind: 'brand' },
];

describe.each(ENGINES)('where on %s', (engine) => {
  test('narrows what relate, relateMany and lookup match, and is given to the rows that they create', async () => {
    const { db, all, rows } = await freshTenants(engine, TABLES, { tags: TAGS });
    const where = { kind: ['colour', "o'shade\\"], gone: null };
    const tags = { table: 'tags', match: 'name', where };
    const live = String((await all('tags'))[1].id);
    const items = importer('items')
      .keyedBy('sku')
      .mode('update')
      .relate('Tag', { ...tags, as: 'tag_id', createIfMissing: true });
    const source = [
      { sku: 'a', Tag: 'red' },
      { sku: 'b', Tag: 'blue' },
    ];
    await items.run(db, { source });
    expect(countsOf(await items.run(db, { source }))).toEqual({ unchanged: 2 });
    expect(await rows('items', 'sku', 'tag_id')).toContain(`a ${live}`);
    expect(await rows('tags', 'name', 'kind')).toContain('blue colour');

    const [linked] = await from([{ ids: 'red' }])
      .through(relateMany(db, { ...tags, from: 'ids', pivot: false }))
      .toArray();
    expect(linked.ids.map(String)).toEqual([live]);
    const kinds = lookup(db, { ...tags, where: { kind: 'brand' }, take: 'kind' });
    expect(await kinds.getMany(['red', 'blue'])).toEqual([{ kind: 'brand' }, undefined]);
    expect(
      await from([{ name: 'red' }])
        .through(kinds)
        .toArray(),
    ).toEqual([{ name: 'red', kind: 'brand' }]);
    await expect(lookup(db, { ...tags, where: { kind: undefined }, take: 'kind' }).get('red')).rejects.toThrow(
      /where.kind/,
    );
  });

  test('matchWhere lets keys match only live rows, and keeps the others from deletion', async () => {
    const stored = [
      { sku: 'a', name: 'Dead', gone: 1 },
      { sku: 'a', name: 'Live' },
      { sku: 'b', name: 'Dead', gone: 1 },
      { sku: 'c', name: 'Live' },
    ];
    const { db, rows } = await freshTenants(engine, TABLES, { items: stored });
    const items = importer('items')
      .keyedBy('sku')
      .mode('sync')
      .saveWith({ matchWhere: { gone: null } });
    const source = [
      { sku: 'a', name: 'New' },
      { sku: 'b', name: 'New' },
    ];
    expect(countsOf(await items.run(db, { source }))).toEqual({ inserted: 1, updated: 1, deleted: 1 });
    expect(countsOf(await items.run(db, { source }))).toEqual({ unchanged: 2 });
    expect(countsOf(await items.run(db, { source, mode: 'overwrite' }))).toEqual({ inserted: 2, deleted: 2 });
    expect(await rows('items', 'sku', 'name')).toEqual(['a Dead', 'a New', 'b Dead', 'b New']);
    expect((await items.export(db, { target: new PassThrough().resume(), format: 'csv' })).read).toBe(2);
  });

  test('holds for parents in the same table, also where a row itself is outside it', async () => {
    const { db, all } = await freshTenants(engine, TABLES, { items: [{ sku: 'top', name: 'old' }] });
    const source = [
      { sku: 'a', name: 'leaf', Parent: 'top' },
      { sku: 'top', name: 'group' },
    ];
    await importer('items')
      .relate('Parent', { table: 'items', match: 'sku', as: 'parent_id', where: { name: 'group' } })
      .run(db, { source });
    const [, top, leaf] = await all('items');
    expect([top.name, String(leaf.parent_id)]).toEqual(['group', String(top.id)]);
  });
});

test.each(SQL_ENGINES)('relateMany leaves alone the links that its where leaves out, on %s', async (engine) => {
  const { db, rows } = await freshTenants(engine, TABLES, { tags: TAGS });
  const tags = (kind) => ({ table: 'tags', match: 'name', pivot: 'item_tags', where: { kind, gone: null } });
  const items = importer('items')
    .keyedBy('sku')
    .mode('update')
    .relateMany('Colours', tags('colour'))
    .relateMany('Brands', tags('brand'));
  const source = [{ sku: 'a', Colours: 'red', Brands: 'red' }];
  await items.run(db, { source });
  expect(countsOf(await items.run(db, { source }))).toEqual({ unchanged: 1 });
  const brands = unrelateMany(db, { ...tags('brand'), from: 'Brands', owner: 'items' });
  expect(await from(tableReader(db, 'items')).through(brands).toArray()).toMatchObject([{ Brands: ['red'] }]);
  await items.run(db, { source: [{ sku: 'a', Colours: null }] });
  expect(await rows('item_tags', 'tag_id')).toEqual(['3']);
});

import fc from 'fast-check';
import { children, relate, relateMany, sqlSaver } from 'rowpipe';
import { expect, test } from 'vitest';
import { databaseWith, load, SHOP } from './shop.ts';

const OFFERS = 'offers (ID, product_id integer references products on delete cascade, n integer check (n >= 0))';
const STATE = [
  'select name, note from categories',
  'select name from tags',
  'select ean, price, c.name from products left join categories c on c.id = category_id',
  'select ean, t.name from product_tags join products p on p.id = product_id join tags t on t.id = tag_id',
  'select ean, n from offers join products p on p.id = product_id',
];

const name = fc.constantFrom('a', 'b', 'c', 'd', 'e', 'far too long to be stored');
const amount = fc.integer({ min: -1, max: 5 });
const row = fc.record(
  {
    ean: fc.constantFrom('1', '2', '3', '4', '5'),
    name: fc.constantFrom('x', 'y', 'z'),
    price: amount,
    category: fc.option(name),
    tags: fc.array(name, { maxLength: 2 }),
    offers: fc.array(fc.record({ n: amount }), { maxLength: 2 }),
  },
  { requiredKeys: ['ean'] },
);

test('a batch leaves the same parents, links, children and counts as its rows one by one', async () => {
  const db = await databaseWith('sqlite', [...SHOP, OFFERS]);
  const steps = [
    relate(db, {
      from: 'category',
      table: 'categories',
      match: 'name',
      createIfMissing: ({ name }) => ({ note: name }),
    }),
    relateMany(db, { from: 'tags', table: 'tags', match: 'name', createIfMissing: true }),
    children(db, { from: 'offers', table: 'offers' }),
  ];
  const resultOf = async (rows, onDuplicate, batchSize) => {
    for (const table of ['products', 'tags', 'categories']) await db.query(`delete from ${table}`);
    const saver = sqlSaver(db, 'products', { key: 'ean', onDuplicate });
    const { durationMs, notices, errors, ...counts } = await load(rows, steps, saver, { batchSize });
    const tables = [];
    for (const query of STATE) tables.push((await db.query(query)).map((one) => JSON.stringify(one)).sort());
    return { counts, errors, tables };
  };
  const rules = fc.constantFrom('update', 'skip');
  const property = fc.asyncProperty(fc.array(row, { maxLength: 10 }), rules, async (rows, rule) => {
    expect(await resultOf(rows, rule, 6)).toEqual(await resultOf(rows, rule, 1));
  });
  await fc.assert(property, { seed: 7, numRuns: 80 });
});

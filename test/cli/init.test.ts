import { connect, initProject } from 'rowpipe';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith } from '../jobs/support.ts';
import { rowpipe } from '../support/cli.ts';

async function shopWith(sample) {
  const folder = folderWith({ 'products.csv': sample });
  const database = `sqlite:${folder.path('shop.db')}`;
  const db = await connect(database);
  onTestFinished(() => db.close());
  await db.query('create table categories (id integer primary key, name text, slug text unique)');
  await db.query('create table makers (id integer primary key, name text)');
  await db.query(`create table products (sku text primary key,
    category_id integer references categories, maker_id integer references makers)`);
  await db.query("insert into categories values (7, 'Kitchen', 'kitchen')");
  await db.query("insert into makers values (3, 'Acme')");
  await initProject(folder.path('products.csv'), { database, config: folder.path('rowpipe.config.ts') });
  return { ...folder, db };
}

test('a heading that a foreign key is named after is related, by the unique text column or else by name', async () => {
  const { db, root } = await shopWith('SKU,CATEGORY,Maker,Colour\nA-1,kitchen,Acme,red\n');
  expect(await rowpipe(['import'], { cwd: root })).toMatchObject({ code: 0 });
  expect(await db.query('select * from products')).toEqual([{ sku: 'A-1', category_id: 7, maker_id: 3 }]);
});

test('a foreign key that the sample has itself is not related as well', async () => {
  const { read } = await shopWith('SKU,Category,Category ID\nA-1,kitchen,7\n');
  expect(read('rowpipe.config.ts')).toContain("// The table has no column for 'Category'.");
  expect(read('rowpipe.config.ts')).not.toContain('.relate(');
});

// Each night a supplier sends its whole range. New products are added, changed ones updated and missing ones retired,
// while other suppliers' products and the shop's own wording stay as they are.
import assert from 'node:assert/strict';
import { connect, importer } from 'rowpipe';

const db = await connect('sqlite::memory:');
await db.query(`create table products (
  id integer primary key, supplier text not null, sku text not null, name text not null,
  price decimal(8,2) not null, retired_at datetime, unique (supplier, sku))`);
await db.query("insert into products (supplier, sku, name, price) values ('other', 'A-1', 'Spoon', 2)");

// In a project's config, cron runs this as `rowpipe import feed`, and its exit code tells how the night went.
const feed = importer('products')
  .fromSource('incoming/acme.csv.gz') // Or an sftp://, https:// or s3:// address.
  .set('supplier', 'acme')
  .keyedBy('supplier', 'Artikel')
  .map('Artikel', 'sku')
  .map('Bezeichnung', 'name')
  .map('Preis', 'price')
  .strictHeaders()
  .mode('sync')
  .saveWith({ locale: 'de-DE', deleteWhere: { supplier: 'acme' }, softDelete: 'retired_at', preserve: 'name' })
  .maxErrors(1);

// Here each night's file is given in place of that source.
async function night(...lines) {
  const source = Buffer.from(['Artikel;Bezeichnung;Preis', ...lines].join('\n'));
  const { inserted, updated, deleted, rejected } = await feed.run(db, { source });
  console.log({ inserted, updated, deleted, rejected });
  return { inserted, updated, deleted, rejected };
}

await night('A-1;KESSEL 1L;24,90', 'A-2;HERD;1.299,00', 'A-3;TASSE;4,50');
await db.query("update products set name = 'Kettle' where name = 'KESSEL 1L'");

// A-2 has a bad price, and keeps its stored row. A-3 is gone.
const second = await night('A-1;KESSEL 1L;26,50', 'A-2;HERD;auf Anfrage', 'A-4;TOPF;18,00');
assert.deepEqual(second, { inserted: 1, updated: 1, deleted: 1, rejected: 1 });

// An empty file retires nothing.
await assert.rejects(night(), { code: 'UNSAFE_OPERATION' });

const onSale = await db.query('select name, price from products where retired_at is null order by id');
assert.deepEqual(
  onSale.map(({ name, price }) => `${name} ${price}`),
  ['Spoon 2.00', 'Kettle 26.50', 'HERD 1299.00', 'TOPF 18.00'],
);
await db.close();

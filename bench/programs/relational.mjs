// The relational import: relational.mjs FILE URL
import { connect, csvReader, from, mapFields, relate, relateMany, sqlSaver } from 'rowpipe';

const [file, url] = process.argv.slice(2);
const db = await connect(url);
await from(csvReader(file))
  .through(
    mapFields({
      number: 'id',
      sku: 'sku',
      category: 'category',
      quantity: 'quantity',
      price: 'price',
      ordered_on: 'ordered_on',
      tags: 'tags',
    }),
    relate(db, { from: 'category', table: 'categories', match: 'name', as: 'category_id', createIfMissing: true }),
    relateMany(db, {
      from: 'tags',
      separator: '|',
      table: 'tags',
      match: 'name',
      pivot: 'sale_tags',
      createIfMissing: true,
    }),
  )
  .to(sqlSaver(db, 'sales', { key: 'number', onDuplicate: 'update' }));
await db.close();

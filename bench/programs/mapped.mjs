// A load through mapFields: mapped.mjs FILE URL [SAVER_OPTIONS_AS_JSON]
import { connect, csvReader, from, mapFields, sqlSaver } from 'rowpipe';

const [file, url, options = '{}'] = process.argv.slice(2);
const db = await connect(url);
await from(csvReader(file))
  .through(
    mapFields({
      id: 'id',
      sku: 'sku',
      customer: 'customer',
      email: 'email',
      category: 'category',
      quantity: 'quantity',
      price: 'price',
      ordered_on: 'ordered_on',
      tags: 'tags',
      note: 'note',
    }),
  )
  .to(sqlSaver(db, 'orders', JSON.parse(options)));
await db.close();

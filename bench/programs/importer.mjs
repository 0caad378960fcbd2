// An importer with a mapping, a function and rules: importer.mjs FILE URL
import { connect, importer } from 'rowpipe';

const [source, url] = process.argv.slice(2);
const db = await connect(url);
await importer('orders')
  .validate({ id: 'required|integer', email: 'required|email', price: 'required|numeric|min:0' })
  .map('id')
  .map('sku')
  .map('customer')
  .mapAndTransform('email', 'email', (email) => email.toLowerCase())
  .map('category')
  .map('quantity')
  .map('price')
  .map('ordered_on')
  .map('tags')
  .map('note')
  .run(db, { source });
await db.close();

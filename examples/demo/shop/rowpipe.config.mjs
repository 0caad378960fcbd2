import { convert, defineProject, exporter, importer } from 'rowpipe';

const categories = importer('categories')
  .fromSource('data/categories.csv')
  .keyedBy('Name')
  .onDuplicate('update')
  .map('Name', 'name')
  .relate('Parent', { table: 'categories', match: 'name' });

const products = importer('products')
  .fromSource('data/products.csv', { delimiter: ';' })
  .keyedBy('EAN')
  .onDuplicate('update')
  .validate({ EAN: 'required|digits:13' })
  .map('EAN', 'ean')
  .map(['Name', 'Title'], 'name')
  .mapAndTransform('Price', 'cents', convert.decimal({ locale: 'de-DE', minorUnits: 2 }))
  .mapAndTransform('In stock', 'in_stock', convert.boolean({ true: ['yes'], false: ['no'] }))
  .relate('Category', { table: 'categories', match: 'name' })
  .relateMany('Tags', { table: 'tags', match: 'name', separator: '|', createIfMissing: true });

const customers = importer('customers')
  .fromSource('data/customers.csv')
  .identifiedBy('No', 'csv_id')
  .onDuplicate('update')
  .validate({ 'E-Mail': 'required|email' })
  .map('Name', 'name')
  .map('E-Mail', 'email')
  .mapAndTransform('Since', 'since', convert.date({ format: 'dd/MM/yyyy' }));

const lines = importer('order_lines').keyedBy('ean').relate('ean', { table: 'products', match: 'ean' }).map('quantity');

const orders = importer('orders')
  .fromSource('data/orders.json')
  .keyedBy('number')
  .onDuplicate('update')
  .map('number')
  .map('placed')
  .relate('customer', { table: 'customers', match: 'csv_id' })
  .children('lines', lines);

const priceList = exporter('products')
  .toTarget('price-list.xlsx')
  .where({ in_stock: true })
  .orderBy('name')
  .columns({ name: 'Product', ean: 'EAN' })
  .relate('Category', { table: 'categories', match: 'name' })
  .column('cents', 'Price', (cents) => cents / 100);

export default defineProject({
  database: 'sqlite:shop.db',
  rejects: 'rejects/{name}.csv',
  backup: 'backups',
  importers: { orders, customers, products, categories },
  exporters: { priceList },
});

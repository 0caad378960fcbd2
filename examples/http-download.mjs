// An export goes straight to the response, so a slow client slows the query and memory stays flat.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect, exporter, from, sqlSaver, xlsxReader } from 'rowpipe';

const db = await connect('sqlite::memory:');
await from([
  { number: 1001, customer: 'Li, Wei', total: 24.9, status: 'paid' },
  { number: 1002, customer: 'Ada', total: 8, status: 'open' },
  { number: 1003, customer: 'Zoë', total: 112.75, status: 'paid' },
]).to(sqlSaver(db, 'orders', { key: 'number' }));

const paidOrders = exporter('orders')
  .where({ status: 'paid' })
  .columns({ number: 'Order', customer: 'Customer', total: 'Total' });

const FILES = new Map([
  ['/orders.csv', { format: 'csv', type: 'text/csv; charset=utf-8' }],
  ['/orders.xlsx', { format: 'xlsx', type: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet' }],
]);

const server = createServer(async (request, response) => {
  const file = FILES.get(request.url);
  if (!file) return response.writeHead(404).end();
  response.setHeader('content-type', file.type).setHeader('content-disposition', 'attachment');
  try {
    await paidOrders.run(db, { target: response, format: file.format });
  } catch (error) {
    console.error(error.message);
    // After its first rows a failed export has destroyed the response, so that half a file never looks whole.
    if (!response.destroyed) response.writeHead(500).end();
  }
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const address = `http://127.0.0.1:${server.address().port}`;

const csv = await (await fetch(`${address}/orders.csv`)).text();
console.log(csv);
assert.equal(csv, 'Order,Customer,Total\n1001,"Li, Wei",24.9\n1003,Zoë,112.75\n');

assert.deepEqual(await from(xlsxReader(`${address}/orders.xlsx`)).toArray(), [
  { Order: 1001, Customer: 'Li, Wei', Total: 24.9 },
  { Order: 1003, Customer: 'Zoë', Total: 112.75 },
]);

server.close();
await db.close();

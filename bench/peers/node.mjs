// The peers that are Node libraries, each as its documentation shows it: node.mjs NAME ARGUMENTS…
import { createReadStream, createWriteStream, readFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { Counter } from '../programs/counter.mjs';

const load = async (name) => {
  const module = await import(name);
  return module.default ?? module;
};
const counter = new Counter();

async function csvParse(file) {
  const { parse } = await import('csv-parse');
  return createReadStream(file).pipe(parse({ columns: true, delimiter: file.includes('european') ? ';' : ',' }));
}

async function* groups(rows, size) {
  let group = [];
  for await (const row of rows) {
    if (group.push(row) < size) continue;
    yield group;
    group = [];
  }
  if (group.length > 0) yield group;
}

/** Only the events: it builds no rows. */
async function xmlEvents(parser, on, file) {
  let inCustomer = false;
  on('opentag', ({ name }) => {
    inCustomer = name === 'customer';
  });
  on('text', (customer) => inCustomer && counter.add({ customer }));
  for await (const text of createReadStream(file, 'utf8')) parser.write(text);
  parser.close();
}

const programs = {
  async uDSV(file) {
    const { udsvBatches } = await import('./udsv-batches.mjs');
    for await (const rows of udsvBatches(file)) for (const row of rows) counter.add(row);
  },
  async PapaParse(file) {
    const Papa = await load('papaparse');
    const chunk = ({ data }) => {
      for (const row of data) counter.add(row);
    };
    await new Promise((complete) => Papa.parse(createReadStream(file, 'utf8'), { header: true, chunk, complete }));
  },
  async 'csv-parse'(file) {
    const rows = await csvParse(file);
    await new Promise((resolve) => rows.on('data', (row) => counter.add(row)).on('end', resolve));
  },
  async 'csv-parse-to-csv'(file, target) {
    const { stringify } = await import('csv-stringify');
    await pipeline(await csvParse(file), stringify({ header: true }), createWriteStream(target));
  },
  async 'csv-parse-to-ndjson'(file, target) {
    async function* lines(rows) {
      for await (const group of groups(rows, 1000)) yield `${group.map((row) => JSON.stringify(row)).join('\n')}\n`;
    }
    await pipeline(await csvParse(file), lines, createWriteStream(target));
  },
  async knex(file, connection) {
    const knex = (await load('knex'))({ client: connection.startsWith('mysql') ? 'mysql2' : 'pg', connection });
    await knex.transaction(async (transaction) => {
      for await (const rows of groups(await csvParse(file), 1000)) await transaction('orders').insert(rows);
    });
    await knex.destroy();
  },
  async 'better-sqlite3'(file, path) {
    const db = new (await load('better-sqlite3'))(path);
    const insert = db.prepare(`insert into orders values (${Array(10).fill('?')})`);
    db.exec('begin');
    for await (const row of await csvParse(file)) insert.run(Object.values(row));
    db.exec('commit');
  },
  async insertMany(file, url) {
    const [{ udsvBatches }, { MongoClient }] = await Promise.all([import('./udsv-batches.mjs'), import('mongodb')]);
    const client = new MongoClient(url);
    const orders = client.db().collection('orders');
    let waiting = [];
    for await (const rows of udsvBatches(file)) {
      if (waiting.push(...rows) < 5000) continue;
      await orders.insertMany(waiting);
      waiting = [];
    }
    if (waiting.length > 0) await orders.insertMany(waiting);
    await client.close();
  },
  async 'stream-json'(file) {
    const rows = createReadStream(file).pipe((await load('stream-json/streamers/StreamArray.js')).withParser());
    await new Promise((resolve) => rows.on('data', ({ value }) => counter.add(value)).on('end', resolve));
  },
  async 'JSON.parse'(file) {
    for (const row of JSON.parse(readFileSync(file, 'utf8'))) counter.add(row);
  },
  async sax(file) {
    const parser = (await load('sax')).parser(true);
    await xmlEvents(parser, (event, listener) => Object.assign(parser, { [`on${event}`]: listener }), file);
  },
  async saxes(file) {
    const parser = new (await load('saxes')).SaxesParser();
    await xmlEvents(parser, (event, listener) => parser.on(event, listener), file);
  },
  async 'exceljs-write'(file, filename) {
    const { udsvBatches } = await import('./udsv-batches.mjs');
    const workbook = new (await load('exceljs')).stream.xlsx.WorkbookWriter({ filename });
    const sheet = workbook.addWorksheet('orders');
    for await (const rows of udsvBatches(file)) {
      if (!sheet.columns) sheet.columns = Object.keys(rows[0]).map((key) => ({ key, header: key }));
      for (const row of rows) sheet.addRow(row).commit();
    }
    await workbook.commit();
  },
  async 'exceljs-read'(file) {
    for await (const sheet of new (await load('exceljs')).stream.xlsx.WorkbookReader(file)) {
      for await (const { number, values } of sheet) if (number > 1) counter.add({ customer: values[3] });
    }
  },
};

const [name, ...args] = process.argv.slice(2);
await programs[name](...args);
console.log(JSON.stringify(counter));

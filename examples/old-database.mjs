// Three tables of an old database become two of a new one, as old-database.map.json describes.
import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { connect, sourceMap } from 'rowpipe';

async function databaseOf(...statements) {
  const db = await connect('sqlite::memory:');
  for (const statement of statements) await db.query(statement);
  return db;
}

const oldDb = await databaseOf(
  'create table lib_volume ("no" integer primary key, copies integer)',
  'create table lib_volume_text (volume_no integer primary key, title text)',
  'create table lib_scan (id integer primary key, volume_no integer, page text, file text)',
  'insert into lib_volume values (7, 2), (9, 0)',
  "insert into lib_volume_text values (7, 'Tides'), (9, 'Mosses')",
  "insert into lib_scan values (1, 7, '001', 'a.png'), (2, 7, '002', 'b.png')",
);
const newDb = await databaseOf(
  'create table books (id integer primary key, title text not null, state text not null)',
  'create table pages (id integer primary key, book_id integer not null references books, number integer, url text)',
);

const map = sourceMap(fileURLToPath(new URL('old-database.map.json', import.meta.url)), {
  prefix: 'lib_',
  functions: { 'Files.url': (file) => `https://scans.example.com/${file}` },
});
// With a key, the migration can be rehearsed while the old system is in use, and run once more on the day.
const migrate = () => map.run(oldDb, newDb, { targetOptions: { key: 'id', mode: 'update' } });

assert.equal((await migrate()).inserted, 2);
await oldDb.query('update lib_volume set copies = 0 where "no" = 7');
const { updated, unchanged } = await migrate();
assert.deepEqual({ updated, unchanged }, { updated: 1, unchanged: 1 });

const rows = await newDb.query(
  'select title, state, number, url from books left join pages on book_id = books.id order by books.id, number',
);
console.table(rows);
assert.deepEqual(rows, [
  { title: 'Tides', state: 'out', number: 1, url: 'https://scans.example.com/a.png' },
  { title: 'Tides', state: 'out', number: 2, url: 'https://scans.example.com/b.png' },
  { title: 'Mosses', state: 'out', number: null, url: null },
]);
await oldDb.close();
await newDb.close();

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { plainDecimal, toText, trimDecimal } from '@rowpipe/core';
import { Decimal128, Long } from 'mongodb';
import * as everything from 'rowpipe';
import { expect, test } from 'vitest';
import { jsonServer } from '../readers/rest/json-server.ts';
import { ENGINES, freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { awkwardReader, FIELDS, NAMES, TYPES, VALUES } from './awkward-values.ts';

const rowpipe = { ...everything };
const { from } = rowpipe;
const FILES = ['csv', 'json', 'ndjson', 'xml', 'xlsx', 'parquet', 'fixedWidth'];
const HALF = 'half a surrogate pair';

/** What each target rejects. Every other value must come back. */
const REFUSED = {
  csv: [HALF],
  parquet: [HALF],
  html: ['a NUL', HALF],
  fixedWidth: ['a line feed', 'a CRLF', 'a carriage return', HALF, 'spaces at the ends', 'only a space'],
  sqlite: [HALF],
  postgres: ['a NUL', HALF],
  mysql: [HALF],
  mongodb: [HALF],
};

/** The stated changes: these formats have one way to write null and empty text. */
const EMPTY_IS_NULL = ['fixedWidth', 'html'];

const layout = FIELDS.map((name) => ({ name, width: 40 }));
const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"' };

function htmlRows(path) {
  const entity = (_, name) => ENTITIES[name] ?? String.fromCodePoint(Number(name.replace('#', '0')));
  const cellsOf = (row) =>
    [...row.matchAll(/<t[dh]\b[^>]*>([^<]*)/g)].map(([, cell]) => cell.replace(/&(#?\w+);/g, entity));
  const [names, ...rows] = readFileSync(path, 'utf8').split('<tr>').slice(1).map(cellsOf);
  return rows.map((cells) => Object.fromEntries(names.map((name, index) => [name, cells[index] || null])));
}

/** Gives a new file or table of a format or engine: its saver, and a function for its reader. */
async function places() {
  const folder = scratch();
  const databases = new Map(await Promise.all(ENGINES.map(async (engine) => [engine, await freshDatabase(engine)])));
  let count = 0;
  return (kind, options) => {
    const name = `place${++count}`;
    const db = databases.get(kind);
    if (db) {
      const model = kind === 'mongodb' ? 'mongo' : 'sql';
      return { saver: rowpipe[`${model}Saver`](db, name, options), reader: () => rowpipe[`${model}Reader`](db, name) };
    }
    const [path, own] = [join(folder, name), kind === 'fixedWidth' ? { layout } : {}];
    const reader = () => (kind === 'html' ? htmlRows(path) : rowpipe[`${kind}Reader`](path, own));
    return { path, saver: rowpipe[`${kind}Saver`](path, own), reader };
  };
}

/** Formats differ in the types that they have, so values are compared as text, and numbers by their digits. */
function spelled(field, value) {
  if (value === null || value === undefined) return null;
  const text = toText(value);
  if (field === 'moment') return text.replace(/0+Z$/, 'Z');
  return field === 'amount' ? trimDecimal(plainDecimal(text) ?? text) : text;
}

/** The values that are not null, by the name of their row. */
function contentOf(rows) {
  const valuesOf = (row) =>
    Object.entries(row)
      .filter(([field, value]) => field !== 'id' && field !== '_id' && value !== null)
      .map(([field, value]) => [field, spelled(field, value)]);
  return rows.map((row) => [NAMES[row.id], ...valuesOf(row).flat()]).sort(([a], [b]) => a.localeCompare(b));
}

function expectedAfter(...way) {
  const rows = NAMES.flatMap((name, id) => {
    if (way.some((kind) => REFUSED[kind]?.includes(name))) return [];
    const emptied = name === 'empty' && way.some((kind) => EMPTY_IS_NULL.includes(kind));
    return [Object.fromEntries([['id', id], ...(emptied ? [] : [VALUES[name]])])];
  });
  return contentOf(rows);
}

async function send(reader, place, way, label = way.join(' to ')) {
  const rejected = [];
  const onReject = ({ origin }) => rejected.push(NAMES[origin.raw.id]);
  const report = await from(reader).to(place.saver, { maxErrors: NAMES.length, onReject });
  const earlier = way.slice(0, -1).flatMap((kind) => REFUSED[kind] ?? []);
  const refused = (REFUSED[way.at(-1)] ?? []).filter((name) => !earlier.includes(name));
  const expected = expectedAfter(...way);
  expect.soft(rejected, `the rejects of ${label}`).toEqual(refused);
  expect.soft(contentOf(await from(place.reader()).toArray()), label).toEqual(expected);
  expect.soft(report.inserted, `the count of ${label}`).toBe(expected.length);
}

test.each([...FILES, ...ENGINES, 'rest'])('awkward values go from %s to every saver and back', async (source) => {
  const place = await places();
  const kind = source === 'rest' ? 'json' : source;
  const first = place(kind);
  await send(awkwardReader, first, [kind]);
  const api = source === 'rest' && (await jsonServer(() => readFileSync(first.path, 'utf8')));
  const reader = api ? () => rowpipe.restReader(api.origin) : first.reader;

  for (const target of [...FILES, 'html', ...ENGINES]) {
    // From MongoDB comes Extended JSON, whose wrappers are for mongoSaver: so that is how it is read back.
    const [file, back] = [place(target), kind === 'mongodb' && target.endsWith('json') && place(kind)];
    const revived = async function* () {
      await from(file.reader()).to(back.saver);
      yield* from(back.reader());
    };
    await send(reader(), back ? { saver: file.saver, reader: revived } : file, [kind, target]);
  }
  for (const engine of SQL_ENGINES) {
    await send(reader(), place(engine, { columnTypes: TYPES }), [kind, engine], `${source} to typed ${engine}`);
  }
});

test("the MongoDB driver's numbers become number cells, unless a cell would round them", async () => {
  const { saver, reader } = (await places())('xlsx');
  const values = [Long.fromNumber(42), Decimal128.fromString('12.50'), Long.fromString('123456789012345678')];
  await from(values.map((value) => ({ value }))).to(saver);
  expect(await from(reader()).column('value').toArray()).toEqual([42, 12.5, '123456789012345678']);
});

test('no saver stores a function, a symbol or an invalid date as text', async () => {
  const place = await places();
  const rows = ['fine', () => 1, Symbol('a'), new Date(Number.NaN)].map((text, id) => ({ id, text }));
  for (const target of [...FILES, 'html', ...ENGINES]) {
    const { saver } = place(target, SQL_ENGINES.includes(target) ? { columnTypes: TYPES } : {});
    const reader = {
      async *read({ describe }) {
        describe({ columns: FIELDS.map((name) => ({ name })) });
        yield { rows };
      },
    };
    expect.soft(await from(reader).to(saver, { maxErrors: 3 }), target).toMatchObject({ inserted: 1, rejected: 3 });
  }
});

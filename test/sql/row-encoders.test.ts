import { from } from '@rowpipe/core';
import { csvReader } from '@rowpipe/readers/csv';
import { sqlSaver } from '@rowpipe/savers/sql';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { read } from './support.ts';

const matching = (source) => fc.stringMatching(new RegExp(`^(?:${source})$`));
const number = (digits, places) =>
  matching(`(?:0|-?[1-9][0-9]{0,${digits - 1}}|-?[19]0{0,${digits - 1}})${places ? `(?:\\.[0-9]{1,${places}})?` : ''}`);
const date = fc
  .date({ min: new Date('1000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
  .map((day) => day.toISOString().slice(0, 10));
const time = matching('(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:\\.[0-9]{1,6})?');
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));

const COLUMNS = {
  postgres: {
    smallint: number(4),
    integer: number(9),
    bigint: fc.oneof(number(18), fc.constantFrom('-9223372036854775808', '9007199254740993', '-4294967296')),
    oid: matching('[1-9][0-9]{0,8}'),
    numeric: number(30, 20),
    'numeric(9,3)': number(6, 3),
    cents: number(8, 2),
    'double precision': number(8, 7),
    boolean: matching('[01tf]|true|false'),
    date: fc.oneof(date, fc.constantFrom('infinity', '-infinity', '0001-01-01')),
    time,
    timestamp: joined(date, matching('[T ]'), time),
    timestamptz: joined(date, matching('[T ]'), time, matching('Z|[+-]0[0-9](?::?[03]0)?')),
    uuid: fc.uuid(),
    real: fc.oneof(number(3, 3), fc.constantFrom('1e-40', '16777216', 'NaN', '-Infinity')),
    json: fc.constantFrom('[1.50]', '7', 'null'),
    jsonb: fc.constantFrom('[1.50]', '7', 'null'),
    bytea: matching('\\\\x(?:[0-9a-f]{2}){1,3}'),
    mood: matching('fine|so-so'),
    'char(3)': matching('[aé\\\\ ]{1,3}'),
    text: matching('[ab"\n;]{1,5}').map((text) => `"${text.replaceAll('"', '""').replaceAll('b', '😀')}"`),
  },
  mysql: {
    int: number(9),
    bigint: number(18),
    'decimal(15,6)': number(9, 6),
    date,
    text: matching('[aé\\\\\t]{1,60}'),
  },
  sqlite: { integer: number(15), 'decimal(15,6)': number(9, 6), double: number(8, 7), boolean: matching('[01]') },
};
const TYPES = ['create domain cents as numeric(10,2)', "create type mood as enum ('fine', 'so-so')"];

test.each(Object.keys(COLUMNS).filter((engine) => SQL_ENGINES.includes(engine)))(
  'the encoders of %s store what an insert of the same values stores',
  async (engine) => {
    const types = Object.keys(COLUMNS[engine]);
    const cells = Object.values(COLUMNS[engine]).map((cell) =>
      fc.oneof(
        { arbitrary: cell, weight: 8 },
        cell.map((text) => (text[0] === '"' ? text : `"${text}"`)),
        fc.constant(''),
      ),
    );
    const records = fc.sample(fc.tuple(...cells), { seed: 1, numRuns: 2000 });
    const lines = [['id', ...types.map((_, at) => `c${at}`)], ...records.map((record, id) => [id, ...record])];
    const loaded = async (direct) => {
      // A segment that the server refused would be inserted after all.
      const sent = engine === 'postgres' ? "sent bool default (current_query() like '%binary%')," : '';
      const table = `create table t (id integer primary key, ${sent} ${types.map((type, at) => `c${at} ${type}`)})`;
      const db = await freshDatabase(engine, ...(engine === 'postgres' ? TYPES : []), table);
      async function* chunks() {
        for (let at = 0; at < lines.length; at += 50) {
          yield lines
            .slice(at, at + 50)
            .map((line) => `${line.join(';')}\r\n`)
            .join('');
        }
      }
      // A hook needs the stored rows, so with one they are inserted as text.
      const saver = sqlSaver(db, 't', { locale: 'en-GB', afterSave: direct ? undefined : () => {} });
      const source = from(csvReader(chunks(), { delimiter: ';' }));
      const report = await source.to(saver);
      expect(report.inserted).toBe(2000);
      const rows = await read(db);
      if (sent) expect(rows.filter((row) => row.sent)).toHaveLength(direct ? 2000 : 0);
      return rows.map(({ sent, ...row }) => row);
    };
    expect(await loaded(true)).toEqual(await loaded(false));
  },
);

test.runIf(SQL_ENGINES.includes('postgres'))('a value without a binary form is stored in its place', async () => {
  const db = await freshDatabase(
    'postgres',
    'create table t (id serial primary key, r real, d date, n numeric, at time)',
  );
  const usual = { r: 1.5, d: '2024-01-01', n: '1', at: '10:00:00' };
  const odd = [{ d: '0044-03-15 BC' }, { n: 'NaN' }, { at: '24:00:00' }, { r: 7.038531e-26 }];
  const rows = odd.flatMap((values) => [...Array(12).fill(usual), { ...usual, ...values }]);
  await from(rows).to(sqlSaver(db, 't'));
  const stored = await db.query('select r, d, n::text, at from t order by id');
  expect(stored).toEqual(rows);
});

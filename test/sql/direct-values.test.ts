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
    bigint: number(18),
    oid: matching('[1-9][0-9]{0,8}'),
    numeric: number(30, 20),
    'numeric(9,3)': number(6, 3),
    cents: number(8, 2),
    'double precision': number(8, 7),
    boolean: matching('[01tf]|true|false'),
    date,
    time,
    timestamp: joined(date, matching('[T ]'), time),
    timestamptz: joined(date, matching('[T ]'), time, matching('Z|[+-]0[0-9](?::[03]0)?')),
    uuid: fc.uuid(),
    mood: matching('fine|so-so'),
    'char(3)': matching('[aé\\\\ ]{1,3}'),
    text: matching('[ab"\n;]{1,5}').map((text) => `"${text.replaceAll('"', '""').replaceAll('b', '😀')}"`),
  },
  sqlite: { integer: number(15), 'decimal(15,6)': number(9, 6), double: number(8, 7), boolean: matching('[01]') },
};
const TYPES = ['create domain cents as numeric(10,2)', "create type mood as enum ('fine', 'so-so')"];

test.each(Object.keys(COLUMNS).filter((engine) => SQL_ENGINES.includes(engine)))(
  'values that rowpipe converts for the loader of %s are those that rows give',
  async (engine) => {
    const types = Object.keys(COLUMNS[engine]);
    const cells = Object.values(COLUMNS[engine]).map((cell) =>
      fc.oneof(
        { arbitrary: cell, weight: 8 },
        cell.map((text) => (text[0] === '"' ? text : `"${text}"`)),
        fc.constant(''),
      ),
    );
    const records = fc.sample(fc.tuple(...cells), { seed: 1, numRuns: 5000 });
    const lines = [['id', ...types.map((_, at) => `c${at}`)], ...records.map((record, id) => [id, ...record])];
    const loaded = async (direct) => {
      const table = `create table t (id integer primary key, ${types.map((type, at) => `c${at} ${type}`)})`;
      const db = await freshDatabase(engine, ...(engine === 'postgres' ? TYPES : []), table);
      async function* chunks() {
        for (let at = 0; at < lines.length; at += 50) {
          yield lines
            .slice(at, at + 50)
            .map((line) => `${line.join(';')}\r\n`)
            .join('');
        }
      }
      const saver = sqlSaver(db, 't', { locale: 'en-GB' });
      const source = from(csvReader(chunks(), { delimiter: ';' }));
      const report = await (direct ? source : source.filter(() => true)).to(saver);
      expect(report.inserted).toBe(5000);
      return read(db);
    };
    expect(await loaded(true)).toEqual(await loaded(false));
  },
);

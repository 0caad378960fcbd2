import { from } from '@rowpipe/core';
import { sqlReader } from '@rowpipe/readers/sql';
import { sqlSaver } from '@rowpipe/savers/sql';

export const read = (db, source = 't', options = {}) => from(sqlReader(db, source)).toArray(options);

/** Saves rows to table `t`, going on past bad ones, and gives the report with each reject's record and message. */
export async function load(db, rows, saverOptions = {}, runOptions = {}) {
  const rejects = [];
  const onReject = ({ origin, problems: [{ field, reason, code }] }) =>
    rejects.push({ record: origin.record, field, reason, code });
  const report = await from(rows).to(sqlSaver(db, 't', saverOptions), { maxErrors: '100%', onReject, ...runOptions });
  return { ...report, rejects, records: rejects.map(({ record }) => record) };
}

export const numbered = (count, make = () => ({})) =>
  Array.from({ length: count }, (_, at) => ({ id: at + 1, ...make(at + 1) }));

export const count = async (db, table = 't') => (await db.query(`select count(*) as n from ${table}`))[0].n;

export const SERIAL = {
  sqlite: 'integer primary key',
  postgres: 'serial primary key',
  mysql: 'int auto_increment primary key',
};

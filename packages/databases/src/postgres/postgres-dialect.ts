import { isPlainObject, isScalar, RowpipeError, toText } from '@rowpipe/core';
import { stringifyJson } from '@rowpipe/text/json';
import { textCoercer } from '../coercion/index.ts';
import { cellText, doubleQuote, type NewColumn, type SqlDialect, singleQuote, tableDefinition } from '../sql/index.ts';
import { SettingRows } from './held-rows.ts';
import { collated } from './postgres-cast.ts';
import { withIntervalUnit } from './postgres-interval.ts';
import { declarationOf, decoderOf, postgresCoercer } from './postgres-types.ts';
import { rowEncoder } from './row-encoder.ts';

const LONGEST_NAME = 63;

function parameter(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(parameter);
  if (isPlainObject(value)) return stringifyJson(value);
  return typeof value === 'object' && value !== null && isScalar(value) ? toText(value) : value;
}

function columnDefinition(column: NewColumn): string {
  const { name } = column;
  if (Buffer.byteLength(name) <= LONGEST_NAME)
    return `${doubleQuote(name)} ${column.declared ?? declarationOf(column)}`;
  const message = `PostgreSQL would cut the name "${name}" to ${LONGEST_NAME} bytes`;
  throw new RowpipeError('COLUMN_MISMATCH', message, { hint: 'Rename the field.' });
}

export const postgresDialect: SqlDialect = {
  engine: 'postgres',
  errorsAbortTransaction: true,
  transactionalDdl: true,
  inProcess: false,
  hasDefaultKeyword: true,
  maxParameters: 65_535,
  maxStagedValues: 400_000,

  quote: doubleQuote,
  bind: (parameters, cell) => `$${parameters.push(cell === null || cell === undefined ? null : cellText(cell))}`,
  // With the E, a backslash means the same whatever `standard_conforming_strings` is.
  literal: (cell) =>
    cell === null || cell === undefined ? 'null' : `E${singleQuote(cellText(cell).replaceAll('\\', '\\\\'))}`,
  coerce: ({ type, maxBytes, baseDeclared = '' }, zones, source) =>
    maxBytes
      ? textCoercer(maxBytes, maxBytes)
      : withIntervalUnit(postgresCoercer(type, zones, baseDeclared, source), baseDeclared),
  rowEncoder,
  decoder: decoderOf,
  parameter,

  differs: ({ type, exactMatch }, stored, fresh) => {
    if (type.kind === 'json') return `${stored}::jsonb is distinct from ${fresh}::jsonb`;
    // Some types have no equality, and some collations overlook case.
    const asText = type.kind === 'other' || type.kind === 'array' || (type.kind === 'text' && !exactMatch);
    return asText
      ? `${stored}::text collate "C" is distinct from ${fresh}::text`
      : `${stored} is distinct from ${fresh}`;
  },
  later: (_column, fresh, stored) => `${fresh} > ${stored}`,
  insert: (table, columns, source) =>
    columns.length === 0
      ? `insert into ${table.sql} default values`
      : `insert into ${table.sql} (${columns.map(({ name }) => doubleQuote(name)).join(', ')}) overriding system value ${source}`,
  // Left to itself the planner scans the whole table for each batch; the lateral subquery makes it use the index.
  join: ({ stage, table, on, readable, indexed }) =>
    indexed
      ? `${stage} s cross join lateral (select ${readable.map(({ name }) => `t.${doubleQuote(name)}`)} from ${table} t where ${on} offset 0) t`
      : `${stage} s join ${table} t on ${on}`,
  update: ({ stage, table, on }, values) =>
    `update ${table} t set ${values.map(([name, sql]) => `${name} = ${sql}`).join(', ')} from ${stage} s where ${on}`,
  remove: ({ stage, table, on }) => `delete from ${table} t using ${stage} s where ${on}`,
  columnDefinition,
  createTable: (table, columns, key) => tableDefinition(table, columns.map(columnDefinition), key.map(doubleQuote)),
  createKeyTable: (name, columns) => [
    `create temp table ${name} (${columns.map((column, at) => `c${at} ${column.declared}${collated(column)}`).join(', ')}) on commit drop`,
  ],
  // Behind a pooler, the next transaction may be on another backend, where the table could not be dropped.
  copyRows: (name, number, list, table) =>
    `create temp table ${name} on commit drop as select row_number() over () as ${number}, ${list} from ${table}`,
  holdRows: (connection, columns) => new SettingRows(connection, columns),
  analyze: (name) => [`analyze pg_temp.${name}`],
  renewSavepoint: (name) => [`release savepoint ${name}`, `savepoint ${name}`],
  dropTemporary: (name) => `drop table if exists pg_temp.${name}`,
  kysely: ({ PostgresAdapter, PostgresQueryCompiler }) => ({
    adapter: new PostgresAdapter(),
    compiler: new PostgresQueryCompiler(),
  }),
};

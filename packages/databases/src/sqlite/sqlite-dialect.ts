import { CoercionError } from '../coercion/index.ts';
import {
  doubleQuote,
  hexOf,
  isAmong,
  type Join,
  type NewColumn,
  type SqlColumn,
  type SqlDialect,
  singleQuote,
  tableDefinition,
} from '../sql/index.ts';
import { BoundValues } from './row-encoder.ts';
import { columnCoercer, declarationOf, decoderOf, untypedCell } from './sqlite-types.ts';

export const collated = ({ collation }: SqlColumn): string => (collation ? ` collate ${doubleQuote(collation)}` : '');

/** `cross join` fixes the order: look each staged row up in the index, or else scan the table once. */
function join({ stage, table, key, on, indexed, inView = '' }: Join): string {
  if (indexed) return `${stage} s cross join ${table} t on ${on}`;
  // The plus takes the column's affinity away, which would keep SQLite from making an index on the staging table.
  const reversed = key.map((column, at) =>
    isAmong(sqliteDialect, column, `s.c${at}`, [() => `+t.${doubleQuote(column.name)}`]),
  );
  return `${table} t cross join ${stage} s on ${reversed.join(' and ')}${inView}`;
}

const columnDefinition = (column: NewColumn): string =>
  `${doubleQuote(column.name)} ${column.declared ?? declarationOf(column)}`;

export const sqliteDialect: SqlDialect = {
  engine: 'sqlite',
  errorsAbortTransaction: false,
  transactionalDdl: true,
  inProcess: true,
  hasDefaultKeyword: false,
  maxParameters: 32_766,
  maxStagedValues: 32_766,

  quote: doubleQuote,
  bind: (parameters, cell) => {
    parameters.push(cell);
    return '?';
  },
  literal: (cell) => {
    if (cell instanceof Uint8Array) return `x'${hexOf(cell)}'`;
    if (typeof cell !== 'string') return String(cell ?? null);
    return cell.includes('\0') ? `cast(x'${hexOf(Buffer.from(cell))}' as text)` : singleQuote(cell);
  },
  coerce: columnCoercer,
  rowEncoder: (columns) => new BoundValues(columns),
  decoder: decoderOf,
  parameter: (value) => {
    const cell = value === null || value === undefined ? null : untypedCell(value);
    return cell instanceof CoercionError ? value : cell;
  },

  // Programs write a time after either a space or a T.
  storedForms: ({ type }, value) =>
    type.kind === 'datetime' || type.kind === 'instant'
      ? [value(), `replace(${value()}, 'T', ' ')`, `replace(${value()}, ' ', 'T')`]
      : undefined,
  differs: ({ type }, stored, fresh) => {
    const differs = `${stored} is not ${fresh} collate binary`;
    if (type.kind === 'json')
      return `(${differs} and not coalesce(iif(json_valid(${stored}), json(${stored})) = json(${fresh}), 0))`;
    if (type.kind !== 'datetime' && type.kind !== 'instant') return differs;
    return `replace(${stored}, 'T', ' ') is not replace(${fresh}, 'T', ' ')`;
  },
  later: ({ type }, fresh, stored) => {
    if (type.kind === 'integer' || type.kind === 'float') return `${fresh} > ${stored}`;
    if (type.kind === 'decimal') return `${fresh} + 0 > ${stored} + 0`;
    // julianday understands zones but only milliseconds; the fractions' own digits break a tie.
    const fraction = (time: string): string => `cast('0' || substr(${time}, 20) as real)`;
    const days = `julianday(${fresh}) - julianday(${stored})`;
    const tie = `substr(${fresh}, 20, 1) = '.' and ${fraction(fresh)} > ${fraction(stored)}`;
    return `coalesce(${days} > 0 or (${days} = 0 and ${tie}), ${fresh} > ${stored})`;
  },
  // `or abort` overrides an ON CONFLICT clause of the table, which would drop or replace rows silently.
  insert: (table, columns, source) =>
    columns.length === 0
      ? `insert or abort into ${table.sql} default values`
      : `insert or abort into ${table.sql} (${columns.map(({ name }) => doubleQuote(name)).join(', ')}) ${source}`,
  join,
  update: ({ stage, table, on }, values) =>
    `update or abort ${table} as t set ${values.map(([name, sql]) => `${name} = ${sql}`).join(', ')} from ${stage} s where ${on}`,
  remove: ({ stage, table, key, inView = '' }) =>
    `delete from ${table} as t where (${key.map(({ name }) => doubleQuote(name)).join(', ')}) in (select ${key.map((_, at) => `c${at}`).join(', ')} from ${stage})${inView}`,
  columnDefinition,
  createTable: (table, columns, key) => tableDefinition(table, columns.map(columnDefinition), key.map(doubleQuote)),
  createKeyTable: (name, columns) => [
    `create temp table if not exists ${name} (${columns.map((column, at) => `c${at} ${column.declared}${collated(column)}`).join(', ')})`,
  ],
  analyze: (name, width) => [
    `create index if not exists temp.${name}_key on ${name} (${Array.from({ length: width }, (_, at) => `c${at}`).join(', ')})`,
  ],
  renewSavepoint: (name) => [`release savepoint ${name}`, `savepoint ${name}`],
  dropTemporary: (name) => `drop table if exists temp.${name}`,
  kysely: ({ SqliteAdapter, SqliteQueryCompiler }) => ({
    adapter: new SqliteAdapter(),
    compiler: new SqliteQueryCompiler(),
  }),
};

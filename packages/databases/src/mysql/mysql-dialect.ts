import { isScalar, toText } from '@rowpipe/core';
import { stringifyJson } from '@rowpipe/text/json';
import type { Cell } from '../coercion/index.ts';
import { hexOf, type Join, type NewColumn, type SqlColumn, type SqlDialect, tableDefinition } from '../sql/index.ts';
import type { Server } from './mysql-settings.ts';
import { declarationOf, fitInRow, literal } from './mysql-types.ts';
import { columnCoercer, decoderOf, type ValueRules } from './mysql-values.ts';
import { rowEncoder } from './row-encoder.ts';

export const backtick = (name: string): string => `\`${name.replaceAll('`', '``')}\``;
const isBit = ({ declared }: SqlColumn): boolean => declared.startsWith('bit');

/** InnoDB's 3072 bytes of key, in four-byte characters, less room for a few numbers. */
export const KEY_CHARACTERS = 750;

const join = ({ stage, table, on, indexed }: Join): string =>
  `${stage} s ${indexed ? 'straight_join' : 'join'} ${table} t on ${on}`;

/** Indexes must be part of the definition: `create index` would commit, even on a temporary table. */
export function temporaryTable(
  name: string,
  extra: readonly string[],
  columns: readonly SqlColumn[],
  keys: number,
): string {
  const definitions = columns.map(
    ({ declared, collation }, at) => `c${at} ${declared}${collation ? ` collate ${collation}` : ''} null`,
  );
  const most = Math.floor(KEY_CHARACTERS / keys);
  const indexed = columns.slice(0, keys).map(({ type, declared }, at) => {
    const long = /^(\w*text|\w*blob)/.test(declared) || ('length' in type && (type.length ?? 0) > most);
    return long ? `c${at}(${most})` : `c${at}`;
  });
  const key = keys > 0 ? [`key (${indexed.join(', ')})`] : [];
  return `create temporary table if not exists ${name} (${[...extra, ...definitions, ...key].join(', ')}) engine = InnoDB charset = utf8mb4`;
}

/** Binary values and bits come in through variables. */
export function loadStatement(table: string, columns: readonly SqlColumn[]): string {
  const values = columns.map((column, at) => {
    return column.type.kind === 'binary' ? `unhex(@c${at})` : isBit(column) ? `cast(@c${at} as unsigned)` : undefined;
  });
  const names = columns.map(({ name }, at) => (values[at] ? `@c${at}` : backtick(name)));
  const sets = columns.flatMap(({ name }, at) => (values[at] ? `${backtick(name)} = ${values[at]}` : []));
  return `load data local infile 'rowpipe' into table ${table} character set utf8mb4 (${names})${sets.length > 0 ? ` set ${sets}` : ''}`;
}

/** The driver would spread an object over several columns, as `a` = 1, `b` = 2. */
function parameter(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || value instanceof Date) return value;
  if (value instanceof Uint8Array) return Buffer.from(value);
  return Array.isArray(value) ? value.map(parameter) : isScalar(value) ? toText(value) : stringifyJson(value);
}

/** The same column that MySQL adds under sql_generate_invisible_primary_key. */
export function standInKey(columns: readonly { readonly name: string }[]): string {
  let name = 'my_row_id';
  while (columns.some((column) => column.name.toLowerCase() === name)) name += '_';
  return `${name} bigint unsigned not null auto_increment invisible primary key`;
}

function createTable(table: string, columns: readonly NewColumn[], key: readonly string[], server: Server): string {
  const keyLength = Math.floor(KEY_CHARACTERS / key.length);
  const roomy = fitInRow(columns);
  const definitions = columns.map(
    (column) =>
      `${backtick(column.name)} ${declarationOf(column, key.includes(column.name) ? keyLength : undefined, roomy, server)}`,
  );
  if (key.length === 0 && server.requiresPrimaryKey) definitions.push(standInKey(columns));
  return `${tableDefinition(table, definitions, key.map(backtick))} engine = InnoDB charset = utf8mb4`;
}

/** What is the same on every server and under all options. */
export const mysqlSql: Omit<SqlDialect, 'coerce' | 'decoder' | 'createTable' | 'columnDefinition'> = {
  engine: 'mysql',
  errorsAbortTransaction: false,
  transactionalDdl: false,
  inProcess: false,
  hasDefaultKeyword: true,
  waitsWhileScanning: true,
  maxParameters: Number.POSITIVE_INFINITY,

  maxStagedValues: 400_000,
  quote: backtick,
  bind: (_parameters, cell, column) => cellLiteral(cell, column),
  literal: cellLiteral,
  rowEncoder,
  parameter,

  // The server prints a FLOAT with six digits, and a double with all.
  selected: ({ type, declared }, sql) =>
    type.kind === 'float' && type.bits === 32 && !declared.includes(',') ? `${sql} * 1e0` : sql,
  // MySQL 5.7 has no window functions, and cannot name a temporary table twice in a query.
  equalKeys: (stage, key) => `select min(s.n), group_concat(s.n) from ${stage} s group by ${key} having count(*) > 1`,
  copyRows: (name, number, list, table) =>
    `create temporary table ${name} (${number} bigint auto_increment primary key) engine = InnoDB select ${list} from ${table}`,
  lastIds: 'select last_insert_id(), @@auto_increment_increment',
  differs: ({ type }, stored, fresh) => {
    // MariaDB keeps JSON as text; extracting it evens out the spacing.
    const exact = (value: string): string =>
      type.kind === 'json'
        ? `cast(json_extract(${value}, '$') as binary)`
        : type.kind === 'text'
          ? `cast(${value} as binary)`
          : value;
    return `not (${exact(stored)} <=> ${exact(fresh)})`;
  },
  later: (_column, fresh, stored) => `${fresh} > ${stored}`,
  insert: (table, columns, source) =>
    `insert into ${table.sql} (${columns.map(({ name }) => backtick(name)).join(', ')}) ${source}`,
  join,
  update: (joined, values) =>
    `update ${join(joined)} set ${values.map(([name, sql]) => `t.${name} = ${sql}`).join(', ')}`,
  remove: (joined) => `delete t from ${join(joined)}`,
  createKeyTable: (name, columns) => [
    temporaryTable(name, ['n bigint auto_increment primary key'], columns, columns.length),
  ],
  analyze: () => [],
  renewSavepoint: (name) => [`savepoint ${name}`],
  dropTemporary: (name) => `drop temporary table if exists ${name}`,
  kysely: ({ MysqlAdapter, MysqlQueryCompiler }) => ({
    adapter: new MysqlAdapter(),
    compiler: new MysqlQueryCompiler(),
  }),
};

/** `server` is asked only while a connection is open, since a pool of the user's may not have connected before. */
function cellLiteral(cell: Cell, column: SqlColumn): string {
  if (cell === null || cell === undefined) return 'null';
  if (cell instanceof Uint8Array) return `x'${hexOf(cell)}'`;
  // In quotes, a number would be compared as a double.
  const exact = isBit(column) || column.type.kind === 'integer' || column.type.kind === 'decimal';
  return exact && /^-?\d+(\.\d+)?$/.test(String(cell)) ? String(cell) : literal(String(cell));
}

export const mysqlDialect = (rules: ValueRules, server: () => Server): SqlDialect => ({
  ...mysqlSql,
  coerce: (column, zones, source) => columnCoercer(column, zones, source, rules),
  decoder: (type, notice) => decoderOf(type, notice, rules, server().isMariaDb),
  verbatim: () => mysqlDialect({ zeroDates: rules.zeroDates ?? 'keep' }, server),
  columnDefinition: (column, width) =>
    `${backtick(column.name)} ${declarationOf(column, undefined, width <= 50, server())}`,
  createTable: (table, columns, key) => createTable(table, columns, key, server()),
});

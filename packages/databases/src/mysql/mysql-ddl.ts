import {
  type ColumnDefinition,
  columnRules,
  createTableText,
  type DefaultWriter,
  foreignKeyClause,
  type IndexDefinition,
  indexParts,
  type KeyDefinition,
  type LeftOut,
  NOT_TRANSLATED,
  onConnection,
  type Statement,
  type TableDdl,
  type TableDefinition,
} from '../catalog/index.ts';
import type { Database } from '../contracts/index.ts';
import { hexOf, sqlStoreOf } from '../sql/index.ts';
import type { MysqlConnection } from './mysql-connection.ts';
import type { NativeTable } from './mysql-definition.ts';
import { backtick, KEY_CHARACTERS, mysqlSql, standInKey } from './mysql-dialect.ts';
import type { Server } from './mysql-settings.ts';
import { declarationOf, literal, ROW_CHARACTERS } from './mysql-types.ts';

const MOST_INLINE_COLUMNS = 50;

const DEFAULTS: Omit<DefaultWriter, 'dialect'> = {
  literal(cell, declared) {
    const sql = cell instanceof Uint8Array ? `x'${hexOf(cell)}'` : literal(String(cell));
    // MySQL takes the default of a long column only as an expression.
    return /^(long|json)/.test(declared) ? `(${sql})` : sql;
  },
  call(name, { type }) {
    if (!['text', 'uuid', 'date', 'time', 'datetime', 'instant'].includes(type.kind)) return undefined;
    if (name !== 'now') return { today: '(current_date)', time: '(current_time)', uuid: '(uuid())' }[name];
    if (type.kind === 'datetime') return `current_timestamp(${Math.min(type.precision ?? 6, 6)})`;
    return type.kind === 'instant' ? '(utc_timestamp(6))' : '(now())';
  },
};

/** Runs a statement without the checks of foreign keys, which would make the server copy the whole table. */
export function runUnchecked(database: Database, sql: string): Promise<void> {
  return onConnection(database, async (connection) => {
    await connection.query('set foreign_key_checks = 0');
    await connection.query(sql);
    await connection.query('set foreign_key_checks = default');
  });
}

/** The length of a column of text or bytes, and 0 for any other. */
function lengthOf({ type }: ColumnDefinition): number {
  if (type.kind === 'text' || type.kind === 'binary') return type.length ?? Number.POSITIVE_INFINITY;
  return type.kind === 'other' ? Number.POSITIVE_INFINITY : 0;
}

/** Shares the room of one key among its columns. A short column leaves what it does not need to the long ones. */
function keyLengths({ columns }: TableDefinition, names: readonly string[]): Map<string, number> {
  const sized = columns.filter((column) => names.includes(column.name) && lengthOf(column) > 0);
  const lengths = new Map<string, number>();
  let room = KEY_CHARACTERS;
  for (const [at, column] of sized.sort((a, b) => Math.sign(lengthOf(a) - lengthOf(b)) || 0).entries()) {
    const length = Math.min(lengthOf(column), Math.floor(room / (sized.length - at)));
    lengths.set(column.name, length);
    room -= length;
  }
  return lengths;
}

/** A column of a unique or foreign key must fit its index whole, and compare exactly. */
function declarations(table: TableDefinition, server: Server, leftOut: LeftOut[]): Map<string, string> {
  const keys = [
    ...table.indexes.filter(({ unique }) => unique).map(({ parts = [] }) => parts.map(({ name }) => name)),
    ...table.foreignKeys.map(({ columns }) => columns),
  ].map((names) => keyLengths(table, names));
  const roomy = table.columns.length <= MOST_INLINE_COLUMNS;
  let room = ROW_CHARACTERS - keys.length * KEY_CHARACTERS;
  const declare = (column: ColumnDefinition): string => {
    const { name, type } = column;
    const length = lengthOf(column);
    const inKey = Math.min(...keys.map((key) => key.get(name) ?? Number.POSITIVE_INFINITY));
    if (Number.isFinite(inKey)) {
      const reason = `a key can hold ${inKey} of its ${type.kind === 'binary' ? 'bytes' : 'characters'}, so a longer value is rejected`;
      if (inKey < length) leftOut.push({ kind: 'length', name, reason });
      return declarationOf(column, inKey, roomy, server);
    }
    if (type.kind !== 'text' || !roomy || length > room) return declarationOf(column, undefined, false, server);
    room -= length;
    return `varchar(${length})`;
  };
  return new Map(table.columns.map((column) => [column.name, declare(column)]));
}

function indexText(table: TableDefinition, index: IndexDefinition, declared: Map<string, string>): string {
  const { name, unique, primary, parts = [] } = index;
  const lengths = keyLengths(
    table,
    parts.map((part) => part.name),
  );
  const fitted = parts.map((part) => {
    const room = lengths.get(part.name);
    const whole = Number(/^var\w+\((\d+)/.exec(declared.get(part.name) ?? '')?.[1] ?? Number.POSITIVE_INFINITY);
    return room !== undefined && room < whole ? { ...part, prefix: room } : part;
  });
  const list = indexParts(mysqlSql, fitted, (column, length) => `${column}(${length})`);
  return primary ? `primary key ${list}` : `${unique ? 'unique ' : ''}key ${backtick(name)} ${list}`;
}

function keyStatement(table: string, key: KeyDefinition, leftOut: LeftOut[]): Statement {
  const action = (given: string): string => (/^(cascade|set null|restrict)$/.test(given) ? given : 'no action');
  const plain = { ...key, onDelete: action(key.onDelete), onUpdate: action(key.onUpdate) };
  if (plain.onDelete !== key.onDelete || plain.onUpdate !== key.onUpdate) {
    leftOut.push({ kind: 'action of foreign key', name: key.name, reason: NOT_TRANSLATED });
  }
  if (key.timing) leftOut.push({ kind: 'deferral of foreign key', name: key.name, reason: NOT_TRANSLATED });
  const text = `alter table ${table} add ${foreignKeyClause(mysqlSql, { ...plain, timing: undefined }, backtick(key.table))}`;
  return { text, makes: key.name, run: (database) => runUnchecked(database, text) };
}

function portableTable(
  table: TableDefinition,
  writer: DefaultWriter,
  server: Server,
  leftOut: LeftOut[],
): NativeTable & { later: [string, string][] } {
  const declared = declarations(table, server, leftOut);
  const indexes = table.indexes.filter(({ name, parts = [] }) => {
    const hasJson = parts.some((part) => declared.get(part.name) === 'json');
    if (hasJson) leftOut.push({ kind: 'index', name, reason: 'MySQL cannot index JSON' });
    return !hasJson;
  });
  // A table may have one generated id, which must come first in an index.
  const indexOn = ({ name }: ColumnDefinition): IndexDefinition | undefined =>
    indexes.find(({ parts }) => parts?.[0].name === name);
  const id = table.columns.find((column) => column.nextId !== undefined && indexOn(column));
  const inline = indexes.filter((index) => index.primary || index === (id && indexOn(id)));
  const items = table.columns.map((column) => {
    const { name, nextId } = column;
    const type = declared.get(name) as string;
    if (nextId !== undefined && column !== id) leftOut.push({ kind: 'generated id', name, reason: NOT_TRANSLATED });
    return `${backtick(name)} ${type}${columnRules(writer, column, type, leftOut)}${column === id ? ' auto_increment' : ''}`;
  });
  return {
    items: [...items, ...inline.map((index) => indexText(table, index, declared))],
    options: `engine = InnoDB charset = utf8mb4${id ? ` auto_increment = ${id.nextId}` : ''}`,
    later: indexes.filter((one) => !inline.includes(one)).map((one) => [one.name, indexText(table, one, declared)]),
  };
}

export async function tableDdl(database: Database, table: TableDefinition<NativeTable>): Promise<TableDdl> {
  const { dialect } = sqlStoreOf(database, 'copy').driver;
  const server = await onConnection(database, async (connection) => (connection as MysqlConnection).server);
  const sql = backtick(table.name);
  const leftOut: LeftOut[] = [];
  const { items, options, later } = table.native
    ? { ...table.native, later: table.indexes.flatMap(({ name, native }) => (native ? [[name, native]] : [])) }
    : portableTable(table, { ...DEFAULTS, dialect }, server, leftOut);
  const needsKey = server.requiresPrimaryKey && !table.indexes.some(({ primary }) => primary);
  return {
    prerequisites: [],
    create: [{ text: `${createTableText(sql, needsKey ? [...items, standInKey(table.columns)] : items)} ${options}` }],
    indexes: later.map(([name, text]) => ({ text: `alter table ${sql} add ${text}`, makes: name })),
    foreignKeys: table.foreignKeys.map((key) => keyStatement(sql, key, leftOut)),
    leftOut,
  };
}

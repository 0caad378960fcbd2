import {
  type ColumnDefinition,
  columnRules,
  createTableText,
  type DefaultWriter,
  foreignKeyClause,
  indexParts,
  type LeftOut,
  NOT_TRANSLATED,
  primaryKeyOf,
  type TableDdl,
  type TableDefinition,
} from '../catalog/index.ts';
import { doubleQuote, hexOf, singleQuote } from '../sql/index.ts';
import type { NativeTable } from './sqlite-definition.ts';
import { sqliteDialect as dialect } from './sqlite-dialect.ts';
import { declarationOf } from './sqlite-types.ts';

const DEFAULTS: DefaultWriter = {
  dialect,
  literal: (cell) =>
    cell instanceof Uint8Array ? `x'${hexOf(cell)}'` : typeof cell === 'string' ? singleQuote(cell) : String(cell),
  call: (name) => ({ now: 'current_timestamp', today: 'current_date', time: 'current_time', uuid: undefined })[name],
};

/** SQLite cannot add a primary or foreign key to a table, so they are all part of its statement. */
function portableTable(table: TableDefinition, leftOut: LeftOut[]): Pick<NativeTable, 'sql' | 'lastId'> {
  const key = primaryKeyOf(table);
  const isKey = ({ name }: ColumnDefinition): boolean => key.length === 1 && key[0] === name;
  const id = table.columns.find((column) => isKey(column) && column.nextId !== undefined);
  const columns = table.columns.map((column) => {
    const { name, nextId } = column;
    if (column === id) return `${doubleQuote(name)} integer not null primary key autoincrement`;
    if (nextId !== undefined) leftOut.push({ kind: 'generated id', name, reason: NOT_TRANSLATED });
    // A primary key that is declared `integer` would generate ids.
    const declared = declarationOf(column).replace(/^integer$/, isKey(column) ? 'bigint' : 'integer');
    return `${doubleQuote(name)} ${declared}${columnRules(DEFAULTS, column, declared, leftOut)}`;
  });
  const primary = key.length > 0 && !id ? [`primary key (${key.map(doubleQuote).join(', ')})`] : [];
  const foreign = table.foreignKeys.map((one) => {
    const onDelete = one.onDelete.includes('(') ? 'no action' : one.onDelete;
    if (onDelete !== one.onDelete)
      leftOut.push({ kind: 'action of foreign key', name: one.name, reason: NOT_TRANSLATED });
    return foreignKeyClause(dialect, { ...one, onDelete }, doubleQuote(one.table));
  });
  return {
    sql: createTableText(doubleQuote(table.name), [...columns, ...primary, ...foreign]),
    lastId: id?.nextId === undefined ? undefined : String(BigInt(id.nextId) - 1n),
  };
}

export function tableDdl(table: TableDefinition<NativeTable>): TableDdl {
  // The source's own statement would keep a foreign key to a table that is not copied.
  const native = table.native?.foreignKeys === table.foreignKeys.length ? table.native : undefined;
  const leftOut: LeftOut[] = table.native && !native ? [...table.nativeOnly] : [];
  const { sql, lastId } = native ?? portableTable(table, leftOut);
  const counter = `insert into sqlite_sequence (name, seq) values (${singleQuote(table.name)}, ${lastId})`;
  const indexes = table.indexes.filter((index) => !index.primary && (index.native || !native));
  return {
    prerequisites: [],
    create: (lastId === undefined ? [sql] : [sql, counter]).map((text) => ({ text })),
    indexes: indexes.map(({ name, unique, parts = [], native: own }) => {
      const body = own ?? indexParts(dialect, parts, (column, length) => `substr(${column}, 1, ${length})`);
      return {
        text: `create ${unique ? 'unique ' : ''}index ${doubleQuote(name)} on ${doubleQuote(table.name)} ${body}`,
        makes: name,
      };
    }),
    foreignKeys: [],
    leftOut,
  };
}

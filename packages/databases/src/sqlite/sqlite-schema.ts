import type { ColumnType } from '@rowpipe/core';
import type { ForeignKey } from '../contracts/index.ts';
import { doubleQuote, readingsOf, type SqlColumn, type SqlTable, withNativeType } from '../sql/index.ts';
import type { Handle } from './sqlite-handle.ts';
import { typeOfDeclared } from './sqlite-types.ts';

interface TableRow {
  schema: string;
  name: string;
  type: string;
  wr: number;
}

const PREPARED = new WeakMap<Handle, Map<string, ReturnType<Handle['prepare']>>>();

/** Preparing takes most of the time of describing a table, so the few queries of pragma functions are kept. */
function all<T>(handle: Handle, sql: string, ...parameters: unknown[]): T[] {
  const prepared = PREPARED.get(handle) ?? new Map<string, ReturnType<Handle['prepare']>>();
  const statement = prepared.get(sql) ?? handle.prepare(sql).safeIntegers(false);
  if (/^select [^']* from pragma_/.test(sql)) PREPARED.set(handle, prepared.set(sql, statement));
  return statement.all(...parameters) as T[];
}

const nameOf = (schema: string, name: string): string =>
  schema === 'main' || schema === 'temp' ? name : `${schema}.${name}`;

function listTables(handle: Handle): TableRow[] {
  return all(handle, "select * from pragma_table_list where name not like 'sqlite\\_%' escape '\\' order by name");
}

export function tableNames(handle: Handle): string[] {
  return listTables(handle)
    .filter(({ schema, type }) => schema !== 'temp' && type !== 'shadow')
    .map(({ schema, name }) => nameOf(schema, name));
}

function findTable(handle: Handle, name: string): TableRow | undefined {
  const tables = listTables(handle);
  for (const { schema, table } of readingsOf(name)) {
    const named = tables.filter(
      (one) => one.name.toLowerCase() === table.toLowerCase() && (schema ?? one.schema) === one.schema,
    );
    if (named.length > 0) return named.find((one) => one.schema === 'main') ?? named[0];
  }
  return undefined;
}

function primaryKeyOf(handle: Handle, schema: string, table: string): string[] {
  const sql = 'select name from pragma_table_info(?, ?) where pk > 0 order by pk';
  return all<{ name: string }>(handle, sql, table, schema).map(({ name }) => name);
}

function foreignKeysOf(handle: Handle, { schema, name }: TableRow): ForeignKey[] {
  type Part = { id: number; table: string; from: string; to: string | null; on_delete: string };
  const parts = all<Part>(handle, 'select * from pragma_foreign_key_list(?, ?) order by id, seq', name, schema);
  return [...new Set(parts.map(({ id }) => id))].map((id) => {
    const key = parts.filter((part) => part.id === id);
    const [{ table, to, on_delete: action }] = key;
    return {
      columns: key.map(({ from }) => from),
      table: nameOf(schema, findTable(handle, nameOf(schema, table))?.name ?? table),
      references: to === null ? primaryKeyOf(handle, schema, table) : key.map((part) => part.to as string),
      onDelete: action === 'CASCADE' ? 'cascade' : action.startsWith('SET') ? 'set' : 'restrict',
    };
  });
}

export function referencesTo(handle: Handle, table: SqlTable): { from: string; key: ForeignKey }[] {
  return listTables(handle).flatMap((other) =>
    foreignKeysOf(handle, other)
      .filter((key) => key.table === table.name)
      .map((key) => ({ from: nameOf(other.schema, other.name), key })),
  );
}

/** No pragma tells a column's collation, but the program for comparing it with a value does. */
function collationOf(handle: Handle, table: string, column: string): string | undefined {
  const sql = `explain select ${doubleQuote(column)} < 'a' from ${table}`;
  const compare = all<{ opcode: string; p4: string | null }>(handle, sql).findLast(({ opcode }) =>
    /^(Lt|Ge)$/.test(opcode),
  );
  const name = compare?.p4?.replace(/-(8|16[LB]E)$/, '');
  return name && name.toUpperCase() !== 'BINARY' ? name : undefined;
}

/** SQLite takes any text for a type, so only plain words and sizes are passed on to a created table. */
function withDeclaration(type: ColumnType, declared: string): ColumnType {
  if (!/^[\w ]*(\(\d+(, ?\d+)?\))?$/.test(declared)) return type;
  // Outside a strict table, ANY would turn text into numbers.
  return withNativeType(type, { engine: 'sqlite', declarations: [declared.replace(/^any$/i, '')] });
}

export function describeTable(handle: Handle, name: string): SqlTable | undefined {
  const table = findTable(handle, name);
  if (!table) return undefined;
  const sql = `${doubleQuote(table.schema)}.${doubleQuote(table.name)}`;
  const pragma = <T>(which: string, of: string): T[] =>
    all<T>(handle, `select * from pragma_${which}(?, ?)`, of, table.schema);
  const entries = `select type, sql from ${doubleQuote(table.schema)}.sqlite_master where tbl_name = ? collate nocase`;
  const definitions = all<{ type: string; sql: string | null }>(handle, entries, table.name);
  const collates = table.type === 'view' || definitions.some((entry) => /collate/i.test(entry.sql ?? ''));
  const primaryKey = primaryKeyOf(handle, table.schema, table.name);

  type Info = { name: string; type: string; notnull: number; dflt_value: string | null; pk: number; hidden: number };
  const columns = pragma<Info>('table_xinfo', table.name)
    .filter(({ hidden }) => hidden !== 1)
    .map((info): SqlColumn => {
      const type = typeOfDeclared(info.type) ?? { kind: 'other', name: '' };
      const autoIncrement =
        info.pk > 0 && primaryKey.length === 1 && !table.wr && info.type.toLowerCase() === 'integer';
      const collation = collates ? collationOf(handle, sql, info.name) : undefined;
      return {
        name: info.name,
        type: withDeclaration(type, info.type),
        declared: info.type,
        nullable: !info.notnull && info.pk === 0,
        hasDefault: autoIncrement || (info.dflt_value !== null && info.dflt_value.toLowerCase() !== 'null'),
        autoIncrement,
        computed: info.hidden > 1,
        collation,
        exactMatch: !collation && type.kind !== 'other' && type.kind !== 'json',
      };
    });

  const indexes = pragma<{ name: string; unique: number; partial: number }>('index_list', table.name).map((index) => {
    const parts = pragma<{ name: string | null; coll: string; key: number }>('index_xinfo', index.name).filter(
      ({ key }) => key,
    );
    const names = parts.map((part) => part.name);
    const recollated = parts.some(({ name, coll }) => {
      const own = columns.find((column) => column.name === name)?.collation ?? 'binary';
      return coll.toLowerCase() !== own.toLowerCase();
    });
    return {
      recollated,
      unique: index.unique === 1,
      plain: !index.partial && !names.includes(null),
      names: names as string[],
    };
  });
  const keys = (unique: boolean): string[][] => {
    const others = indexes.filter(
      (index) => index.plain && (index.unique || !unique) && String(index.names) !== String(primaryKey),
    );
    return [...(primaryKey.length > 0 ? [primaryKey] : []), ...others.map(({ names }) => names)];
  };
  return {
    name: nameOf(table.schema, table.name),
    sql,
    columns,
    primaryKey,
    uniqueKeys: keys(true),
    indexes: keys(false),
    foreignKeys: foreignKeysOf(handle, table),
    // Its errors name the columns themselves.
    constraints: new Map(),
    bulk: true,
    transactional: true,
    isView: table.type === 'view',
    hasTriggers: definitions.some(({ type }) => type === 'trigger'),
    partialKeys: indexes
      .filter(({ unique, plain, names }) => unique && !plain && names.every(Boolean))
      .map(({ names }) => names),
    hasOtherUnique: indexes.some(({ unique, plain, recollated }) => unique && (!plain || recollated)),
  };
}

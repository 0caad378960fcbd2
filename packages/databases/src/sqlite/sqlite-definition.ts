import {
  bracketItems,
  CASE_COUNTS,
  type ColumnDefinition,
  type IndexDefinition,
  type KeyDefinition,
  type LeftOut,
  masked,
  NOT_COPIED,
  NOT_TRANSLATED,
  portableDefault,
  type TableDefinition,
  unquoted,
  VALUES_ONLY,
} from '../catalog/index.ts';
import type { Database } from '../contracts/index.ts';
import { doubleQuote, type SqlTable, sqlStoreOf } from '../sql/index.ts';

/** The statement that made the table, which has its checks, unique constraints and foreign keys. */
export interface NativeTable {
  readonly sql: string;
  readonly foreignKeys: number;
  /** The greatest id that `autoincrement` has given. */
  readonly lastId: string | undefined;
}

interface Entry {
  readonly type: string;
  readonly name: string;
  readonly sql: string | null;
}

/** The name that starts a text, in lower case and without its quotes. */
function firstName(sql: string): string {
  const start = masked(sql).search(/\S/);
  const [found = ''] = /^"(?:[^"]|"")*"|^`[^`]*`|^\[[^\]]*\]|^[^\s(,]+/.exec(sql.slice(start)) ?? [];
  return (/^["`[]/.test(found) ? found.slice(1, -1).replaceAll('""', '"') : found).toLowerCase();
}

/** Lists each check, but for one that only names what a text column may hold. That makes the column an enum. */
function readChecks(items: readonly string[], columns: ColumnDefinition[], nativeOnly: LeftOut[]): void {
  for (const item of items) {
    for (const { index } of masked(item).matchAll(/\bcheck\s*\(/gi)) {
      const [condition] = bracketItems(item, index).items;
      const isList = /^\S+\s+in\s*\((\s*'_*'\s*,?)+\)$/i.test(masked(condition));
      const at = columns.findIndex(
        ({ name, type }) => name.toLowerCase() === firstName(condition) && type.kind === 'text',
      );
      const values = bracketItems(condition).items.map((label) => String(unquoted(label)));
      if (isList && at >= 0) columns[at] = { ...columns[at], type: { kind: 'enum', values } };
      else nativeOnly.push({ kind: 'check', name: condition, reason: NOT_TRANSLATED });
    }
  }
}

async function readIndexes(database: Database, table: SqlTable, entries: readonly Entry[]): Promise<IndexDefinition[]> {
  const key = table.primaryKey.map((name) => ({ name }));
  const indexes: IndexDefinition[] =
    key.length > 0 ? [{ name: `${table.name}_pkey`, unique: true, primary: true, parts: key }] : [];
  type Listed = { name: string; unique: number; origin: string; partial: number };
  const listed = "select * from pragma_index_list(?) where origin <> 'pk' order by name";
  for (const { name, unique, origin, partial } of await database.query<Listed>(listed, [table.name])) {
    type Part = { name: string | null; desc: number; coll: string };
    const found = await database.query<Part>('select * from pragma_index_xinfo(?) where key', [name]);
    const parts = found.map((part) => ({ name: part.name as string, descending: part.desc === 1 }));
    const collationOf = (column: string | null): string =>
      table.columns.find((one) => one.name === column)?.collation ?? 'binary';
    const plain = found.every(
      (part) => part.name !== null && part.coll.toLowerCase() === collationOf(part.name).toLowerCase(),
    );
    const sql = entries.find((entry) => entry.name === name)?.sql;
    indexes.push({
      name: origin === 'u' ? `${table.name}_${parts.map((part) => part.name).join('_')}_key` : name,
      unique: unique === 1,
      parts: plain && !partial ? parts : undefined,
      native: sql?.slice(masked(sql).indexOf('(')),
    });
  }
  return indexes;
}

async function readKeys(database: Database, table: SqlTable, items: readonly string[]): Promise<KeyDefinition[]> {
  const sql =
    'select lower(on_delete) as onDelete, lower(on_update) as onUpdate from pragma_foreign_key_list(?) where seq = 0 order by id';
  const actions = await database.query<Pick<KeyDefinition, 'onDelete' | 'onUpdate'>>(sql, [table.name]);
  // No pragma tells a key's name or timing, so the item that declares it is searched.
  return table.foreignKeys.map(({ columns, table: parent, references }, at) => {
    const declares = (item: string): boolean => {
      const start = masked(item).search(/\bforeign\s+key\b/i);
      const own = start < 0 ? [item] : bracketItems(item, start).items;
      return /\breferences\b/i.test(masked(item)) && String(own.map(firstName)) === String(columns).toLowerCase();
    };
    const item = items.find(declares) ?? '';
    const named = /^constraint\s+/i.exec(item);
    return {
      name: named ? firstName(item.slice(named[0].length)) : `${table.name}_${columns.join('_')}_fkey`,
      ...{ columns, table: parent, references, ...actions[at] },
      timing: /(?<!not\s+)deferrable\s+initially\s+deferred/i.test(masked(item))
        ? 'deferrable initially deferred'
        : undefined,
    };
  });
}

export async function readDefinition(database: Database, name: string): Promise<TableDefinition<NativeTable>> {
  const table = await sqlStoreOf(database, 'copy').withSession((session) => session.table(name));
  const entries = await database.query<Entry>('select * from sqlite_master where tbl_name = ? collate nocase', [
    table.name,
  ]);
  const sql = entries.find(({ type }) => type === 'table')?.sql ?? '';
  const { items } = bracketItems(sql);
  const counter = 'select cast(seq as text) as id from sqlite_sequence where name = ?';
  const [counted] = /\bautoincrement\b/i.test(masked(sql))
    ? await database.query<{ id: string }>(counter, [table.name])
    : [];
  const defaults = await database.query<{ name: string; sql: string | null }>(
    'select name, dflt_value as sql from pragma_table_xinfo(?)',
    [table.name],
  );

  const nativeOnly: LeftOut[] = [];
  const columns: ColumnDefinition[] = [];
  for (const { name: column, type, nullable, autoIncrement, computed, collation } of table.columns) {
    const lose = (kind: string, reason: string): unknown => nativeOnly.push({ kind, name: column, reason });
    const expression = defaults.find((one) => one.name === column)?.sql ?? 'null';
    const portable = portableDefault(expression);
    if (!portable && expression.toLowerCase() !== 'null') lose('default', NOT_TRANSLATED);
    if (computed) lose('generated column', VALUES_ONLY);
    if (collation) lose('collation', /nocase/i.test(collation) ? CASE_COUNTS : NOT_TRANSLATED);
    if (type.kind === 'other') lose('type', 'its values are copied as text');
    const next = `select cast(max(coalesce(max(${doubleQuote(column)}), 0), ${counted?.id ?? 0}) + 1 as text) as id from ${table.sql}`;
    const nextId = autoIncrement ? (await database.query<{ id: string }>(next))[0].id : undefined;
    columns.push({ name: column, type, nullable, nextId, default: autoIncrement ? undefined : portable });
  }
  readChecks(items, columns, nativeOnly);
  return {
    name: table.name,
    columns,
    indexes: await readIndexes(database, table, entries),
    foreignKeys: await readKeys(database, table, items),
    leftOut: entries
      .filter(({ type }) => type === 'trigger')
      .map((one) => ({ kind: 'trigger', name: one.name, reason: NOT_COPIED })),
    nativeOnly,
    native: { sql, foreignKeys: table.foreignKeys.length, lastId: counted?.id },
  };
}

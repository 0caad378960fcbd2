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
  type PortableDefault,
  portableDefault,
  type TableDefinition,
  VALUES_ONLY,
} from '../catalog/index.ts';
import type { Database } from '../contracts/index.ts';
import { type SqlColumn, sqlStoreOf } from '../sql/index.ts';
import { literal } from './mysql-types.ts';

/** `show create table`, without the indexes and foreign keys that are built after the load. */
export interface NativeTable {
  readonly items: readonly string[];
  /** The engine, character set, next id and partitions. */
  readonly options: string;
}

const NAME = /[`"]_*[`"]/;
const DEFAULT = / DEFAULT (.+?)(?= ON UPDATE| COMMENT| CHECK| INVISIBLE| \/\*|$)/d;
const UNESCAPED: Readonly<Record<string, string>> = { 0: '\0', n: '\n', r: '\r', t: '\t', Z: '\x1a', "'": "''" };
const BYTES =
  'select data_length as bytes from information_schema.tables where table_schema = database() and table_name = ?';

const TRIGGERS = `select trigger_name as name from information_schema.triggers
  where event_object_schema = database() and event_object_table = ?`;

/** An expression's literals escape a quote as `\'`, which standard SQL does not know. */
const withDoubledQuotes = (sql: string): string =>
  sql.replace(/`[^`]*`|\\./gs, (found) => (found === "\\'" ? "''" : found));

/** The quoted names in a text, in order. */
function namesIn(sql: string): string[] {
  return [...masked(sql).matchAll(new RegExp(NAME, 'g'))].map(({ 0: found, index }) =>
    sql.slice(index + 1, index + found.length - 1).replaceAll(found[0] + found[0], found[0]),
  );
}

function defaultOf(sql: string, { type }: SqlColumn): PortableDefault | undefined {
  if (/^b'[01]+'$/.test(sql)) return { value: String(BigInt(`0b${sql.slice(2, -1)}`)) };
  if (/^0x[\da-f]+$/i.test(sql)) return type.kind === 'binary' ? { value: `\\${sql.slice(1)}` } : undefined;
  if (/^\(?json_(array|object)\(\)\)?$/.test(sql)) return { value: sql.includes('array') ? '[]' : '{}' };
  const plain = sql.replace(/^(\(?)_\w+'/, "$1'").replace(/\\(.)/gs, (_, sign: string) => UNESCAPED[sign] ?? sign);
  return portableDefault(plain);
}

/** The server shows a default's emoji as `?`, so such a default is asked for by its value. */
async function withExactDefault(database: Database, table: string, item: string): Promise<string> {
  const mask = masked(item);
  const [start, end] = DEFAULT.exec(mask)?.indices?.[1] ?? [0, 0];
  if (!/^'.*\?.*'$/s.test(item.slice(start, end))) return item;
  const [row] = await database.query(
    `select default(${item.slice(0, NAME.exec(mask)?.[0].length)}) v from ${table} limit 1`,
  );
  return typeof row?.v === 'string' ? item.slice(0, start) + literal(row.v) + item.slice(end) : item;
}

function columnOf(column: SqlColumn, item: string, nextId: string, nativeOnly: LeftOut[]): ColumnDefinition {
  const { name, type, nullable, declared } = column;
  const mask = masked(item);
  const lose = (kind: string, reason = NOT_TRANSLATED): unknown => nativeOnly.push({ kind, name, reason });
  if (column.computed) lose('generated column', VALUES_ONLY);
  if (mask.includes(' ON UPDATE ')) lose('on update');
  if (/ CHECK \((?!json_valid\([`"]_*[`"]\)\))/.test(mask)) lose('check');
  if (type.kind === 'other' || /^set\(|geom|point|polygon|linestring/.test(masked(declared))) {
    lose('type', `its values are copied as ${type.kind === 'binary' ? 'bytes' : 'text'}`);
  }
  if (column.autoIncrement && type.kind === 'integer') return { name, type, nullable, nextId };
  const sql = item.slice(...(DEFAULT.exec(mask)?.indices?.[1] ?? [0, 0]));
  if (sql === '' || sql === 'NULL') return { name, type, nullable };
  const portable = defaultOf(sql, column);
  if (!portable) lose('default');
  return { name, type, nullable, default: portable };
}

function indexOf(item: string, table: string): IndexDefinition {
  const primary = item.startsWith('PRIMARY');
  const items = bracketItems(item).items;
  const forms = items.map((part) => /^[`"]_*[`"](?:\((\d+)\))?( DESC)?$/.exec(masked(part)));
  const parts = forms.map((form, at) => ({
    name: namesIn(items[at])[0],
    prefix: form?.[1] && !primary ? Number(form[1]) : undefined,
    descending: form?.[2] !== undefined,
  }));
  return {
    name: primary ? `${table}_pkey` : namesIn(item)[0],
    unique: primary || item.startsWith('UNIQUE'),
    primary,
    parts: forms.includes(null) || /^(FULLTEXT|SPATIAL|VECTOR)/.test(item) ? undefined : parts,
    native: item,
  };
}

function keyOf(item: string): KeyDefinition {
  const own = bracketItems(item);
  const other = bracketItems(item, own.end);
  const action = (event: string): string =>
    new RegExp(`ON ${event} (CASCADE|SET NULL|SET DEFAULT)`).exec(item.slice(other.end))?.[1].toLowerCase() ??
    'no action';
  return {
    name: namesIn(item)[0],
    columns: own.items.flatMap(namesIn),
    table: namesIn(item.slice(own.end, masked(item).indexOf('(', own.end))).join('.'),
    references: other.items.flatMap(namesIn),
    onDelete: action('DELETE'),
    onUpdate: action('UPDATE'),
  };
}

export async function readDefinition(database: Database, name: string): Promise<TableDefinition<NativeTable>> {
  const table = await sqlStoreOf(database, 'copy').withSession((session) => session.table(name));
  const [shown] = await database.query(`show create table ${table.sql}`);
  const text = withDoubledQuotes(String(Object.values(shown)[1]));
  const { items, end } = bracketItems(text);
  const options = text.slice(end).trim();
  const nextId = /\bAUTO_INCREMENT=(\d+)/.exec(masked(options))?.[1] ?? '1';
  const generatedId = table.columns.find(({ autoIncrement }) => autoIncrement)?.name;

  const kept: string[] = [];
  const nativeOnly: LeftOut[] = [];
  const columns: ColumnDefinition[] = [];
  const indexes: IndexDefinition[] = [];
  const foreignKeys: KeyDefinition[] = [];
  for (const item of items) {
    const column = /^[`"]/.test(item) && table.columns.find((one) => one.name === namesIn(item)[0]);
    if (column) {
      const exact = await withExactDefault(database, table.sql, item);
      kept.push(exact);
      columns.push(columnOf(column, exact, nextId, nativeOnly));
    } else if (/^(\w+ )?KEY /.test(item)) {
      const index = indexOf(item, table.name);
      // Rows are stored in the order of the primary key, and a generated id needs an index from the start.
      const inline = index.primary || (generatedId !== undefined && index.parts?.[0].name === generatedId);
      if (inline) kept.push(item);
      indexes.push(inline ? { ...index, native: undefined } : index);
    } else if (/^CONSTRAINT \S+ FOREIGN KEY/.test(masked(item))) {
      foreignKeys.push(keyOf(item));
    } else {
      kept.push(item);
      const kind = item.startsWith('CONSTRAINT') ? 'check' : 'period';
      nativeOnly.push({ kind, name: namesIn(item)[0], reason: NOT_TRANSLATED });
    }
  }
  for (const { name: column, collation, type } of table.columns) {
    const isKey = table.uniqueKeys.some((key) => key.includes(column));
    if (isKey && type.kind === 'text' && collation?.endsWith('_ci')) {
      nativeOnly.push({ kind: 'collation', name: column, reason: CASE_COUNTS });
    }
  }
  if (options.includes('PARTITION BY')) {
    nativeOnly.push({ kind: 'partitioning', name: table.name, reason: 'the rows of all partitions go into one table' });
  }
  const triggers = await database.query<{ name: string }>(TRIGGERS, [table.name]);
  const leftOut = triggers.map((trigger) => ({ kind: 'trigger', name: trigger.name, reason: NOT_COPIED }));
  if (/WITH SYSTEM VERSIONING/.test(masked(text)))
    leftOut.push({ kind: 'history', name: table.name, reason: 'only the current rows are copied' });
  const [size] = await database.query(BYTES, [table.name]);
  const native = { items: kept, options };
  return {
    name: table.name,
    columns,
    indexes,
    foreignKeys,
    bytes: Number(size?.bytes ?? 0),
    leftOut,
    nativeOnly,
    native,
  };
}

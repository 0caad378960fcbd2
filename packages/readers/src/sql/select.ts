import type { ReadContext } from '@rowpipe/core';
import { type Column, invalidOption, listOf, type Row, RowpipeError, suggestName } from '@rowpipe/core';
import { requireScope, type Scope } from '@rowpipe/databases/contracts';
import {
  accessOf,
  type Connection,
  columnOf,
  conditionsOf,
  notAQuery,
  privilegeError,
  type SqlColumn,
  type SqlDialect,
  type SqlTable,
  sqlView,
} from '@rowpipe/databases/sql';
import type { Expression, SqlBool } from 'kysely';
import { Comparisons } from './comparisons.ts';
import type { QueryBuilder, QuerySource, TableQuery, TableSource } from './sql-source.ts';

export interface SortColumn {
  /** Quoted. */
  readonly sql: string;
  readonly descending: boolean;
  readonly nullable: boolean;
  /** Where a table's column is known, its values are bound as that column takes them. */
  readonly column?: SqlColumn;
  readonly name: string;
}

/** A query that is ready to run. */
export interface Select {
  readonly label: string | undefined;
  readonly sql: string;
  readonly parameters: readonly unknown[];
  /** The columns as their table declares them, which can say more than a result does. */
  readonly columns?: readonly Column[];
  /** For reading by keyset: a unique order, and a query without one that has those columns. */
  readonly keyset?: { readonly order: readonly SortColumn[]; readonly sql: string };
}

/** Its first word, after any comments and brackets. The engines refuse what else would write. */
const QUERY =
  /^(?:[\s(]|--[^\n]*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*(?:select|with|values|table|show|call|pragma|explain)\b/i;

function parseOrder(text: string): { name: string; descending: boolean } {
  return { name: text.replace(/\s+(asc|desc)$/i, ''), descending: /\sdesc$/i.test(text) };
}

export const orderClause = (order: readonly SortColumn[], nullsFirst = false): string =>
  order
    .map(
      ({ sql, descending, nullable }) =>
        `${nullsFirst && nullable ? `(${sql} is null) desc, ` : ''}${sql}${descending ? ' desc' : ''}`,
    )
    .join(', ');

/** Where a reader reads. */
export interface Place {
  readonly connection: Connection;
  readonly dialect: SqlDialect;
  readonly label: string;
  readonly scope: Scope | undefined;
}

async function tableIn({ connection, dialect, label, scope }: Place, name: string): Promise<SqlTable> {
  const table = await connection.describe(name);
  if (table) return sqlView(dialect, table, { owner: 'scoped', scope });
  const hint = suggestName(name, await connection.tableNames());
  throw new RowpipeError('NOT_FOUND', `there is no table "${name}"`, { source: label, hint });
}

/** All but the invisible columns that the server fills, such as an id that only gives the table a primary key. */
async function ownColumns(connection: Connection, table: SqlTable): Promise<readonly SqlColumn[]> {
  const added = table.columns.filter(
    ({ invisible, autoIncrement, computed }) => invisible && (autoIncrement || computed),
  );
  if (added.length === 0) return table.columns;
  const referenced = (await connection.referencesTo(table)).flatMap(({ key }) => key.references);
  return table.columns.filter((column) => !added.includes(column) || referenced.includes(column.name));
}

export async function tableSelect(place: Place, source: TableSource, since?: ReadContext['since']): Promise<Select> {
  const { dialect } = place;
  const table = await tableIn(place, source.table);
  requireScope('sqlReader', table);
  const sortColumn = (text: string): SortColumn => {
    const { name, descending } = parseOrder(text);
    const column = columnOf(table, name);
    return { name: column.name, sql: dialect.quote(column.name), descending, nullable: column.nullable, column };
  };
  const columns = source.columns
    ? listOf(source.columns).map((name) => columnOf(table, name))
    : await ownColumns(place.connection, table);
  if (columns.some(({ unreadable }) => unreadable)) {
    const grants = await place.connection.missingGrants?.(table, accessOf({ select: columns }));
    if (grants?.length) throw privilegeError(table, grants, place.label);
  }
  const parameters: unknown[] = [];
  const comparisons = new Comparisons(dialect, table, parameters);
  const where = Object.entries(source.where ?? {});
  const compared = where.filter((entry) => comparisons.isComparison(entry));
  const conditions = conditionsOf(
    dialect,
    table,
    Object.fromEntries(where.filter((entry) => !compared.includes(entry))),
    {
      parameters,
      alias: table.sql,
      owner: 'sqlReader',
      option: 'where',
    },
  );
  conditions.push(...compared.flatMap((entry) => comparisons.of(entry)), ...comparisons.since(since));
  conditions.push(...(table.view?.conditions(table.sql) ?? []));
  const selected = (column: SqlColumn): string => {
    const name = dialect.quote(column.name);
    const sql = dialect.selected?.(column, name) ?? name;
    return sql === name ? name : `${sql} as ${name}`;
  };
  const select = (list: readonly SqlColumn[]): string =>
    `select ${list.map(selected).join(', ')} from ${table.sql}${conditions.length > 0 ? ` where ${conditions.join(' and ')}` : ''}`;

  const tieBreaker = table.uniqueKeys.find((key) => key.every((name) => !columnOf(table, name).nullable));
  const asked = listOf(source.orderBy || undefined).map(sortColumn);
  const usualOrder = source.orderBy === false ? [] : table.primaryKey;
  const ties = (source.keyset ? (tieBreaker ?? []) : usualOrder).filter(
    (name) => !asked.some((one) => one.name === name),
  );
  const order = [...asked, ...ties.map(sortColumn)];
  const plain = {
    label: table.name,
    sql: `${select(columns)}${order.length > 0 ? ` order by ${orderClause(order)}` : ''}`,
    parameters,
    columns,
  };
  if (!source.keyset) return plain;
  if (!tieBreaker) {
    throw invalidOption(
      'sqlReader',
      `keyset needs a primary key or unique index, and ${table.name} has none`,
      'Leave it out to use a cursor.',
    );
  }
  const inexact = order.find(({ column }) => column?.type.kind === 'enum' || column?.type.kind === 'float');
  if (inexact) {
    throw invalidOption(
      'sqlReader',
      `keyset cannot page by ${inexact.name}, which is ${inexact.column?.declared}`,
      'Leave it out to use a cursor.',
    );
  }
  const all = [...new Set([...columns, ...order.map(({ column }) => column as SqlColumn)])];
  return { ...plain, keyset: { order, sql: select(all) } };
}

export function querySelect(dialect: SqlDialect, { sql: given, parameters = [], keyset }: QuerySource): Select {
  const sql = given.replace(/[\s;]+$/, '');
  if (!QUERY.test(sql)) throw notAQuery();
  const order = listOf(keyset)
    .map(parseOrder)
    .map((one) => ({ ...one, sql: dialect.quote(one.name), nullable: false }));
  return {
    label: undefined,
    sql,
    parameters: parameters.map(dialect.parameter),
    keyset: keyset ? { order, sql } : undefined,
  };
}

/** Kysely only writes the SQL; it has no connection. */
export async function builtSelect<T>(place: Place, build: QueryBuilder<T> | TableQuery<T>): Promise<Select> {
  const { dialect, scope } = place;
  const library = await import('kysely');
  const { adapter, compiler } = dialect.kysely(library);
  const kysely = new library.Kysely<Record<string, Row>>({
    dialect: {
      createAdapter: () => adapter,
      createQueryCompiler: () => compiler,
      createDriver: () => new library.DummyDriver(),
      createIntrospector: (db) => new library.SqliteIntrospector(db),
    },
  });
  const conditions = new Map<string, Expression<SqlBool>[]>();
  for (const [at, name] of (scope && 'tables' in build ? build.tables : []).entries()) {
    const table = await tableIn(place, name);
    if (at === 0) requireScope('sqlReader', table);
    conditions.set(name, table.view?.conditions(table.sql).map((one) => library.sql.raw<SqlBool>(one)) ?? []);
  }
  const { sql, parameters } = build(kysely, (name) => conditions.get(name) ?? []).compile();
  return querySelect(dialect, { sql, parameters });
}

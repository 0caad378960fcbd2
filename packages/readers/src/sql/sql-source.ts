import { checkOptions, invalidOption, is, type OptionChecks, type Row } from '@rowpipe/core';
import type { Expression, Kysely, SqlBool } from 'kysely';

/** A table or view, or part of one. */
export interface TableSource {
  readonly table: string;
  /** All by default. */
  readonly columns?: readonly string[];
  /**
   * Only rows with these values. A list means any of its values, and null means null. An object compares, as in
   * `{ price: { '>=': 10, '<': 20 } }`; it also takes `>`, `<=` and `!=`.
   */
  readonly where?: Row;
  /** Columns, each optionally followed by ` desc`. By default the primary key; `false` for any order. */
  readonly orderBy?: string | readonly string[] | false;
  /**
   * Reads a chunk at a time, each with a query of its own, instead of holding a cursor open. `true` pages by
   * `orderBy` with the primary key to break ties.
   */
  readonly keyset?: boolean;
}

/** A query of the user's own. */
export interface QuerySource {
  readonly sql: string;
  /** For the engine's own placeholders: `$1` on PostgreSQL, `?` elsewhere. */
  readonly parameters?: readonly unknown[];
  /** Reads a chunk at a time, ordered by these result columns. Together they must be unique and never null. */
  readonly keyset?: string | readonly string[];
}

/** A Kysely query, or anything else that compiles to SQL. */
export interface CompilableQuery<T = Row> {
  compile(): { readonly sql: string; readonly parameters: readonly unknown[] };
  /** Only carries the row type. */
  execute?(): Promise<T[]>;
}

/** Builds a query with a Kysely instance that knows the database's dialect. */
export type QueryBuilder<T = Row> = (kysely: Kysely<Record<string, Row>>) => CompilableQuery<T>;

/** A query of rowpipe's own making, which a scope can confine since it names every table that it reads. */
export interface TableQuery<T = Row> {
  (
    kysely: Kysely<Record<string, Row>>,
    inScope?: (table: string) => readonly Expression<SqlBool>[],
  ): CompilableQuery<T>;
  /** The main table first. */
  readonly tables: readonly string[];
}

export type SqlSource<T = Row> = string | TableSource | QuerySource | CompilableQuery<T> | QueryBuilder<T>;

const TABLE_SOURCE: OptionChecks<TableSource> = {
  table: is.required(is.name),
  columns: is.names,
  where: is.object,
  orderBy: is.either(is.names, is.oneOf(false)),
  keyset: is.boolean,
};

const QUERY_SOURCE: OptionChecks<QuerySource> = { sql: is.required(is.name), parameters: is.list, keyset: is.names };

/** Checks a source, and reduces it to one of three forms. */
export function checkSource<T>(source: SqlSource<T>): TableSource | QuerySource | QueryBuilder<T> {
  if (typeof source === 'function') return source;
  if (typeof source === 'string') {
    return checkSource(/^\s*\(*(select|with|values)\s/i.test(source) ? { sql: source } : { table: source });
  }
  if (typeof source !== 'object' || source === null) throw invalidOption('sqlReader', 'name a table, or give a query');
  if ('compile' in source) {
    const { sql, parameters } = source.compile();
    return { sql, parameters };
  }
  if ('sql' in source) checkOptions('sqlReader', source, QUERY_SOURCE);
  else checkOptions('sqlReader', source, TABLE_SOURCE);
  return source;
}

import type { Row } from '@rowpipe/core';
import type { MongoReaderOptions } from '../mongo/index.ts';
import type { SqlSource } from '../sql/index.ts';

export const OPERATORS = ['=', '!=', '<', '<=', '>', '>=', 'like'] as const;

/** With `=` and `!=`, a list means any of its values, and null means null. */
export interface Condition {
  readonly column: string;
  readonly operator: (typeof OPERATORS)[number];
  readonly value: unknown;
}

export interface Join {
  readonly kind: 'innerJoin' | 'leftJoin';
  readonly table: string;
  readonly left: string;
  readonly right: string;
}

/** Which stored rows an export reads, in which order. */
export interface Selection {
  readonly conditions: readonly Condition[];
  readonly joins: readonly Join[];
  readonly orderBy: readonly string[];
  readonly query?: SqlSource | MongoReaderOptions;
}

/** What to read of a table, in terms that every database understands. By default all of it. */
export interface TableSelection extends Partial<Selection> {
  readonly columns?: readonly string[];
  /** Columns of joined tables, which are read under their full names, `table.column`. */
  readonly joined?: readonly string[];
  /** Give it to get the rows in the same order each time. */
  readonly primaryKey?: readonly string[];
  /** The order does not matter, so the server need not follow the primary key. */
  readonly anyOrder?: boolean;
  /** A query as a user types it: SQL, or a filter or pipeline in JSON. */
  readonly queryText?: string;
}

export const conditionsOf = (values: Row = {}): Condition[] =>
  Object.entries(values).map(([column, value]) => ({ column, operator: '=', value }));

/** Reads an item of `orderBy`, such as `price desc`. */
export function sortOf(text: string): { column: string; direction: 'asc' | 'desc' } {
  return { column: text.replace(/\s+(asc|desc)$/i, ''), direction: /\sdesc$/i.test(text) ? 'desc' : 'asc' };
}

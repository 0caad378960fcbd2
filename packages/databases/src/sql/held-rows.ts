import type { Cell } from '../coercion/index.ts';

/** Rows that a server holds until the end of the transaction, for an account that may not create a temporary table. */
export interface HeldRows {
  /** Throws a `RowError` if the server refuses a value. */
  add(rows: readonly (readonly Cell[])[]): Promise<void>;
  /** In place of `add`: takes the result of a query. */
  fill(query: string, parameters: readonly unknown[]): Promise<void>;
  /** The rows so far as a table expression, which needs an alias. */
  readonly sql: string;
  /** The condition that no row has these values. */
  lacks(values: readonly string[]): string;
}

/** Unique among processes too, since a pooler may hand one session to several of them. */
export const temporaryName = (purpose: string): string => `rowpipe_${purpose}_${crypto.randomUUID().slice(-12)}`;

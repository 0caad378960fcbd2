import type { Awaitable, Column, Row } from '@rowpipe/core';

/** Tells whether two tables hold the same. Server and client must use the same one. */
export interface TableHasher {
  /** Travels in the protocol, so that two ends with different hashers notice. Change it when the hash changes. */
  readonly name: string;
  /** Begins one table's hash. On both ends, the columns and the rows' fields are the server's. */
  start(columns: readonly Column[]): Awaitable<TableHash>;
}

/** One table's hash in the making. */
export interface TableHash {
  /** Takes the next rows. Their order differs between engines and collations. */
  add(rows: readonly Row[]): void;
  /** Called once, at the end. Gives up to 200 letters, digits and signs of `+/=_.:-`. */
  digest(): Awaitable<string>;
}

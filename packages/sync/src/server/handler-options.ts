import type { IncomingMessage } from 'node:http';
import { resolve } from 'node:path';
import { type Awaitable, checkOptions, invalidOption, is, type OptionChecks, type Row } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import { rowSumHasher } from '../hash/row-sum-hasher.ts';
import type { TableHasher } from '../hash/table-hasher.ts';
import { checkDatabase, SHARED_OPTIONS } from '../shared-options.ts';

/** A part of a table to offer. */
export interface ServedTable {
  readonly table: string;
  /** All by default. */
  readonly columns?: readonly string[];
  /** Only the rows with these values. A list means any of its values. */
  readonly where?: Row;
}

export interface SyncHandlerOptions {
  /** The SQL database that has the tables. */
  readonly database?: Database;
  /** The tables and views to offer. */
  readonly tables?: readonly (string | ServedTable)[];
  /** The folders to offer: a local path for each name that clients use. */
  readonly folders?: Readonly<Record<string, string>>;
  /** The bearer token that clients must send. This or `authorize` is required. */
  readonly token?: string;
  /** Lets a request in by giving `true`. With `token` too, a request must pass both. */
  readonly authorize?: (request: IncomingMessage) => Awaitable<boolean>;
  /** Replaces the default hash of tables. Clients need the same one. */
  readonly hasher?: TableHasher;
  /** Hears what went wrong on this side, of which a client is told nothing. */
  readonly onError?: (error: unknown) => void;
}

export const HANDLER_OPTIONS: OptionChecks<SyncHandlerOptions> = {
  ...SHARED_OPTIONS,
  tables: is.listOf(is.either(is.name, is.object)),
  authorize: is.function,
  onError: is.function,
};

const TABLE_OPTIONS: OptionChecks<ServedTable> = {
  table: is.required(is.name),
  columns: is.check('a list of names', (value) => Array.isArray(value) && is.names.accepts(value)),
  where: is.object,
};

export interface OfferedTable extends ServedTable {
  readonly database: Database;
  readonly hasher: TableHasher;
}

/** All that a server gives out, by name. */
export interface Offer {
  readonly hasher: TableHasher;
  readonly tables: ReadonlyMap<string, OfferedTable>;
  readonly folders: ReadonlyMap<string, string>;
}

export function offerOf(owner: string, options: SyncHandlerOptions): Offer {
  const { database, tables: listed = [], hasher = rowSumHasher } = options;
  if (options.token === undefined && !options.authorize) {
    throw invalidOption(owner, 'nothing is served without a token or an authorize function');
  }
  checkDatabase(owner, database, listed.length > 0);
  const tables = new Map<string, OfferedTable>();
  for (const one of listed) {
    const served = typeof one === 'string' ? { table: one } : one;
    checkOptions(`${owner}, tables`, served, TABLE_OPTIONS);
    if (tables.has(served.table)) throw invalidOption(owner, `the table "${served.table}" is listed twice`);
    tables.set(served.table, { ...served, database: database as Database, hasher });
  }
  const folders = new Map(Object.entries(options.folders ?? {}).map(([name, path]) => [name, resolve(path)]));
  if (tables.size + folders.size === 0)
    throw invalidOption(owner, 'there is nothing to serve', 'Name tables or folders.');
  return { hasher, tables, folders };
}

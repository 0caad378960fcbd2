import { is, type OptionChecks } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import { HTTP_OPTIONS, type HttpOptions } from '@rowpipe/files/http';
import type { TableHasher } from '../hash/table-hasher.ts';
import { isRenaming, SHARED_OPTIONS } from '../shared-options.ts';

export interface SyncOptions extends HttpOptions {
  /** The SQL database that takes the tables. */
  readonly database?: Database;
  /** The server's tables, or for each of them its name here. With a database, all that are offered by default. */
  readonly tables?: readonly string[] | Readonly<Record<string, string>>;
  /** For each of the server's folders, the local folder that is made equal to it. None by default. */
  readonly folders?: Readonly<Record<string, string>>;
  /** The server's bearer token. */
  readonly token?: string;
  /** The server's hasher, if that is not the default one. */
  readonly hasher?: TableHasher;
  /** Whether a table that is missing here is created; true by default. */
  readonly createTable?: boolean;
  /** Reports what would change, and changes nothing. */
  readonly dryRun?: boolean;
  /** Cancels the sync, which then changes nothing unless its tables have been committed. */
  readonly signal?: AbortSignal;
  /** How long the server may stay silent, in milliseconds; 10 minutes by default, since it hashes before it answers. */
  readonly timeoutMs?: number;
  /** The most bytes that one row may have on its way; 64 MiB by default. */
  readonly maxRecordSize?: number;
}

export const SYNC_OPTIONS: OptionChecks<SyncOptions> = {
  ...HTTP_OPTIONS,
  ...SHARED_OPTIONS,
  tables: is.either(is.listOf(is.name), isRenaming),
  createTable: is.boolean,
  dryRun: is.boolean,
  signal: is.check('an AbortSignal', (value) => value instanceof AbortSignal),
  maxRecordSize: is.integer(1),
};

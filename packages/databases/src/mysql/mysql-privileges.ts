import { RowpipeError } from '@rowpipe/core';
import { grantHint, mayLeaveRows, type SqlColumn, type SqlTable, type TableAccess } from '../sql/index.ts';
import { backtick } from './mysql-dialect.ts';
import { errnoOf, isDenial } from './mysql-errors.ts';
import type { Server } from './mysql-settings.ts';

/** Has the server prepare a statement, which checks its privileges and runs nothing. */
type Prepare = (sql: string) => Promise<unknown>;

const DATABASE_DENIED = 1044;

const isDenied = (prepare: Prepare, sql: string): Promise<boolean> => prepare(sql).then(() => false, isDenial);

const temporaryGrant = ({ database, account }: Server): string =>
  `GRANT CREATE TEMPORARY TABLES ON ${backtick(database)}.* TO ${account}`;

/** Asks the server itself, so that roles, patterns and column grants all count. */
export async function missingGrants(
  prepare: Prepare,
  server: Server,
  table: SqlTable,
  access: TableAccess,
): Promise<string[]> {
  const list = (columns: readonly SqlColumn[], after = ''): string =>
    columns.map(({ name }) => backtick(name) + after).join();
  const { select, insert, update } = access;
  // After a delete, the rows that are left are counted.
  const counts = access.delete && mayLeaveRows(table);
  const statements = {
    SELECT: (select.length > 0 || counts) && `select ${list(select) || 'count(*)'} from ${table.sql}`,
    INSERT: insert.length > 0 && `insert into ${table.sql} (${list(insert)}) values (${insert.map(() => '?')})`,
    UPDATE: update.length > 0 && `update ${table.sql} set ${list(update, ' = ?')}`,
    DELETE: access.delete && `delete from ${table.sql}`,
  };
  const missing: string[] = [];
  for (const [privilege, sql] of Object.entries(statements))
    if (sql && (await isDenied(prepare, sql))) missing.push(privilege);
  const grants = missing.length > 0 ? [`GRANT ${missing.join(', ')} ON ${table.sql} TO ${server.account}`] : [];
  const needsTemporary = access.stages || access.setsAside !== undefined;
  if (needsTemporary && (await isDenied(prepare, 'create temporary table rowpipe_probe (n int primary key)')))
    grants.push(temporaryGrant(server));
  return grants;
}

/**
 * The catalogue leaves out the tables on which the account has no privilege, and their foreign keys. An account that
 * may read the whole database is told that a missing table is missing; any other is denied.
 */
export async function grantsToSeeReferences(prepare: Prepare, server: Server, table: SqlTable): Promise<string[]> {
  if (table.indexes.length === 0) return [];
  const schema = /^`(?:[^`]|``)*`/.exec(table.sql)?.[0];
  const hidden = await isDenied(prepare, `select 1 from ${schema}.rowpipe_no_such_table`);
  return hidden ? [`GRANT SELECT ON ${schema}.* TO ${server.account}`] : [];
}

/** Adds the `GRANT` to the error of a statement that the account may not run. Gives any other error as it is. */
export function withGrantHint(error: RowpipeError, sql: string, server: Server, source: string): RowpipeError {
  if (!isDenial(error) || error.code !== 'DATABASE_ERROR') return error;
  const { message } = error.cause as Error;
  const [, privilege, schema = server.database, table] =
    /^([A-Z ]+) command denied .* table (?:`(.+)`\.)?[`'](.+)[`']$/.exec(message) ?? [];
  const grant =
    errnoOf(error) === DATABASE_DENIED
      ? /^create temporary/i.test(sql) && temporaryGrant(server)
      : table && `GRANT ${privilege} ON ${backtick(schema)}.${backtick(table)} TO ${server.account}`;
  if (!grant) return error;
  const unseen = privilege === 'CREATE' ? 'If the table exists, the account has no privilege on it. ' : '';
  return new RowpipeError(error.code, message, { source, cause: error.cause, hint: unseen + grantHint([grant]) });
}

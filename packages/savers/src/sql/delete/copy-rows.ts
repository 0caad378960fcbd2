import { ownColumn, type SqlSession, type SqlTable, temporaryName } from '@rowpipe/databases/sql';
import type { Doomed } from './owned-tables.ts';

/** The column that numbers the rows of a copy. */
export const NUMBER = 'rowpipe_row';

/** Copies the rows that are about to be deleted. Gives the copy as a table expression, which needs an alias. */
export async function copyRows(session: SqlSession, table: SqlTable, doomed: Doomed): Promise<string> {
  const { dialect, connection } = session;
  const list = table.columns.map((column) => dialect.quote(column.name)).join(', ');
  const select = `select row_number() over () as ${NUMBER}, ${list} from ${table.sql}`;
  const parameters: unknown[] = [];
  const where = `where ${doomed(parameters)}`;
  const number = ownColumn(NUMBER, { kind: 'integer', bits: 64 }, 'bigint');
  const held = table.noTemporaryTables ? dialect.holdRows?.(connection, [number, ...table.columns]) : undefined;
  if (held) {
    await held.fill(`${select} ${where}`, parameters);
    return held.sql;
  }
  const name = temporaryName('copy');
  const create = dialect.copyRows?.(name, NUMBER, list, table.sql) ?? `create temporary table ${name} as ${select}`;
  session.addTemporary(name);
  await connection.query(`${create} ${where}`, parameters);
  return name;
}

import type { SqlSession, SqlTable } from '@rowpipe/databases/sql';
import type { Doomed } from './owned-tables.ts';

/** The column that numbers the rows of a copy. */
export const NUMBER = 'rowpipe_row';

/** Copies the rows that are about to be deleted to a new temporary table. */
export async function copyRows(session: SqlSession, table: SqlTable, name: string, doomed: Doomed): Promise<void> {
  const { dialect, connection } = session;
  const list = table.columns.map((column) => dialect.quote(column.name)).join(', ');
  const create =
    dialect.copyRows?.(name, NUMBER, list, table.sql) ??
    `create temporary table ${name} as select row_number() over () as ${NUMBER}, ${list} from ${table.sql}`;
  const parameters: unknown[] = [];
  session.addTemporary(name);
  await connection.query(`${create} where ${doomed(parameters)}`, parameters);
}

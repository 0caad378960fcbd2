import { RowpipeError } from '@rowpipe/core';
import type { Driver } from '../connection.ts';
import { type NewColumn, readingsOf } from '../dialect.ts';
import type { SqlSession } from '../session/sql-session.ts';
import type { SqlTable } from '../table.ts';

async function aside(driver: Driver, sql: string): Promise<void> {
  const connection = await driver.acquire();
  try {
    if (await connection.inTransaction()) {
      throw new RowpipeError('UNSAFE_OPERATION', 'creating or dropping a table would commit the open transaction', {
        source: driver.label,
        hint: 'Create the table first, or connect with a URL or a pool.',
      });
    }
    await connection.query(sql);
  } finally {
    await connection.release();
  }
}

/** Creates a table, which is gone again unless the session commits. A dot in its name sets off a schema. */
export async function createTable(
  session: SqlSession,
  name: string,
  columns: readonly NewColumn[],
  key: readonly string[],
): Promise<SqlTable> {
  const { dialect } = session;
  const { schema, table } = readingsOf(name).at(-1) as ReturnType<typeof readingsOf>[number];
  const quoted = (schema === undefined ? [table] : [schema, table]).map(dialect.quote).join('.');
  const definition = dialect.createTable(quoted, columns, key);
  if (dialect.transactionalDdl) {
    await session.query(definition);
    session.untilCommitted(definition);
  } else {
    let outermost = session;
    while (outermost.options.outer) outermost = outermost.options.outer;
    await aside(outermost.driver, definition);
    session.unlessCommitted(() => aside(outermost.driver, `drop table if exists ${quoted}`));
  }
  return session.table(name);
}

import { RowpipeError, untilAborted } from '@rowpipe/core';
import type { Driver } from '../connection.ts';
import { type NewColumn, readingsOf } from '../dialect.ts';
import { nativeTypeOf } from '../native-type.ts';
import { privilegeError } from '../privileges.ts';
import type { SqlSession } from '../session/sql-session.ts';
import type { SqlTable } from '../table.ts';

/** The server would wait a day or more for a table that is in use, and hold up all its other users meanwhile. */
const LOCK_LIMIT_MS = 120_000;

async function aside(driver: Driver, sql: string): Promise<void> {
  const connection = await driver.acquire();
  let stuck = false;
  try {
    if (await connection.inTransaction()) {
      throw new RowpipeError(
        'UNSAFE_OPERATION',
        'creating, changing or dropping a table would commit the open transaction',
        {
          source: driver.label,
          hint: 'Do that first, or connect with a URL or a pool.',
        },
      );
    }
    const change = connection.query(sql);
    const limit = AbortSignal.timeout(LOCK_LIMIT_MS);
    await untilAborted(change, limit).catch((cause) => {
      stuck = limit.aborted;
      if (!stuck) throw cause;
      const hint = 'Another transaction, or this run itself, is using the table. Change the table first.';
      throw new RowpipeError('DATABASE_ERROR', 'changing the table has taken too long', { source: driver.label, hint });
    });
  } finally {
    await connection.release(stuck);
  }
}

/** Where such a statement would commit, it runs on another connection, and `undo` stands in for the rollback. */
async function changeSchema(session: SqlSession, sql: string, undo: string): Promise<void> {
  if (session.dialect.transactionalDdl) {
    await session.query(sql);
    return session.untilCommitted(sql);
  }
  let outermost = session;
  while (outermost.options.outer) outermost = outermost.options.outer;
  await aside(outermost.driver, sql);
  session.unlessCommitted(() => aside(outermost.driver, undo));
}

/** Gives the columns that come from the same engine their own declarations, as far as this database knows those. */
async function withDeclarations(session: SqlSession, columns: readonly NewColumn[]): Promise<NewColumn[]> {
  const choices = columns.map(({ type }) => {
    const native = nativeTypeOf(type);
    return native?.engine === session.dialect.engine ? native.declarations : [];
  });
  const all = [...new Set(choices.flat())];
  const known = (all.length > 0 && (await session.connection.knownTypes?.(all))) || all;
  return columns.map((column, at) => {
    const [best] = choices[at];
    const declared = choices[at].find((one) => known.includes(one));
    if (declared !== best) {
      const message = `the database has no type ${best}, so column ${column.name} gets the nearest one`;
      session.notice(message, undefined, { code: 'TYPE_NOT_KEPT', facts: { column: column.name, type: best } });
    }
    return { ...column, declared };
  });
}

/** Throws, with the `GRANT` statement to run, unless the account may create this table. */
export async function checkMayCreate({ connection, driver }: SqlSession, name: string): Promise<void> {
  const grants = (await connection.grantsToCreate?.(readingsOf(name).at(-1)?.schema)) ?? [];
  if (grants.length > 0) throw privilegeError({ name }, grants, driver.label);
}

/** Creates a table, which is gone again unless the session commits. A dot in its name sets off a schema. */
export async function createTable(
  session: SqlSession,
  name: string,
  columns: readonly NewColumn[],
  key: readonly string[],
): Promise<SqlTable> {
  const { dialect } = session;
  await checkMayCreate(session, name);
  const { schema, table } = readingsOf(name).at(-1) as ReturnType<typeof readingsOf>[number];
  const quoted = (schema === undefined ? [table] : [schema, table]).map(dialect.quote).join('.');
  await changeSchema(
    session,
    dialect.createTable(quoted, await withDeclarations(session, columns), key),
    `drop table if exists ${quoted}`,
  );
  return session.table(name);
}

/** Adds columns that may be null to a table, and gives it as it then is. They are gone again unless the session commits. */
export async function addColumns(
  session: SqlSession,
  table: SqlTable,
  columns: readonly NewColumn[],
): Promise<SqlTable> {
  const { dialect } = session;
  if (columns.length === 0) return table;
  for (const column of await withDeclarations(session, columns)) {
    const definition = dialect.columnDefinition(column, table.columns.length + columns.length);
    const alter = `alter table ${table.sql}`;
    await changeSchema(
      session,
      `${alter} add column ${definition}`,
      `${alter} drop column ${dialect.quote(column.name)}`,
    );
  }
  session.forget(table);
  return session.table(table.name);
}

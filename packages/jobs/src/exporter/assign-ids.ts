import { from, getField, invalidOption, isScalar, matchName, narrowInteger, type Row, toText } from '@rowpipe/core';
import { type Database, nameInScope, type Session, storeOf } from '@rowpipe/databases/contracts';
import { conditionsOf, tableReader } from '@rowpipe/readers/database';

/**
 * Numbers the rows that have no value in the column for a file's own ids, on from the highest number there.
 * The lock keeps two exports from giving one number twice.
 */
export async function assignIds(
  database: Database,
  ids: { readonly table: string; readonly column: string },
  signal: AbortSignal | undefined,
): Promise<void> {
  const store = storeOf(database, 'export');
  const table = await store.withSession((session) => session.describe(ids.table));
  // A shared table is not this scope's to change.
  if (!table || table.scope?.missing.length) return;
  const { declaresTables, longTransactions } = store.capabilities;
  const names = table.columns.map(({ name }) => name);
  const column = matchName(ids.column, names) ?? ids.column;
  const read = (source: Database, columns: readonly string[], where?: Row) =>
    from(tableReader(source, table.name, { columns, conditions: conditionsOf(where), primaryKey: table.primaryKey }));
  const lacking = { [column]: null };
  if (!(await read(database, [column], lacking).exists(undefined, { signal }))) return;
  const { primaryKey } = table;
  if (primaryKey.length === 0) {
    throw invalidOption(
      'export',
      `rows of ${table.name} have no ${column}, and without a primary key they cannot be given one`,
    );
  }

  const assign = async (source: Database): Promise<void> => {
    let highest = 0n;
    // A collection has no column types, so new ids get the type of the stored ones.
    let asText = !declaresTables;
    await read(source, [column]).each(
      (row) => {
        const id = getField(row, column) ?? null;
        if (id === null || !isScalar(id) || !/^\d+$/.test(toText(id)) || BigInt(toText(id)) < highest) return;
        highest = BigInt(toText(id));
        asText = typeof id === 'string';
      },
      { signal },
    );
    const keys = await read(source, primaryKey, lacking).toArray({ signal });
    const rows = keys.map((key) => ({ ...key, [column]: asText ? String(++highest) : narrowInteger(++highest) }));
    await storeOf(source, 'export').withSession((session) => session.update(table.name, primaryKey, rows));
  };
  const lock = (session: Session): Promise<void> =>
    session.lock(nameInScope(`ids of ${table.name}`, table.scope?.values));
  if (longTransactions) {
    return database.transaction(async (transaction) => {
      await storeOf(transaction, 'export').withSession(lock);
      await assign(transaction);
    });
  }
  await store.withSession(async (session) => {
    await lock(session);
    await assign(database);
  });
}

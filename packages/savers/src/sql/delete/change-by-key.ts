import type { Cell } from '@rowpipe/databases/coercion';
import {
  columnOf,
  removeByKey,
  type SqlColumn,
  type SqlSession,
  type SqlTable,
  valueDecoder,
} from '@rowpipe/databases/sql';
import type { Doomed } from './owned-tables.ts';
import { execute } from './owned-tables.ts';

const PAGE_KEYS = 200_000;

/** Some rows of a table, and columns whose values are shared by none of the other rows. */
export interface Selection {
  readonly table: SqlTable;
  readonly doomed: Doomed;
  readonly key: readonly string[];
}

/** Whether a statement that searches the table would wait for the runs of other scopes, and a key can avoid that. */
export const goesByKey = ({ dialect }: SqlSession, { table, key }: Selection): boolean =>
  table.scope !== undefined && dialect.waitsWhileScanning === true && key.length > 0;

/**
 * Finds the rows with a query, which waits for no lock, and has them changed by their keys. `change` must take them
 * out of the selection, and gives their number.
 */
export async function changeByKey(
  { dialect, connection }: SqlSession,
  { table, doomed, key: names }: Selection,
  change: (key: readonly SqlColumn[], keys: Cell[][]) => Promise<number>,
): Promise<number> {
  const key = names.map((name) => columnOf(table, name));
  const list = key.map(({ name }) => dialect.quote(name));
  const decode = valueDecoder(dialect, key);
  const coercers = key.map((column) => dialect.coerce(column, {}));
  for (let total = 0; ; ) {
    const parameters: unknown[] = [];
    const sql = `select distinct ${list} from ${table.sql} where ${doomed(parameters)} limit ${PAGE_KEYS}`;
    const { rows } = await connection.query(sql, parameters);
    const keys = rows.map((values) => decode(values).map((value, at) => coercers[at](value) as Cell));
    const changed = await change(key, keys);
    total += changed;
    if (rows.length < PAGE_KEYS || changed === 0) return total;
  }
}

/** Deletes the rows, and gives their number. */
export async function deleteSelection(session: SqlSession, selection: Selection): Promise<number> {
  const { table, doomed } = selection;
  if (goesByKey(session, selection)) {
    return changeByKey(session, selection, (key, keys) => removeByKey(session, table, key, keys));
  }
  return (await execute(session, (parameters) => `delete from ${table.sql} where ${doomed(parameters)}`)).affected;
}

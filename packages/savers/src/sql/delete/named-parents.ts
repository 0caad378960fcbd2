import { getField, type Row } from '@rowpipe/core';
import type { Cell } from '@rowpipe/databases/coercion';
import { columnOf, rowDecoder } from '@rowpipe/databases/sql';
import { idsNamedBy, namedRows } from '../../table/index.ts';
import type { TableJob } from '../table-job.ts';
import type { Deletion } from './deletion.ts';
import { KeyTable } from './key-table.ts';
import { belongsTo } from './owned-tables.ts';

/**
 * The rows that a relation to their own table would create again, since a row that stays names them. `more` are the
 * further conditions for the rows that go. Gives the condition that a row is none of them, if there are any.
 */
export async function exceptNamedParents(
  job: TableJob,
  deletion: Deletion,
  more: readonly string[],
): Promise<string[]> {
  const { session, table } = job;
  const { dialect, connection } = session;
  const references = deletion.selfReferences.filter(({ creates }) => creates);
  if (references.length === 0) return [];
  const named: (readonly unknown[])[][] = [];
  for (const { pivot, columns: names } of references) {
    const holder = pivot ? await session.table(pivot.table) : table;
    const columns = names.map((name) => columnOf(holder, name));
    const parameters: unknown[] = [];
    const stays = deletion.staying(more)(parameters);
    const distinct = columns.some(({ type }) => type.kind === 'json') ? '' : 'distinct ';
    const list = columns.map(({ name }) => dialect.quote(name));
    const where = pivot ? belongsTo(session, holder, pivot, table, stays) : stays;
    const { rows } = await connection.query(`select ${distinct}${list} from ${holder.sql} where ${where}`, parameters);
    named.push(rowDecoder(dialect, columns)(rows).flatMap((row: Row) => idsNamedBy(row, names)));
  }
  const id = references[0].id.map((name) => columnOf(table, name));
  const rows = await namedRows(session, references, named, references[0].id);
  if (rows.length === 0) return [];
  const coercers = id.map((column) => dialect.coerce(column, {}));
  const keys = new KeyTable(session, table, id);
  await keys.add(rows.map((row) => id.map(({ name }, at) => coercers[at](getField(row, name)) as Cell)));
  await keys.load();
  return [keys.lacksRow()];
}

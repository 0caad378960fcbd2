import { canonicalText } from '@rowpipe/databases/canonical';
import { columnOf, type SqlTable } from '@rowpipe/databases/sql';
import type { TableReport } from '../client/sync-report.ts';
import { asSent, type FetchedTable, sentColumns } from './fetched-table.ts';
import { countRows, type MergeContext, withSession } from './merge-context.ts';
import type { RowFile } from './row-file.ts';

/** A table that exists here, and differs from the server's. */
export interface ChangedTable extends FetchedTable {
  readonly local: SqlTable;
  readonly rows: RowFile;
  /** The columns here by which rows are matched. Without any, all rows are replaced. */
  readonly key: readonly string[];
  /** The rows that are new or differ. */
  readonly changed: RowFile;
  readonly counts: Pick<TableReport, 'inserted' | 'updated' | 'unchanged' | 'deleted'>;
}

function keyOf(local: SqlTable, sent: readonly string[]): readonly string[] {
  const usable = (name: string): boolean =>
    sent.includes(name) && !columnOf(local, name).nullable && !columnOf(local, name).computed;
  return [local.primaryKey, ...local.uniqueKeys].find((key) => key.length > 0 && key.every(usable)) ?? [];
}

/**
 * Sets the changed rows apart before anything is written. Later steps then go over those alone, and the counts
 * are the net change, even if a row is written twice.
 */
export async function compareTable(
  context: MergeContext,
  fetched: FetchedTable & Pick<ChangedTable, 'local' | 'rows'>,
): Promise<ChangedTable> {
  const { local, names, rows, schema } = fetched;
  const key = keyOf(local, names);
  const counts = { inserted: 0, updated: 0, unchanged: 0, deleted: await countRows(context, local.name) };
  if (key.length === 0) return { ...fetched, key, changed: rows, counts: { ...counts, inserted: rows.count } };

  const changed = context.newFile();
  const fields = sentColumns(fetched, key);
  const textOf = canonicalText(schema.columns);
  await withSession(context, async (session) => {
    for await (const batch of rows.batches()) {
      context.signal.throwIfAborted();
      const keys = batch.map((row) => fields.map(({ name }) => row[name]));
      const found = await session.find(local.name, key, keys, { columns: names });
      const differing = batch.filter((row, at) => {
        const [stored] = found[at];
        const isEqual = stored && textOf(asSent(fetched, stored)) === textOf(row);
        const outcome = isEqual ? 'unchanged' : stored ? 'updated' : 'inserted';
        counts[outcome]++;
        return outcome !== 'unchanged';
      });
      await changed.add(differing);
    }
  });
  counts.deleted -= counts.updated + counts.unchanged;
  return { ...fetched, key, changed, counts };
}

import { invalidOption, matchName, RowpipeError, suggestName } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import { type SqlTable, sqlStoreOf } from '@rowpipe/databases/sql';
import { hashRows } from '../hash/table-hasher.ts';
import { type FetchedTable, localNames, storedRows } from '../merge/fetched-table.ts';
import type { RowFile } from '../merge/row-file.ts';
import type { Remote } from './remote.ts';
import type { SyncOptions } from './sync-options.ts';

/** A server's table, and what stands for it here. */
export interface TablePair {
  readonly name: string;
  readonly target: string;
  readonly local: SqlTable | undefined;
}

/** Finds each table here, despite case and punctuation: `invoice_line` is `InvoiceLine`. */
export function pairTables(
  database: Database,
  wanted: readonly (readonly [name: string, target: string])[],
  { createTable = true, tables: named }: SyncOptions,
): Promise<TablePair[]> {
  return sqlStoreOf(database, 'sync').withSession(async (session) => {
    const names = await session.tableNames();
    const pairs: TablePair[] = [];
    for (const [name, given] of wanted) {
      const local = await session.describe(matchName(given, names) ?? given);
      const target = local?.name ?? given;
      if (!local && !createTable) {
        const details = { source: session.driver.label, hint: suggestName(given, names) };
        throw new RowpipeError('NOT_FOUND', `there is no table "${given}"`, details);
      }
      // A name that the server chose must not reach a system table, or another database on this side's server.
      if (!named && (local ? !names.includes(target) : target.includes('.'))) {
        const message = `the server offers "${name}", which is not among this database's own tables`;
        throw new RowpipeError('UNSAFE_OPERATION', message, { hint: 'If it is meant, name the tables to mirror.' });
      }
      if (local && !local.transactional) {
        throw new RowpipeError('UNSAFE_OPERATION', `the storage engine of table ${target} cannot undo a write`);
      }
      const twin = pairs.find((pair) => pair.target === target);
      if (twin) throw invalidOption('sync', `the tables "${twin.name}" and "${name}" both go to "${target}"`);
      pairs.push({ name, target, local });
    }
    return pairs;
  });
}

/** Downloads a table into `file`, unless the one here has its hash. */
export async function fetchTable(
  remote: Remote,
  database: Database,
  pair: TablePair,
  file: RowFile,
): Promise<FetchedTable> {
  const { name, target, local } = pair;
  const schema = await remote.schema(name);
  const table = { ...pair, schema, names: localNames(schema, local) };
  const stored = local && (await hashRows(remote.hasher, schema.columns, storedRows(database, table, remote.signal)));
  const sent = await remote.rows(name, schema, stored?.hash, (rows, bytes) => file.add(rows, bytes));
  const summary = sent ?? stored;
  if (!summary) throw new RowpipeError('READ_FAILED', `the server sent no rows for ${target}`);
  return { ...table, summary, rows: sent && file };
}

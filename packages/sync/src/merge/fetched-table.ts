import { type Row, RowpipeError, setField } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import { columnOf, type SqlTable } from '@rowpipe/databases/sql';
import { sqlReader } from '@rowpipe/readers/sql';
import { type Batches, batchesOf, type Summary } from '../hash/table-hasher.ts';
import type { TableSchema } from '../protocol/table-schema.ts';
import type { RowFile } from './row-file.ts';

/** A server's table, ready to be merged. Its rows have the server's column names throughout. */
export interface FetchedTable {
  readonly name: string;
  /** Its name here. */
  readonly target: string;
  readonly local: SqlTable | undefined;
  readonly schema: TableSchema;
  /** For each of the server's columns, in their order, its name here. */
  readonly names: readonly string[];
  readonly summary: Summary;
  /** Nothing if the table here is equal already. */
  readonly rows: RowFile | undefined;
}

type Named = Pick<FetchedTable, 'target' | 'schema' | 'names'>;

export function localNames({ columns }: TableSchema, local: SqlTable | undefined): string[] {
  const names = columns.map(({ name }) => (local ? columnOf(local, name).name : name));
  const twin = names.find((name, at) => names.indexOf(name) !== at);
  if (twin === undefined) return names;
  throw new RowpipeError('COLUMN_MISMATCH', `two of the server's columns go to ${local?.name}.${twin}`);
}

/** The server's columns for these of the table here. */
export function sentColumns({ schema, names }: Named, local: readonly string[]): TableSchema['columns'] {
  return local.map((name) => schema.columns[names.indexOf(name)]);
}

/** Gives a stored row the server's column names. */
export function asSent({ schema, names }: Named, stored: Row): Row {
  const row: Row = {};
  for (let at = 0; at < names.length; at++) setField(row, schema.columns[at].name, stored[names[at]]);
  return row;
}

export async function* storedRows(database: Database, table: Named, signal: AbortSignal): Batches {
  const renames = table.names.some((name, at) => name !== table.schema.columns[at].name);
  for await (const { rows } of batchesOf(sqlReader(database, { table: table.target, columns: table.names }), signal)) {
    yield { rows: renames ? rows.map((row) => asSent(table, row)) : rows };
  }
}

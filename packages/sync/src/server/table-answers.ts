import { columnOf, sqlStoreOf } from '@rowpipe/databases/sql';
import { sqlReader } from '@rowpipe/readers/sql';
import { type Batches, batchesOf, hashRows } from '../hash/table-hasher.ts';
import type { TableSchema } from '../protocol/table-schema.ts';
import { writeTable } from '../protocol/table-stream.ts';
import type { Answer } from './answer.ts';
import type { OfferedTable } from './handler-options.ts';

export async function schemaOf({ database, table: name, columns: wanted }: OfferedTable): Promise<TableSchema> {
  const table = await sqlStoreOf(database, 'syncHandler').withSession((session) => session.table(name));
  const columns = wanted?.map((one) => columnOf(table, one)) ?? table.columns;
  const hasKey = table.primaryKey.every((one) => columns.some((column) => column.name === one));
  return { columns: columns.map(({ name, type }) => ({ name, type })), key: hasKey ? table.primaryKey : [] };
}

function rowsOf({ database, table, where }: OfferedTable, { columns }: TableSchema, signal: AbortSignal): Batches {
  return batchesOf(sqlReader(database, { table, where, columns: columns.map(({ name }) => name) }), signal);
}

export async function hashAnswer(offered: OfferedTable, signal: AbortSignal): Promise<Answer> {
  const schema = await schemaOf(offered);
  const summary = await hashRows(offered.hasher, schema.columns, rowsOf(offered, schema, signal));
  return { json: { hasher: offered.hasher.name, ...summary } };
}

/** `known` is the request's `If-None-Match`. */
export async function rowsAnswer(
  offered: OfferedTable,
  known: string | undefined,
  signal: AbortSignal,
): Promise<Answer> {
  const schema = await schemaOf(offered);
  if (known !== undefined) {
    const etag = `"${(await hashRows(offered.hasher, schema.columns, rowsOf(offered, schema, signal))).hash}"`;
    if (known.split(',').some((tag) => tag.trim().replace(/^W\//, '') === etag))
      return { status: 304, headers: { etag } };
  }
  const parts = writeTable(schema, offered.hasher, rowsOf(offered, schema, signal));
  return { stream: { type: 'application/x-ndjson', parts } };
}

import type { Database } from '../contracts/index.ts';
import type { Catalog } from './catalog.ts';
import { NOT_COPIED } from './table-definition.ts';

/** `Catalog.list`, from a query that gives the `name` and `kind` of each table, view and the like. */
export async function listObjects(database: Database, sql: string): ReturnType<Catalog['list']> {
  const found = await database.query<{ name: string; kind: string }>(sql);
  return {
    tables: found.filter(({ kind }) => kind === 'table').map(({ name }) => name),
    others: found.filter(({ kind }) => kind !== 'table').map((one) => ({ ...one, reason: NOT_COPIED })),
  };
}

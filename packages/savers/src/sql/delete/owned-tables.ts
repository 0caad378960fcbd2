import type { OwnedRows } from '@rowpipe/databases/contracts';
import { andInScope, type Result, type SqlSession, type SqlTable } from '@rowpipe/databases/sql';

/** Gives the condition for the rows of a table that are to be deleted. It calls the table by its quoted name. */
export type Doomed = (parameters: unknown[]) => string;

/** Runs a statement whose text adds its values to `parameters` as it is written. */
export function execute({ connection }: SqlSession, statement: (parameters: unknown[]) => string): Promise<Result> {
  const parameters: unknown[] = [];
  return connection.query(statement(parameters), parameters);
}

/** Whether any row of the table meets a condition. */
export async function hasRow(session: SqlSession, table: SqlTable, where: Doomed): Promise<boolean> {
  const { rows } = await execute(
    session,
    (parameters) => `select 1 from ${table.sql} where ${where(parameters)} limit 1`,
  );
  return rows.length > 0;
}

/** A table of links or children, with those of its rows whose owners are to be deleted. */
export interface OwnedTable {
  readonly table: SqlTable;
  readonly rows: OwnedRows;
  readonly doomed: Doomed;
  readonly owned: readonly OwnedTable[];
}

/** The condition that a row of the scope belongs to an owner for which `where` holds. */
export function belongsTo(
  { dialect: { quote } }: SqlSession,
  table: SqlTable,
  { columns, references }: Pick<OwnedRows, 'columns' | 'references'>,
  owner: SqlTable,
  where: string,
): string {
  const equal = columns.map((name, at) => `${owner.sql}.${quote(references[at])} = ${table.sql}.${quote(name)}`);
  return `exists (select 1 from ${owner.sql} where ${[...equal, where].join(' and ')})${andInScope(table, table.sql)}`;
}

/** Children that are kept in the table of one of their owners are left out, since those rows have their own fate. */
export async function ownedTables(
  session: SqlSession,
  owners: readonly SqlTable[],
  owned: readonly OwnedRows[],
  ownerDoomed: Doomed,
): Promise<OwnedTable[]> {
  const tables: OwnedTable[] = [];
  for (const rows of owned.filter(({ table }) => !owners.some(({ name }) => name === table))) {
    const table = await session.table(rows.table);
    const doomed: Doomed = (parameters) => belongsTo(session, table, rows, owners[0], ownerDoomed(parameters));
    tables.push({ table, rows, doomed, owned: await ownedTables(session, [table, ...owners], rows.owned, doomed) });
  }
  return tables;
}

/** In an order in which their rows can be deleted. */
export const deepestFirst = (tables: readonly OwnedTable[]): OwnedTable[] =>
  tables.flatMap((one) => [...deepestFirst(one.owned), one]);

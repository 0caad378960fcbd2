import type { Row } from '@rowpipe/core';
import type { Cell } from '../../coercion/index.ts';
import type { Result } from '../connection.ts';
import { rowDecoder } from '../decode-rows.ts';
import { encodeCells } from '../encoding/row-encoder.ts';
import type { SqlColumn, SqlTable } from '../table.ts';
import { foreignReference } from '../view/reference-guard.ts';
import { withSupplied } from '../view/view-cells.ts';
import { insertAndReadBack } from './read-back.ts';
import { insertAll } from './row-counts.ts';
import type { StatementContext } from './statement-context.ts';

type Cells = readonly Cell[];

/** Below this, an `insert` takes fewer round trips than the bulk loader, and gives better errors. */
const FEWEST_FOR_LOADER = 10;

/** The first column that an insert of these columns would leave without the value that it must have. */
function missingColumn(table: SqlTable, columns: readonly SqlColumn[]): SqlColumn | undefined {
  return table.columns.find((one) => !one.nullable && !one.hasDefault && !one.computed && !columns.includes(one));
}

/** Whether the bulk loader stores these rows as an `insert` would. It knows neither defaults nor required columns. */
export function loadable(
  session: StatementContext,
  table: SqlTable,
  columns: readonly SqlColumn[],
  rows: readonly Cells[],
): boolean {
  if (!table.bulk || !session.connection.canLoad || columns.length === 0 || missingColumn(table, columns)) return false;
  if (session.ids.maySupply(table, columns)) return false;
  return columns.every(({ hasDefault }, at) => !hasDefault || rows.every((cells) => cells[at] !== undefined));
}

/** Inserts rows by the fastest way that is right for them. An absent cell takes the column's default. */
export async function insertRows(
  session: StatementContext,
  table: SqlTable,
  givenColumns: readonly SqlColumn[],
  givenRows: readonly Cells[],
  returning: readonly SqlColumn[] = [],
): Promise<Row[]> {
  if (givenRows.length === 0) return [];
  const { columns, rows } = withSupplied(table, givenColumns, givenRows);
  await session.begin();
  const refusal = await foreignReference(session, table, columns, rows);
  if (refusal) throw refusal;
  const bulk = returning.length === 0 && rows.length >= FEWEST_FOR_LOADER && loadable(session, table, columns, rows);
  const encoded = bulk && encodeCells(session.dialect.rowEncoder(columns, 'load'), rows);
  if (encoded) {
    await session.ids.beforeInsert(table, columns);
    await insertAll(session, table, rows.length, () => session.connection.load(table, encoded));
    return [];
  }
  const stored: Row[] = [];
  for (const group of groupsOf(session, columns, rows)) {
    await session.ids.beforeInsert(table, group.columns);
    const whole = session.ids.supply(table, group);
    for (const row of await insertValues(session, table, whole.columns, whole.rows, returning)) stored.push(row);
  }
  return stored;
}

/** Cuts rows, in their order, into groups that one statement can take, each without the columns it leaves out. */
function* groupsOf(
  { dialect }: StatementContext,
  columns: readonly SqlColumn[],
  rows: readonly Cells[],
): Generator<{ columns: SqlColumn[]; rows: Cells[] }> {
  const decisive = columns.map((column) => (dialect.hasDefaultKeyword ? column.autoIncrement : column.hasDefault));
  for (let start = 0, end = 0; start < rows.length; start = end) {
    const leftOut = columns.map((_, at) => decisive[at] && rows[start][at] === undefined);
    const alike = (cells: Cells): boolean =>
      leftOut.every((out, at) => !decisive[at] || out === (cells[at] === undefined));
    while (end < rows.length && alike(rows[end])) end++;
    const kept = [...columns.keys()].filter((at) => !leftOut[at]);
    yield {
      columns: kept.map((at) => columns[at]),
      rows: rows.slice(start, end).map((cells) => kept.map((at) => cells[at])),
    };
  }
}

/** An upper bound on what a row adds to a statement, were every character escaped. */
export function weightOf(cells: Cells): number {
  let bytes = 0;
  for (const cell of cells) bytes += typeof cell === 'string' || cell instanceof Uint8Array ? cell.length * 3 + 8 : 32;
  return bytes;
}

async function insertValues(
  session: StatementContext,
  table: SqlTable,
  columns: readonly SqlColumn[],
  rows: readonly Cells[],
  returning: readonly SqlColumn[],
): Promise<Row[]> {
  const { dialect, connection } = session;
  let most = Math.min(1000, Math.floor(dialect.maxParameters / columns.length));
  const returns = returning.length > 0 && connection.returningRows > 0;
  if (returns) most = Math.min(most, connection.returningRows);
  if ((columns.length === 0 && !dialect.lastIds) || most === 0) most = 1;
  const list = returning.map(
    (column) => dialect.selected?.(column, dialect.quote(column.name)) ?? dialect.quote(column.name),
  );
  const suffix = returns ? ` returning ${list.join(', ')}` : '';
  const decode = rowDecoder(dialect, returning);

  async function insert(part: readonly Cells[]): Promise<Result> {
    const parameters: unknown[] = [];
    const value = (cell: Cell, at: number): string =>
      cell === undefined && columns[at].hasDefault ? 'default' : dialect.bind(parameters, cell ?? null, columns[at]);
    const tuples = part.map((cells) => `(${cells.map(value).join(', ')})`);
    const sql = dialect.insert(table, columns, `values ${tuples.join(', ')}`) + suffix;
    let result!: Result;
    // A row that a trigger routes to a child table returns nothing, so it cannot be accepted here.
    await insertAll(session, returns ? { ...table, routesRows: false } : table, part.length, async () => {
      result = await connection.query(sql, parameters);
      return returns ? result.rows.length : result.affected;
    });
    return result;
  }

  const stored: Row[] = [];
  for (let start = 0, end = 0; start < rows.length; start = end) {
    for (let bytes = 0; end < rows.length && end - start < most; end++) {
      bytes += weightOf(rows[end]);
      if (bytes > connection.maxBytes / 2 && end > start) break;
    }
    const part = rows.slice(start, end);
    if (returns || returning.length === 0) stored.push(...decode((await insert(part)).rows));
    else stored.push(...(await insertAndReadBack({ session, table, columns, returning, insert }, part)));
  }
  return stored;
}

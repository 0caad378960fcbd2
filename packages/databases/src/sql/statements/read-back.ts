import { pack, type Row } from '@rowpipe/core';
import type { Cell, Cells } from '../../coercion/index.ts';
import { RowError } from '../../contracts/index.ts';
import { columnOf } from '../columns.ts';
import type { Result } from '../connection.ts';
import type { SqlColumn, SqlTable } from '../table.ts';
import { firstOfEqualKeys, selectByKey } from './keyed-rows.ts';
import type { StatementContext } from './statement-context.ts';

/** Rows for one insert, and the columns that are wanted of them as stored. */
export interface Insertion {
  readonly session: StatementContext;
  readonly table: SqlTable;
  readonly columns: readonly SqlColumn[];
  readonly returning: readonly SqlColumn[];
  insert(rows: readonly Cells[]): Promise<Result>;
}

/** Rows are looked for by at most this many of their values, since an index has a limited number of parts. */
const MOST_KEY_COLUMNS = 8;

/** For several rows, the caller tries fewer. So only a row that cannot be found alone is rejected. */
function onlyRows({ table }: Insertion, found: readonly Row[][]): Row[] {
  if (found.length > 0 && found.every((rows) => rows.length === 1)) return found.map(([row]) => row);
  const reason = `the new row of ${table.name} has no key by which to read it back`;
  throw new RowError([{ code: 'DATABASE_ERROR', reason, reasonCode: 'NOT_READ_BACK' }]);
}

const keysOf = ({ columns }: Insertion, key: readonly SqlColumn[], rows: readonly Cells[]): Cell[][] =>
  rows.map((cells) => key.map((column) => cells[columns.indexOf(column)]));

/** The ids of one insert's rows follow each other, unless a trigger sets them. Then none was generated, or one is missing. */
async function byGeneratedId(insertion: Insertion, id: SqlColumn, rows: readonly Cells[]): Promise<Row[]> {
  const { session, table, returning } = insertion;
  const reported = String((await insertion.insert(rows)).insertId);
  const { lastIds } = session.dialect;
  const [[first, step]] = rows.length > 1 && lastIds ? (await session.connection.query(lastIds)).rows : [[reported, 1]];
  if (String(first) !== reported) return onlyRows(insertion, []);
  const ids = rows.map((_, at) => [String(BigInt(reported) + BigInt(at) * BigInt(String(step)))]);
  return onlyRows(insertion, await selectByKey(session, table, [id], ids, returning));
}

/** For a key that the server makes, such as a UUID: a new row is the one with its values that was not there before. */
async function byDifference(insertion: Insertion, key: readonly SqlColumn[], rows: readonly Cells[]): Promise<Row[]> {
  const { session, table, returning } = insertion;
  const keys = keysOf(insertion, key, rows);
  const shown = [...new Set([...returning, ...table.primaryKey.map((name) => columnOf(table, name))])];
  const before = await selectByKey(session, table, key, keys, shown);
  await insertion.insert(rows);
  const added = (await selectByKey(session, table, key, keys, shown)).map((after, at) => {
    const older = new Map<string, number>();
    for (const text of before[at].map((row) => pack(row))) older.set(text, (older.get(text) ?? 0) + 1);
    return after.filter((row) => {
      const left = older.get(pack(row)) ?? 0;
      older.set(pack(row), left - 1);
      return left <= 0;
    });
  });
  return onlyRows(insertion, added).map((row) => Object.fromEntries(returning.map(({ name }) => [name, row[name]])));
}

/** Inserts rows on an engine without `returning`, and finds them as stored, in a few statements for all. */
export async function insertAndReadBack(insertion: Insertion, rows: readonly Cells[]): Promise<Row[]> {
  const { session, table, columns, returning } = insertion;
  const id = table.columns.find((column) => column.autoIncrement && !columns.includes(column));
  if (id) return byGeneratedId(insertion, id, rows);

  const given = columns.filter((_, at) => rows.every((cells) => (cells[at] ?? null) !== null));
  const unique = table.uniqueKeys
    .map((names) => names.map((name) => columnOf(table, name)))
    .find((key) => key.every((column) => given.includes(column)));
  if (unique) {
    await insertion.insert(rows);
    return onlyRows(insertion, await selectByKey(session, table, unique, keysOf(insertion, unique, rows), returning));
  }

  const comparable = given.filter(
    ({ type, maxBytes }) => !['json', 'float'].includes(type.kind) && (type.kind !== 'binary' || maxBytes),
  );
  const key = comparable.slice(0, MOST_KEY_COLUMNS);
  if (key.length === 0) return onlyRows(insertion, []);
  // Rows with equal values could not be told apart, so each repeat starts a new statement.
  const firsts = await firstOfEqualKeys(session, key, keysOf(insertion, key, rows));
  const stored: Row[] = [];
  for (let start = 0, end = 0; start < rows.length; start = end) {
    for (const seen = new Set<number>(); end < rows.length && !seen.has(firsts[end]); end++) seen.add(firsts[end]);
    stored.push(...(await byDifference(insertion, key, rows.slice(start, end))));
  }
  return stored;
}

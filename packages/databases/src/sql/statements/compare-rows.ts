import type { Cells } from '../../coercion/index.ts';
import { ownColumn } from '../columns.ts';
import { mayLeaveRows, type SqlColumn, type SqlTable } from '../table.ts';
import { foreignReference } from '../view/reference-guard.ts';
import { andInScope, touchedColumn } from '../view/view-cells.ts';
import { joins } from './keyed-rows.ts';
import { checkUpdated } from './row-counts.ts';
import type { StatementContext } from './statement-context.ts';

/** Rows to hold against a table. Each has the cells of `key`, then those of `values`, of which any may be absent. */
export interface KeyedRows {
  readonly table: SqlTable;
  readonly key: readonly SqlColumn[];
  readonly values: readonly SqlColumn[];
  readonly rows: readonly Cells[];
}

export interface Comparison {
  /** For each row, how many stored rows have its key. */
  readonly matches: Uint32Array;
  /** For each row, 1 if a value differs from the stored one. */
  readonly changed: Uint8Array;
  /** For each row, 1 if its time is later than the stored one. */
  readonly newer: Uint8Array;
  /** The indexes in `values` of the columns in which any row differs. */
  readonly differing: readonly number[];
}

/** The bits of one integer in the result, each of which tells whether a column differs. */
const FLAGS = 30;

/** Tells which cells are absent, where a null alone could not: a `1` or a `0` for each such column. */
const ABSENT = ownColumn('absent', { kind: 'text' }, 'text');

interface Staged {
  readonly columns: readonly SqlColumn[];
  readonly rows: readonly Cells[];
  /** The condition under which a value is absent, if it ever is. */
  absent(index: number): string | undefined;
}

function withAbsences(columns: readonly SqlColumn[], keys: number, rows: readonly Cells[]): Staged {
  const sparse = [...columns.keys()].filter((at) => at >= keys && rows.some((cells) => cells[at] === undefined));
  if (sparse.length === 0) return { columns, rows, absent: () => undefined };
  const mask = (cells: Cells): string => sparse.map((at) => (cells[at] === undefined ? 1 : 0)).join('');
  return {
    columns: [...columns, ABSENT],
    rows: rows.map((cells) => [...columns.map((_, at) => cells[at]), mask(cells)]),
    absent: (index) => {
      const position = sparse.indexOf(keys + index) + 1;
      return position > 0 ? `substr(s.c${columns.length}, ${position}, 1) = '1'` : undefined;
    },
  };
}

/** Compares rows with the stored ones. With `timestamp`, each row has one more cell, its time, at the end. */
export async function compareRows(
  session: StatementContext,
  { table, key, values, rows }: KeyedRows,
  timestamp?: SqlColumn,
): Promise<Comparison> {
  const { dialect, connection } = session;
  const staged = withAbsences([...key, ...values, ...(timestamp ? [timestamp] : [])], key.length, rows);
  const stored = ({ name }: SqlColumn): string => `t.${dialect.quote(name)}`;
  const flags = values.map((column, at) => {
    const absent = staged.absent(at);
    const differs = dialect.differs(column, stored(column), `s.c${key.length + at}`);
    return `case ${absent ? `when ${absent} then 0 ` : ''}when ${differs} then ${2 ** (at % FLAGS)} else 0 end`;
  });
  const list = ['s.n'];
  for (let at = 0; at < flags.length; at += FLAGS) list.push(flags.slice(at, at + FLAGS).join(' + '));
  const masks = new Int32Array(list.length - 1);
  if (timestamp) {
    const fresh = `s.c${key.length + values.length}`;
    const later = dialect.later(timestamp, fresh, stored(timestamp));
    list.push(`case when ${fresh} is null then 0 when ${stored(timestamp)} is null or ${later} then 1 else 0 end`);
  }

  const matches = new Uint32Array(rows.length);
  const changed = new Uint8Array(rows.length);
  const newer = new Uint8Array(rows.length);
  for await (const { join, parameters, offset } of joins(session, table, staged.columns, key.length, staged.rows)) {
    const result = await connection.query(`select ${list.join(', ')} from ${dialect.join(join)}`, parameters);
    for (const found of result.rows) {
      const at = offset + Number(found[0]);
      matches[at]++;
      if (timestamp) newer[at] = Number(found[masks.length + 1]);
      for (let group = 0; group < masks.length; group++) {
        const mask = Number(found[group + 1]);
        if (mask !== 0) changed[at] = 1;
        masks[group] |= mask;
      }
    }
  }
  const differing = [...values.keys()].filter((at) => masks[Math.floor(at / FLAGS)] & (2 ** (at % FLAGS)));
  return { matches, changed, newer, differing };
}

/** The given rows, with only the values at these indexes. */
export function narrowed(keyed: KeyedRows, rows: readonly number[], values: readonly number[]): KeyedRows {
  const cells = [...keyed.key.keys(), ...values.map((at) => keyed.key.length + at)];
  return {
    ...keyed,
    values: values.map((at) => keyed.values[at]),
    rows: rows.map((row) => cells.map((at) => keyed.rows[row][at])),
  };
}

function newValues(session: StatementContext, { key, values }: KeyedRows, staged: Staged): Map<string, string> {
  return new Map(
    values.map(({ name }, at) => {
      const absent = staged.absent(at);
      const fresh = `s.c${key.length + at}`;
      return [name, absent ? `case when ${absent} then t.${session.dialect.quote(name)} else ${fresh} end` : fresh];
    }),
  );
}

/** Writes the values to the stored rows, and the time to the view's `touch` column. No two rows may have the same key. */
export async function updateRows(session: StatementContext, keyed: KeyedRows): Promise<void> {
  const { table, key, values, rows } = keyed;
  const { dialect, connection } = session;
  const touched = touchedColumn(table);
  if (rows.length === 0 || (values.length === 0 && !touched)) return;
  await session.begin();
  const violation = await foreignReference(session, table, [...key, ...values], rows);
  if (violation) throw violation;
  const staged = withAbsences([...key, ...values], key.length, rows);
  const assignments = [...newValues(session, keyed, staged)].map(([name, sql]) => [dialect.quote(name), sql] as const);
  if (touched)
    assignments.push([dialect.quote(touched.name), dialect.literal(table.view?.supplied.get(touched)?.(), touched)]);
  let updated = 0;
  for await (const { join, parameters } of joins(session, table, staged.columns, key.length, staged.rows)) {
    updated += (await connection.query(dialect.update(join, assignments), parameters)).affected;
  }
  if (mayLeaveRows(table)) checkUpdated(table, updated, rows.length);
}

/**
 * Whether an update would give a row unique values that another row holds now. One statement may let that
 * pass, if it happens to change the other row first, where one row after another would not.
 */
export async function takesUniqueValues(session: StatementContext, keyed: KeyedRows): Promise<boolean> {
  const { table, key, values, rows } = keyed;
  const { dialect, connection } = session;
  const touched = table.uniqueKeys.filter((unique) => values.some(({ name }) => unique.includes(name)));
  if (touched.length === 0) return false;
  const staged = withAbsences([...key, ...values], key.length, rows);
  const fresh = newValues(session, keyed, staged);
  const other = (name: string): string => `o.${dialect.quote(name)}`;
  const same = key.map(({ name }, at) => `${other(name)} = s.c${at}`).join(' and ');
  const taken = touched.map((unique) => {
    const equal = unique.map((name) => `${other(name)} = ${fresh.get(name) ?? `t.${dialect.quote(name)}`}`);
    // The offset keeps the planner from turning an index lookup into a scan of the table.
    return `exists (select 1 from ${table.sql} o where ${equal.join(' and ')}${andInScope(table, 'o')} and (${same}) is not true limit 1 offset 0)`;
  });
  for await (const { join, parameters } of joins(session, table, staged.columns, key.length, staged.rows)) {
    const sql = `select 1 from ${dialect.join(join)} where ${taken.join(' or ')} limit 1`;
    if ((await connection.query(sql, parameters)).rows.length > 0) return true;
  }
  return false;
}

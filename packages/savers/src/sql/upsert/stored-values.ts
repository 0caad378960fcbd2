import { getField, pack, type Row } from '@rowpipe/core';
import { type Cell, CoercionError } from '@rowpipe/databases/coercion';
import { RowError } from '@rowpipe/databases/contracts';
import { coercionProblem, columnOf, type KeyedRows, selectByKey } from '@rowpipe/databases/sql';
import { isFlag } from '../delete/soft-delete.ts';
import type { WriterParts } from '../load/writers.ts';
import type { CoercedRow } from '../table-job.ts';

const same = (a: unknown, b: unknown): boolean => pack(a) === pack(b);

/**
 * Changes the updates that depend on what is stored. A list under `mode: 'add'` is added to the stored one. A
 * soft-delete flag that is not set is left alone, whether it is null or false.
 */
export async function withStoredValues(
  parts: WriterParts,
  keyed: KeyedRows,
  rows: readonly CoercedRow[],
): Promise<KeyedRows> {
  const { job, fields, relations } = parts;
  const { session, table, rules } = job;
  const lists = fields.list.filter(({ name, column }) => relations.lists.has(name) && keyed.values.includes(column));
  const mark = rules.softDelete ? columnOf(table, rules.softDelete) : undefined;
  const flags = mark && isFlag(mark) && keyed.values.includes(mark) && !fields.fieldOf(mark) ? [mark] : [];
  if (lists.length + flags.length === 0) return keyed;

  const keys = rows.map(({ cells }) => parts.keys.of(cells));
  const found = await selectByKey(session, table, keyed.key, keys, [...lists.map(({ column }) => column), ...flags]);
  const columns = [...keyed.key, ...keyed.values];
  const changed = (cells: readonly Cell[], row: Row, stored: Row): Cell[] => {
    const result = [...cells];
    for (const flag of flags) if (!Number(getField(stored, flag.name))) result[columns.indexOf(flag)] = undefined;
    for (const { name, column, coerce } of lists) {
      if (getField(row, name) === undefined) continue;
      const list = relations.lists.get(name)?.(getField(stored, column.name), row[name], same);
      const cell = list === null ? null : coerce(list);
      if (cell instanceof CoercionError) throw new RowError([coercionProblem(name, list, cell, column)]);
      result[columns.indexOf(column)] = cell;
    }
    return result;
  };
  return {
    ...keyed,
    rows: keyed.rows.map((cells, at) => (found[at].length === 1 ? changed(cells, rows[at].row, found[at][0]) : cells)),
  };
}

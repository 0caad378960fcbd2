import type { Problem, Row } from '@rowpipe/core';
import type { Cell } from '@rowpipe/databases/coercion';
import { RowError } from '@rowpipe/databases/contracts';
import {
  columnNames,
  columnOf,
  compareRows,
  insertRows,
  isScopeColumn,
  type KeyedRows,
  narrowed,
  refersToItself,
  type SqlColumn,
  selectByKey,
  takesUniqueValues,
  updateRows,
} from '@rowpipe/databases/sql';
import { actionFor, duplicateProblem, updatesDuplicates } from '../../table/index.ts';
import { notDeleted } from '../delete/soft-delete.ts';
import type { WriterParts } from '../load/writers.ts';
import type { CoercedRow } from '../table-job.ts';
import { withStoredValues } from './stored-values.ts';
import type { Owner } from './write-associations.ts';

/** What became of one row. */
export interface Verdict extends Owner {
  readonly coerced: CoercedRow;
  /** The wanted columns as stored, unless the row was skipped or rejected. */
  stored?: Row;
  /** In a dry run: the stored row before and after its update. */
  change?: readonly [Row, Row];
}

/** Makes the bisection try fewer rows at once. It is never thrown for a single row, so no reject has it. */
export const tryFewer = (index?: number): RowError =>
  new RowError([{ reason: 'these rows depend on their order' }], index);

/** Whether rows with different keys can affect each other: through another unique index, or by referring to one another. */
export function dependsOnOrder({ job: { table, context }, keys, fields }: WriterParts): boolean {
  const key = columnNames(keys.columns);
  const given = (name: string): boolean => !context.shape.columns || columnNames(fields.columns).includes(name);
  const defaults = Object.entries(table.generated?.insertDefaults ?? {});
  const made = defaults.flatMap(([name, value]) => (typeof value === 'function' ? columnOf(table, name) : []));
  const generated = columnNames(
    table.columns.filter((one) => (one.autoIncrement || made.includes(one)) && !given(one.name)),
  );
  const contested = (unique: readonly string[]): boolean =>
    !key.every((name) => unique.includes(name)) && !unique.some((name) => generated.includes(name));
  return table.hasOtherUnique || table.uniqueKeys.some(contested) || refersToItself(table);
}

function duplicate({ fields, keys, job }: WriterParts, { row }: CoercedRow, matches: number): Problem[] {
  const names = keys.columns.map((column) => fields.fieldOf(column)?.name ?? column.name);
  const values = names.map((name) => row[name]);
  return [
    duplicateProblem({ table: job.table.name, columns: columnNames(keys.columns), fields: names, values, matches }),
  ];
}

/** The columns that an update may change: all but the key, the scope's and the preserved ones. */
export function updatable({ job: { table, rules }, keys }: WriterParts, columns: readonly SqlColumn[]): SqlColumn[] {
  const kept = [...keys.columns, ...rules.preserve.map((name) => columnOf(table, name))];
  return columns.filter((column) => !kept.includes(column) && !isScopeColumn(table, column));
}

/** The rows as key and updatable values, followed by their time under `updateIfNewer`. */
function keyedRows(parts: WriterParts, rows: readonly CoercedRow[]): KeyedRows {
  const { job, fields, keys } = parts;
  const { table, rules } = job;
  const updates = updatesDuplicates(rules);
  const values = updates ? updatable(parts, fields.columns) : [];
  const positions = [...keys.positions, ...values.map((column) => fields.columns.indexOf(column))];
  const mark = updates && rules.softDelete ? columnOf(table, rules.softDelete) : undefined;
  const unmark = mark && !values.includes(mark) ? [notDeleted(job, mark)] : [];
  const cellsOf = ({ cells, time }: CoercedRow): Cell[] => {
    const picked = positions.map((at) => cells[at]);
    return unmark.length > 0 || rules.timestamp ? [...picked, ...unmark, ...(rules.timestamp ? [time] : [])] : picked;
  };
  return {
    table,
    key: keys.columns,
    values: mark && unmark.length > 0 ? [...values, mark] : values,
    rows: rows.map(cellsOf),
  };
}

async function insertNew(
  { job, fields }: WriterParts,
  verdicts: readonly Verdict[],
  returning: readonly SqlColumn[],
): Promise<void> {
  const stored = await insertRows(
    job.session,
    job.table,
    fields.columns,
    verdicts.map(({ coerced }) => coerced.cells),
    returning,
  );
  for (const [at, row] of stored.entries()) verdicts[at].stored = row;
}

async function readStored(
  { job, keys }: WriterParts,
  verdicts: readonly Verdict[],
  columns: readonly SqlColumn[],
): Promise<Row[]> {
  const cells = verdicts.map(({ coerced }) => keys.of(coerced.cells));
  const found = await selectByKey(job.session, job.table, keys.columns, cells, columns);
  if (found.every((rows) => rows.length === 1)) return found.map(([row]) => row);
  throw new RowError([
    {
      code: 'CONSTRAINT_VIOLATION',
      reason: 'the saved row cannot be found by its key; does a trigger change it?',
      reasonCode: 'NOT_READ_BACK',
    },
  ]);
}

/** Writes rows of which no two have the same key: compares them with the table, inserts some and updates others. */
export async function mergeRound(parts: WriterParts, rows: readonly CoercedRow[]): Promise<Verdict[]> {
  const { job, keys, wanted, sample } = parts;
  const { session, table, rules } = job;
  if (keys.columns.length === 0) {
    const verdicts = rows.map((coerced): Verdict => ({ coerced, row: coerced.row, outcome: 'inserted' }));
    await insertNew(parts, verdicts, wanted);
    return verdicts;
  }

  const keyed = await withStoredValues(parts, keyedRows(parts, rows), rows);
  const timestamp = rules.timestamp && columnOf(table, rules.timestamp.column);
  const { matches, changed, newer, differing } = await compareRows(session, keyed, timestamp);
  const outcomeOf = (coerced: CoercedRow, at: number): Verdict['outcome'] => {
    const action = actionFor(rules, matches[at], () => Boolean(newer[at]));
    if (action === 'insert') return 'inserted';
    if (action === 'skip') return 'skipped';
    if (action === 'reject') return duplicate(parts, coerced, matches[at]);
    return changed[at] ? 'updated' : 'unchanged';
  };
  const verdicts = rows.map((coerced, at): Verdict => ({ coerced, row: coerced.row, outcome: outcomeOf(coerced, at) }));
  const those = (outcome: string): Verdict[] => verdicts.filter((verdict) => verdict.outcome === outcome);

  // Inserts go first: one that takes a unique value which a later update frees must fail, as it would in its turn.
  await insertNew(parts, those('inserted'), []);
  const updates = narrowed(
    keyed,
    [...verdicts.keys()].filter((at) => verdicts[at].outcome === 'updated'),
    differing,
  );
  if (updates.rows.length > 1 && (await takesUniqueValues(session, updates))) throw tryFewer();
  const sampled = those('updated').slice(0, sample.room('update'));
  const shown = [...keys.columns, ...keyed.values];
  const before = await readStored(parts, sampled, shown);
  await updateRows(session, updates);
  for (const [at, after] of (await readStored(parts, sampled, shown)).entries())
    sampled[at].change = [before[at], after];

  const saved = wanted.length > 0 ? verdicts.filter(isSaved) : [];
  for (const [at, stored] of (await readStored(parts, saved, wanted)).entries()) saved[at].stored = stored;
  return verdicts;
}

export const isSaved = ({ outcome }: Pick<Owner, 'outcome'>): boolean =>
  typeof outcome === 'string' && outcome !== 'skipped';

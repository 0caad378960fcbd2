import { plainDecimal, type Row, trimDecimal } from '@rowpipe/core';
import type { TableColumn } from '@rowpipe/databases/contracts';
import { columnNameIn, tableNamed } from '@rowpipe/databases/contracts';
import { keyText } from '../reshaping/index.ts';
import type { RuleRun } from './rule.ts';
import { cellText } from './values.ts';

export interface LookupPlan {
  readonly table: string;
  readonly column: string;
  /** Further columns and the values that they must have; `NULL` and `NOT_NULL` are what they say. */
  readonly where: readonly (readonly [string, string])[];
  /** The column to give for each stored row. */
  readonly id?: string;
}

export interface StoredLookup {
  /** The ids of the stored rows that have a value of the current batch. */
  idsOf(value: unknown): readonly unknown[];
  /** A text that is equal for values that the column is known to take for equal. */
  keyOf(value: unknown): string;
}

/** Gives equal texts for values that the column is known to take for equal. */
export function keyMaker(column: TableColumn | undefined): StoredLookup['keyOf'] {
  const kind = column?.type.kind;
  if (kind === 'integer' || kind === 'decimal') {
    return (value) => trimDecimal(plainDecimal(cellText(value)?.trim() ?? '') ?? '') || keyText(value);
  }
  const caseBlind = kind === 'uuid' || /_ci$|^nocase$/i.test(column?.collation ?? '') || column?.declared === 'citext';
  return caseBlind ? (value) => keyText(value).toLowerCase() : keyText;
}

/** Looks up a field's values in a table, with one query before each batch. */
export async function openLookup(plan: LookupPlan, run: RuleRun): Promise<StoredLookup> {
  const session = await run.session(plan.table);
  const table = await tableNamed('validate', session, plan.table);
  const column = columnNameIn('validate', table, plan.column);
  const id = plan.id === undefined ? column : columnNameIn('validate', table, plan.id);
  const where = plan.where.map(([name, wanted]) => ({ name: columnNameIn('validate', table, name), wanted }));
  const aboutNull = where.filter(({ wanted }) => wanted === 'NULL' || wanted === 'NOT_NULL');
  const equal = where.filter((condition) => !aboutNull.includes(condition));
  const match = [column, ...equal.map(({ name }) => name)];
  const columns = [...new Set([id, ...aboutNull.map(({ name }) => name)])];
  const counts = (row: Row): boolean =>
    aboutNull.every(({ name, wanted }) => ((row[name] ?? null) === null) === (wanted === 'NULL'));
  // In a collection, 7 and "7" are different values.
  const exactly = (value: unknown): string => typeof value + keyText(value);
  let found = new Map<string, unknown[]>();
  run.beforeBatch(async (values) => {
    const distinct = [
      ...new Map(
        values
          .flat()
          .filter((value) => cellText(value) !== undefined)
          .map((value) => [exactly(value), value]),
      ),
    ];
    const keys = distinct.map(([, value]) => [value, ...equal.map(({ wanted }) => wanted)]);
    const stored = keys.length === 0 ? [] : await session.find(table.name, match, keys, { columns });
    found = new Map(distinct.map(([key], at) => [key, stored[at].filter(counts).map((row) => row[id])]));
  });
  return {
    idsOf: (value) => found.get(exactly(value)) ?? [],
    keyOf: keyMaker(table.columns.find(({ name }) => name === column)),
  };
}

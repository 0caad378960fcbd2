import {
  type Awaitable,
  is,
  isPlainObject,
  matchName,
  type OptionChecks,
  type Row,
  rejectRow,
  setField,
} from '@rowpipe/core';
import { CoercionError } from '@rowpipe/databases/coercion';
import { GENERATED_VALUES, type GeneratedValues, type Table } from '@rowpipe/databases/contracts';
import { type Key, rowOf } from './keys.ts';
import { columnsOf, findColumn } from './schema.ts';
import type { TableFormats } from './table-formats.ts';

/** What becomes of a row whose value matches nothing. Several matches are always a reject. */
export type IfMissing = 'reject' | 'null' | 'skip';

/** The options that `relate` and `relateMany` share. `insertDefaults` and `touch` are for the rows that they create. */
export interface MatchOptions extends GeneratedValues {
  /** The related table or collection. */
  readonly table: string;
  /** Its column, or columns, that the source's values are matched with. */
  readonly match: string | readonly string[];
  /** Only rows with these values match, such as `{ deleted_at: null }`. A list means any of its values. */
  readonly where?: Row;
  /** Lets a scoped run create rows in a table that all scopes share. */
  readonly shared?: boolean;
  /** Creates what is missing: `true`, or the further columns of a new row, or a function that gives them. */
  readonly createIfMissing?: boolean | Row | ((row: Row, key: Row) => Awaitable<Row>);
  /** `reject` (default) the row, go on with `null` in place of the match, or `skip` the row. */
  readonly ifMissing?: IfMissing;
  /** How many matches are remembered between batches, 50,000 by default. */
  readonly cacheSize?: number;
}

export const MATCH_OPTIONS: OptionChecks<MatchOptions> = {
  table: is.required(is.name),
  match: is.required(is.names),
  ...GENERATED_VALUES,
  where: is.object,
  shared: is.boolean,
  createIfMissing: is.either(is.boolean, is.object, is.function),
  ifMissing: is.oneOf('reject', 'null', 'skip'),
  cacheSize: is.integer(0),
};

/** Fails at once for fixed values that no column would take. */
export function checkCreation(table: Table, extra: MatchOptions['createIfMissing']): void {
  if (isPlainObject(extra)) columnsOf(table, Object.keys(extra));
}

/** The key in a nested object, whose fields may differ from the columns in case. */
export function keyInObject(object: Row, match: readonly string[]): Key {
  const fields = Object.keys(object);
  return match.map((column) => {
    const field = matchName(column, fields);
    return field === undefined ? undefined : object[field];
  });
}

/** A table in which the source's keys are looked for. */
export interface Related {
  readonly table: Table;
  readonly match: readonly string[];
  readonly formats: TableFormats;
}

/** The row to create for a key: the fields of the nested object that held it, if one did, and the user's values. */
export async function valuesToCreate(
  { table, match, formats }: Related,
  extra: MatchOptions['createIfMissing'],
  written: Key,
  row: Row,
  nested: unknown,
): Promise<Row> {
  const key = rowOf(match, formats.keyOrNulls(match, written));
  const given = typeof extra === 'function' ? await extra(row, key) : extra;
  if (!isPlainObject(given) && !isPlainObject(nested)) return key;
  const values: Row = {};
  for (const fields of [nested, given].filter(isPlainObject)) {
    for (const [field, value] of Object.entries(fields)) {
      const column = findColumn(table, field);
      if (column === undefined)
        throw rejectRow(`there is no column "${field}"`, {
          code: 'COLUMN_MISMATCH',
          reasonCode: 'UNKNOWN_COLUMN',
          facts: { table: table.name, column: field },
        });
      // Fixed values stand in the program, not in the source.
      const standard = fields === extra ? value : formats.value(column, value);
      if (standard instanceof CoercionError)
        throw rejectRow(standard.reason, { field, value, reasonCode: standard.reasonCode, facts: standard.facts });
      if (value !== undefined) setField(values, column, standard);
    }
  }
  return { ...values, ...key };
}

import { inspect } from 'node:util';
import {
  Decimal,
  isPlainObject,
  isScalar,
  type Problem,
  problemsOf,
  REJECT_FIELDS,
  type Row,
  rejectRow,
  type SaveContext,
  toText,
} from '@rowpipe/core';
import { plainForm, stringifyJson } from '@rowpipe/text/json';

/** What a format says about single values. */
export interface CellRules {
  /** Why the format cannot hold a cell, which rejects its row; undefined if it can. Not asked about null. */
  check?(cell: unknown, column: string): Problem | undefined;
  /** What to write for a cell that fails `check` in a rejects file, which must take every row. */
  mend?(text: string): string;
}

/** Turns the value of one column into a cell, or throws the row's rejection. */
export type CellMaker = (value: unknown, column: string, row: Row) => unknown;

/** A quick test for hot loops. Unlike `instanceof`, it misses the decimals of another copy of rowpipe. */
export const isOwnDecimal = (value: unknown): value is Decimal => (value as object).constructor === Decimal;

export const isRejectRow = (row: Row): boolean => REJECT_FIELDS.every((name) => Object.hasOwn(row, name));

/** Whether a value has fields that become dotted columns. Lists and empty objects are one JSON cell. */
export const isNested = (value: unknown): value is Row =>
  isPlainObject(value) && !isScalar(value) && Object.keys(value).length > 0;

/** MongoDB's numbers stay numbers. Its values that have no text of their own are written as JSON writes them. */
function bsonCell(value: object): unknown {
  const plain = plainForm(value) ?? value;
  return isPlainObject(plain) ? stringifyJson(plain) : plain;
}

export function cellMaker(rules: CellRules, context: SaveContext): CellMaker {
  const extended = context.shape.extendedJson;
  const untyped = new Set(context.shape.columns?.filter(({ type }) => !type).map(({ name }) => name));

  function scalarOf(value: unknown, field: string): unknown {
    if (typeof value === 'function' || typeof value === 'symbol') {
      throw rejectRow(`a ${typeof value} cannot be written to a cell`, { field, reasonCode: 'UNSUPPORTED_VALUE' });
    }
    if (typeof value !== 'object' || value === null) return value;
    if (value instanceof Date && Number.isNaN(value.getTime()))
      throw rejectRow('is not a date', { field, value, reasonCode: 'NOT_A_DATE' });
    if (isScalar(value)) return '_bsontype' in value ? bsonCell(value) : value;
    if (untyped.has(field) && isNested(value))
      context.notice(`an object in ${field} was written as one JSON cell`, undefined, {
        code: 'OBJECT_WRITTEN_AS_JSON',
        facts: { field },
      });
    try {
      return stringifyJson(value, { extended });
    } catch (error) {
      const [problem] = problemsOf(error) ?? [];
      throw problem ? rejectRow(problem.reason, { ...problem, field }) : error;
    }
  }

  function anyScalarOf(value: unknown, field: string, row: Row): unknown {
    try {
      return scalarOf(value, field);
    } catch (error) {
      if (!isRejectRow(row)) throw error;
      const whole = { depth: 100, maxArrayLength: null, maxStringLength: null };
      return inspect(value, { ...whole, breakLength: Number.POSITIVE_INFINITY });
    }
  }

  return (value, field, row) => {
    if (value === null || value === undefined) return null;
    const cell =
      typeof value === 'string' || typeof value === 'number' || isOwnDecimal(value)
        ? value
        : anyScalarOf(value, field, row);
    const problem = rules.check?.(cell, field);
    if (!problem) return cell;
    if (!rules.mend || !isRejectRow(row)) throw rejectRow(problem.reason, { ...problem, field, value: cell });
    context.notice(
      'a rejected row has a value that the rejects file cannot hold, which was written in another form',
      undefined,
      { code: 'REJECT_VALUE_ESCAPED' },
    );
    return rules.mend(toText(cell));
  };
}

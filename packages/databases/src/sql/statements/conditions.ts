import { invalidOption, listOf, type Row, showValue } from '@rowpipe/core';
import { CoercionError, type ZoneRules } from '../../coercion/index.ts';
import { columnOf } from '../columns.ts';
import type { SqlDialect } from '../dialect.ts';
import type { SqlColumn, SqlTable } from '../table.ts';

interface Placement {
  /** Receives the values. */
  readonly parameters: unknown[];
  /** What the statement calls the table. */
  readonly alias: string;
  /** The function and the option that the values are from, for errors. */
  readonly owner: string;
  readonly option: string;
  readonly zones?: ZoneRules;
}

/** The condition that an expression equals one of some values of a column. */
export function isAmong(
  dialect: SqlDialect,
  column: SqlColumn,
  sql: string,
  values: readonly (() => string)[],
): string {
  const all = values.flatMap((value) => dialect.storedForms?.(column, value) ?? value());
  return all.length === 1 ? `${sql} = ${all[0]}` : `${sql} in (${all.join(', ')})`;
}

/** A condition for each column: that it has the value, or any of a list of values. */
export function conditionsOf(
  dialect: SqlDialect,
  table: SqlTable,
  values: Row,
  { parameters, alias, owner, option, zones = {} }: Placement,
): string[] {
  return Object.entries(values).map(([name, wanted]) => {
    const column = columnOf(table, name);
    const coerce = dialect.coerce(column, zones);
    const cells = (wanted === undefined ? [wanted] : listOf(wanted)).map((value) => {
      const cell =
        value === undefined
          ? new CoercionError('is no value; write null to match null', 'REQUIRED')
          : value === null
            ? null
            : coerce(value);
      if (cell instanceof CoercionError)
        throw invalidOption(owner, `${option}.${name}: ${showValue(value)} ${cell.reason}`);
      return cell;
    });
    const sql = `${alias}.${dialect.quote(column.name)}`;
    const bound = cells.filter((cell) => cell !== null).map((cell) => () => dialect.bind(parameters, cell, column));
    const alternatives = [
      bound.length > 0 && isAmong(dialect, column, sql, bound),
      cells.includes(null) && `${sql} is null`,
    ];
    return `(${alternatives.filter(Boolean).join(' or ') || '1 = 0'})`;
  });
}

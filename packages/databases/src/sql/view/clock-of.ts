import { invalidOption } from '@rowpipe/core';
import { type Cell, CoercionError, isDate, type ZoneRules } from '../../coercion/index.ts';
import type { SqlDialect } from '../dialect.ts';
import type { SqlColumn } from '../table.ts';

/** Gives the present time as a cell, as precisely as the column keeps it. */
export function clockOf(dialect: SqlDialect, column: SqlColumn, { zone }: ZoneRules, owner: string): () => Cell {
  const coerce = dialect.coerce(column, { zone });
  const forms = [
    (time: string): string => time,
    (time: string): string => time.replace(/\.\d+/, ''),
    (time: string): string => time.slice(0, 10),
  ];
  const holdsTime = isDate(column.type) || column.type.kind === 'text' || column.type.kind === 'other';
  const form = holdsTime && forms.find((one) => !(coerce(one('2001-02-03T04:05:06.789Z')) instanceof CoercionError));
  if (!form) throw invalidOption(owner, `touch needs a column for times, and ${column.name} is ${column.declared}`);
  let last = 0;
  let cell: Cell;
  return () => {
    const now = Date.now();
    if (now !== last) cell = coerce(form(new Date(now).toISOString())) as Cell;
    last = now;
    return cell;
  };
}

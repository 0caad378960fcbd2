import { invalidOption } from '@rowpipe/core';
import { type Cell, CoercionError } from '@rowpipe/databases/coercion';
import type { SqlColumn } from '@rowpipe/databases/sql';
import type { TableJob } from '../table-job.ts';

export const isFlag = ({ type }: SqlColumn): boolean => type.kind === 'boolean' || type.kind === 'integer';

/** The cell that marks a row as deleted: true, or the time in whole seconds, which every column keeps. */
export function deletedMark({ session, formats }: TableJob, column: SqlColumn): Cell {
  const now = new Date().toISOString().replace(/\.\d+/, '');
  const value = isFlag(column) ? true : column.type.kind === 'date' ? now.slice(0, 10) : now;
  const cell = session.dialect.coerce(column, { zone: formats.zonesFor(column.name).zone })(value);
  if (cell instanceof CoercionError)
    throw invalidOption(
      'sqlSaver',
      `softDelete needs a time or boolean column, and ${column.name} is ${column.declared}`,
    );
  return cell;
}

/** The cell of a row that is not marked. */
export function notDeleted({ session }: TableJob, column: SqlColumn): Cell {
  return column.type.kind === 'boolean' || !column.nullable
    ? (session.dialect.coerce(column, {})(false) as Cell)
    : null;
}

/** The condition that a row is not marked. */
export function isUnmarked(column: SqlColumn, sql: string): string {
  return isFlag(column) ? `(${sql} is null or ${sql} = '0')` : `${sql} is null`;
}

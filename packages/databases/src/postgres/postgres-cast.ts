import type { SqlColumn } from '../sql/index.ts';

/** `collation` is quoted already, since it may need its schema. */
export const collated = ({ collation }: SqlColumn): string => (collation ? ` collate ${collation}` : '');

/** An expression as a value of a column's type, which compares as the column does and is not cut to its size. */
export const castTo = (column: SqlColumn, sql: string): string =>
  `${sql}::${column.unbounded ?? column.declared}${collated(column)}`;

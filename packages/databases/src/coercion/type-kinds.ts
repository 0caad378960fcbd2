import type { ColumnType } from '@rowpipe/core';

export const isNumber = ({ kind }: ColumnType): boolean => kind === 'integer' || kind === 'decimal' || kind === 'float';

/** It has a day, with or without a time. */
export const isDate = ({ kind }: ColumnType): boolean => kind === 'date' || kind === 'datetime' || kind === 'instant';

/** It holds only whole numbers, which may be ids. */
export const isWhole = (type: ColumnType): boolean =>
  type.kind === 'integer' || (type.kind === 'decimal' && type.scale === 0);

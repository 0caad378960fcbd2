import { type ColumnType, is, type OptionChecks } from '@rowpipe/core';
import { isTimeZone } from '@rowpipe/text/dates';
import { TABLE_OPTIONS, type TableOptions, TEXT_FORMAT_OPTIONS, type TextFormatOptions } from '../table/index.ts';

export interface SqlSaverOptions extends TableOptions, TextFormatOptions {
  /** What to do with a field that has no column: `fail` (default), `ignore`, or `add` one to the table. */
  readonly unknownColumns?: 'fail' | 'ignore' | 'add';
  /** Whether a missing table is created; true by default. */
  readonly createTable?: boolean;
  /** For columns that are created: types by field, in place of the source's or the surveyed ones. */
  readonly columnTypes?: Readonly<Record<string, ColumnType>>;
  /** Lets `overwrite` delete or change rows of other tables through their foreign keys. */
  readonly cascade?: boolean;
  /** The zone of times that have none, and of columns that keep none; UTC by default. */
  readonly timeZone?: string;
}

const KINDS = is.oneOf(
  ...['text', 'integer', 'decimal', 'float', 'boolean', 'date', 'time', 'datetime', 'instant'],
  ...['json', 'uuid', 'binary', 'enum', 'array'],
);

function isColumnType(value: unknown): boolean {
  const { kind, length, precision, scale, bits, values, of } = Object(value);
  if (![length, precision, scale, bits].every((size) => size === undefined || Number.isSafeInteger(size))) return false;
  if (kind === 'integer' || kind === 'float') return bits > 0;
  if (kind === 'enum') return is.listOf(is.string).accepts(values);
  return kind === 'array' ? isColumnType(of) : KINDS.accepts(kind);
}

export const SQL_SAVER_OPTIONS: OptionChecks<SqlSaverOptions> = {
  ...TABLE_OPTIONS,
  unknownColumns: is.oneOf('fail', 'ignore', 'add'),
  createTable: is.boolean,
  columnTypes: is.check(
    "column types by field, such as { price: { kind: 'decimal', precision: 10, scale: 2 } }",
    (value) => is.object.accepts(value) && Object.values(value as object).every(isColumnType),
  ),
  cascade: is.boolean,
  ...TEXT_FORMAT_OPTIONS,
  timeZone: isTimeZone,
};

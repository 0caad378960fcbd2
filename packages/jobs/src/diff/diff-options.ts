import { is, type OptionChecks, RUN_OPTIONS, type RunOptions, type Saver } from '@rowpipe/core';
import type { Scope } from '@rowpipe/databases/contracts';
import { TEXT_FORMAT_OPTIONS } from '@rowpipe/savers/table';
import { isTimeZone } from '@rowpipe/text/dates';
import { SOURCE_OPTIONS } from '../copy/index.ts';
import type { Format, FormatOptions } from '../formats/index.ts';
import { TABLE_SELECTION, type TableSelection } from '../table-set/index.ts';

/** The options of `diff`. */
export interface DiffOptions extends TableSelection, Pick<RunOptions, 'signal' | 'fieldFormats'> {
  /** The one table to compare. Beside a file, it is by default the file's name. */
  readonly table?: string;
  /** That table's name in B, where it differs. */
  readonly otherTable?: string;
  /** The columns that identify a row. By default a table's primary key. Without either, rows are compared whole. */
  readonly key?: string | readonly string[];
  /** Where all differences go: a saver, or a file, which is CSV unless its extension says otherwise. */
  readonly output?: string | Saver;
  /** The format of A, where neither its extension nor its content tells. */
  readonly from?: string;
  /** The format of B. */
  readonly to?: string;
  /** Formats of your own, beside the built-in ones. */
  readonly formats?: readonly Format[];
  /** Confines each side that is a database, as in a copy from A to B. */
  readonly scope?: Scope;
  /** Options such as `delimiter`, for each side whose reader takes them, and `locale`, `dateFormat` and `timeZone`. */
  readonly options?: FormatOptions;
  /** Called after each batch, with the rows of both sides so far. */
  readonly onProgress?: (progress: { table: string; read: number; durationMs: number }) => unknown;
}

export const DIFF_OPTIONS: OptionChecks<DiffOptions> = {
  ...TABLE_SELECTION,
  signal: RUN_OPTIONS.signal,
  fieldFormats: RUN_OPTIONS.fieldFormats,
  table: is.name,
  otherTable: is.name,
  key: is.names,
  output: is.either(
    is.name,
    is.check('a saver', (value) => typeof Object(value).open === 'function'),
  ),
  from: is.name,
  to: is.name,
  formats: SOURCE_OPTIONS.formats,
  scope: is.object,
  options: is.object,
  onProgress: is.function,
};

export const SOURCE_FORMAT_OPTIONS = { ...TEXT_FORMAT_OPTIONS, timeZone: isTimeZone };

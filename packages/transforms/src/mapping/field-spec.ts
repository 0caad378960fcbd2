import type { Origin, Row } from '@rowpipe/core';
import type { Conversion } from '../converters/index.ts';
import type { SourceName } from '../paths/index.ts';

type FromRow<In> = (row: Readonly<In>, origin: Origin) => unknown;

/** The long form of a field. It takes at most one of `from`, `fromAll` and `value`. */
export interface FieldOptions<In = Row> {
  /** A column, a path, a position from 0, or aliases of which the first found wins. By default the field's name. */
  readonly from?: SourceName | readonly SourceName[];
  /** Several columns, whose values reach the converters as a list. */
  readonly fromAll?: readonly SourceName[];
  /** A constant, or a function of the row. */
  readonly value?: FromRow<In> | NonNullable<unknown> | null;
  /** A converter, a function of the value and the row, or a chain of them. After a `*`, it gets each item. */
  readonly convert?: Conversion<In> | readonly Conversion<In>[];
  /** Replaces a result that is absent or null, and is not converted. A constant, or a function of the row. */
  readonly default?: FromRow<In> | NonNullable<unknown> | null;
  /** The field is absent from the rows for which this is false. */
  readonly when?: FromRow<In>;
  /** The source must have the column, as under `strictHeaders`; `false` lets it be missing even then. */
  readonly required?: boolean;
}

/** Where a field comes from: a column, path or position, a list of aliases, a function of the row, or options. */
export type FieldSpec<In = Row> = SourceName | readonly SourceName[] | FromRow<In> | FieldOptions<In>;

/** Output fields by name. A dot in a name nests the field, and `*` makes a list. */
export type Fields<In = Row> = { readonly [target: string]: FieldSpec<In> };

import { getField, type Origin, type Problem, type Reject, type Row } from '@rowpipe/core';
import { type Cell, CoercionError } from '@rowpipe/databases/coercion';
import type { FormatInference } from '@rowpipe/databases/formats';
import { coercionProblem } from '@rowpipe/databases/sql';
import type { CoercedRow } from '../table-job.ts';
import type { Field, Fields } from './fields.ts';
import type { RowKeys } from './row-keys.ts';

/** Judges whole rows: gives a row's cells, or everything that is wrong with it. */
export class RowCoercer {
  readonly #fields: Fields;
  readonly #keys: RowKeys;
  readonly #inference: FormatInference;
  /** Under `updateIfNewer`: the field whose time is compared. */
  readonly #time: Field | undefined;

  constructor(fields: Fields, keys: RowKeys, inference: FormatInference, time: Field | undefined) {
    this.#fields = fields;
    this.#keys = keys;
    this.#inference = inference;
    this.#time = time;
  }

  coerce(given: Row, origin: Origin): CoercedRow | Reject {
    const unreadable: Problem[] = [];
    const row = this.#inference.standardize(given, unreadable);
    const cells = this.#fields.coerce(row);
    if (!cells || unreadable.length > 0) {
      const others = this.#fields.problemsOf(row).filter(({ field }) => !unreadable.some((one) => one.field === field));
      return { origin, problems: [...unreadable, ...others, ...this.#keys.missingIn(row)], row };
    }
    const problems = this.#keys.problemsOf(cells);
    if (problems) return { origin, problems, row };
    if (!this.#time) return { cells, row, origin };
    const { name, coerce, column } = this.#time;
    const value = getField(row, name) ?? null;
    const time = value === null ? null : coerce(value);
    if (time instanceof CoercionError) return { origin, problems: [coercionProblem(name, value, time, column)], row };
    return { cells, row, origin, time: time as Cell };
  }
}

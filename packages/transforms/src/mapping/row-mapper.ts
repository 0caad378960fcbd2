import {
  type Awaitable,
  isThenable,
  type Origin,
  type Problem,
  problemsOrThrow,
  Rejection,
  type Row,
  setField,
} from '@rowpipe/core';
import { fieldsWhere, loopsIn, requireRow, treeBuilder } from '../paths/index.ts';
import type { BoundField } from './bound-field.ts';

export type MapRow = (row: unknown, origin: Origin) => Awaitable<Row | Rejection>;

/** A row that a function may read only the present fields of: a key made from a lost field would be wrong. */
function guarded<T extends object>(row: T): T {
  return new Proxy(row, {
    get: (target, name) => {
      if (Reflect.get(target, name) === undefined) throw new RangeError('the field is not known');
      return Reflect.get(target, name);
    },
  });
}

/** Makes output rows from input rows, one field after the other. A row reports every field that fails. */
export class RowMapper {
  readonly fields: readonly BoundField[];
  /** Says which input fields pass as they are, if any do. */
  readonly isKept: ((name: string) => boolean) | undefined;
  readonly #keys: readonly string[];
  readonly #nest: ((flat: Row) => Row) | undefined;

  constructor(fields: readonly BoundField[], isKept?: (name: string) => boolean) {
    const nested = fields.some(({ field }) => field.segments.length > 1);
    this.fields = fields.filter(({ absent }) => !absent);
    this.isKept = isKept;
    this.#keys = this.fields.map(({ field }) => (nested ? field.target : field.segments[0]));
    const leaves = this.fields.map(({ field: { target, segments, kind } }) => ({
      field: target,
      segments,
      constant: kind === 'constant' && loopsIn(segments) > 0,
    }));
    this.#nest = nested ? treeBuilder(leaves, true) : undefined;
  }

  readonly map: MapRow = (row, origin) => this.#evaluateRest(requireRow(row), origin, [], undefined);

  /** `values` are those of the fields that are done. */
  #evaluateRest(row: Row, origin: Origin, values: unknown[], problems: Problem[] | undefined): ReturnType<MapRow> {
    while (values.length < this.fields.length) {
      let value: unknown;
      try {
        value = this.fields[values.length].evaluate(row, origin, row);
      } catch (error) {
        return this.afterError(error, row, origin, values, problems);
      }
      if (isThenable(value)) return this.afterPromise(value, row, origin, values, problems);
      values.push(value);
    }
    return problems ? new Rejection(problems) : this.build(row, values);
  }

  /** Goes on after the field that follows `values` has thrown. An error that is no reject is passed on. */
  afterError(error: unknown, row: Row, origin: Origin, values: unknown[], earlier: Problem[] = []): ReturnType<MapRow> {
    const problems = problemsOrThrow(error);
    const { field, sources } = this.fields[values.length];
    const name = sources.map((source) => source.name).join(', ') || field.target;
    const named = problems.map((problem) => ({ ...problem, field: problem.field ?? name }));
    return this.#evaluateRest(row, origin, [...values, undefined], [...earlier, ...named]);
  }

  /** Goes on after the field that follows `values` has given a promise. */
  afterPromise(promise: unknown, row: Row, origin: Origin, values: unknown[], earlier?: Problem[]): ReturnType<MapRow> {
    return Promise.resolve(promise).then(
      (value) => this.#evaluateRest(row, origin, [...values, value], earlier),
      (error) => this.afterError(error, row, origin, values, earlier),
    );
  }

  /** The output row, from a value for each field. */
  build(row: Row, values: readonly unknown[]): Row {
    const flat: Row = {};
    for (let at = 0; at < values.length; at++) if (values[at] !== undefined) setField(flat, this.#keys[at], values[at]);
    const output = this.#nest ? this.#nest(flat) : flat;
    return this.isKept ? fieldsWhere(row, this.isKept, output) : output;
  }

  /** The fields that can be worked out for certain. The row may itself be what an earlier step salvaged. */
  async salvage(row: Row): Promise<Row> {
    const values: unknown[] = [];
    for (const [at, { sources, evaluate }] of this.fields.entries()) {
      try {
        if (sources.some(({ read }) => read(row) === undefined)) continue;
        values[at] = await evaluate(row, guarded({} as Origin), guarded(row));
      } catch {
        // The field stays unknown.
      }
    }
    return this.build(row, values);
  }
}

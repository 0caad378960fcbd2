import {
  type Awaitable,
  describeProblems,
  isThenable,
  type Origin,
  type Problem,
  problemsOf,
  type Row,
  RowpipeError,
  setField,
} from '@rowpipe/core';
import { loopsIn, requireRow, treeBuilder } from '../paths/index.ts';
import type { BoundField } from './bound-field.ts';

/** A row that a function may read only the present fields of: a key made from a lost field would be wrong. */
function guarded<T extends object>(row: T): T {
  return new Proxy(row, {
    get: (target, name) => {
      if (Reflect.get(target, name) === undefined) throw new RangeError('the field is not known');
      return Reflect.get(target, name);
    },
  });
}

/** Gives a field's problems its source column, or passes on an error that is no reject. */
function blame({ field, sources }: BoundField, error: unknown): Problem[] {
  const problems = problemsOf(error);
  if (!problems) throw error;
  const name = sources.map((source) => source.name).join(', ') || field.target;
  return problems.map((problem) => ({ ...problem, field: problem.field ?? name }));
}

/** Makes output rows from input rows. A row reports every field that fails. */
export class RowMapper {
  readonly #fields: readonly BoundField[];
  readonly #keys: readonly string[];
  readonly #nest: ((flat: Row) => Row) | undefined;

  constructor(fields: readonly BoundField[]) {
    const nested = fields.some(({ field }) => field.segments.length > 1);
    this.#fields = fields.filter(({ absent }) => !absent);
    this.#keys = this.#fields.map(({ field }) => (nested ? field.target : field.segments[0]));
    const leaves = this.#fields.map(({ field: { target, segments, kind } }) => ({
      field: target,
      segments,
      constant: kind === 'constant' && loopsIn(segments) > 0,
    }));
    this.#nest = nested ? treeBuilder(leaves, true) : undefined;
  }

  map(row: unknown, origin: Origin): Awaitable<Row> {
    return this.#fill(requireRow(row), origin, {}, 0, undefined);
  }

  #fill(row: Row, origin: Origin, output: Row, start: number, earlier: Problem[] | undefined): Awaitable<Row> {
    const fields = this.#fields;
    let problems = earlier;
    for (let at = start; at < fields.length; at++) {
      try {
        const value = fields[at].evaluate(row, origin, row);
        if (typeof value === 'object' && isThenable(value)) return this.#wait(value, row, origin, output, at, problems);
        if (value !== undefined) setField(output, this.#keys[at], value);
      } catch (error) {
        problems = [...(problems ?? []), ...blame(fields[at], error)];
      }
    }
    if (problems) throw new RowpipeError('INVALID_VALUE', describeProblems(problems), { problems });
    return this.#nest ? this.#nest(output) : output;
  }

  async #wait(promise: unknown, row: Row, origin: Origin, output: Row, at: number, earlier?: Problem[]): Promise<Row> {
    let problems = earlier;
    try {
      const value = await promise;
      if (value !== undefined) setField(output, this.#keys[at], value);
    } catch (error) {
      problems = [...(problems ?? []), ...blame(this.#fields[at], error)];
    }
    return this.#fill(row, origin, output, at + 1, problems);
  }

  /** The fields that can be worked out for certain. The row may itself be what an earlier step salvaged. */
  async salvage(row: Row): Promise<Row> {
    const output: Row = {};
    for (const [at, { sources, evaluate }] of this.#fields.entries()) {
      try {
        if (sources.some(({ read }) => read(row) === undefined)) continue;
        const value = await evaluate(row, guarded({} as Origin), guarded(row));
        if (value !== undefined) setField(output, this.#keys[at], value);
      } catch {
        // The field stays unknown.
      }
    }
    return this.#nest ? this.#nest(output) : output;
  }
}

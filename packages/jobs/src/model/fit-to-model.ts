import {
  foldName,
  getField,
  listOf,
  matchName,
  type Row,
  type Saver,
  type StepContext,
  setField,
  withMembers,
} from '@rowpipe/core';
import type { TableSaverOptions } from '@rowpipe/savers/database';
import { fieldsWhere, rowCopier } from '@rowpipe/transforms/paths';
import type { Model } from './model.ts';
import type { RowChange } from './row-step.ts';

/** Whether a model changes rows at all. */
export const shapesRows = ({ columns, defaults }: Model): boolean => columns !== undefined || defaults !== undefined;

/**
 * Leaves out the fields that are not importable, with a notice, and fills in the defaults. `allowed` are further
 * fields to let through, such as the ids of relations. `added` are the defaults' columns that the rows never have.
 */
export function fitToModel(
  { table, columns, defaults = {} }: Model,
  { shape, notice }: StepContext,
  allowed: readonly string[] = [],
): Required<RowChange> & { readonly added: readonly string[] } {
  const importable = columns && new Set([...columns, ...allowed, ...(shape.attachments?.keys() ?? [])].map(foldName));
  const verdicts = new Map<string, boolean>();
  const passes = (name: string): boolean => {
    let verdict = verdicts.get(name);
    if (verdict === undefined) {
      verdict = importable?.has(foldName(name)) ?? true;
      verdicts.set(name, verdict);
      if (!verdict) {
        const about = { code: 'FIELDS_IGNORED', facts: { fields: [name], table } };
        notice(`field "${name}" is ignored: the model of ${table} does not let it be imported`, undefined, about);
      }
    }
    return verdict;
  };
  const kept = shape.columns?.filter(({ name }) => passes(name));
  const names = kept?.map(({ name }) => name);
  const filled = Object.entries(defaults).map(([column, value]) => ({
    column,
    value,
    field: names && (matchName(column, names) ?? column),
  }));
  const added = names ? Object.keys(defaults).filter((column) => matchName(column, names) === undefined) : [];
  const drops = importable !== undefined && (!kept || kept.length !== shape.columns?.length);
  const copy = drops ? rowCopier(shape, passes) : (row: Row): Row => ({ ...row });
  return {
    added,
    shape: { ...shape, columns: kept && [...kept, ...added.map((name) => ({ name }))] },
    // A field that a default may fill is not known.
    review: (row) =>
      fieldsWhere(row, (name) => passes(name) && (row[name] !== null || !matchName(name, Object.keys(defaults)))),
    change(row) {
      if (!drops && filled.length === 0) return row;
      const result = copy(row);
      for (const { column, value, field = matchName(column, Object.keys(result)) ?? column } of filled) {
        if ((getField(result, field) ?? null) === null)
          setField(result, field, typeof value === 'function' ? value(row) : value);
      }
      return result;
    },
  };
}

/** The saver of a model's table. It fills in the defaults itself, so that it can keep one from replacing a stored value. */
export function modelSaver(
  model: Model,
  options: TableSaverOptions,
  saverWith: (options: TableSaverOptions) => Saver<Row>,
  allowed?: readonly string[],
): Saver<Row> {
  const make = (added: readonly string[]): Saver<Row> =>
    saverWith({ ...options, preserve: [...listOf(options.preserve), ...added] });
  const plain = make([]);
  if (!shapesRows(model)) return plain;
  return {
    dryRun: plain.dryRun,
    async open(context) {
      const { shape, change, review, added } = fitToModel(model, context, allowed);
      const sink = await make(added).open({ ...context, shape });
      return withMembers(sink, {
        save: ({ rows, origins }) => sink.save({ rows: rows.map((row) => change(row)), origins }),
        review: (row) => sink.review?.(review(row)) ?? [],
      });
    },
  };
}

import {
  checkOptions,
  fieldConflict,
  foldName,
  getField,
  invalidOption,
  is,
  REJECT_FIELDS,
  type Row,
  type Shape,
  type SplittingStep,
  type Step,
  setField,
  type Transformer,
} from '@rowpipe/core';
import { fieldsWhere, isEmpty, missingColumn, requireRow, rowCopier } from '../paths/index.ts';
import { expandBatch } from './expand-batch.ts';
import { requiredSources, typed } from './named-columns.ts';

export interface UnpivotOptions {
  /** The start of numbered columns: `genre` takes `genre1`, `Genre 2`, `genre_3` and so on. */
  readonly prefix?: string;
  /** In place of `prefix`: the columns by name, or a pattern for their names. */
  readonly columns?: readonly string[] | RegExp;
  /** The field that gets each value. By default the prefix. */
  readonly as?: string;
  /** A field that gets the name of the column that the value was in. */
  readonly nameAs?: string;
  /** Empty cells give rows too. */
  readonly keepEmpty?: boolean;
}

const REMEMBERED = 10_000;

function columnTest({ prefix, columns }: UnpivotOptions, shape: Shape): (name: string) => boolean {
  if (columns instanceof RegExp) return (name) => name.search(columns) >= 0;
  if (columns) {
    const names = requiredSources(columns, shape).map(({ name }) => name);
    return (name) => names.some((one) => (shape.columns ? one === name : foldName(one) === foldName(name)));
  }
  return numberedTest(prefix ?? '');
}

/** Tells whether a name is the prefix and a number, as `Genre 2` is for `genre`. */
export function numberedTest(prefix: string): (name: string) => boolean {
  const start = foldName(prefix);
  return (name) => foldName(name).startsWith(start) && /^\d+$/.test(foldName(name).slice(start.length));
}

function remembering(test: (name: string) => boolean): (name: string) => boolean {
  const known = new Map(REJECT_FIELDS.map((name) => [name, false]));
  return (name) => {
    let answer = known.get(name);
    if (answer !== undefined) return answer;
    answer = test(name);
    if (known.size < REMEMBERED) known.set(name, answer);
    return answer;
  };
}

function shapeOf(shape: Shape, isTaken: (name: string) => boolean, as: string, options: UnpivotOptions): Shape {
  if (!shape.columns?.length) return { ...shape, columns: undefined };
  const taken = shape.columns.filter(({ name }) => isTaken(name));
  if (taken.length === 0) throw missingColumn([options.prefix ? `${options.prefix}1` : String(options.columns)], shape);
  const alike = taken.every(({ type }) => JSON.stringify(type) === JSON.stringify(taken[0].type));
  const added = [typed(as, alike ? taken[0].type : undefined)];
  if (options.nameAs) added.unshift({ name: options.nameAs, type: { kind: 'text' } });
  return { ...shape, columns: [...shape.columns.filter(({ name }) => !isTaken(name)), ...added] };
}

/**
 * Turns columns into rows: one for each of their cells that is not empty, with the other fields repeated.
 *
 * @example
 * unpivot({ prefix: 'genre' }); // { book, genre1, genre2 } becomes two rows of { book, genre }
 */
export function unpivot<In = Row>(options: UnpivotOptions): Transformer<In, Row> {
  checkOptions('unpivot', options, {
    prefix: is.name,
    columns: is.either(
      is.listOf(is.name),
      is.check('a regular expression', (value) => value instanceof RegExp),
    ),
    as: is.name,
    nameAs: is.name,
    keepEmpty: is.boolean,
  });
  const { prefix, columns, as = prefix, nameAs, keepEmpty } = options;
  if ((prefix === undefined) === (columns === undefined))
    throw invalidOption('unpivot', 'give either prefix or columns');
  if (as === undefined || as === nameAs)
    throw invalidOption('unpivot', 'as must name a field of its own for the values');
  return {
    open: ({ shape }): Step<In, Row> & SplittingStep => {
      const isTaken = remembering(columnTest(options, shape));
      const othersOf = rowCopier(shape, (name) => !isTaken(name));
      const rowsOf = (row: unknown): Row[] => {
        const others = othersOf(requireRow(row));
        const clash = [as, nameAs].find((name) => name !== undefined && Object.hasOwn(others, name));
        if (clash) throw fieldConflict('would be overwritten; give unpivot another name', clash, others[clash]);
        const rows: Row[] = [];
        for (const [name, value] of Object.entries(row as Row)) {
          if (!isTaken(name) || (isEmpty(value) && !keepEmpty)) continue;
          const output = { ...others };
          if (nameAs) setField(output, nameAs, name);
          setField(output, as, value);
          rows.push(output);
        }
        return rows;
      };
      const keepParts: SplittingStep['keepParts'] = (row, raw, isKept) => {
        const cells = Object.entries(row).filter(([name, value]) => isTaken(name) && !isEmpty(value));
        if (cells.some(([name, value]) => getField(Object(raw), name) !== value)) return raw;
        return { ...raw, ...Object.fromEntries(cells.flatMap(([name], at) => (isKept(at) ? [] : [[name, null]]))) };
      };
      return {
        // With `keepEmpty`, an emptied cell would give a row.
        keepParts: keepEmpty ? undefined : keepParts,
        shape: shapeOf(shape, isTaken, as, options),
        transform: (batch) => expandBatch(batch, rowsOf),
        salvage: (row) => fieldsWhere(Object(row), (name) => !isTaken(name)),
        rolledBack: () => {},
      };
    },
  };
}

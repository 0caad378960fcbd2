import {
  type Awaitable,
  andThen,
  checkArgument,
  checkOptions,
  fieldConflict,
  getField,
  is,
  isPlainObject,
  type Origin,
  type Row,
  type SplittingStep,
  type Step,
  type StepContext,
  setField,
  type Transformer,
} from '@rowpipe/core';
import { fieldsWhere, isEmpty, isRow, requireRow, rowCopier } from '../paths/index.ts';
import { expandBatch } from './expand-batch.ts';
import { requiredSources } from './named-columns.ts';

export interface ExpandOptions {
  /** The field that gets each item. By default the list's own. */
  readonly as?: string;
  /** A row without items gives one row with a null, and is not skipped. */
  readonly keepEmpty?: boolean;
}

type Rows<Out> = Iterable<Out> | AsyncIterable<Out>;

async function collect<Out>(rows: AsyncIterable<Out>): Promise<Out[]> {
  const all: Out[] = [];
  for await (const row of rows) all.push(row);
  return all;
}

function toList<Out>(rows: Rows<Out>): Awaitable<readonly Out[]> {
  if (Array.isArray(rows)) return rows;
  if (isRow(rows) && Symbol.iterator in rows) return [...(rows as Iterable<Out>)];
  if (isRow(rows) && Symbol.asyncIterator in rows) return collect(rows as AsyncIterable<Out>);
  throw new TypeError("expand's function must give a list of rows");
}

function expandField(field: string, { as, keepEmpty }: ExpandOptions, { shape }: StepContext): Step & SplittingStep {
  const [source] = requiredSources([field], shape);
  const target = as ?? field;
  const isKept = (name: string): boolean => name !== source.name && name !== target;
  const itemsOf = (row: Row): readonly unknown[] => {
    const value = source.read(row);
    const items = Array.isArray(value) ? value : isEmpty(value) ? [] : [value];
    return items.length === 0 && keepEmpty ? [null] : items;
  };
  const copy = rowCopier(shape, isKept);
  const others = shape.columns?.filter(({ name }) => isKept(name));
  return {
    shape: { ...shape, columns: others && [...others, { name: target }] },
    transform: (batch) =>
      expandBatch(batch, (row) => {
        const items = itemsOf(requireRow(row));
        if (target !== source.name && Object.hasOwn(row, target))
          throw fieldConflict('would be overwritten', target, row[target]);
        return items.map((item) => {
          const output = copy(row);
          setField(output, target, item);
          return output;
        });
      }),
    keepParts(row, raw, isKeptItem) {
      const items = source.read(row);
      const isAsRead = Array.isArray(items) && items === getField(Object(raw), source.name);
      return isAsRead ? { ...raw, [source.name]: items.filter((_, at) => isKeptItem(at)) } : raw;
    },
    sourceField: (name) => (name === target ? source.name : undefined),
    salvage: (row) => fieldsWhere(row, isKept),
    rolledBack: () => {},
  };
}

/**
 * Turns each row into any number of rows: one for each item of a list field, or those that a function gives.
 * A row that gives none is skipped.
 *
 * @example
 * expand('tags', { as: 'tag' });
 * expand((order: Order) => order.lines.map((line) => ({ order: order.id, ...line })));
 */
export function expand<In = Row, Out = Row>(
  change: (row: In, origin: Origin) => Awaitable<Rows<Out>>,
): Transformer<In, Out>;
export function expand<In = Row>(field: string, options?: ExpandOptions): Transformer<In, Row>;
export function expand(
  how: string | ((row: Row, origin: Origin) => Awaitable<Rows<Row>>),
  options: ExpandOptions = {},
): Transformer {
  checkArgument('expand', 'its argument', how, is.either(is.name, is.function));
  checkOptions('expand', options, { as: is.name, keepEmpty: is.boolean });
  if (typeof how === 'string') return { open: (context) => expandField(how, options, context) };
  // The function gets a copy, as in `map`.
  const rowsOf = (row: Row, origin: Origin): Awaitable<readonly Row[]> =>
    andThen(how(isPlainObject(row) ? { ...row } : row, origin), toList);
  return { open: () => ({ transform: (batch) => expandBatch(batch, rowsOf), rolledBack: () => {} }) };
}

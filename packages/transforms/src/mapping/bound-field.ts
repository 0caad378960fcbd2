import { andThen, type ColumnType, isThenable, type Origin, type Row } from '@rowpipe/core';
import type { Source, SourceFinder } from '../paths/index.ts';
import type { CompiledField } from './compile-field.ts';

/** `shown` is the row as the user's functions get it. The result may be a promise. */
type Evaluate = (row: Row, origin: Origin, shown: Row) => unknown;
type Change = (value: unknown, shown: Row, origin: Origin) => unknown;

/** A field in one run, its columns found. */
export interface BoundField {
  readonly field: CompiledField;
  readonly sources: readonly Source[];
  readonly evaluate: Evaluate;
  /** The part of `evaluate` that applies the converters and the default, if there are any. */
  readonly change: Change | undefined;
  readonly type: ColumnType | undefined;
  /** No row can have it. */
  readonly absent: boolean;
}

/** Joins the converters and the default into one function. No converter is called for an absent value. */
function chainOf({ converters, default: fallback }: CompiledField): Change | undefined {
  const changes = converters.map(
    (converter): Change =>
      (value, shown) =>
        value === undefined ? value : converter.convert(value, shown),
  );
  if (fallback) changes.push((value, shown, origin) => value ?? fallback(shown, origin));
  if (changes.length === 0) return undefined;
  return changes.reduce(
    (first, next) => (value, shown, origin) => andThen(first(value, shown, origin), next, shown, origin),
  );
}

/** Applies a change to each item, one after the other. A list that is absent or null stays so. */
function forItems(change: Change): Change {
  const finish = async (items: readonly unknown[], results: unknown[], shown: Row, origin: Origin) => {
    results.push(await results.pop());
    while (results.length < items.length) results.push(await change(items[results.length], shown, origin));
    return results;
  };
  return (items, shown, origin) => {
    if (!Array.isArray(items)) return items;
    const results: unknown[] = [];
    for (const item of items) {
      results.push(change(item, shown, origin));
      if (isThenable(results.at(-1))) return finish(items, results, shown, origin);
    }
    return results;
  };
}

/** The values of several columns as a list, which is absent if they all are. */
function readAll(sources: readonly Source[], row: Row): unknown[] | undefined {
  const values: unknown[] = [];
  let found = false;
  for (const { read } of sources) {
    const value = read(row);
    found ||= value !== undefined;
    values.push(value);
  }
  return found ? values : undefined;
}

function evaluator({ kind, compute, when }: CompiledField, sources: readonly Source[], change?: Change): Evaluate {
  const read = kind === 'column' ? sources[0].read : (row: Row) => readAll(sources, row);
  let always: Evaluate = compute ? (_, origin, shown) => compute(shown, origin) : read;
  if (change && compute) always = (_, origin, shown) => andThen(compute(shown, origin), change, shown, origin);
  else if (change) always = (row, origin, shown) => change(read(row), shown, origin);
  if (!when) return always;
  const finish = async (wanted: unknown, row: Row, origin: Origin, shown: Row) =>
    (await wanted) ? always(row, origin, shown) : undefined;
  return (row, origin, shown) => {
    const wanted = when(shown, origin);
    if (isThenable(wanted)) return finish(wanted, row, origin, shown);
    return wanted ? always(row, origin, shown) : undefined;
  };
}

function typeOf(
  { kind, converters, default: fallback, segments }: CompiledField,
  [source]: readonly Source[],
): ColumnType | undefined {
  // A default need not fit the type of the values beside it.
  if (fallback || segments.length > 1 || source?.loops) return undefined;
  if (converters.length > 0) return converters.at(-1)?.type;
  return kind === 'column' && source.name === source.column?.name ? source.column.type : undefined;
}

export function bindField(field: CompiledField, finder: SourceFinder): BoundField {
  const { kind, names } = field;
  const sources = kind === 'column' ? [finder.findFirst(names)] : names.map((name) => finder.find(name));
  let change = chainOf(field);
  if (kind === 'column') for (let depth = 0; change && depth < sources[0].loops; depth++) change = forItems(change);
  return {
    field,
    sources,
    evaluate: evaluator(field, sources, change),
    change,
    type: typeOf(field, sources),
    absent: sources.length > 0 && sources.every(({ missing }) => missing) && !field.default,
  };
}

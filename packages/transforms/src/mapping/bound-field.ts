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
  readonly type: ColumnType | undefined;
  /** No row can have it. */
  readonly absent: boolean;
}

/** Applies a chain, waiting only where a step gives a promise. A step that gives nothing ends it. */
function chainOf({ converters, default: fallback }: CompiledField): Change {
  const run = (start: number, input: unknown, shown: Row, origin: Origin): unknown => {
    let value = input;
    for (let at = start; at < converters.length && value !== undefined; at++) {
      value = converters[at].convert(value, shown);
      if (isThenable(value)) return value.then((settled) => run(at + 1, settled, shown, origin));
    }
    return fallback ? (value ?? fallback(shown, origin)) : value;
  };
  return (value, shown, origin) => run(0, value, shown, origin);
}

/** Applies a change to each item, one after the other. A list that is absent or null stays so. */
function forItems(change: Change): Change {
  const run = (items: readonly unknown[], results: unknown[], shown: Row, origin: Origin): unknown => {
    while (results.length < items.length) {
      const result = change(items[results.length], shown, origin);
      if (isThenable(result)) {
        return result.then((settled) => {
          results.push(settled);
          return run(items, results, shown, origin);
        });
      }
      results.push(result);
    }
    return results;
  };
  return (value, shown, origin) => (Array.isArray(value) ? run(value, [], shown, origin) : value);
}

function evaluator(field: CompiledField, sources: readonly Source[]): Evaluate {
  let change = chainOf(field);
  if (field.kind === 'column') {
    const [{ read, loops }] = sources;
    if (field.converters.length === 0 && !field.default) return read;
    for (let depth = 0; depth < loops; depth++) change = forItems(change);
    return (row, origin, shown) => change(read(row), shown, origin);
  }
  if (field.kind === 'columns') {
    return (row, origin, shown) => {
      const values = sources.map(({ read }) => read(row));
      return change(values.some((value) => value !== undefined) ? values : undefined, shown, origin);
    };
  }
  return (_, origin, shown) => andThen(field.compute?.(shown, origin), (value) => change(value, shown, origin));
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
  const { kind, names, when } = field;
  const sources = kind === 'column' ? [finder.findFirst(names)] : names.map((name) => finder.find(name));
  const always = evaluator(field, sources);
  const sometimes: Evaluate = (row, origin, shown) =>
    andThen(when?.(shown, origin), (yes) => (yes ? always(row, origin, shown) : undefined));
  return {
    field,
    sources,
    evaluate: when ? sometimes : always,
    type: typeOf(field, sources),
    absent: sources.length > 0 && sources.every(({ missing }) => missing) && !field.default,
  };
}

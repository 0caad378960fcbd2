import type { Duplex, Writable } from 'node:stream';
import type { Awaitable, Batch, Origin, Row } from '../contracts/batch.ts';
import type { Reader } from '../contracts/reader.ts';
import type { Saver } from '../contracts/saver.ts';
import type { Shape } from '../contracts/shape.ts';
import type { Transformer } from '../contracts/transformer.ts';
import { checkArgument, checkOptions, is } from '../errors/check-options.ts';
import { positionOf } from '../errors/problems.ts';
import { toRowpipeError } from '../errors/rowpipe-error.ts';
import type { Report } from '../run/report.ts';
import { Run, type RunPlan } from '../run/run.ts';
import { isTarget, QUERY_OPTIONS, type QueryOptions, RUN_OPTIONS, type RunOptions } from '../run/run-options.ts';
import { asTransformer } from '../streams/duplex-transformer.ts';
import { asSaver } from '../streams/writable-saver.ts';
import { filterStep, mapStep, type RowFunction, sliceStep } from './basic-steps.ts';
import { fieldPicker } from './field-picker.ts';
import { pullBatches } from './pull-batches.ts';
import { isThenable } from './row-by-row.ts';
import { type SortOptions, sortStep } from './sort-step.ts';

export type PipelineParts = Pick<RunPlan, 'reader' | 'transformers'>;

/** Registered, so that one copy of rowpipe can run a pipeline made by another. */
const PARTS = Symbol.for('rowpipe.pipeline');

export function isPipeline(value: unknown): value is Pipeline<unknown> {
  return typeof value === 'object' && value !== null && PARTS in value;
}

/** What a `Run` needs of a pipeline. */
export function partsOf<T>(pipeline: Pipeline<T>): PipelineParts {
  return Reflect.get(pipeline, PARTS);
}

type Through<In, Out> = Transformer<In, Out> | Duplex;

/**
 * A source and its steps. It is immutable and lazy: `through`, `filter`, `map`, `slice` and `sorted` give a
 * new pipeline, and nothing is read until `to`, a query or `for await`, each of which reads the source anew.
 */
export class Pipeline<T = Row> implements AsyncIterable<T> {
  /** Use `from`. */
  constructor(reader: Reader<unknown>, transformers: readonly Transformer<unknown, unknown>[] = []) {
    Object.defineProperty(this, PARTS, { value: { reader, transformers } });
  }

  /** Adds transformers, or Node transform streams in object mode, in order. */
  through<A = Row>(a: Through<T, A>): Pipeline<A>;
  through<A = Row, B = Row>(a: Through<T, A>, b: Through<A, B>): Pipeline<B>;
  through<A = Row, B = Row, C = Row>(a: Through<T, A>, b: Through<A, B>, c: Through<B, C>): Pipeline<C>;
  through<A = Row, B = Row, C = Row, D = Row>(
    a: Through<T, A>,
    b: Through<A, B>,
    c: Through<B, C>,
    d: Through<C, D>,
  ): Pipeline<D>;
  through<A = Row, B = Row, C = Row, D = Row, E = Row>(
    a: Through<T, A>,
    b: Through<A, B>,
    c: Through<B, C>,
    d: Through<C, D>,
    e: Through<D, E>,
  ): Pipeline<E>;
  through(...steps: readonly Through<Row, Row>[]): Pipeline<Row>;
  through(...steps: readonly Through<never, unknown>[]): Pipeline<unknown> {
    const { reader, transformers } = partsOf(this);
    return new Pipeline(reader, [...transformers, ...steps.map(asTransformer)]);
  }

  /** Keeps the rows for which the function is true. The others count as skipped. */
  filter<Kept extends T>(keep: (row: T, origin: Origin) => row is Kept): Pipeline<Kept>;
  filter(keep: RowFunction<T, unknown>): Pipeline<T>;
  filter(keep: RowFunction<T, unknown>): Pipeline<T> {
    checkArgument('filter', 'its argument', keep, is.function);
    return this.through(filterStep(keep));
  }

  /** Replaces each row. The function may be async, and may throw `rejectRow(…)`. */
  map<Out>(change: RowFunction<T, Out>): Pipeline<Out> {
    checkArgument('map', 'its argument', change, is.function);
    return this.through(mapStep(change));
  }

  /** Keeps `length` rows (all, by default or for -1) from `offset`, counted from 0, and then stops reading. */
  slice(offset: number, length = -1): Pipeline<T> {
    checkArgument('slice', 'offset', offset, is.integer(0));
    checkArgument('slice', 'length', length, is.integer(-1));
    return this.through(sliceStep<T>(offset, length < 0 ? Number.POSITIVE_INFINITY : length));
  }

  /** Sorts the rows, keeping equal ones in their order. Large sources spill to a temporary file. */
  sorted(compare: (a: T, b: T) => number, options: SortOptions = {}): Pipeline<T> {
    checkArgument('sorted', 'its argument', compare, is.function);
    checkOptions('sorted', options, { rowsInMemory: is.integer(1) });
    return this.through(sortStep(compare, options));
  }

  /** Runs the pipeline into a saver or a Node stream. A failed run throws a `RowpipeError` that has the report. */
  async to(target: Saver<T> | Writable, options: RunOptions = {}): Promise<Report> {
    checkArgument('to', 'the target', target, isTarget);
    checkOptions('to', options, RUN_OPTIONS);
    return new Run({ ...partsOf(this), saver: asSaver(target), options }).execute();
  }

  #batches(options: QueryOptions = {}, onShape?: (shape: Shape) => void): AsyncGenerator<Batch<T>> {
    checkOptions('a query', options, QUERY_OPTIONS);
    return pullBatches<T>({ ...partsOf(this), options }, onShape);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<T> {
    for await (const { rows } of this.#batches()) yield* rows;
  }

  /** The field names: the source's header as the steps leave it, or else those of the first row. */
  async header(options?: QueryOptions): Promise<string[]> {
    let names: string[] | undefined;
    const first = this.slice(0, 1).#batches({ maxErrors: Number.POSITIVE_INFINITY, ...options }, ({ columns }) => {
      names = columns?.map(({ name }) => name);
    });
    for await (const { rows } of first) names ??= Object.keys(Object(rows[0]));
    return names ?? [];
  }

  /** Calls a function for each row until it gives `false`. Gives the number of rows for which it did not. */
  async each(visit: RowFunction<T, unknown>, options?: QueryOptions): Promise<number> {
    let count = 0;
    for await (const { rows, origins } of this.#batches(options)) {
      for (let index = 0; index < rows.length; index++, count++) {
        try {
          const result = visit(rows[index], origins[index]);
          if ((isThenable(result) ? await result : result) === false) return count;
        } catch (error) {
          throw toRowpipeError(error, 'STEP_FAILED', positionOf(origins[index]));
        }
      }
    }
    return count;
  }

  async toArray(options?: QueryOptions): Promise<T[]> {
    const all: T[] = [];
    for await (const { rows } of this.#batches(options)) for (const row of rows) all.push(row);
    return all;
  }

  async count(options?: QueryOptions): Promise<number> {
    let count = 0;
    for await (const { rows } of this.#batches(options)) count += rows.length;
    return count;
  }

  first(options?: QueryOptions): Promise<T | undefined> {
    return this.nth(0, options);
  }

  /** The row at a position, counted from 0. */
  async nth(position: number, options?: QueryOptions): Promise<T | undefined> {
    return (await this.slice(position, 1).toArray(options))[0];
  }

  /** Whether there is a row, or one for which the function is true. Reading stops at the first. */
  async exists(test: RowFunction<T, unknown> = () => true, options?: QueryOptions): Promise<boolean> {
    return (await this.filter(test).slice(0, 1).count(options)) > 0;
  }

  async reduce<Total>(
    add: (total: Total, row: T, origin: Origin) => Awaitable<Total>,
    initial: Total,
    options?: QueryOptions,
  ): Promise<Total> {
    let total = initial;
    const keep = (next: Total): void => {
      total = next;
    };
    await this.each((row, origin) => {
      const next = add(total, row, origin);
      return isThenable(next) ? next.then(keep) : keep(next);
    }, options);
    return total;
  }

  /** The values of one field, by name or by position from 0. Rows in which it is null or absent are left out. */
  column<Name extends keyof T & string>(name: Name): Pipeline<NonNullable<T[Name]>>;
  column(position?: number): Pipeline<NonNullable<T[keyof T]>>;
  column(field: string | number = 0): Pipeline<unknown> {
    return this.through(fieldPicker<T>('column', [field], ([value]) => value));
  }

  /** `[key, value]` for each row that has the key, by names or positions. A missing value is null. */
  pairs<Key extends keyof T & string, Value extends keyof T & string>(
    key: Key,
    value: Value,
  ): Pipeline<[NonNullable<T[Key]>, T[Value] | null]>;
  pairs(key?: string | number, value?: string | number): Pipeline<[NonNullable<T[keyof T]>, T[keyof T] | null]>;
  pairs(key: string | number = 0, value: string | number = 1): Pipeline<unknown> {
    return this.through(fieldPicker<T>('pairs', [key, value], (pair) => pair));
  }
}

import type { Names, NamesIn, WithFields } from '@rowpipe/core';
import {
  BatchSpool,
  checkOptions,
  is,
  listOf,
  type Origin,
  passReview,
  type Row,
  rowByRow,
  type Shape,
  SKIP,
  type Step,
  type StepContext,
  type Transformer,
  withoutRejectFields,
} from '@rowpipe/core';
import { isEmpty, requireRow } from '../paths/index.ts';
import { forgetUndone } from './forget-undone.ts';
import { keyText } from './key-text.ts';
import { requiredSources } from './named-columns.ts';
import { SeenKeys } from './seen-keys.ts';

export interface DedupeOptions<T = Row> {
  /** The fields that make two rows the same, or a function that gives the key. By default, every field. */
  readonly key?: string | readonly string[] | ((row: T) => unknown);
  /** Which of equal rows stays; the first by default. `last` sets the rows aside on disk until all are read. */
  readonly keep?: 'first' | 'last';
}

/** Gives nothing for a row whose key is wholly empty, which repeats no other. */
type KeyOf<T> = (row: T) => string | undefined;

function keyReader<T>({ key }: DedupeOptions<T>, shape: Shape): KeyOf<T> {
  if (key === undefined) return (row) => keyText(withoutRejectFields(row));
  const textOf = (value: unknown): string | undefined => (isEmpty(value) ? undefined : keyText(value));
  if (typeof key === 'function') {
    return (row) => {
      const value = key(row);
      if (value instanceof Promise) throw new TypeError("dedupe's key function cannot be async");
      return textOf(value);
    };
  }
  const sources = requiredSources(listOf(key), shape);
  if (sources.length === 1) return (row) => textOf(sources[0].read(requireRow(row)));
  return (row) => {
    const values = sources.map(({ read }) => read(requireRow(row)) ?? null);
    return values.every(isEmpty) ? undefined : keyText(values);
  };
}

function keepFirst<T>(keyOf: KeyOf<T>, context: StepContext): Step<T, T> {
  const seen = new SeenKeys();
  const forgetting = forgetUndone([seen], context);
  return {
    ...forgetting.members,
    async transform(batch) {
      const output = await rowByRow<T, T>(batch, (row) => {
        const key = keyOf(row);
        return key === undefined || seen.set(key, 0) ? row : SKIP;
      });
      forgetting.passed(output.origins);
      return output;
    },
  };
}

function keepLast<T>(keyOf: KeyOf<T>): Step<T, T> {
  const seen = new SeenKeys();
  const spool = new BatchSpool<T>();
  let count = 0;
  return {
    async transform(batch) {
      const held = await rowByRow<T, T>(batch, (row) => {
        const key = keyOf(row);
        count++;
        if (key !== undefined) seen.set(key, count);
        return row;
      });
      await spool.add(held);
      return { rows: [] as T[], origins: [] as Origin[], rejects: held.rejects };
    },
    async *flush() {
      let position = 0;
      for await (const batch of spool.batches()) {
        yield rowByRow<T, T>(batch, (row) => {
          const key = keyOf(row);
          position++;
          return key === undefined || seen.get(key) === position ? row : SKIP;
        });
      }
    },
    close: () => spool.close(),
  };
}

/**
 * Skips rows that repeat another. It remembers each different key, in about 20 bytes more than its text.
 *
 * @example
 * dedupe({ key: 'email', keep: 'last' });
 */
export function dedupe<T = Row, const Key extends Names = Names>(
  options?: Omit<DedupeOptions<T>, 'key'> & { readonly key?: Key | ((row: T) => unknown) } & WithFields<
      T,
      NamesIn<Key>
    >,
): Transformer<T, T>;
export function dedupe<T>(options: DedupeOptions<T> = {}): Transformer<T, T> {
  checkOptions('dedupe', options, { key: is.either(is.names, is.function), keep: is.oneOf('first', 'last') });
  return {
    open: (context) => {
      const keyOf = keyReader(options, context.shape);
      const step = options.keep === 'last' ? keepLast(keyOf) : keepFirst(keyOf, context);
      return { ...step, shape: context.shape, salvage: (row) => row, review: passReview };
    },
  };
}

import {
  type Batch,
  checkArgument,
  checkOptions,
  is,
  isThenable,
  messageOf,
  type Origin,
  positionOf,
  problemsOf,
  type Reject,
  type Row,
  RowpipeError,
  type Saved,
  type Saver,
  toRowpipeError,
} from '@rowpipe/core';

export interface FunctionSaverOptions {
  /** Whether the function is called for each `row` (default) or each `batch`. */
  readonly per?: 'row' | 'batch';
  /** The errors, such as an ORM's validation error, that reject their row as `rejectRow` does. Others fail the run. */
  readonly rejectIf?: (error: unknown) => boolean;
  /** For a function that gives `false` when it has not saved a row. Without it, such a row counts as inserted. */
  readonly ifFalse?: 'reject' | 'skip';
}

/** What became of a batch's rows, from the function's answers. */
class Answers implements Saved {
  inserted = 0;
  updated = 0;
  unchanged = 0;
  readonly skipped: Origin[] = [];
  readonly rejects: Reject[] = [];
  /** An error that ends the run. It is thrown once the rows before it, which stay saved, have been counted. */
  failure: RowpipeError | undefined;
  readonly #options: FunctionSaverOptions;

  constructor(options: FunctionSaverOptions) {
    this.#options = options;
  }

  add(answer: unknown, row: unknown, origin: Origin): void {
    const ifFalse = answer === false && this.#options.ifFalse;
    if (answer instanceof Error) this.addError(answer, row, origin);
    else if (ifFalse === 'reject')
      this.rejects.push({ origin, problems: [{ reason: 'the row was not saved', reasonCode: 'SAVE_FAILED' }], row });
    else if (answer === 'skipped' || ifFalse === 'skip') this.skipped.push(origin);
    else if (answer === 'updated' || answer === 'unchanged') this[answer]++;
    else this.inserted++;
  }

  addError(error: unknown, row: unknown, origin: Origin): void {
    const problems =
      problemsOf(error) ??
      (this.#options.rejectIf?.(error) ? [{ reason: messageOf(error), reasonCode: 'SAVE_FAILED' }] : undefined);
    if (problems) this.rejects.push({ origin, problems, row });
    else this.failure ??= toRowpipeError(error, 'WRITE_FAILED', positionOf(origin));
  }
}

/**
 * Saves by calling a function, such as an ORM's `save`. A row counts as inserted unless the function gives
 * `'updated'`, `'unchanged'` or `'skipped'`, or throws `rejectRow(…)`. For a batch it may give a list with
 * such an answer, or the error, for each row. Nothing that it did is undone, and a dry run does not call it.
 *
 * @example
 * functionSaver((user: User) => repository.save(user))
 */
export function functionSaver<T = Row>(
  save: (rows: T[], origins: readonly Origin[]) => unknown,
  options: FunctionSaverOptions & { readonly per: 'batch' },
): Saver<T>;
export function functionSaver<T = Row>(
  save: (row: T, origin: Origin) => unknown,
  options?: FunctionSaverOptions & { readonly per?: 'row' },
): Saver<T>;
export function functionSaver<T>(
  save: (rows: never, origins: never) => unknown,
  options: FunctionSaverOptions = {},
): Saver<T> {
  checkArgument('functionSaver', 'its first argument', save, is.function);
  checkOptions('functionSaver', options, {
    per: is.oneOf('row', 'batch'),
    rejectIf: is.function,
    ifFalse: is.oneOf('reject', 'skip'),
  });
  const call = save as (rows: T | T[], origins: Origin | readonly Origin[]) => unknown;
  return {
    open({ signal, rejectsLeft }) {
      const saveRows = async ({ rows, origins }: Batch<T>, answers: Answers): Promise<void> => {
        const left = rejectsLeft();
        for (const [index, row] of rows.entries()) {
          if (signal.aborted || answers.failure || answers.rejects.length > left) return;
          try {
            const answer = call(row, origins[index]);
            answers.add(isThenable(answer) ? await answer : answer, row, origins[index]);
          } catch (error) {
            answers.addError(error, row, origins[index]);
          }
        }
      };
      const saveBatch = async ({ rows, origins }: Batch<T>, answers: Answers): Promise<void> => {
        const result = await call([...rows], origins);
        const list: unknown[] = Array.isArray(result) ? result : result === false ? rows.map(() => false) : [];
        const hasFalse = options.ifFalse !== undefined && list.includes(false);
        if (list.length !== rows.length && (hasFalse || list.some(isAnswer))) {
          throw new RowpipeError('WRITE_FAILED', `the function gave ${list.length} answers for ${rows.length} rows`);
        }
        for (const [index, row] of rows.entries()) answers.add(list[index], row, origins[index]);
      };

      let failure: RowpipeError | undefined;
      const flush = (): Saved => {
        if (failure) throw failure;
        return {};
      };
      return {
        flush,
        async save(batch) {
          flush();
          const answers = new Answers(options);
          await (options.per === 'batch' ? saveBatch : saveRows)(batch, answers);
          failure = answers.failure;
          return answers;
        },
      };
    },
  };
}

const isAnswer = (value: unknown): boolean =>
  value instanceof Error || ['inserted', 'updated', 'unchanged', 'skipped'].includes(value as string);

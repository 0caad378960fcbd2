import type { Writable } from 'node:stream';
import type { Awaitable, Reject } from '../contracts/batch.ts';
import type { FieldFormats } from '../contracts/field-formats.ts';
import type { TransactionMode } from '../contracts/run-context.ts';
import type { Saver } from '../contracts/saver.ts';
import { is, type OptionChecks } from '../errors/check-options.ts';
import type { Change, Progress } from './report.ts';

/** The options of anything that reads a pipeline. */
export interface QueryOptions {
  /** Receives the rejected rows, with `_line` and `_error` added. The run then goes on past any number of them. */
  readonly rejects?: Saver | Writable;
  /** How many rows may be rejected: a count, or a share of all rows such as `'1%'`, which is judged at the end. */
  readonly maxErrors?: number | `${number}%`;
  readonly signal?: AbortSignal;
  /** Rows in a batch, 1000 by default. It changes speed and memory, never the result. */
  readonly batchSize?: number;
  /** Called after each batch. */
  readonly onProgress?: (progress: Progress) => Awaitable<unknown>;
  /** Called for each rejected row. */
  readonly onReject?: (reject: Reject) => Awaitable<unknown>;
}

/** The options of `to`. */
export interface RunOptions extends QueryOptions {
  /** `run` by default: everything that is accepted commits together. */
  readonly transaction?: TransactionMode;
  /** Source rows in a commit, where work commits as it goes. By default 5000, or a multiple for a distant server. */
  readonly chunkSize?: number;
  /** Reports the counts, rejects and sample changes of the real run, and changes no data. */
  readonly dryRun?: boolean;
  /** In a dry run: called for every insert and update, and the first 10,000 deletions. The run does not wait for it. */
  readonly onChange?: (change: Change) => void;
  /** Settles what `1.250` or `04/05/2021` means, by field. A saver's `locale` or `dateFormat` goes before it. */
  readonly fieldFormats?: FieldFormats;
}

export const DEFAULT_BATCH_SIZE = 1000;
export const DEFAULT_CHUNK_SIZE = 5000;

const hasMethod = (value: unknown, name: string): boolean => typeof Object(value)[name] === 'function';

export const isTarget = is.check(
  'a saver or a writable stream',
  (value) => hasMethod(value, 'open') || hasMethod(value, 'write'),
);

function isFieldFormat(entry: unknown): boolean {
  const { format, assumed = false, ...rest } = Object(entry);
  return ['.', ',', 'dmy', 'mdy'].includes(format) && typeof assumed === 'boolean' && Object.keys(rest).length === 0;
}

const isFieldFormats = is.check(
  "formats by field, such as { price: { format: ',' } }, each one of '.', ',', 'dmy' and 'mdy'",
  (value) => is.object.accepts(value) && Object.values(value as object).every(isFieldFormat),
);

export const QUERY_OPTIONS: OptionChecks<QueryOptions> = {
  rejects: isTarget,
  maxErrors: is.either(
    is.integer(0),
    is.check(
      'a percentage such as "1%"',
      (value) => value === Number.POSITIVE_INFINITY || /^(100|\d{1,2}(\.\d+)?)%$/.test(String(value)),
    ),
  ),
  signal: is.check('an AbortSignal', (value) => hasMethod(value, 'addEventListener')),
  batchSize: is.integer(1),
  onProgress: is.function,
  onReject: is.function,
};

export const RUN_OPTIONS: OptionChecks<RunOptions> = {
  ...QUERY_OPTIONS,
  transaction: is.oneOf('run', 'chunk', 'row', 'none'),
  chunkSize: is.integer(1),
  dryRun: is.boolean,
  onChange: is.function,
  fieldFormats: isFieldFormats,
};

import {
  type ErrorCode,
  type Facts,
  type Problem,
  type ReadBatch,
  type Row,
  RowpipeError,
  type RunContext,
} from '@rowpipe/core';
import { DEFAULT_MAX_DEPTH, DEFAULT_MAX_RECORD_SIZE, type RecordOptions } from './record-options.ts';

/** One file as its scanner sees it: the limits that hold, and where rows, notices and errors go. */
export class ScannedFile {
  readonly maxRecordSize: number;
  readonly maxDepth: number;
  readonly notice: RunContext['notice'];
  readonly #source: string;
  #rows: Row[] = [];
  #lines: number[] = [];
  #problems: Map<number, readonly Problem[]> | undefined;

  constructor(source: string, options: RecordOptions, context: Pick<RunContext, 'notice'>) {
    this.#source = source;
    this.maxRecordSize = options.maxRecordSize ?? DEFAULT_MAX_RECORD_SIZE;
    this.maxDepth = options.maxDepth ?? DEFAULT_MAX_DEPTH;
    this.notice = (message, line, about) => context.notice(message, line, about);
  }

  /** The rows that have been added and not yet taken. */
  get waiting(): number {
    return this.#rows.length;
  }

  add(row: Row, line: number): void {
    this.#rows.push(row);
    this.#lines.push(line);
  }

  reject(row: Row, line: number, problem: Problem): void {
    this.#problems ??= new Map();
    this.#problems.set(this.#rows.length, [problem]);
    this.add(row, line);
  }

  take(): ReadBatch {
    const batch = { rows: this.#rows, lines: this.#lines, problems: this.#problems, source: this.#source };
    [this.#rows, this.#lines, this.#problems] = [[], [], undefined];
    return batch;
  }

  error(code: ErrorCode, message: string, line?: number, hint?: string, facts?: Facts): RowpipeError {
    return new RowpipeError(code, message, { source: this.#source, line, hint, facts });
  }

  tooLarge(
    line: number,
    hint = 'Raise maxRecordSize if it is meant to be.',
    options?: string[],
    what = 'a record',
  ): RowpipeError {
    const message = `${what} is longer than ${this.maxRecordSize} characters`;
    return this.error('LIMIT_EXCEEDED', message, line, hint, options && { options });
  }

  tooDeep(line: number): RowpipeError {
    const message = `the nesting is more than ${this.maxDepth} levels deep`;
    return this.error('LIMIT_EXCEEDED', message, line, 'Raise maxDepth if it is meant to be.');
  }
}

import type { Facts, Problem } from '../contracts/batch.ts';
import type { Report } from '../run/report.ts';
import { brand } from '../values/brand.ts';
import type { ErrorCode } from './error-code.ts';
import { redact } from './redact.ts';

export interface ErrorDetails {
  readonly source?: string;
  readonly line?: number;
  readonly record?: number;
  readonly field?: string;
  /** What to do next. It ends the message. */
  readonly hint?: string;
  readonly problems?: readonly Problem[];
  readonly facts?: Facts;
  readonly cause?: unknown;
}

/** The one error type. Its message reads `products.csv, line 12, Price: "12,5O" is not a number`. */
export class RowpipeError extends Error {
  override readonly name = 'RowpipeError';
  readonly code: ErrorCode;
  readonly source: string | undefined;
  readonly line: number | undefined;
  readonly record: number | undefined;
  readonly field: string | undefined;
  /** What to do next. */
  readonly hint: string | undefined;
  /** Everything that is wrong with the row, when a row is the cause. */
  readonly problems: readonly Problem[] | undefined;
  /** The data behind the message, where a program can act on it. */
  readonly facts: Facts | undefined;
  /** On the error that ends a run: its report, which counts only what the target really holds. */
  report: Report | undefined;

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    const { source, line, record, field, hint, cause } = details;
    const row = line === undefined ? record && `record ${record}` : `line ${line}`;
    const position = [source, row, field].filter(Boolean).join(', ');
    const text = hint ? `${message.replace(/\.$/, '')}. ${hint}` : message;
    super(redact(position ? `${position}: ${text}` : text), cause === undefined ? undefined : { cause });
    this.code = code;
    this.source = source && redact(source);
    this.line = line;
    this.record = record;
    this.field = field;
    this.hint = hint;
    this.problems = details.problems;
    this.facts = details.facts;
  }
}
brand(RowpipeError, 'RowpipeError');

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return typeof error === 'object' && error !== null && 'message' in error ? String(error.message) : String(error);
}

/** Wraps a foreign error; a `RowpipeError` passes as it is. */
export function toRowpipeError(error: unknown, code: ErrorCode, details: ErrorDetails = {}): RowpipeError {
  return error instanceof RowpipeError ? error : new RowpipeError(code, messageOf(error), { ...details, cause: error });
}

import { inspect } from 'node:util';
import type { Facts, Origin, Problem, Reject } from '../contracts/batch.ts';
import { isScalar, toText } from '../values/to-text.ts';
import { type ErrorDetails, RowpipeError } from './rowpipe-error.ts';

const LONGEST_SHOWN = 80;

/** A value as messages show it: text in quotes, and anything long cut off. */
export function showValue(value: unknown): string {
  const scalar = value !== null && value !== undefined && isScalar(value);
  const text = scalar ? toText(value) : inspect(value, { depth: 2, breakLength: Number.POSITIVE_INFINITY });
  const shown = text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN).toWellFormed()}…` : text;
  return typeof value === 'string' ? JSON.stringify(shown) : shown;
}

const statement = ({ value, reason }: Problem): string =>
  value === undefined ? reason : `${showValue(value)} ${reason}`;

/** The text of a reject's `_error` field. */
export function describeProblems(problems: readonly Problem[]): string {
  return problems
    .map((problem) => (problem.field === undefined ? statement(problem) : `${problem.field}: ${statement(problem)}`))
    .join('; ');
}

export function positionOf({ source, line, record }: Origin): ErrorDetails {
  return { source, line, record };
}

export function errorOfReject({ origin, problems }: Reject, hint?: string, facts?: Facts): RowpipeError {
  const [first = { reason: 'the row was rejected' }, ...others] = problems;
  const message = others.length > 0 ? `${statement(first)}; ${describeProblems(others)}` : statement(first);
  return new RowpipeError(first.code ?? 'INVALID_VALUE', message, {
    ...positionOf(origin),
    field: first.field,
    problems,
    hint,
    facts,
  });
}

/**
 * Makes the error that a function throws to reject its row. Any other error fails the run.
 *
 * @example
 * pipeline.map((row) => {
 *   if (row.price === '0') throw rejectRow('is not a price', { field: 'price', value: row.price });
 *   return row;
 * });
 */
export function rejectRow(reason: string, about: Omit<Problem, 'reason'> = {}): RowpipeError {
  const problem = { ...about, reason };
  return new RowpipeError(about.code ?? 'INVALID_VALUE', statement(problem), {
    field: about.field,
    problems: [problem],
  });
}

/** The problems of an error made by `rejectRow`. The failure of a nested run is not one. */
export function problemsOf(error: unknown): readonly Problem[] | undefined {
  return error instanceof RowpipeError && !error.report ? error.problems : undefined;
}

/** The problems of an error made by `rejectRow`. Any other error is thrown again. */
export function problemsOrThrow(error: unknown): readonly Problem[] {
  const problems = problemsOf(error);
  if (!problems) throw error;
  return problems;
}

/** Rejects a row in which the value of `field` would take a place that is taken, by default its own. */
export function fieldConflict(reason: string, field: string, value: unknown, taken = field): RowpipeError {
  return rejectRow(reason, { field, value, reasonCode: 'FIELD_CONFLICT', facts: { field: taken } });
}

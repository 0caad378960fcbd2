import {
  type Awaitable,
  isThenable,
  type Origin,
  type Problem,
  problemsOrThrow,
  Rejection,
  type Row,
} from '@rowpipe/core';
import { isBlankText, type Source } from '../paths/index.ts';
import type { ParsedField, ParsedRule } from './parse-rules.ts';
import { type Check, type Failure, failure, type Subject } from './rule.ts';

/** A field's rules in one run. `checks[i]` belongs to `field.rules[i]`. */
export interface CheckedField {
  readonly field: ParsedField;
  readonly source: Source;
  readonly checks: readonly Check[];
}

interface Inspection extends Subject {
  problems: Problem[] | undefined;
}

/** The position of a value that is in no list. */
export const NOWHERE: readonly number[] = [];
const NOT_NULLABLE = failure('is empty, but not nullable', 'REQUIRED');

/** Adds a problem, and gives whether it ends the checks of this value. */
function fail(
  { field, source }: CheckedField,
  rule: ParsedRule,
  value: unknown,
  found: Failure,
  inspection: Inspection,
): boolean {
  const indexes = [...inspection.at];
  const name = source.name.replace(/(?<=\.)\*(?=\.|$)/g, (loop) => String(indexes.shift() ?? loop));
  const isNull = value === null && !rule.implicit && !rule.own;
  const shown = rule.implicit || isNull ? {} : { value };
  const why = isNull ? NOT_NULLABLE : found;
  inspection.problems ??= [];
  inspection.problems.push({ field: name, ...shown, ...why, reason: rule.message ?? why.reason });
  inspection.failed = true;
  return rule.implicit || isNull || field.bail;
}

// The three loops below run synchronously until a rule of the user's gives a promise. An async function then
// takes the loop up at its next index, so that no closure is made for the rows that never wait.

function checkValue(checked: CheckedField, value: unknown, inspection: Inspection, start: number): Awaitable<void> {
  const { field, checks } = checked;
  if (value === undefined && field.sometimes) return;
  const empty = value === undefined || (value === null ? field.nullable : isBlankText(value));
  for (let at = start; at < checks.length; at++) {
    const rule = field.rules[at];
    // The implicit rules come first.
    if (empty && !rule.implicit) return;
    const found = checks[at](value, inspection);
    if (found === undefined) continue;
    if (isThenable(found)) return resumeValue(found, checked, value, inspection, at);
    if (fail(checked, rule, value, found, inspection)) return;
  }
}

async function resumeValue(
  pending: ReturnType<Check>,
  checked: CheckedField,
  value: unknown,
  inspection: Inspection,
  at: number,
): Promise<void> {
  const found = await pending;
  if (found && fail(checked, checked.field.rules[at], value, found, inspection)) return;
  await checkValue(checked, value, inspection, at + 1);
}

function checkItems(
  checked: CheckedField,
  value: unknown,
  inspection: Inspection,
  at: readonly number[],
  start = 0,
): Awaitable<void> {
  if (at.length === checked.source.loops) {
    inspection.at = at;
    inspection.failed = false;
    return checkValue(checked, value, inspection, 0);
  }
  if (!Array.isArray(value)) return;
  for (let index = start; index < value.length; index++) {
    const pending = checkItems(checked, value[index], inspection, [...at, index]);
    if (pending) return resume(pending, checkItems, checked, value, inspection, at, index + 1);
  }
}

export function checkFields(
  fields: readonly CheckedField[],
  inspection: Inspection,
  start = 0,
): Awaitable<Row | Rejection> {
  for (let at = start; at < fields.length; at++) {
    const { source } = fields[at];
    try {
      const pending = checkItems(fields[at], source.read(inspection.row), inspection, NOWHERE);
      if (pending) return resume(pending, checkFields, fields, inspection, at + 1);
    } catch (error) {
      inspection.problems ??= [];
      for (const problem of problemsOrThrow(error)) inspection.problems.push({ field: source.name, ...problem });
    }
  }
  const { row, problems, claims, origin } = inspection;
  if (!problems && claims) for (const [seen, key] of claims) seen.set(key, origin.line ?? origin.record);
  return problems?.length ? new Rejection(problems) : row;
}

async function resume<Rest extends unknown[], Result>(
  pending: Promise<void>,
  loop: (...rest: Rest) => Awaitable<Result>,
  ...rest: Rest
): Promise<Result> {
  await pending;
  return loop(...rest);
}

/** Gives the row, or all its problems. It makes a promise only if a rule of the user's does. */
export function checkRow(fields: readonly CheckedField[], row: Row, origin: Origin): Awaitable<Row | Rejection> {
  return checkFields(fields, { row, origin, at: NOWHERE, failed: false, claims: undefined, problems: undefined });
}

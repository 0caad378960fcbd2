import { type Awaitable, isThenable, type Origin, type Problem, problemsOf, type Row } from '@rowpipe/core';
import type { Source } from '../paths/index.ts';
import type { ParsedField, ParsedRule } from './parse-rules.ts';
import type { Check, Subject } from './rule.ts';
import { isBlankText } from './values.ts';

/** A field's rules in one run. `checks[i]` belongs to `field.rules[i]`. */
export interface CheckedField {
  readonly field: ParsedField;
  readonly source: Source;
  readonly checks: readonly Check[];
}

interface Inspection extends Subject {
  problems: Problem[] | undefined;
}

const NOWHERE: readonly number[] = [];
const NOT_NULLABLE = 'is empty, but not nullable';

/** Visits items in order, waiting only for a visit that gives a promise. */
function inOrder<T>(items: readonly T[], visit: (item: T, at: number) => Awaitable<void>, start = 0): Awaitable<void> {
  for (let at = start; at < items.length; at++) {
    const pending = visit(items[at], at);
    if (pending) return pending.then(() => inOrder(items, visit, at + 1));
  }
}

/** Notes a failure, and gives whether it ends the checks of this value. */
function fail(
  { field, source }: CheckedField,
  rule: ParsedRule,
  value: unknown,
  reason: string,
  inspection: Inspection,
): boolean {
  const indexes = [...inspection.at];
  const name = source.name.replace(/(?<=\.)\*(?=\.|$)/g, (loop) => String(indexes.shift() ?? loop));
  const isNull = value === null && !rule.implicit && !rule.own;
  const shown = rule.implicit || isNull ? {} : { value };
  inspection.problems ??= [];
  inspection.problems.push({ field: name, ...shown, reason: rule.message ?? (isNull ? NOT_NULLABLE : reason) });
  inspection.failed = true;
  return rule.implicit || isNull || field.bail;
}

function checkValue(checked: CheckedField, value: unknown, inspection: Inspection, start: number): Awaitable<void> {
  const { field, checks } = checked;
  if (value === undefined && field.sometimes) return;
  const empty = value === undefined || (value === null ? field.nullable : isBlankText(value));
  for (let at = start; at < checks.length; at++) {
    const rule = field.rules[at];
    // The implicit rules come first.
    if (empty && !rule.implicit) return;
    const reason = checks[at](value, inspection);
    if (reason === undefined) continue;
    if (isThenable(reason)) {
      return reason.then((settled) => {
        const ends = settled !== undefined && fail(checked, rule, value, settled, inspection);
        return ends ? undefined : checkValue(checked, value, inspection, at + 1);
      });
    }
    if (fail(checked, rule, value, reason, inspection)) return;
  }
}

function checkItems(
  checked: CheckedField,
  value: unknown,
  inspection: Inspection,
  at: readonly number[],
): Awaitable<void> {
  if (at.length < checked.source.loops) {
    if (!Array.isArray(value)) return;
    return inOrder(value, (item, index) => checkItems(checked, item, inspection, [...at, index]));
  }
  inspection.at = at;
  inspection.failed = false;
  return checkValue(checked, value, inspection, 0);
}

function checkFields(
  fields: readonly CheckedField[],
  inspection: Inspection,
  start: number,
): Awaitable<Problem[] | undefined> {
  for (let at = start; at < fields.length; at++) {
    try {
      const pending = checkItems(fields[at], fields[at].source.read(inspection.row), inspection, NOWHERE);
      if (pending) return pending.then(() => checkFields(fields, inspection, at + 1));
    } catch (error) {
      const problems = problemsOf(error)?.map((problem) => ({ field: fields[at].source.name, ...problem }));
      if (!problems) throw error;
      inspection.problems = [...(inspection.problems ?? []), ...problems];
    }
  }
  const { problems, claims, origin } = inspection;
  if (!problems && claims) for (const [seen, key] of claims) seen.set(key, origin.line ?? origin.record);
  return problems;
}

/** Gives every failure of a row, or nothing. It makes a promise only if a rule of the user's does. */
export function checkRow(fields: readonly CheckedField[], row: Row, origin: Origin): Awaitable<Problem[] | undefined> {
  return checkFields(fields, { row, origin, at: NOWHERE, failed: false, claims: undefined, problems: undefined }, 0);
}

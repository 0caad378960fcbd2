import { compareDecimals, Decimal, plainDecimal, rejectRow } from '@rowpipe/core';
import { type DecimalMark, readBoolean, readNumber } from '@rowpipe/text/values';
import { textOf } from '@rowpipe/transforms/converters';
import { isEmpty } from '@rowpipe/transforms/paths';
import type { Operator } from '../syntax/tree.ts';

export interface Comparison {
  readonly operator: Operator;
  /** The value to compare with was quoted. */
  readonly asText: boolean;
  /** The source's decimal mark, if its locale is known. */
  readonly mark: DecimalMark | undefined;
}

/** As PHP has it, and as MySQL stores it: true is 1. */
export const numeric = (value: unknown): unknown => (typeof value === 'boolean' ? Number(value) : value);

const isNumber = (value: unknown): boolean =>
  typeof value === 'number' || typeof value === 'bigint' || value instanceof Decimal;

function plainOf(value: unknown, mark: DecimalMark | undefined): string | undefined {
  const text = textOf(numeric(value)).trim();
  return mark && typeof value === 'string' ? readNumber(text, mark) : plainDecimal(text);
}

/** SQL's times have a T where people write a space. */
const sortable = (value: unknown): string => textOf(value).replace(/^(\d{4}-\d\d-\d\d) (?=\d\d:)/, '$1T');

/** Below, at or above zero; NaN for values that are unequal and have no order. */
function orderOf(left: unknown, right: unknown, { operator, asText, mark }: Comparison): number {
  if (isEmpty(left) || isEmpty(right)) return isEmpty(left) && isEmpty(right) ? 0 : Number.NaN;
  if (operator.length === 3) return textOf(left) === textOf(right) ? 0 : Number.NaN;
  if (typeof right === 'boolean') return Number(readBoolean(textOf(left))) - Number(right);
  const [a, b] = asText ? [] : [plainOf(left, mark), plainOf(right, mark)];
  if (a !== undefined && b !== undefined) return compareDecimals(a, b);
  if (isNumber(right) && /[<>]/.test(operator))
    throw rejectRow('is not a number', { value: left, reasonCode: 'NOT_A_NUMBER' });
  const [first, second] = [sortable(left), sortable(right)];
  return first < second ? -1 : Number(first > second);
}

/** What `~compare` decides. Numbers are compared exactly, however they are written, and all else as text. */
export function compareValues(left: unknown, right: unknown, comparison: Comparison): boolean {
  const { operator } = comparison;
  const order = orderOf(left, right, comparison);
  if (operator.startsWith('!')) return order !== 0;
  if (order === 0) return operator.includes('=');
  return operator.startsWith('<') ? order < 0 : operator.startsWith('>') && order > 0;
}

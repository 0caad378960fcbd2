import { isScalar, plainDecimal, toText } from '@rowpipe/core';
import { plainDecimalScale } from '@rowpipe/databases/coercion';
import { decimalMarkOf, readNumber } from '@rowpipe/text/values';
import { isBlankText } from '../paths/index.ts';

const LISTED = 10;

/** The text of one cell; null, a list and an object have none. */
export function cellText(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  return value !== null && value !== undefined && isScalar(value) ? toText(value) : undefined;
}

/** What `required` asks for. */
export function isFilled(value: unknown): boolean {
  if (typeof value === 'string') return !isBlankText(value);
  return value !== undefined && value !== null && !(Array.isArray(value) && value.length === 0);
}

/** The digits after the point of text that is a plain decimal; otherwise -1. */
export const scaleOf = (text: string): number => plainDecimalScale(text, text.length);

function plainNumber(value: unknown): string | undefined {
  const text = cellText(value);
  return text === undefined || scaleOf(text) >= 0 ? text : plainDecimal(text.trim());
}

/** Reads values as plain decimals. With a locale, text may be in that locale's number format. */
export function numberReader(locale: string | undefined): (value: unknown) => string | undefined {
  if (locale === undefined) return plainNumber;
  const mark = decimalMarkOf(locale);
  return (value) => (typeof value === 'string' ? readNumber(value, mark) : plainNumber(value));
}

export function listed(values: readonly string[]): string {
  return `${values.slice(0, LISTED).join(', ')}${values.length > LISTED ? ', …' : ''}`;
}

import { compareDecimals, isScalar, plainDecimal, toText } from '@rowpipe/core';
import { decimalMarkOf, readNumber } from '@rowpipe/text/values';

const PLAIN = /^(?:-?[1-9]\d*|0)(?:\.\d+)?$/;
const LISTED = 10;

/** The text of one cell; null, a list and an object have none. */
export function cellText(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  return value !== null && value !== undefined && isScalar(value) ? toText(value) : undefined;
}

export function isBlankText(value: unknown): boolean {
  return typeof value === 'string' && value.trim() === '';
}

/** What `required` asks for. */
export function isFilled(value: unknown): boolean {
  return value !== undefined && value !== null && !isBlankText(value) && !(Array.isArray(value) && value.length === 0);
}

/** Reads values as plain decimals. With a locale, text may be spelled as people there write it. */
export function numberReader(locale: string | undefined): (value: unknown) => string | undefined {
  const mark = locale === undefined ? undefined : decimalMarkOf(locale);
  return (value) => {
    if (mark && typeof value === 'string') return readNumber(value, mark);
    const text = cellText(value);
    return text === undefined || PLAIN.test(text) ? text : plainDecimal(text.trim());
  };
}

/** Orders plain decimals exactly. Rounding keeps their order, so only equal doubles need their digits compared. */
export function compareNumbers(a: string, b: string): number {
  return a === b ? 0 : Number(a) - Number(b) || compareDecimals(a, b);
}

export function listed(values: readonly string[]): string {
  return `${values.slice(0, LISTED).join(', ')}${values.length > LISTED ? ', …' : ''}`;
}

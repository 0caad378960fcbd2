import { isScalar, plainDecimal, toText } from '@rowpipe/core';
import { plainDecimalScale } from '@rowpipe/databases/coercion';
import { decimalMarkOf, readNumber } from '@rowpipe/text/values';
import { isBlankText } from '../paths/index.ts';

const LISTED = 10;
const ZERO = 48;
const MINUS = 45;
const POINT = 46;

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

/**
 * The nearest JavaScript number to a plain decimal of up to 15 characters, several times as fast as `Number`. It is
 * NaN for longer text, and for text with other characters than digits, points and a leading minus.
 */
export function shortNumber(text: string): number {
  if (text.length > 15) return Number.NaN;
  let digits = 0;
  let sign = 1;
  let divisor = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) {
      digits = digits * 10 + (code - ZERO);
      divisor *= 10;
    } else if (code === POINT) divisor = 1;
    else if (code === MINUS && at === 0) sign = -1;
    else return Number.NaN;
  }
  return (sign * digits) / (divisor || 1);
}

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

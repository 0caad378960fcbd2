import { plainDecimal } from '@rowpipe/core';
import type { DecimalMark } from './locale.ts';
import { tidy } from './tidy.ts';

const PLAIN = /^(?:-?[1-9]\d*|0)(?:\.\d+)?$/;

// Not every ISO code, since some are words (`TOP 10`), and no cent sign, since `50¢` is not 50.
const CODES = 'USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|NZD|HKD|SGD|INR|KRW|BRL|MXN|ZAR|SEK|NOK|DKK|PLN|CZK|HUF|RON';
const CURRENCY = `(?:[A-Z]{1,2}\\$|(?![¢￠])\\p{Sc}|${CODES}|kr\\.?|zł|Kč|円|元)`;
const DECORATED = new RegExp(
  `^([+-] ?)?(${CURRENCY} ?)?([+-] ?)?([\\d.,](?:[\\d.,'’ ]*[\\d.,])?)([eE][+-]?\\d{1,3})?( ?-)?( ?${CURRENCY})?( ?-)?$`,
  'u',
);
const BRACKETED = new RegExp(`^(${CURRENCY} ?)?\\( ?([^()+-]*[^()+ -]) ?\\)( ?${CURRENCY})?$`, 'u');
/** The dash of `12,-` and `12.–` stands for no cents, and is not a minus. */
const NO_CENTS = /(?<=\d[.,]) ?(?:--?|[–—]{1,2})(?!\d)/;
/** Thousands, or India's lakhs and crores. */
const GROUPED = /^(?:[1-9]\d{0,2}([.,'’ ])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})$/;

/** The usual forms with each mark, which need none of the patterns above. */
const USUAL = {
  '.': /^-?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?$/,
  ',': /^(?:-?[1-9]\d*|0|-?[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d+)?$/,
};

function withoutGroups(text: string, mark: DecimalMark): string {
  if (mark === '.') return text.replaceAll(',', '');
  const digits = text.includes('.') ? text.replaceAll('.', '') : text;
  const comma = digits.indexOf(',');
  return comma < 0 ? digits : `${digits.slice(0, comma)}.${digits.slice(comma + 1)}`;
}

/**
 * A number as people write it, as a plain decimal with its trailing zeros: `(1.234,50 €)` gives `-1234.50`.
 * Digits may be grouped only in the usual ways, so `12,5` is no number where the mark is a point.
 */
export function readNumber(text: string, mark: DecimalMark): string | undefined {
  if (PLAIN.test(text) && (mark === '.' || !text.includes('.'))) return text;
  if (USUAL[mark].test(text)) return withoutGroups(text, mark);
  let written = tidy(text).replace(NO_CENTS, '');
  if (written.includes('(')) written = written.replace(BRACKETED, '-$1$2$3');
  const match = DECORATED.exec(written);
  if (!match) return undefined;
  const [, first, before, second, digits, exponent = '', third, after, fourth] = match;
  const signs = [first, second, third, fourth].filter(Boolean);
  const [whole, fraction = '', extra] = digits.split(mark);
  if (signs.length > 1 || (before && after) || extra !== undefined || /\D/.test(fraction)) return undefined;
  if (/\D/.test(whole) && (exponent || !GROUPED.test(whole))) return undefined;
  return plainDecimal(`${signs[0]?.trim() ?? ''}${whole.replace(/\D/g, '')}.${fraction}${exponent}`);
}

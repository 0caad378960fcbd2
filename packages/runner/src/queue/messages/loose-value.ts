import { isScalar, plainDecimal, toText, trimDecimal } from '@rowpipe/core';
import type { TableColumn } from '@rowpipe/databases/contracts';
import { readDate, readNumber } from '@rowpipe/text/values';

/** Gives the same text for any two values that a column may treat as equal. Gives nothing if a value could equal any. */
export type Loosener = (value: unknown) => string | undefined;

const PLAIN_INTEGER = /^[1-9]\d*$/;
const LETTERS: Readonly<Record<string, string>> = { æ: 'a', œ: 'o', ø: 'o', đ: 'd', ð: 'd', þ: 'th', ł: 'l', y: 'u' };

/** Ignores what common collations do: case, accents, width, kana, signs, leading zeros, and `ä` written `ae`. */
function looseText(text: string): string {
  return text
    .normalize('NFKD')
    .toUpperCase()
    .toLowerCase()
    .replace(/[\u{10000}-\u{10ffff}]|[^\p{L}\p{N}]|\p{Lm}/gu, '')
    .replace(/[æœøđðþły]/g, (letter) => LETTERS[letter])
    .replace(/[\u30a1-\u30f6]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60))
    .replaceAll('ς', 'σ')
    .replace(/(?<=[aou])e+|(?<=s)s+|(?<=a)a+|(?<!\d)0+/g, '');
}

/** Text that is no number is rejected, so it may stand for itself. */
function looseNumber(text: string): string | undefined {
  if (PLAIN_INTEGER.test(text)) return text;
  const read = [plainDecimal(text.trim()), readNumber(text, '.'), readNumber(text, ',')];
  const numbers = new Set(read.flatMap((one) => (one === undefined ? [] : trimDecimal(plainDecimal(one) ?? one))));
  return numbers.size > 1 ? undefined : ([...numbers][0] ?? looseText(text)).replace(/^-0$/, '0');
}

/** The year, with day and month in either order. */
function looseDate(text: string): string | undefined {
  const iso = readDate(text, 'dmy') ?? readDate(text, 'mdy');
  return iso?.length === 10 ? iso.split('-').sort().join() : undefined;
}

const ofText =
  (loosen: (text: string) => string | undefined): Loosener =>
  (value) => {
    if (typeof value === 'string') return loosen(value);
    return isScalar(value) && typeof value !== 'boolean' && !(value instanceof Date)
      ? loosen(toText(value))
      : undefined;
  };

/** Nothing for a type, such as a time, that can be written in too many ways: the key's other columns are then used alone. */
export function loosenerOf(column: TableColumn | undefined, hasDateFormat: boolean): Loosener | undefined {
  const kind = column?.type.kind ?? 'other';
  if (kind === 'integer' || kind === 'decimal') return ofText(looseNumber);
  if (kind === 'date') return hasDateFormat ? undefined : ofText(looseDate);
  if (kind === 'text' && column?.exactMatch) return ofText((text) => text.trim());
  if (kind === 'text' || kind === 'uuid' || kind === 'enum') return ofText(looseText);
  if (kind !== 'other') return undefined;
  return ofText((text) => ((readDate(text, 'dmy') ?? readDate(text, 'mdy')) ? 'a date' : looseNumber(text)));
}

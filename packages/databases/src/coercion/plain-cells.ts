import type { CellRule, ColumnType } from '@rowpipe/core';

const MONTH_AND_DAY = String.raw`(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31`;
const LEAP_YEAR = String.raw`[1-9]\d(?:0[48]|[2468][048]|[13579][26])`;
const DATE = String.raw`(?:[1-9]\d{3}-(?:${MONTH_AND_DAY})|${LEAP_YEAR}-02-29)`;

const timeWith = (precision = 6): string => String.raw`(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d${fractionOf(precision)}`;
const fractionOf = (digits: number): string => (digits > 0 ? String.raw`(?:\.\d{1,${digits}})?` : '');

function number(wholeDigits: number, scale: number, unsigned = false): string | undefined {
  if (wholeDigits < 1 || scale < 0) return undefined;
  return String.raw`(?:0|${unsigned ? '' : '-?'}[1-9]\d{0,${wholeDigits - 1}})${fractionOf(scale)}`;
}

/**
 * The texts that fit a type, and that a server reads as they are written: a part of what `coercerFor` takes.
 * Without `fractions` numbers are whole, since the column's decimal mark is not known.
 */
export function plainCells(type: ColumnType, fractions: boolean): CellRule['takes'] | undefined {
  switch (type.kind) {
    case 'text':
      return type.length ?? Number.POSITIVE_INFINITY;
    case 'integer':
      return number(String(2n ** BigInt(type.bits - 1) - 1n).length - 1, 0, type.unsigned);
    case 'decimal': {
      const { precision = 60, scale = type.precision ? 0 : 30 } = type;
      return number(precision - scale, fractions ? scale : Math.min(scale, 0), type.unsigned);
    }
    case 'float':
      return type.bits === 64 ? number(8, fractions ? 7 : 0) : undefined;
    case 'boolean':
      return '[01]';
    case 'date':
      return DATE;
    case 'time':
      return timeWith(type.precision);
    case 'datetime':
      return `${DATE}[T ]${timeWith(type.precision)}`;
    case 'instant':
      return `${DATE}[T ]${timeWith(type.precision)}(?:Z|[+-]0\\d(?::[03]0)?)`;
    case 'uuid':
      return String.raw`[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}`;
    case 'enum':
      return type.values.filter((label) => /^(?!NULL$)[A-Za-z][\w-]*$/.test(label)).join('|') || undefined;
    default:
      return undefined;
  }
}

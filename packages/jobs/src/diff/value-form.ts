import { type ColumnType, Decimal, type FieldFormats, isScalar, JsonScalar, type Shape } from '@rowpipe/core';
import { canonicalValue } from '@rowpipe/databases/canonical';
import { coercerFor, isDate, isNumber } from '@rowpipe/databases/coercion';
import { FieldFormat, type StatedFormats } from '@rowpipe/databases/formats';
import { fromJsonField } from '@rowpipe/text/json';
import { readBoolean, readTime } from '@rowpipe/text/values';

/** Writes a value so that equal values have the same text. */
export type ValueForm = (value: unknown) => string | null;

/** How one side's values are read before they are compared. */
export interface Reading {
  /** Its text stands for a value of the compared type, as in a CSV file. */
  readonly parsesText: boolean;
  /** The type of a column to which the stated time zone converts its times. */
  readonly convertsTo?: ColumnType;
  readonly shape: Shape;
  readonly stated: StatedFormats;
  readonly format: FieldFormats[string]['format'] | undefined;
}

export const isTextual = (type: ColumnType | undefined): boolean =>
  !type || ['text', 'enum', 'other'].includes(type.kind);

/** Reads text as a saver would, but without a guess. Gives nothing for text that it cannot read. */
function textReader(type: ColumnType, { stated, format }: Reading): (text: string) => unknown {
  if (type.kind === 'boolean') return readBoolean;
  if (type.kind === 'time') return readTime;
  if (!isNumber(type) && !isDate(type)) return () => undefined;
  const field = new FieldFormat('', type, isNumber(type) ? 'number' : 'date', stated);
  field.format ??= field.candidates.find((candidate) => candidate === format);
  return (text) => {
    const standard = field.parse(text);
    return typeof standard === 'string' ? standard : undefined;
  };
}

export function valueForm(type: ColumnType | undefined, reading: Reading): ValueForm {
  const canonical = canonicalValue(type);
  const { jsonValues, extendedJson } = reading.shape;
  if (type?.kind === 'json' && (jsonValues || extendedJson))
    return (value) => (value === null || value === undefined ? null : canonical(fromJsonField(value)));
  const read = type && reading.parsesText && !isTextual(type) ? textReader(type, reading) : undefined;
  const { zone } = reading.stated.zonesFor('');
  const kind = reading.convertsTo?.kind;
  const inZone = zone && (kind === 'datetime' || kind === 'instant') ? coercerFor({ kind }, { zone }) : undefined;
  return (given) => {
    if (given === null || given === undefined || (read && given === '')) return null;
    const value = read && typeof given === 'string' ? (read(given.trim()) ?? given) : given;
    const converted = inZone?.(value);
    return canonical(typeof converted === 'string' ? converted : value);
  };
}

/** The type that a value shows by itself, as one from JSON, a workbook or MongoDB does. */
export function typeOfValue(value: unknown): ColumnType | undefined {
  if (typeof value === 'number' || typeof value === 'bigint' || value instanceof Decimal) return { kind: 'decimal' };
  if (typeof value === 'boolean') return { kind: 'boolean' };
  if (value instanceof Date) return { kind: 'instant' };
  return isScalar(value) && !(value instanceof JsonScalar) ? undefined : { kind: 'json' };
}

import type { ColumnType, Shape } from '@rowpipe/core';
import { fromJsonField, unchangedSource } from '@rowpipe/text/json';
import type { Coercer } from './coercer.ts';

/** A column's coercer for a source of this shape. From JSON or MongoDB, a string for a JSON column is that string. */
export function jsonValuesCoercer(coerce: Coercer, type: ColumnType, shape: Shape): Coercer {
  if (!shape.jsonValues && !shape.extendedJson) return coerce;
  if (type.kind === 'json') return (value) => coerce(fromJsonField(value));
  if (type.kind !== 'array' || type.of.kind !== 'json') return coerce;
  return (value) => coerce(Array.isArray(value) ? (unchangedSource(value) ?? value.map(fromJsonField)) : value);
}

import {
  andThen,
  getField,
  type Problem,
  Rejection,
  type Row,
  rowByRow,
  type Step,
  setField,
  withoutRejectFields,
} from '@rowpipe/core';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isRow } from '../paths/index.ts';
import type { ValidateOptions } from './validate-options.ts';
import { withoutEmpty } from './without-empty.ts';

export function isSchema(value: unknown): value is StandardSchemaV1 {
  return (isRow(value) || typeof value === 'function') && '~standard' in value;
}

/** A schema's issues with a row, as problems. */
export function problemsOfIssues(issues: readonly StandardSchemaV1.Issue[], row: unknown): Problem[] {
  return Array.from(issues, ({ message, path = [] }) => {
    const about = { reasonCode: 'SCHEMA_ISSUE', facts: { message } };
    if (path.length === 0) return { reason: message, ...about };
    const keys = Array.from(path, (segment) => String(typeof segment === 'object' ? segment.key : segment));
    const value = keys.reduce((inner, key) => (isRow(inner) ? getField(inner, key) : undefined), row);
    const reason = value === undefined ? message : `is not valid: ${message}`;
    return { field: keys.join('.'), value, reason, ...about };
  });
}

const outputOf = (result: StandardSchemaV1.Result<unknown>, row: unknown): unknown =>
  result.issues ? new Rejection(problemsOfIssues(result.issues, row)) : result.value;

/** The schemas of an object schema's fields, where Zod or Valibot shows them and nothing comes after. */
function fieldSchemasOf(schema: StandardSchemaV1): [string, StandardSchemaV1][] {
  const { shape, entries, pipe } = schema as unknown as Row;
  const fields = Array.isArray(pipe) ? undefined : (shape ?? entries);
  return Object.entries(isRow(fields) ? fields : {}).filter((entry): entry is [string, StandardSchemaV1] =>
    isSchema(entry[1]),
  );
}

/** A schema may change a key, so a field is known only if its own schema gives it. */
async function salvage(schema: StandardSchemaV1, row: unknown): Promise<Row> {
  const known: Row = {};
  for (const [name, inner] of fieldSchemasOf(schema)) {
    const value = isRow(row) ? getField(row, name) : undefined;
    const result = value === undefined ? undefined : await inner['~standard'].validate(value);
    if (result && !result.issues) setField(known, name, result.value);
  }
  return known;
}

/** Passes on what the schema makes of each row. */
export function schemaStep(schema: StandardSchemaV1, { emptyAsAbsent }: ValidateOptions): Step<unknown, unknown> {
  const standard = schema['~standard'];
  const shown = (row: unknown): unknown => (emptyAsAbsent ? withoutEmpty(row) : row);
  const parse = (row: unknown): unknown => andThen(standard.validate(shown(withoutRejectFields(row))), outputOf, row);
  return {
    transform: (batch) => rowByRow(batch, parse),
    salvage: (row) => salvage(schema, shown(row)),
    rolledBack: () => {},
  };
}

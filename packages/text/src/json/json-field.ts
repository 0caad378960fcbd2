// A JSON column's value as a field of a JSON file or a MongoDB document. Nearly every value stands for itself. But
// `null` there is SQL's NULL, and a string such as "[1]" is taken for JSON text, as other programs export it. The few
// values that would so be misread are wrapped: `{"$json": null}`.
import { isPlainObject, JsonScalar, type Row, type RunContext } from '@rowpipe/core';

const WRAPPER = '$json';

const isWrapper = (value: unknown): value is Row =>
  isPlainObject(value) && Object.hasOwn(value, WRAPPER) && Object.keys(value).length === 1;

/** Whether a string is the JSON text of a list, an object or another string. */
function isJsonText(text: string): boolean {
  if (!/^\s*[[{"]/.test(text)) return false;
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Whether `fromJsonField` would take a JSON column's value for another. */
export const needsWrapper = (value: unknown): boolean =>
  value instanceof JsonScalar ? value.value === null || isJsonText(value.value) : isWrapper(value);

export function toJsonField(value: unknown, field: string, notice: RunContext['notice']): unknown {
  if (!needsWrapper(value)) return value;
  const message = `${field}: a JSON value that would be read back as another, such as null, was written as {"${WRAPPER}": value}`;
  notice(message, undefined, { code: 'JSON_VALUE_WRAPPED', facts: { field } });
  return { [WRAPPER]: value };
}

/** A field's value as a JSON column's. */
export function fromJsonField(value: unknown): unknown {
  if (typeof value === 'string') return isJsonText(value) ? value : new JsonScalar(value);
  if (!isWrapper(value)) return value;
  const inner = value[WRAPPER];
  return inner === null || typeof inner === 'string' ? new JsonScalar(inner) : inner;
}

import { Decimal, isScalar, plainDecimal, type Row, toText, trimDecimal } from '@rowpipe/core';

const SPECIAL = '\0';

/**
 * Text that is equal for equal values, and for no others. A scalar counts by its text, so 7 equals "7" as it
 * would in a file; the order of an object's fields does not count.
 */
export function keyText(value: unknown): string {
  if (typeof value === 'string') return value[0] === SPECIAL ? SPECIAL + value : value;
  if (value === null || value === undefined) return `${SPECIAL}${value}`;
  if (value instanceof Decimal) return trimDecimal(plainDecimal(value.text) ?? value.text);
  if (isScalar(value)) return keyText(toText(value));
  if (Array.isArray(value)) return `${SPECIAL}[${value.map(counted).join('')}`;
  const fields = value as Row;
  const names = Object.keys(fields).filter((name) => fields[name] !== undefined);
  return `${SPECIAL}{${names
    .sort()
    .map((name) => counted(name) + counted(fields[name]))
    .join('')}`;
}

function counted(value: unknown): string {
  const text = keyText(value);
  return `${text.length}:${text}`;
}

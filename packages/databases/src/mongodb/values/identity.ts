import { isPlainObject, plainDecimal, trimDecimal } from '@rowpipe/core';
import { bsonTypeOf } from '../connection/driver.ts';

function ofDouble(value: number): string {
  return `n${Number.isInteger(value) && !Number.isSafeInteger(value) ? BigInt(value) : value}`;
}

/** A decimal equals a double only if that holds exactly its digits, as 0.5 does and 0.1 does not. */
function ofDecimal(text: string): string {
  const plain = plainDecimal(text);
  if (plain === undefined) return `n${text}`;
  const trimmed = trimDecimal(plain);
  if (!trimmed.includes('.')) return `n${trimmed}`;
  const double = Number(trimmed);
  return trimDecimal(double.toFixed(100)) === trimmed ? ofDouble(double) : `d${trimmed}`;
}

/** A text that two BSON values share if MongoDB finds them equal without a collation: 1, 1n and 1.0 do. */
export function identityOf(value: unknown): string {
  if (typeof value === 'string') return `s${value}`;
  if (typeof value === 'number') return ofDouble(value);
  if (typeof value === 'bigint') return `n${value}`;
  if (typeof value !== 'object' || value === null) return `b${value}`;
  if (Array.isArray(value)) return `a${JSON.stringify(value.map(identityOf))}`;
  if (isPlainObject(value)) return `o${identityOf(Object.entries(value))}`;
  if (value instanceof Date) return `t${value.getTime()}`;
  if (value instanceof Uint8Array) return `x0:${Buffer.from(value).toString('base64')}`;
  const type = bsonTypeOf(value);
  switch (type) {
    case 'Int32':
    case 'Double':
      return ofDouble(Number(value));
    case 'Long':
      return `n${value}`;
    case 'Decimal128':
      return ofDecimal(String(value));
    case 'ObjectId':
      return `i${value}`;
    case 'Binary': {
      const binary = value as { sub_type: number; value(): Uint8Array };
      return `x${binary.sub_type}:${Buffer.from(binary.value()).toString('base64')}`;
    }
    default:
      return `?${type}${identityOf({ ...value })}`;
  }
}

/** Whether storing one BSON value in place of the other would change nothing but a number's type. */
export function sameValue(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  return typeof a !== 'string' && typeof b !== 'string' && identityOf(a) === identityOf(b);
}

import { Decimal, isPlainObject, type Row, rejectRow } from '@rowpipe/core';
import { bsonTypeOf, type Driver } from '../connection/driver.ts';
import { exactDate, exactDecimal, isLong } from './exact-values.ts';

type Reviver = (inner: unknown, driver: Driver) => unknown;

const matches = (pattern: RegExp, value: unknown): value is string => typeof value === 'string' && pattern.test(value);
const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

const integer = (inner: unknown): bigint | undefined => (matches(/^-?\d{1,19}$/, inner) ? BigInt(inner) : undefined);

/** The driver's own parser wraps, rounds or skips what does not fit, so the common wrappers are read here. */
const REVIVERS: Readonly<Record<string, Reviver>> = {
  $oid: (inner, { ObjectId }) => (matches(/^[0-9a-f]{24}$/i, inner) ? ObjectId.createFromHexString(inner) : undefined),
  $numberLong: (inner) => {
    const value = integer(inner);
    return value !== undefined && isLong(value) ? value : undefined;
  },
  $numberInt: (inner) => {
    const value = integer(inner);
    return value !== undefined && BigInt.asIntN(32, value) === value ? Number(value) : undefined;
  },
  $numberDouble: (inner, { Double }) => {
    const finite = matches(/^-?\d+(\.\d+)?(e[+-]?\d+)?$/i, inner) && Number.isFinite(Number(inner));
    return finite || matches(/^(NaN|-?Infinity)$/, inner) ? new Double(Number(inner)) : undefined;
  },
  $numberDecimal: (inner, driver) =>
    typeof inner === 'string' || inner instanceof Decimal ? exactDecimal(String(inner), driver) : undefined,
  $date: (inner) => {
    if (typeof inner === 'string') return exactDate(inner);
    const time = isPlainObject(inner) ? integer(inner.$numberLong) : Number.isInteger(inner) ? inner : undefined;
    const date = new Date(Number(time));
    return Number.isNaN(date.getTime()) ? undefined : date;
  },
  $binary: (inner, { Binary }) => {
    const { base64, subType } = Object(inner);
    if (!matches(BASE64, base64) || base64.length % 4 !== 0 || !matches(/^[0-9a-f]{1,2}$/i, subType)) return undefined;
    return new Binary(Buffer.from(base64, 'base64'), Number.parseInt(subType, 16));
  },
};

const RARE = new Set(['$uuid', '$timestamp', '$regularExpression', '$minKey', '$maxKey', '$symbol', '$code']);

/**
 * The value that an Extended JSON wrapper such as `{ $oid: '…' }` stands for. Nothing if the object is no
 * wrapper; a reject if it is a broken one.
 */
export function reviveWrapper(object: Row, names: readonly string[], driver: Driver): unknown {
  const [name] = names;
  const alone = names.length === 1 || (names.length === 2 && name === '$code' && names[1] === '$scope');
  if (!alone || !(Object.hasOwn(REVIVERS, name) || RARE.has(name))) return undefined;
  const value = RARE.has(name) ? reviveRare(object, driver) : REVIVERS[name](object[name], driver);
  if (value === undefined)
    throw rejectRow(`is not a valid ${name} of Extended JSON`, {
      value: object[name],
      reasonCode: 'NOT_EXTENDED_JSON',
      facts: { wrapper: name },
    });
  return value;
}

function reviveRare(object: Row, { BSON }: Driver): unknown {
  try {
    const value = BSON.EJSON.deserialize(object, { relaxed: false });
    return bsonTypeOf(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

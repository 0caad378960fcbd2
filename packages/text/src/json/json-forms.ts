import { Decimal, narrowInteger, toText } from '@rowpipe/core';

/** A value of the `bson` package, as far as it is needed here. */
interface BsonValue {
  readonly _bsontype: string;
  toExtendedJSON(options: { relaxed: boolean }): unknown;
}

interface BsonBinary extends BsonValue {
  readonly sub_type: number;
  value(): Uint8Array;
  toUUID(): object;
}

const UUID_SUBTYPE = 4;
const YEAR_10000 = 253_402_300_800_000;

/** A field that happens to be named `_bsontype` does not make one. */
const isBson = (value: unknown): value is BsonValue =>
  typeof (value as Partial<BsonValue>)._bsontype === 'string' &&
  typeof (value as Partial<BsonValue>).toExtendedJSON === 'function';

function binary(bytes: Uint8Array, subtype: number): unknown {
  const base64 = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64');
  return { $binary: { base64, subType: subtype.toString(16).padStart(2, '0') } };
}

/** The Extended JSON wrapper that keeps a value's type, if it needs one. */
export function extendedForm(value: object | bigint | number): unknown {
  if (typeof value === 'number') return { $numberDouble: value === 0 ? '-0.0' : String(value) };
  if (typeof value === 'bigint') {
    return BigInt.asIntN(64, value) === value ? { $numberLong: String(value) } : { $numberDecimal: String(value) };
  }
  if (value instanceof Decimal) return { $numberDecimal: value.text };
  if (value instanceof Uint8Array) return binary(value, 0);
  if (value instanceof Date) {
    const time = value.getTime();
    return { $date: time >= 0 && time < YEAR_10000 ? value.toISOString() : { $numberLong: String(time) } };
  }
  if (value instanceof RegExp) {
    // The driver reads MongoDB's `s` option as JavaScript's `g` flag.
    const options = [...new Set(value.flags.replace('g', 's').replace(/[dvy]/g, ''))].sort().join('');
    return { $regularExpression: { pattern: value.source, options } };
  }
  if (!isBson(value)) return undefined;
  // A Binary's own method would write the unused end of its buffer too.
  if (value._bsontype === 'Binary') return binary((value as BsonBinary).value(), (value as BsonBinary).sub_type);
  return value.toExtendedJSON({ relaxed: false });
}

/** What stands for a value in ordinary JSON, if it is of a type that JSON lacks. */
export function plainForm(value: object): unknown {
  if (value instanceof Date || value instanceof Uint8Array || value instanceof RegExp) return toText(value);
  if (!isBson(value)) return undefined;
  switch (value._bsontype) {
    case 'ObjectId':
    case 'BSONSymbol':
      return String(value);
    case 'Long':
      return narrowInteger(BigInt(value.toString()));
    case 'Int32':
    case 'Double':
      return value.valueOf();
    case 'Decimal128':
      return /\d/.test(String(value)) ? new Decimal(String(value)) : Number(String(value));
    case 'Binary': {
      const bytes = (value as BsonBinary).value();
      const isUuid = (value as BsonBinary).sub_type === UUID_SUBTYPE && bytes.length === 16;
      return isUuid ? String((value as BsonBinary).toUUID()) : bytes;
    }
    default:
      return value.toExtendedJSON({ relaxed: false });
  }
}

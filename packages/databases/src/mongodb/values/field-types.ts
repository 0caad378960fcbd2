import { type ColumnType, fitsDouble, isScalar, plainDecimal, rejectRow, toText, trimDecimal } from '@rowpipe/core';
import { readBoolean } from '@rowpipe/text/values';
import { bsonTypeOf, type Driver } from '../connection/driver.ts';
import { exactDate, exactDecimal } from './exact-values.ts';

/** A BSON type, by the name that `$type` and `$jsonSchema` give it; `uuid` is binary data of the UUID subtype. */
export type MongoFieldType =
  'string' | 'int' | 'long' | 'double' | 'decimal' | 'bool' | 'date' | 'objectId' | 'uuid' | 'binData';

/** Turns a BSON value other than null into the one that its field stores. */
export type Conversion = (value: unknown) => unknown;

export const OBJECT_ID_TEXT = /^[0-9a-f]{24}$/i;
const UUID_TEXT = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

function integerOf(text: string, bits: number): bigint | undefined {
  const digits = trimDecimal(plainDecimal(text) ?? '');
  if (!/^-?\d+$/.test(digits)) return undefined;
  const value = BigInt(digits);
  return BigInt.asIntN(bits, value) === value ? value : undefined;
}

interface TypeRule {
  /** Completes "is not …". */
  readonly expected: string;
  read(text: string, driver: Driver): unknown;
}

const RULES: Readonly<Record<MongoFieldType, TypeRule>> = {
  string: { expected: 'text', read: (text) => text },
  int: {
    expected: 'a whole number of 32 bits',
    read: (text) => {
      const value = integerOf(text, 32);
      return value === undefined ? undefined : Number(value);
    },
  },
  long: { expected: 'a whole number of 64 bits', read: (text) => integerOf(text, 64) },
  double: {
    expected: 'a number that a double holds without rounding',
    read: (text, { Double }) => {
      const exact = /^(NaN|-?Infinity)$/.test(text) || (plainDecimal(text) !== undefined && fitsDouble(text));
      return exact ? new Double(Number(text)) : undefined;
    },
  },
  decimal: { expected: 'a plain number of up to 34 digits', read: exactDecimal },
  bool: { expected: 'true or false', read: (text) => readBoolean(text) },
  date: { expected: 'an ISO 8601 date or time in whole milliseconds', read: exactDate },
  objectId: {
    expected: 'an ObjectId of 24 hex digits',
    read: (text, { ObjectId }) => (OBJECT_ID_TEXT.test(text) ? ObjectId.createFromHexString(text) : undefined),
  },
  uuid: { expected: 'a UUID', read: (text, { UUID }) => (UUID_TEXT.test(text) ? new UUID(text) : undefined) },
  binData: {
    expected: 'binary data, written as \\x and hex digits',
    read: (text) =>
      /^\\x[0-9a-f]*$/i.test(text) && text.length % 2 === 0 ? Buffer.from(text.slice(2), 'hex') : undefined,
  },
};

const REASON_CODES: Record<MongoFieldType, string> = {
  string: 'NOT_TEXT',
  int: 'NOT_AN_INTEGER',
  long: 'NOT_AN_INTEGER',
  double: 'NOT_A_NUMBER',
  decimal: 'NOT_A_NUMBER',
  bool: 'NOT_A_BOOLEAN',
  date: 'NOT_A_DATE',
  objectId: 'NOT_AN_OBJECT_ID',
  uuid: 'NOT_A_UUID',
  binData: 'NOT_BINARY',
};

export const FIELD_TYPES = Object.keys(RULES) as MongoFieldType[];

/** To a type that the user or the validator declares. What does not fit is a reject; a list is converted by item. */
export function declaredConversion(type: MongoFieldType, driver: Driver): Conversion {
  const { expected, read } = RULES[type];
  const convert: Conversion = (value) => {
    if (value === null || (value === '' && type !== 'string')) return null;
    if (Array.isArray(value)) return value.map(convert);
    const binary = bsonTypeOf(value) === 'Binary';
    if (type === 'binData' && (binary || value instanceof Uint8Array)) return value;
    const text = isScalar(value) ? toText(binary ? readableBinary(value, driver) : value) : undefined;
    const converted = text === undefined ? undefined : read(text, driver);
    if (converted === undefined)
      throw rejectRow(`is not ${expected} (the field's type is ${type})`, {
        value,
        reasonCode: REASON_CODES[type],
        facts: { type },
      });
    return converted;
  };
  return convert;
}

function readableBinary(value: unknown, { Binary }: Driver): unknown {
  const binary = value as InstanceType<typeof Binary>;
  return binary.sub_type === Binary.SUBTYPE_UUID && binary.length() === 16 ? binary.toUUID() : binary.value();
}

/** From a SQL column to the BSON type that corresponds to it. `keptAsText` is called for a time that a date would round. */
export function columnConversion(type: ColumnType, driver: Driver, keptAsText: () => void): Conversion | undefined {
  switch (type.kind) {
    case 'integer':
      if (type.bits < 32 || (type.bits === 32 && !type.unsigned)) return undefined;
      return (value) => (Number.isSafeInteger(value) ? BigInt(value as number) : value);
    case 'float':
      return (value) => (typeof value === 'number' ? new driver.Double(value) : value);
    case 'uuid':
      return (value) => (typeof value === 'string' ? (RULES.uuid.read(value, driver) ?? value) : value);
    case 'instant':
      return (value) => {
        const date = typeof value === 'string' ? exactDate(value) : value;
        if (date === undefined) keptAsText();
        return date ?? value;
      };
    case 'array': {
      const item = columnConversion(type.of, driver, keptAsText);
      const convert: Conversion = (value) =>
        Array.isArray(value) ? value.map(convert) : value === null ? null : item?.(value);
      return item && convert;
    }
    default:
      return undefined;
  }
}

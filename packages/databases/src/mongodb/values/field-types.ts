import { type ColumnType, isScalar, rejectRow, toText } from '@rowpipe/core';
import { readBoolean, SHORTENED } from '@rowpipe/text/values';
import { type Coercer, CoercionError, coercerFor, floatCoercer } from '../../coercion/index.ts';
import { bsonTypeOf, type Driver } from '../connection/driver.ts';
import { exactDate, exactDecimal } from './exact-values.ts';

/** A BSON type, by the name that `$type` and `$jsonSchema` give it; `uuid` is binary data of the UUID subtype. */
export type MongoFieldType =
  'string' | 'int' | 'long' | 'double' | 'decimal' | 'bool' | 'date' | 'objectId' | 'uuid' | 'binData';

/** Turns a BSON value other than null into the one that its field stores. */
export type Conversion = (value: unknown) => unknown;

export const OBJECT_ID_TEXT = /^[0-9a-f]{24}$/i;
const UUID_TEXT = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

interface TypeRule {
  /** Completes "is not …". */
  readonly expected: string;
  readonly reasonCode: string;
  /** For a type that tables have too: the same check as their columns get. Its cell goes on to `read`. */
  readonly coerce?: Coercer;
  /** Gives nothing for text that does not fit. */
  read(text: string, driver: Driver): unknown;
}

const RULES: Readonly<Record<MongoFieldType, TypeRule>> = {
  string: { expected: 'text', reasonCode: 'NOT_TEXT', read: (text) => text },
  int: {
    expected: 'a whole number of 32 bits',
    reasonCode: 'NOT_AN_INTEGER',
    coerce: coercerFor({ kind: 'integer', bits: 32 }, {}),
    read: (text) => Number(text),
  },
  long: {
    expected: 'a whole number of 64 bits',
    reasonCode: 'NOT_AN_INTEGER',
    coerce: coercerFor({ kind: 'integer', bits: 64 }, {}),
    read: (text) => BigInt(text),
  },
  double: {
    expected: 'a number that a double holds without rounding',
    reasonCode: 'NOT_A_NUMBER',
    coerce: floatCoercer(64, false),
    read: (text, { Double }) => new Double(Number(text)),
  },
  decimal: { expected: 'a plain number of up to 34 digits', reasonCode: 'NOT_A_NUMBER', read: exactDecimal },
  bool: { expected: 'true or false', reasonCode: 'NOT_A_BOOLEAN', read: (text) => readBoolean(text) },
  date: { expected: 'an ISO 8601 date or time in whole milliseconds', reasonCode: 'NOT_A_DATE', read: exactDate },
  objectId: {
    expected: 'an ObjectId of 24 hex digits',
    reasonCode: 'NOT_AN_OBJECT_ID',
    read: (text, { ObjectId }) => (OBJECT_ID_TEXT.test(text) ? ObjectId.createFromHexString(text) : undefined),
  },
  uuid: {
    expected: 'a UUID',
    reasonCode: 'NOT_A_UUID',
    coerce: coercerFor({ kind: 'uuid' }, {}),
    read: (text, { UUID }) => new UUID(text),
  },
  binData: {
    expected: 'binary data, written as \\x and hex digits',
    reasonCode: 'NOT_BINARY',
    read: (text) =>
      /^\\x[0-9a-f]*$/i.test(text) && text.length % 2 === 0 ? Buffer.from(text.slice(2), 'hex') : undefined,
  },
};

export const FIELD_TYPES = Object.keys(RULES) as MongoFieldType[];

/** To a type that the user or the validator declares. What does not fit is a reject; a list is converted by item. */
export function declaredConversion(type: MongoFieldType, driver: Driver): Conversion {
  const { expected, reasonCode, coerce, read } = RULES[type];
  const convert: Conversion = (value) => {
    if (value === null || (value === '' && type !== 'string')) return null;
    if (Array.isArray(value)) return value.map(convert);
    const binary = bsonTypeOf(value) === 'Binary';
    if (type === 'binData' && (binary || value instanceof Uint8Array)) return value;
    const given = binary ? readableBinary(value, driver) : value;
    const cell = coerce ? coerce(given) : given;
    if (cell === null) return null;
    const failed = cell instanceof CoercionError;
    const converted = !failed && isScalar(value) ? read(toText(cell), driver) : undefined;
    if (converted !== undefined) return converted;
    if (failed && cell.reasonCode === SHORTENED.reasonCode)
      throw rejectRow(cell.reason, { value, reasonCode: cell.reasonCode });
    throw rejectRow(`is not ${expected} (the field's type is ${type})`, { value, reasonCode, facts: { type } });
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
      return (value) => (typeof value === 'string' && UUID_TEXT.test(value) ? new driver.UUID(value) : value);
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

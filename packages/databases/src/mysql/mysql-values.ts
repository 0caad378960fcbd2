import { type ColumnType, fitsDouble, shortestFloat } from '@rowpipe/core';
import {
  type Coercer,
  CoercionError,
  coercerFor,
  type Decoder,
  decodeDatetime,
  decodeDecimal,
  decodeInstant,
  decodeInteger,
  decodeJson,
  decodeJsonText,
  textCoercer,
  thenCoerce,
  withFraction,
  type ZoneRules,
} from '../coercion/index.ts';
import type { SqlColumn } from '../sql/index.ts';
import { labelsOf } from './mysql-types.ts';

/** The server would take a number for a bit mask of the labels. */
function setCoercer(labels: readonly string[]): Coercer {
  const invalid = new CoercionError(`is not a list of ${labels.join(', ')}`, 'NOT_ALLOWED', { allowed: labels });
  return thenCoerce(textCoercer(), (text) =>
    text === '' || text.split(',').every((one) => labels.includes(one)) ? text : invalid,
  );
}

/** A TIME is a span, of up to 838 hours either way. */
const TIME_SPAN = /^(-?\d{2,3}:[0-5]\d:[0-5]\d)(?:\.(\d+))?$/;

/** `0000-00-00`, or a date whose month or day is 00. */
const ZERO_DATE = /^(?:0000-00-00|\d{4}-00-\d\d|\d{4}-\d\d-00)(?:[T ]\d\d:\d\d:\d\d(?:\.\d+)?)?$/;
const ALL_ZERO = /^0000-00-00(?:[T ]00:00:00(?:\.0+)?)?$/;

export interface ValueRules {
  /** With `keep`, they are text like any other date, in both directions. Unless it is stated, a comparison keeps them. */
  readonly zeroDates?: 'null' | 'keep';
}

/** A column whose own default is the zero date always takes it. */
function orZeroDate(coerce: Coercer, { nullCell }: SqlColumn, { zeroDates }: ValueRules): Coercer {
  const allowed = zeroDates === 'keep' ? ZERO_DATE : nullCell && ALL_ZERO;
  if (!allowed) return coerce;
  return (value) => (typeof value === 'string' && allowed.test(value) ? value.replace('T', ' ') : coerce(value));
}

/**
 * Takes a number or a string of bits. Digits are bits if their source says so, if they start with a zero, or if there
 * is one for each bit: no decimal number of that length is in range.
 */
function bitCoercer(coerce: Coercer, bits: number, source: ColumnType | undefined): Coercer {
  return (value) => {
    const digits = typeof value === 'string' && /^[01]+$/.test(value);
    const areBits = digits && (source?.kind === 'other' || value[0] === '0' || value.length === bits);
    return coerce(areBits ? BigInt(`0b${value}`) : value);
  };
}

const JSON_ROUNDED = new CoercionError("has a number that MySQL's JSON would round", 'TOO_MANY_DIGITS');

/** MySQL's own JSON type holds a number as a 64-bit integer or as a double. */
function unlessRounded(json: string): string | CoercionError {
  if (!/[\d.]{16}|\d[eE][+-]?\d{3}/.test(json)) return json;
  for (const [token] of json.replace(/\\./g, '').matchAll(/"[^"]*"|-?\d[\d.eE+-]*/g)) {
    if (token[0] === '"') continue;
    const whole = /^-?\d+$/.test(token) && BigInt(token) >= -(2n ** 63n) && BigInt(token) < 2n ** 64n;
    if (!whole && !fitsDouble(token)) return JSON_ROUNDED;
  }
  return json;
}

/** Tries the second coercer on what the first refuses, and keeps the first one's reason. */
const either =
  (first: Coercer, second: Coercer): Coercer =>
  (value) => {
    const cell = first(value);
    return cell instanceof CoercionError && !(second(value) instanceof CoercionError) ? second(value) : cell;
  };

/** The server would turn 69 into 2069, and the text 0 into 2000. */
function yearCoercer(coerce: Coercer): Coercer {
  const short = new CoercionError('is not a four-digit year', 'OUT_OF_RANGE', { min: 1901, max: 2155 });
  return (value) => {
    const cell = coerce(value);
    return String(cell) === '0' ? '0000' : /^\d{1,2}$/.test(String(cell)) ? short : cell;
  };
}

function floatingCoercer(coerce: Coercer, bits: number, declared: string, zones: ZoneRules): Coercer {
  // FLOAT(7,2) rounds without a warning.
  const scale = /,(\d+)\)/.exec(declared)?.[1];
  const scaled = scale && coercerFor({ kind: 'decimal', precision: 65, scale: Number(scale) }, zones);
  return (value) => {
    const cell = coerce(value);
    if (typeof cell !== 'number') return cell;
    // The server compares a FLOAT as a double, so the cell must be exactly what is stored.
    return scaled ? scaled(value) : bits === 32 ? Math.fround(cell) : cell;
  };
}

export function columnCoercer(
  column: SqlColumn,
  zones: ZoneRules,
  source: ColumnType | undefined,
  rules: ValueRules,
): Coercer {
  const { type, declared, maxBytes, charset } = column;
  const coerce = coercerFor(type, zones);
  switch (type.kind) {
    case 'text':
      if (declared.startsWith('set(')) return setCoercer(labelsOf(declared));
      return textCoercer(type.length, charset?.startsWith('utf8') ? maxBytes : undefined);
    case 'boolean':
      if (!declared.startsWith('tinyint')) return coerce;
      return either(coerce, coercerFor({ kind: 'integer', bits: 8, unsigned: declared.includes('unsigned') }, zones));
    case 'integer':
      if (declared.startsWith('bit')) return bitCoercer(coerce, type.bits, source);
      // From 8.0.19, MySQL shows no width for TINYINT(1) UNSIGNED, so this may be a boolean.
      if (declared === 'tinyint unsigned') return either(coerce, coercerFor({ kind: 'boolean' }, zones));
      return declared.startsWith('year') ? yearCoercer(coerce) : coerce;
    case 'float':
      return floatingCoercer(coerce, type.bits, declared, zones);
    case 'json':
      return declared === 'json' ? thenCoerce(coerce, unlessRounded) : coerce;
    case 'date':
      return orZeroDate(coerce, column, rules);
    case 'time':
      return (value) => {
        const span = typeof value === 'string' ? TIME_SPAN.exec(value) : null;
        return span ? withFraction(span[1], span[2] ?? '', type.precision) : coerce(value);
      };
    case 'datetime':
    case 'instant':
      return orZeroDate(
        thenCoerce(coerce, (text) => text.replace('T', ' ').replace('Z', '')),
        column,
        rules,
      );
    // BINARY(n) pads with zeros.
    case 'binary':
      return (value) => {
        const cell = coerce(value);
        const short = declared.startsWith('binary') && cell instanceof Uint8Array && cell.length !== type.length;
        return short
          ? new CoercionError(`is not ${type.length} bytes long`, 'WRONG_LENGTH', {
              length: type.length,
              unit: 'bytes',
            })
          : cell;
      };
    default:
      return coerce;
  }
}

const numberOfBits = (bytes: Buffer): string => String(BigInt(`0x0${bytes.toString('hex')}`));

export function decoderOf(
  type: ColumnType | undefined,
  notice: (message: string) => void,
  rules: ValueRules,
  isMariaDb: boolean,
): Decoder | undefined {
  const unlessZero =
    (decode: (raw: string) => unknown): Decoder =>
    (raw: string) => {
      if (rules.zeroDates === 'keep' || !raw.startsWith('0000-00-00')) return decode(raw);
      notice('0000-00-00 was read as null');
      return null;
    };
  switch (type?.kind) {
    case 'integer':
      return (raw: number | string | Buffer) => decodeInteger(typeof raw === 'object' ? numberOfBits(raw) : raw);
    case 'float':
      return type.bits === 32 ? (raw: string | number) => shortestFloat(Number(raw)) : Number;
    case 'decimal':
      return (raw: string) => decodeDecimal(raw[0] === '0' ? raw.replace(/^0+(?=\d)/, '') : raw);
    case 'boolean':
      return (raw: number | string | Buffer) => {
        const number = typeof raw === 'object' ? raw[0] : Number(raw);
        return number === 0 || number === 1 ? number === 1 : number;
      };
    case 'date':
      return unlessZero((raw) => raw);
    case 'time':
      return (raw: string) => raw.replace(/(\.\d*[1-9])0*$|\.0*$/, '$1');
    case 'datetime':
      return unlessZero(decodeDatetime);
    case 'instant':
      return unlessZero(decodeInstant);
    // MariaDB stores JSON as it was written.
    case 'json':
      return isMariaDb ? decodeJsonText : decodeJson;
    default:
      return undefined;
  }
}

import { type ColumnType, Decimal, fitsDouble, isScalar, narrowInteger, plainDecimal, toText } from '@rowpipe/core';
import {
  type Coercer,
  CoercionError,
  coercerFor,
  type Decoder,
  decodeJsonText,
  floatCoercer,
  type Moment,
  momentOf,
  plainDecimalScale,
  textCoercer,
  thenCoerce,
  utcClock,
  type ZoneRules,
} from '../coercion/index.ts';
import { doubleQuote, type NewColumn, type SqlColumn, singleQuote } from '../sql/index.ts';

/** What a double keeps for certain. SQLite stores other decimals exactly only in a column with text affinity. */
export const DOUBLE_DIGITS = 15;
const ROUNDED = new CoercionError('has more digits than SQLite keeps in a numeric column', 'TOO_MANY_DIGITS');

export const hasTextAffinity = (declared: string): boolean =>
  !/int/i.test(declared) && /char|clob|text/i.test(declared);

/** SQLite enforces no declared type, so rowpipe takes each at its word. Nothing for a column without one. */
export function typeOfDeclared(declared: string): ColumnType | undefined {
  const name = declared.toLowerCase().replace(/\s*\(.*/, '');
  const [first, second] = (declared.match(/\d+(?=[^(]*\))/g) ?? []).map(Number);
  if (name === '' || name === 'any') return undefined;
  if (/^(decimal|numeric|number|dec|money)(_text)?$/.test(name)) {
    return first === undefined ? { kind: 'decimal' } : { kind: 'decimal', precision: first, scale: second ?? 0 };
  }
  if (/^jsonb?(_text)?$/.test(name)) return { kind: 'json' };
  if (/^bool(ean)?$/.test(name)) return { kind: 'boolean' };
  if (name === 'date' || name === 'time' || name === 'uuid') return { kind: name };
  if (/^(timestamptz|timestamp with time zone)$/.test(name)) return { kind: 'instant' };
  if (/^(datetime|timestamp)/.test(name)) return { kind: 'datetime' };
  if (/^(unsigned )?(tiny|small|medium|big ?)?int(eger|\d)?( unsigned)?$/.test(name))
    return { kind: 'integer', bits: 64 };
  if (hasTextAffinity(name)) return first === undefined ? { kind: 'text' } : { kind: 'text', length: first };
  if (name.includes('blob')) return { kind: 'binary' };
  if (/real|floa|doub/.test(name)) return { kind: 'float', bits: 64 };
  return { kind: 'other', name: declared };
}

export function declarationOf({ name, type, mixedScale }: NewColumn): string {
  switch (type.kind) {
    case 'text':
      return type.length === undefined ? 'text' : `varchar(${type.length})`;
    case 'integer':
      return type.bits === 64 && type.unsigned ? 'decimal_text(20,0)' : 'integer';
    case 'decimal': {
      const { precision = Number.POSITIVE_INFINITY, scale = 0 } = type;
      const base = precision <= DOUBLE_DIGITS ? 'decimal' : 'decimal_text';
      return mixedScale || !Number.isFinite(precision) ? base : `${base}(${precision},${scale})`;
    }
    case 'float':
      return 'real';
    case 'instant':
      return 'timestamptz';
    case 'json':
    case 'array':
      return 'json_text';
    case 'binary':
      return 'blob';
    case 'enum':
      return `text check (${doubleQuote(name)} in (${type.values.map(singleQuote).join(', ')}))`;
    case 'other':
      return 'text';
    default:
      return type.kind;
  }
}

function padded(plain: string, scale: number | undefined): string {
  if (!scale) return plain;
  const point = plain.indexOf('.');
  return point < 0 ? `${plain}.${'0'.repeat(scale)}` : plain.padEnd(point + 1 + scale, '0');
}

/** The driver binds every number as a float, which only a column with numeric affinity turns back. */
export function untypedCell(value: unknown): ReturnType<Coercer> {
  if (typeof value === 'boolean') return value ? 1n : 0n;
  if (typeof value === 'number') {
    return Number.isNaN(value)
      ? new CoercionError('is not a number', 'NOT_A_NUMBER')
      : Number.isSafeInteger(value)
        ? BigInt(value)
        : value;
  }
  if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value ? value : String(value);
  return value instanceof Uint8Array ? value : textCoercer()(value);
}

/** In a column with numeric affinity SQLite turns text that looks like a number into one: `007` into 7. */
function survivingAffinity(text: string): string | CoercionError {
  const looksNumeric = plainDecimal(text.trim()) !== undefined;
  return !looksNumeric || String(Number(text)) === text
    ? text
    : new CoercionError('would be changed into a number by SQLite', 'WOULD_BE_CHANGED');
}

/** The zoned times that SQLite's date functions read. */
const READABLE = /^.{11}\d\d:\d\d(?::\d\d(?:\.\d+)?)? ?(?:Z|[+-](?:0\d|1[0-4]):[0-5]\d)$/;

/** A time with an offset as it was written if SQLite can read that, and otherwise in a form that it can. */
function zonedText(text: string, moment: Moment): string {
  if (READABLE.test(text)) return text;
  const { clock, offset = 0 } = moment;
  const fraction = moment.fraction && `.${moment.fraction}`;
  const zone = `${offset < 0 ? '-' : '+'}${new Date(Math.abs(offset) * 1000).toISOString().slice(11, 16)}`;
  const keepsOffset = offset % 60 === 0 && Math.abs(offset) < 15 * 3600;
  return (keepsOffset ? `${clock}${fraction}${zone}` : `${utcClock(moment)}${fraction}Z`).replace('T', text[10]);
}

export function columnCoercer({ type, declared }: SqlColumn, zones: ZoneRules): Coercer {
  const coerce = coercerFor(type, zones);
  const textual = hasTextAffinity(declared);
  switch (type.kind) {
    case 'integer':
    case 'boolean':
      return thenCoerce(coerce, (digits) => (digits.length <= DOUBLE_DIGITS ? Number(digits) : BigInt(digits)));
    case 'decimal':
      if (textual) return thenCoerce(coerce, (plain) => padded(plain, type.scale));
      return thenCoerce(coerce, (plain) => {
        if (plain.length <= DOUBLE_DIGITS) return Number(plain);
        if (!plain.includes('.') && BigInt.asIntN(64, BigInt(plain)) === BigInt(plain)) return BigInt(plain);
        return fitsDouble(plain) && Math.abs(Number(plain)) < 2 ** 53 ? Number(plain) : ROUNDED;
      });
    case 'float':
      return (value) =>
        Math.abs(value as number) === Number.POSITIVE_INFINITY && typeof value === 'number'
          ? value
          : floatCoercer(64, true)(value);
    case 'datetime':
      // Programs keep zoned times and epoch numbers in such columns too, and SQLite can hold either as it is.
      return (value) => {
        if (typeof value === 'number' || typeof value === 'bigint') return untypedCell(value);
        const moment = momentOf(value);
        if (!moment) return coerce(value);
        if (moment.offset !== undefined && !zones.zone) return zonedText(toText(value), moment);
        if (moment.offset !== undefined) return String(coerce(value)).replace('T', ' ');
        return `${moment.clock.replace('T', ' ')}${moment.fraction && `.${moment.fraction}`}`;
      };
    // Stored text is compared as text, so it must not be spelled anew.
    case 'uuid':
      return (value) =>
        typeof value === 'string' && typeof coerce(value) === 'string'
          ? survivingAffinity(value.trim())
          : coerce(value);
    case 'json':
      return textual ? coerce : thenCoerce(coerce, survivingAffinity);
    case 'binary':
      return (value) =>
        isScalar(value) && typeof value !== 'string' && typeof value !== 'object' ? untypedCell(value) : coerce(value);
    case 'other':
      return type.name === '' ? untypedCell : thenCoerce(untypedCell, survivingAffinity);
    default:
      return coerce;
  }
}

const narrow = (raw: unknown): unknown => (typeof raw === 'bigint' ? narrowInteger(raw) : raw);

/** Any column can hold any value, and one that is not of its column's type is passed on as it is. */
export function decoderOf(type: ColumnType | undefined): Decoder | undefined {
  switch (type?.kind) {
    case 'text':
      return undefined;
    case 'decimal':
      return (raw: unknown) => {
        if (raw instanceof Uint8Array) return raw;
        const text = String(raw);
        const plain = plainDecimalScale(text, text.length) >= 0 ? text : plainDecimal(text);
        return plain === undefined ? raw : new Decimal(padded(plain, type.scale));
      };
    case 'boolean':
      return (raw: unknown) => (raw === 1n || raw === 0n ? raw === 1n : narrow(raw));
    case 'datetime':
    case 'instant':
      return (raw: unknown) => {
        const zoneless =
          typeof raw === 'string' && raw[10] === ' ' && momentOf(raw)?.offset === undefined && momentOf(raw);
        return zoneless ? raw.replace(' ', 'T') : narrow(raw);
      };
    case 'json':
      return (raw: unknown) => {
        try {
          return typeof raw === 'string' ? decodeJsonText(raw) : narrow(raw);
        } catch {
          return raw;
        }
      };
    default:
      return narrow;
  }
}

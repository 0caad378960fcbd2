import type { ColumnType } from '@rowpipe/core';
import type { FieldPacket } from 'mysql2';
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
  textCoercer,
  thenCoerce,
  withFraction,
  type ZoneRules,
} from '../coercion/index.ts';
import type { NewColumn, SqlColumn } from '../sql/index.ts';

const INTEGER_BITS: Record<string, number> = { tinyint: 8, smallint: 16, mediumint: 24, int: 32, bigint: 64, year: 16 };
const ESCAPES: Record<string, string> = {
  '\0': '\\0',
  '\n': '\\n',
  '\r': '\\r',
  '\x1a': '\\Z',
  "'": "''",
  '\\': '\\\\',
};
const UNESCAPES = Object.fromEntries(Object.entries(ESCAPES).map(([plain, escaped]) => [escaped, plain]));

/** Valid because every connection has NO_BACKSLASH_ESCAPES off and utf8mb4 as its character set. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters to escape
export const literal = (text: string): string => `'${text.replace(/[\0\n\r\x1a'\\]/g, (one) => ESCAPES[one])}'`;

/** Comments by which a created column keeps a type that the engine lacks. TIMESTAMP would end in 2038. */
const INSTANT_COMMENT = 'UTC';
const UUID_COMMENT = 'UUID';

export interface Declared {
  /** Such as `varchar`. */
  readonly base: string;
  /** Such as `varchar(20)`. */
  readonly declared: string;
  readonly comment: string;
  readonly isJson: boolean;
}

const labelsOf = (declared: string): string[] =>
  [...declared.matchAll(/'((?:[^']|'')*)'/g)].map(([, label]) =>
    label.replace(/''|\\./g, (one) => UNESCAPES[one] ?? one),
  );

export function typeOfDeclared({ base, declared, comment, isJson }: Declared): ColumnType {
  const [first, second] = (/\(([\d,]+)\)/.exec(declared)?.[1].split(',') ?? []).map(Number);
  const unsigned = / unsigned/.test(declared) ? { unsigned: true } : {};
  if (isJson || base === 'json') return { kind: 'json' };
  if (/^(tinyint|bit)\(1\)/.test(declared)) return { kind: 'boolean' };
  if (base === 'bit') return { kind: 'integer', bits: first, unsigned: true };
  if (base in INTEGER_BITS) return { kind: 'integer', bits: INTEGER_BITS[base], ...unsigned };
  if (base === 'decimal') return { kind: 'decimal', precision: first, scale: second ?? 0, ...unsigned };
  if (base === 'float' || base === 'double') return { kind: 'float', bits: base === 'float' ? 32 : 64 };
  if (base === 'uuid' || (comment === UUID_COMMENT && declared === 'char(36)')) return { kind: 'uuid' };
  if (base === 'date') return { kind: 'date' };
  if (base === 'time') return { kind: 'time', precision: first ?? 0 };
  if (base === 'datetime' && comment !== INSTANT_COMMENT) return { kind: 'datetime', precision: first ?? 0 };
  if (base === 'datetime' || base === 'timestamp') return { kind: 'instant', precision: first ?? 0 };
  if (base.endsWith('char')) return { kind: 'text', length: first };
  if (base.endsWith('text') || base === 'set') return { kind: 'text' };
  if (base.endsWith('binary')) return { kind: 'binary', length: first };
  if (/blob$|^geom|point$|polygon$|linestring$|^vector$/.test(base)) return { kind: 'binary' };
  if (base !== 'enum') return { kind: 'other', name: base };
  return { kind: 'enum', values: labelsOf(declared) };
}

const BINARY_CHARSET = 63;
const UNSIGNED_FLAG = 32;
const FIELD_BITS: Record<number, number> = { 1: 8, 2: 16, 3: 32, 8: 64, 9: 24, 13: 16 };

/** The type of a result's column, by the protocol's type codes. */
export function typeOfField(field: FieldPacket): ColumnType | undefined {
  const { columnType = 0, columnLength = 0, decimals, characterSet } = field;
  const unsigned = (Number(field.flags) & UNSIGNED_FLAG) !== 0;
  const precision = Math.min(decimals, 6);
  if (Object(field).extendedFormat === 'json') return { kind: 'json' };
  if (Object(field).extendedTypeName === 'uuid') return { kind: 'uuid' };
  if ((columnType === 1 || columnType === 16) && columnLength === 1) return { kind: 'boolean' };
  if (columnType in FIELD_BITS) return { kind: 'integer', bits: FIELD_BITS[columnType], unsigned };
  switch (columnType) {
    case 0:
    case 246:
      return {
        kind: 'decimal',
        precision: Math.min(65, columnLength - (decimals > 0 ? 1 : 0) - (unsigned ? 0 : 1)),
        scale: decimals,
      };
    case 4:
    case 5:
      return { kind: 'float', bits: columnType === 4 ? 32 : 64 };
    case 6:
      return undefined;
    case 7:
      return { kind: 'instant', precision };
    case 10:
      return { kind: 'date' };
    case 11:
      return { kind: 'time', precision };
    case 12:
      return { kind: 'datetime', precision };
    case 16:
      return { kind: 'integer', bits: columnLength, unsigned: true };
    case 245:
      return { kind: 'json' };
    default:
      return { kind: characterSet === BINARY_CHARSET ? 'binary' : 'text' };
  }
}

/** Tells `a` from `A` and from `a `. Each server reads the comment that is meant for it. */
const EXACT_COLLATION = 'collate /*M! utf8mb4_nopad_bin */ /*!80017 utf8mb4_0900_bin */';

/** Longer ones become `longtext`, since the declared lengths of a row's columns may add up to only 64 KB. */
const LONGEST_VARCHAR = 255;

export function declarationOf({ type }: NewColumn, keyLength: number | undefined, roomy: boolean): string {
  switch (type.kind) {
    case 'text':
    case 'other': {
      const length = (type.kind === 'text' && type.length) || Number.POSITIVE_INFINITY;
      if (keyLength) return `varchar(${Math.min(length, keyLength)}) ${EXACT_COLLATION}`;
      return roomy && length <= LONGEST_VARCHAR ? `varchar(${length})` : 'longtext';
    }
    case 'integer':
      return `${type.bits <= 16 ? 'smallint' : type.bits <= 32 ? 'int' : 'bigint'}${type.unsigned ? ' unsigned' : ''}`;
    case 'decimal': {
      const { precision = 65, scale = type.precision ? 0 : 30 } = type;
      return precision > 65 || scale > 30 || scale < 0 ? 'longtext' : `decimal(${Math.max(precision, scale)},${scale})`;
    }
    // The server prints a FLOAT with only six digits.
    case 'float':
      return 'double';
    case 'time':
    case 'datetime':
      return `${type.kind}(${Math.min(type.precision ?? 6, 6)})`;
    case 'instant':
      return `datetime(6) comment '${INSTANT_COMMENT}'`;
    case 'uuid':
      return `char(36) comment '${UUID_COMMENT}'`;
    case 'binary':
      return keyLength ? `varbinary(${keyLength})` : 'longblob';
    case 'enum':
      return `enum(${type.values.map(literal).join(', ')}) collate utf8mb4_bin`;
    case 'array':
      return 'json';
    default:
      return type.kind;
  }
}

/** The server would take a number for a bit mask of the labels. */
function setCoercer(labels: readonly string[]): Coercer {
  const invalid = new CoercionError(`is not a list of ${labels.join(', ')}`, 'NOT_ALLOWED', { allowed: labels });
  return thenCoerce(textCoercer(), (text) =>
    text === '' || text.split(',').every((one) => labels.includes(one)) ? text : invalid,
  );
}

/** A TIME is a span, of up to 838 hours either way. */
const TIME_SPAN = /^(-?\d{2,3}:[0-5]\d:[0-5]\d)(?:\.(\d+))?$/;

export function columnCoercer({ type, declared, maxBytes, charset }: SqlColumn, zones: ZoneRules): Coercer {
  const coerce = coercerFor(type, zones);
  switch (type.kind) {
    case 'text':
      if (declared.startsWith('set(')) return setCoercer(labelsOf(declared));
      return textCoercer(type.length, charset?.startsWith('utf8') ? maxBytes : undefined);
    case 'boolean': {
      const small = declared.startsWith('tinyint')
        ? coercerFor({ kind: 'integer', bits: 8, unsigned: declared.includes('unsigned') }, zones)
        : coerce;
      return (value) => {
        const cell = coerce(value);
        return cell instanceof CoercionError && !(small(value) instanceof CoercionError) ? small(value) : cell;
      };
    }
    // The server would turn 69 into 2069.
    case 'integer':
      return declared.startsWith('year')
        ? (value) =>
            /^\d{1,2}$/.test(String(coerce(value)))
              ? new CoercionError('is not a four-digit year', 'OUT_OF_RANGE', { min: '1901', max: '2155' })
              : coerce(value)
        : coerce;
    // FLOAT(7,2) rounds without a warning.
    case 'float': {
      const scale = /,(\d+)\)/.exec(declared)?.[1];
      return scale ? coercerFor({ kind: 'decimal', precision: 65, scale: Number(scale) }, zones) : coerce;
    }
    case 'time':
      return (value) => {
        const span = typeof value === 'string' ? TIME_SPAN.exec(value) : null;
        return span ? withFraction(span[1], span[2] ?? '', type.precision) : coerce(value);
      };
    case 'datetime':
    case 'instant':
      return thenCoerce(coerce, (text) => text.replace('T', ' ').replace('Z', ''));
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

export function decoderOf(type: ColumnType | undefined, notice: (message: string) => void): Decoder | undefined {
  const unlessZero =
    (decode: (raw: string) => unknown): Decoder =>
    (raw: string) => {
      if (!raw.startsWith('0000-00-00')) return decode(raw);
      notice('0000-00-00 was read as null');
      return null;
    };
  switch (type?.kind) {
    case 'integer':
      return (raw: number | string | Buffer) => decodeInteger(typeof raw === 'object' ? numberOfBits(raw) : raw);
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
    case 'json':
      return (raw: string | Buffer) => decodeJson(String(raw));
    default:
      return undefined;
  }
}

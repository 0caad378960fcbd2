import type { ColumnType } from '@rowpipe/core';
import type { FieldPacket } from 'mysql2';
import type { NewColumn } from '../sql/index.ts';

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

export interface Flavor {
  readonly isMariaDb: boolean;
  /** Such as 507 for 5.7, and 1011 for 10.11. */
  readonly release: number;
}

export interface Declared {
  /** Such as `varchar`. */
  readonly base: string;
  /** Such as `varchar(20)`. */
  readonly declared: string;
  readonly comment: string;
  readonly isJson: boolean;
}

export const labelsOf = (declared: string): string[] =>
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

/** Tells `a` from `A`, and where the server can, from `a `. */
function exactCollation({ isMariaDb, release }: Flavor): string {
  return isMariaDb ? 'utf8mb4_nopad_bin' : release >= 800 ? 'utf8mb4_0900_bin' : 'utf8mb4_bin';
}

/** Longer ones become `longtext`, since the declared lengths of a row's columns may add up to only 64 KB. */
const LONGEST_VARCHAR = 255;
/** That limit in four-byte characters, less room for the other columns. */
export const ROW_CHARACTERS = 15_000;
/** InnoDB keeps about this much of a row in its page: each column of up to 255 bytes, and a pointer for a longer one. */
const PAGE_BYTES = 8000;
const POINTER_BYTES = 41;

/** Whether the columns that have a length can keep it. */
export function fitInRow(columns: readonly NewColumn[]): boolean {
  const lengthOf = ({ type, declared }: NewColumn): number => {
    const length = ('length' in type && type.length) || 0;
    return length <= LONGEST_VARCHAR || declared ? length : 0;
  };
  const lengths = columns.map(lengthOf);
  const inPage = lengths.map((length) => (length > 0 && length * 4 <= 255 ? length * 4 + 1 : POINTER_BYTES));
  const sum = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0);
  return sum(lengths) <= ROW_CHARACTERS && sum(inPage) <= PAGE_BYTES;
}

/** Whether a server has a type that another MySQL or MariaDB server declares. */
export function hasType(declaration: string, { isMariaDb, release }: Flavor): boolean {
  const base = declaration.replace(/[ (].*/s, '');
  const since = isMariaDb ? { inet6: 1005, uuid: 1007, inet4: 1010, vector: 1107 } : { vector: 900 };
  return !/^(inet|uuid|vector)/.test(base) || release >= Object(since)[base];
}

/** The type that the column had in its MySQL or MariaDB source, if that fits in the key and the row. */
function nativeDeclaration(
  { type, declared: declaration }: NewColumn,
  keyLength: number | undefined,
  roomy: boolean,
): string | undefined {
  if (type.kind !== 'text' && type.kind !== 'binary') return declaration;
  // A key must tell apart what any source holds, and be short.
  if (keyLength)
    return type.kind === 'binary' && (type.length ?? Number.POSITIVE_INFINITY) <= keyLength ? declaration : undefined;
  return type.length === undefined || roomy ? declaration : undefined;
}

/** `roomy` says that the columns with a length fit in a row together. */
export function declarationOf(
  column: NewColumn,
  keyLength: number | undefined,
  roomy: boolean,
  flavor: Flavor,
): string {
  const native = nativeDeclaration(column, keyLength, roomy);
  const { type } = column;
  if (native) return native;
  switch (type.kind) {
    case 'text':
    case 'other': {
      const length = (type.kind === 'text' && type.length) || Number.POSITIVE_INFINITY;
      if (keyLength) return `varchar(${Math.min(length, keyLength)}) collate ${exactCollation(flavor)}`;
      return roomy && length <= LONGEST_VARCHAR ? `varchar(${length})` : 'longtext';
    }
    case 'integer':
      return `${type.bits <= 16 ? 'smallint' : type.bits <= 32 ? 'int' : 'bigint'}${type.unsigned ? ' unsigned' : ''}`;
    case 'decimal': {
      const { precision = 65, scale = type.precision ? 0 : 30 } = type;
      return precision > 65 || scale > 30 || scale < 0 ? 'longtext' : `decimal(${Math.max(precision, scale)},${scale})`;
    }
    // The server shows other clients a FLOAT with only six digits.
    case 'float':
      return 'double';
    // In MariaDB's ORACLE mode, a plain `date` has a time.
    case 'date':
      return '/*M!100324 mariadb_schema.*/date';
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

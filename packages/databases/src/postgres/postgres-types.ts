import type { ColumnType } from '@rowpipe/core';
import { fromJsonField, needsWrapper, parseExactly, parseJson } from '@rowpipe/text/json';
import {
  type Cell,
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
  floatCoercer,
  NOT_FINITE,
  type ZoneRules,
} from '../coercion/index.ts';
import { doubleQuote, type NewColumn, nativeTypeOf } from '../sql/index.ts';
import { arrayItem, parseArray } from './postgres-array.ts';
import { moneyDecoder, otherCoercer } from './postgres-other-types.ts';
import { literal } from './postgres-settings.ts';

const fractionOf = (modifier: number): number => (modifier < 0 ? 6 : modifier);
const text = (modifier: number): ColumnType =>
  modifier < 0 ? { kind: 'text' } : { kind: 'text', length: modifier - 4 };

/** The built-in types by OID, each made from its modifier. */
export const BUILT_IN: Readonly<Record<number, (modifier: number) => ColumnType>> = {
  16: () => ({ kind: 'boolean' }),
  17: () => ({ kind: 'binary' }),
  19: () => ({ kind: 'text', length: 63 }),
  20: () => ({ kind: 'integer', bits: 64 }),
  21: () => ({ kind: 'integer', bits: 16 }),
  23: () => ({ kind: 'integer', bits: 32 }),
  25: text,
  26: () => ({ kind: 'integer', bits: 32, unsigned: true }),
  114: () => ({ kind: 'json' }),
  700: () => ({ kind: 'float', bits: 32 }),
  701: () => ({ kind: 'float', bits: 64 }),
  1042: text,
  1043: text,
  1082: () => ({ kind: 'date' }),
  1083: (modifier) => ({ kind: 'time', precision: fractionOf(modifier) }),
  1114: (modifier) => ({ kind: 'datetime', precision: fractionOf(modifier) }),
  1184: (modifier) => ({ kind: 'instant', precision: fractionOf(modifier) }),
  // The scale is eleven bits with a sign.
  1700: (modifier) =>
    modifier < 0
      ? { kind: 'decimal' }
      : { kind: 'decimal', precision: (modifier - 4) >> 16, scale: (((modifier - 4) & 0x7ff) ^ 1024) - 1024 },
  2950: () => ({ kind: 'uuid' }),
  3802: () => ({ kind: 'json' }),
};

export function declarationOf({ name, type, mixedScale }: NewColumn): string {
  switch (type.kind) {
    case 'text':
      return type.length ? `varchar(${type.length})` : 'text';
    case 'integer': {
      const bits = type.bits + (type.unsigned ? 1 : 0);
      return bits <= 16 ? 'smallint' : bits <= 32 ? 'integer' : bits <= 64 ? 'bigint' : 'numeric(20,0)';
    }
    case 'decimal':
      return mixedScale || !type.precision || type.precision > 1000
        ? 'numeric'
        : `numeric(${type.precision},${type.scale ?? 0})`;
    case 'float':
      return type.bits === 32 ? 'real' : 'double precision';
    case 'datetime':
      return 'timestamp';
    case 'instant':
      return 'timestamptz';
    case 'json':
      return 'jsonb';
    case 'binary':
      return 'bytea';
    case 'enum':
      return `text check (${doubleQuote(name)} in (${type.values.map(literal).join(', ')}))`;
    case 'array':
      return `${declarationOf({ name, type: type.of.kind === 'enum' ? { kind: 'text' } : type.of })}[]`;
    case 'other':
      return 'text';
    default:
      return type.kind;
  }
}

/** A list in JSON. For an array of JSON, its items are JSON's own values. */
function parseList(text: string, of: ColumnType): unknown {
  const list = parseJson(text);
  if (of.kind !== 'json' || !Array.isArray(list)) return list;
  return (parseExactly(text, undefined, true) as unknown[]).map(fromJsonField);
}

/** An array stays text where a list could be taken for another: a list in a list may be a dimension or an item. */
function arrayDecoder(of: ColumnType): Decoder {
  const decode = (decoderOf(of) ?? String) as (item: string) => unknown;
  if (of.kind !== 'json' && of.kind !== 'array') return (raw: string) => parseArray(raw, decode);
  return (raw: string) => {
    const list = raw.startsWith('{{') ? raw : parseArray(raw, decode);
    return Array.isArray(list) && list.some(needsWrapper) ? raw : list;
  };
}

/** Takes a list, a list in JSON, or the server's own `{…}`. */
function arrayCoercer(of: ColumnType, zones: ZoneRules): Coercer {
  const coerceItem = postgresCoercer(of, zones);
  const listText = (
    items: readonly unknown[],
    itemsAreLists = of.kind === 'json' || of.kind === 'array',
  ): string | CoercionError => {
    const parts: string[] = [];
    for (const item of items) {
      const nested = Array.isArray(item) && !itemsAreLists;
      const cell = nested ? listText(item, false) : item === null || item === undefined ? null : coerceItem(item);
      if (cell instanceof CoercionError)
        return nested ? cell : new CoercionError(`has an item that ${cell.reason}`, cell.reasonCode, cell.facts);
      parts.push(nested ? (cell as string) : arrayItem(cell as Cell));
    }
    return `{${parts.join(',')}}`;
  };
  const notAList = new CoercionError('is not a list', 'NOT_A_LIST');
  return (value) => {
    if (typeof value !== 'string') return Array.isArray(value) ? listText(value) : notAList;
    const trimmed = value.trim();
    if (trimmed === '') return null;
    try {
      const [, bounds = '', items] = /^((?:\[-?\d+:-?\d+\])+=)?(\{.*)$/s.exec(trimmed) ?? [];
      const list = items === undefined ? parseList(trimmed, of) : parseArray(items, String);
      const cell = Array.isArray(list) ? listText(list, items === undefined ? undefined : false) : notAList;
      return typeof cell === 'string' ? bounds + cell : cell;
    } catch {
      return notAList;
    }
  };
}

/** Times that only this engine has. */
const BEYOND_ISO = /^-?infinity$|^\d{4,}-\d\d-\d\d.* BC$|^\d{5,}-\d\d-\d\d/;

export function postgresCoercer(type: ColumnType, zones: ZoneRules, declared = '', source?: ColumnType): Coercer {
  if (type.kind === 'array') return arrayCoercer(type.of, zones);
  if (type.kind === 'other') return otherCoercer(type, declared, source);
  if (type.kind === 'float') return floatCoercer(type.bits, false);
  const coerce = coercerFor(type, zones);
  const special = { decimal: NOT_FINITE, date: BEYOND_ISO, datetime: BEYOND_ISO, instant: BEYOND_ISO }[
    type.kind as string
  ];
  if (!special) return coerce;
  return (value) => {
    const cell = coerce(value);
    return cell instanceof CoercionError && typeof value !== 'object' && special.test(String(value))
      ? String(value)
      : cell;
  };
}

export function decoderOf(type: ColumnType | undefined): Decoder | undefined {
  switch (type?.kind) {
    case 'integer':
      return decodeInteger;
    case 'decimal':
      return decodeDecimal;
    case 'float':
      return Number;
    case 'boolean':
      return (raw: string) => raw === 't';
    case 'datetime':
      return decodeDatetime;
    case 'instant':
      return decodeInstant;
    case 'json':
      return nativeTypeOf(type)?.declarations.includes('json') ? decodeJsonText : decodeJson;
    case 'binary':
      return (raw: string) => Buffer.from(raw.slice(2), 'hex');
    case 'other':
      return moneyDecoder(type);
    case 'array':
      return arrayDecoder(type.of);
    default:
      return undefined;
  }
}

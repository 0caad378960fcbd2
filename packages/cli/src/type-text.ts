import type { ColumnType } from '@rowpipe/core';

/** A column type as `inspect` shows it. */
export function typeText(type: ColumnType): string {
  switch (type.kind) {
    case 'decimal':
      return type.precision === undefined ? 'decimal' : `decimal(${type.precision},${type.scale ?? 0})`;
    case 'text':
    case 'binary':
      return type.length === undefined ? type.kind : `${type.kind}(${type.length})`;
    case 'enum':
      return `enum(${type.values.join(', ')})`;
    case 'array':
      return `${typeText(type.of)}[]`;
    case 'other':
      return type.name;
    default:
      return type.kind;
  }
}

const PLAIN_KINDS = ['boolean', 'date', 'time', 'datetime', 'instant', 'json', 'uuid'] as const;

export const TYPE_FORMS = `text, text(20), integer, decimal(10,2), float, ${PLAIN_KINDS.join(', ')}, binary, enum(a, b), text[]`;

/** The type that `typeText` writes like this. */
export function readType(text: string): ColumnType | undefined {
  if (text.endsWith('[]')) {
    const of = readType(text.slice(0, -2));
    return of && { kind: 'array', of };
  }
  const [, kind, inside] = /^(\w+)(?:\((.+)\))?$/.exec(text) ?? [];
  const values = inside?.split(',').map((value) => value.trim()) ?? [];
  if (kind === 'enum') return inside ? { kind, values } : undefined;
  if (!values.every((value) => /^\d{1,9}$/.test(value))) return undefined;
  const [size, scale] = values.map(Number);
  if (kind === 'decimal' && values.length <= 2) return inside ? { kind, precision: size, scale: scale ?? 0 } : { kind };
  if ((kind === 'text' || kind === 'binary') && values.length <= 1) return { kind, length: size };
  if (inside) return undefined;
  if (kind === 'integer' || kind === 'float') return { kind, bits: 64 };
  const plain = PLAIN_KINDS.find((one) => one === kind);
  return plain && { kind: plain };
}

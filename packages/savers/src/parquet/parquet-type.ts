import type { ColumnType } from '@rowpipe/core';

/** The type of a column as it is written: one of rowpipe's with nothing left open, a list or a struct. */
export type ParquetType =
  | { readonly kind: 'text' | 'boolean' | 'date' | 'json' | 'uuid' | 'binary' }
  | { readonly kind: 'integer'; readonly bits: 8 | 16 | 32 | 64; readonly unsigned: boolean }
  | { readonly kind: 'float'; readonly bits: 32 | 64 }
  | { readonly kind: 'decimal'; readonly precision: number; readonly scale: number }
  | { readonly kind: 'time' | 'datetime' | 'instant'; readonly digits: 6 | 9 }
  | { readonly kind: 'list'; readonly of: ParquetType }
  | { readonly kind: 'struct'; readonly fields: readonly ParquetField[] };

export interface ParquetField {
  readonly name: string;
  readonly type: ParquetType;
}

/** DuckDB and Spark read no wider decimal exactly. */
export const MOST_PRECISION = 38;

/** The type for what a source declares. Undefined where the type must be inferred from the values. */
export function declaredType(type: ColumnType | undefined): ParquetType | undefined {
  if (!type) return undefined;
  switch (type.kind) {
    case 'other':
      return undefined;
    case 'enum':
      return { kind: 'text' };
    case 'integer': {
      const bits = ([8, 16, 32, 64] as const).find((size) => size >= type.bits);
      return bits && { kind: 'integer', bits, unsigned: type.unsigned === true };
    }
    case 'decimal': {
      const { precision = Number.POSITIVE_INFINITY, scale = 0 } = type;
      return precision <= MOST_PRECISION && scale >= 0 && scale <= precision
        ? { kind: 'decimal', precision, scale }
        : undefined;
    }
    case 'float':
      return type;
    case 'time':
    case 'datetime':
    case 'instant':
      return { kind: type.kind, digits: (type.precision ?? 6) > 6 ? 9 : 6 };
    case 'array': {
      const of = declaredType(type.of);
      return of && { kind: 'list', of };
    }
    default:
      return { kind: type.kind };
  }
}

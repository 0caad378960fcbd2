import type { SchemaElement } from 'hyparquet';
import type { ParquetField, ParquetType } from './parquet-type.ts';

type Leaf = Exclude<ParquetType, { kind: 'list' | 'struct' }>;

/** Each type has its old annotation too, where one means the same, for older readers. */
function leafElement(type: Leaf): Omit<SchemaElement, 'name'> {
  switch (type.kind) {
    case 'text':
      return { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } };
    case 'json':
      return { type: 'BYTE_ARRAY', converted_type: 'JSON', logical_type: { type: 'JSON' } };
    case 'binary':
      return { type: 'BYTE_ARRAY' };
    case 'boolean':
      return { type: 'BOOLEAN' };
    case 'uuid':
      return { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, logical_type: { type: 'UUID' } };
    case 'float':
      return { type: type.bits === 32 ? 'FLOAT' : 'DOUBLE' };
    case 'integer':
      // Only the old annotation: the library writes the new one's bit width in a form that Arrow refuses.
      return {
        type: type.bits === 64 ? 'INT64' : 'INT32',
        converted_type: `${type.unsigned ? 'U' : ''}INT_${type.bits}`,
      };
    case 'decimal': {
      const { precision, scale } = type;
      const stored =
        precision > 18 ? ({ type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16 } as const) : ({ type: 'INT64' } as const);
      return {
        ...stored,
        converted_type: 'DECIMAL',
        precision,
        scale,
        logical_type: { type: 'DECIMAL', precision, scale },
      };
    }
    case 'date':
      return { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } };
    default: {
      const [unit, isAdjustedToUTC] = [type.digits === 9 ? 'NANOS' : 'MICROS', type.kind === 'instant'] as const;
      return {
        type: 'INT64',
        logical_type: { type: type.kind === 'time' ? 'TIME' : 'TIMESTAMP', unit, isAdjustedToUTC },
      };
    }
  }
}

function elementsOf({ name, type }: ParquetField): SchemaElement[] {
  const field = { name, repetition_type: 'OPTIONAL' } as const;
  if (type.kind === 'struct')
    return [{ ...field, num_children: type.fields.length }, ...type.fields.flatMap(elementsOf)];
  if (type.kind !== 'list') return [{ ...field, ...leafElement(type) }];
  return [
    { ...field, num_children: 1, converted_type: 'LIST', logical_type: { type: 'LIST' } },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    ...elementsOf({ name: 'element', type: type.of }),
  ];
}

/** A file's schema, in which every column and item may be null. */
export function schemaElements(columns: readonly ParquetField[]): SchemaElement[] {
  return [{ name: 'schema', num_children: columns.length }, ...columns.flatMap(elementsOf)];
}

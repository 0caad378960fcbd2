import { type ColumnType, Decimal } from '@rowpipe/core';
import { plainIntegerOf, plainScaleOf } from '../coercion/index.ts';
import {
  ByteRows,
  type ColumnEncoder,
  type EncodedRows,
  type LoadPurpose,
  type RowEncoder,
  type SqlColumn,
  safeLength,
  TabText,
} from '../sql/index.ts';
import {
  BINARY_TYPES,
  type BinaryType,
  TEXT,
  writeBoolean,
  writeDate,
  writeDecimal,
  writeDouble,
  writeInteger,
  writeText,
  writeTimestamp,
  writeUuid,
} from './binary-cells.ts';

/** The `data` of rows in the binary format: each is a count of cells in two bytes, and then the cells. */
export interface BinaryData {
  readonly bytes: Buffer;
  readonly types: readonly BinaryType[];
}

function binaryTypeOf({ type, baseType }: SqlColumn): BinaryType | undefined {
  const isText = type.kind === 'text' || type.kind === 'enum' || baseType === 'json';
  return isText ? TEXT : BINARY_TYPES.get(baseType);
}

function valueEncoder(out: ByteRows, column: SqlColumn): ColumnEncoder['value'] {
  const type: ColumnType = column.type;
  switch (type.kind) {
    case 'text': {
      const most = safeLength(column);
      return (value) => typeof value === 'string' && value.length <= most && writeText(out, value);
    }
    case 'integer': {
      const integerOf = plainIntegerOf(type);
      const length = type.bits / 8;
      return (value) => {
        const number = integerOf(value);
        return number !== undefined && writeInteger(out, number, length);
      };
    }
    case 'decimal': {
      const scaleOf = plainScaleOf(type);
      return (value) => {
        const text =
          typeof value === 'number'
            ? `${value}`
            : typeof value === 'object' && value instanceof Decimal
              ? value.text
              : value;
        return typeof text === 'string' && writeDecimal(out, text, scaleOf(text));
      };
    }
    case 'float':
      return type.bits === 64 ? (value) => typeof value === 'number' && writeDouble(out, value) : undefined;
    case 'boolean':
      return (value) => typeof value === 'boolean' && writeBoolean(out, value);
    case 'date':
      return (value) => typeof value === 'string' && writeDate(out, value);
    case 'datetime':
    case 'instant': {
      const { precision = 6 } = type;
      const zoned = type.kind === 'instant';
      return (value) => typeof value === 'string' && writeTimestamp(out, value, precision, zoned);
    }
    case 'uuid':
      return (value) => typeof value === 'string' && writeUuid(out, value);
    default:
      return undefined;
  }
}

class BinaryRows extends ByteRows implements RowEncoder {
  readonly encoders: readonly ColumnEncoder[];
  readonly #columns: readonly SqlColumn[];
  readonly #types: readonly BinaryType[];

  constructor(columns: readonly SqlColumn[]) {
    super();
    this.#columns = columns;
    this.#types = columns.map((column) => binaryTypeOf(column) ?? TEXT);
    this.encoders = columns.map((column, at) => {
      const { write } = this.#types[at];
      return { value: binaryTypeOf(column) && valueEncoder(this, column), cell: (cell) => write(this, cell) };
    });
  }

  startRow(): void {
    this.reserve(2);
    this.rowStart = this.size;
    this.view.setInt16(this.size, this.#columns.length);
    this.size += 2;
  }

  writeNull(): void {
    this.reserve(4);
    this.view.setInt32(this.size, -1);
    this.size += 4;
  }

  endRow(): void {
    this.count++;
  }

  take(): EncodedRows {
    const { count, bytes } = this.takeBytes();
    return { columns: this.#columns, count, data: { bytes, types: this.#types } satisfies BinaryData };
  }
}

/**
 * COPY is binary or text as a whole, so one column without a binary form makes it text. A merge sends an array for
 * each column, and so can mix the two.
 */
export function rowEncoder(columns: readonly SqlColumn[], purpose: LoadPurpose): RowEncoder {
  if (purpose === 'merge' || columns.every(binaryTypeOf)) return new BinaryRows(columns);
  return new TabText(columns, { hexPrefix: '\\x', isOrdinary: () => true });
}

import { isoDayOf, plainIntegerOf, plainScaleOf } from '../coercion/index.ts';
import { type ColumnEncoder, type EncodedRows, type RowEncoder, type SqlColumn, safeLength } from '../sql/index.ts';
import { DOUBLE_DIGITS, hasTextAffinity } from './sqlite-types.ts';

/** Collects the values that inserts bind. Its `data` is one list of them, row after row. */
export class BoundValues implements RowEncoder {
  readonly encoders: readonly ColumnEncoder[];
  size = 0;
  readonly #columns: readonly SqlColumn[];
  /** Used again for each segment, since growing a list costs more than copying it. */
  readonly #values: unknown[] = [null];
  #count = 0;
  #rowStart = 0;

  constructor(columns: readonly SqlColumn[]) {
    const cell: ColumnEncoder['cell'] = (given) =>
      this.#push(given, typeof given === 'string' || given instanceof Uint8Array ? given.length : 8);
    this.#columns = columns;
    this.encoders = columns.map((column) => ({ cell, value: this.#valueOf(column) }));
  }

  #valueOf(column: SqlColumn): ColumnEncoder['value'] {
    const { type, declared } = column;
    if (type.kind === 'text') {
      const most = safeLength(column);
      return (value) =>
        typeof value === 'string' && value.length <= most && value.isWellFormed() && this.#push(value, value.length);
    }
    if (type.kind === 'integer') {
      const integerOf = plainIntegerOf(type);
      return (value) => {
        const number = integerOf(value);
        return number !== undefined && this.#push(number, 8);
      };
    }
    if (type.kind === 'date')
      return (value) =>
        typeof value === 'string' && value.length === 10 && isoDayOf(value) > 0 && this.#push(value, 10);
    if (type.kind !== 'decimal' || hasTextAffinity(declared)) return undefined;
    const scaleOf = plainScaleOf(type);
    return (value) =>
      typeof value === 'string' && value.length <= DOUBLE_DIGITS && scaleOf(value) >= 0 && this.#push(Number(value), 8);
  }

  #push(value: unknown, size: number): true {
    this.#values[this.#count++] = value;
    this.size += size;
    return true;
  }

  startRow(): void {
    this.#rowStart = this.#count;
  }

  writeNull(): void {
    this.#push(null, 0);
  }

  endRow(): void {}

  dropRow(): void {
    this.#count = this.#rowStart;
  }

  take(): EncodedRows {
    const data = this.#values.slice(0, this.#count);
    this.#values.fill(null);
    this.#count = 0;
    this.size = 0;
    return { columns: this.#columns, count: data.length / this.#columns.length, data };
  }
}

import { codeAt } from '@rowpipe/core';
import { type Cell, isoDayOf, plainIntegerOf, plainScaleOf } from '../../coercion/index.ts';
import type { SqlColumn } from '../table.ts';
import { ByteRows, SHORT_TEXT } from './byte-rows.ts';
import { type ColumnEncoder, type EncodedRows, type RowEncoder, safeLength } from './row-encoder.ts';

const TAB = 9;
const LINE_FEED = 10;
const BACKSLASH = 92;
const SPECIALS = /[\\\t\n\r]/g;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

export const hexOf = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex');

/** A cell as a server reads it in text. Binary is hex digits after `hexPrefix`. */
export function cellText(cell: NonNullable<Cell>, hexPrefix = '\\x'): string {
  if (typeof cell === 'string') return cell;
  return cell instanceof Uint8Array ? hexPrefix + hexOf(cell) : Object.is(cell, -0) ? '-0' : String(cell);
}

export interface TabTextOptions {
  readonly hexPrefix: string;
  /** Whether the engine asks no more of a column's values than its type says. Only then are they checked here. */
  isOrdinary(column: SqlColumn): boolean;
}

/** Writes rows in the tab-separated text that both COPY and LOAD DATA read. Its `data` is a buffer. */
export class TabText extends ByteRows implements RowEncoder {
  readonly encoders: readonly ColumnEncoder[];
  readonly #columns: readonly SqlColumn[];

  constructor(columns: readonly SqlColumn[], { hexPrefix, isOrdinary }: TabTextOptions) {
    super();
    const cell: ColumnEncoder['cell'] = (given) => this.#write(cellText(given, hexPrefix));
    this.#columns = columns;
    this.encoders = columns.map((column) => ({ cell, value: isOrdinary(column) ? this.#valueOf(column) : undefined }));
  }

  #valueOf(column: SqlColumn): ColumnEncoder['value'] {
    const { type } = column;
    if (type.kind === 'text') {
      const most = safeLength(column);
      return (value) => typeof value === 'string' && value.length <= most && this.#write(value);
    }
    if (type.kind === 'decimal') {
      const scaleOf = plainScaleOf(type);
      return (value) => typeof value === 'string' && scaleOf(value) >= 0 && this.#write(value);
    }
    if (type.kind === 'date')
      return (value) => typeof value === 'string' && value.length === 10 && isoDayOf(value) > 0 && this.#write(value);
    if (type.kind !== 'integer') return undefined;
    const integerOf = plainIntegerOf(type);
    return (value) => integerOf(value) !== undefined && this.#write(`${value}`);
  }

  #write(text: string): boolean {
    const { length } = text;
    if (length > SHORT_TEXT) return this.#writeEscaped(text);
    this.reserve(length * 2 + 1);
    const { bytes } = this;
    let at = this.size;
    for (let index = 0; index < length; index++) {
      const code = codeAt(text, index);
      if (code >= 0x20 && code < 0x80 && code !== BACKSLASH) {
        bytes[at++] = code;
      } else if (code >= 0x80 && code < 0x800) {
        bytes[at++] = 0xc0 | (code >> 6);
        bytes[at++] = 0x80 | (code & 0x3f);
      } else {
        return this.#writeEscaped(text);
      }
    }
    bytes[at] = TAB;
    this.size = at + 1;
    return true;
  }

  #writeEscaped(text: string): boolean {
    return this.appendText(text.replace(SPECIALS, (one) => ESCAPES[one])) && this.appendText('\t');
  }

  startRow(): void {
    this.rowStart = this.size;
  }

  writeNull(): void {
    this.appendText('\\N\t');
  }

  endRow(): void {
    this.bytes[this.size - 1] = LINE_FEED;
    this.count++;
  }

  take(): EncodedRows {
    const { count, bytes } = this.takeBytes();
    return { columns: this.#columns, count, data: bytes };
  }
}

import { codeAt } from '@rowpipe/core';
import { type Cell, isoDayOf, plainIntegerOf, plainScaleOf } from '../../coercion/index.ts';
import type { SqlColumn } from '../table.ts';
import { ByteRows, SHORT_TEXT } from './byte-rows.ts';
import { type ColumnEncoder, type EncodedRows, type RowEncoder, safeLength } from './row-encoder.ts';

const TAB = 9;
const LINE_FEED = 10;
const SPECIALS = /[\\\t\n\r]/g;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
const IS_SPECIAL = Uint8Array.from({ length: 0x80 }, (_, code) => Number(String.fromCharCode(code) in ESCAPES));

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
    const { bytes, view } = this;
    let at = this.size;
    let index = 0;
    for (; index + 4 <= length; index += 4, at += 4) {
      const a = codeAt(text, index);
      const b = codeAt(text, index + 1);
      const c = codeAt(text, index + 2);
      const d = codeAt(text, index + 3);
      if ((a | b | c | d) >= 0x80 || (IS_SPECIAL[a] | IS_SPECIAL[b] | IS_SPECIAL[c] | IS_SPECIAL[d]) !== 0) break;
      view.setInt32(at, a | (b << 8) | (c << 16) | (d << 24), true);
    }
    for (; index < length; index++) {
      const code = codeAt(text, index);
      if (code < 0x80 && IS_SPECIAL[code] === 0) {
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

import { isUtf8 } from 'node:buffer';
import type { Column, ColumnType, TextBlock } from '@rowpipe/core';
import type { FieldPacket, Query } from 'mysql2';
import { isDate } from '../coercion/index.ts';
import { decoderOf, typeOfField } from './mysql-types.ts';

/** A packet of the driver's, of which `buffer` holds the part from `offset` to `end`. */
export interface Packet {
  readonly buffer: Buffer;
  readonly offset: number;
  readonly end: number;
}

const BLOCK_BYTES = 64 * 1024;
const NULL_CELL = 0xfb;
/** Two bytes of length follow. The marks above it start a huge cell, or the packet that ends the result. */
const LONG_CELL = 0xfc;
const [TAB, LINE_FEED, CARRIAGE_RETURN, ZERO, N, BACKSLASH] = Buffer.from('\t\n\r0N\\');
const ESCAPES = new Uint8Array(256);
for (const [code, letter] of [
  [TAB, 't'],
  [LINE_FEED, 'n'],
  [CARRIAGE_RETURN, 'r'],
  [BACKSLASH, '\\'],
] as const) {
  ESCAPES[code] = letter.charCodeAt(0);
}

const BIT = 16;
const YEAR = 13;
const ZEROFILL_FLAG = 64;
const WRITTEN_ALIKE: readonly ColumnType['kind'][] = ['integer', 'decimal', 'date'];

/** Whether the server sends a column's values as UTF-8 text, and its numbers without padding. */
function isPlainText(field: FieldPacket): boolean {
  const type = typeOfField(field);
  const kind = type?.kind;
  const padded = field.columnType === YEAR || (Number(field.flags) & ZEROFILL_FLAG && !(type && isDate(type)));
  return kind !== 'binary' && (kind !== 'text' || field.encoding === 'utf8') && field.columnType !== BIT && !padded;
}

/**
 * Shows `take` each packet of a result's rows before the driver parses it, and hides those that it takes. `row` is
 * the driver's own state for reading rows; should it ever be renamed, every row just comes the ordinary way.
 */
export function interceptRows(query: Query, take: (packet: Packet) => boolean): void {
  type State = (packet: Packet, connection: unknown) => unknown;
  const own = query as Query & { row: State };
  const parse = own.row;
  own.row = (packet, connection) => {
    const next = take(packet) ? parse : parse.call(query, packet, connection);
    return next === parse ? own.row : next;
  };
}

/** Gathers rows as the server sent them into blocks of text. Measured against the driver's parser, and tested against it. */
export class BlockBuilder {
  readonly #decoders: TextBlock['decoders'];
  readonly #dates: readonly boolean[];
  #bytes = Buffer.allocUnsafe(BLOCK_BYTES * 2);
  #length = 0;
  #count = 0;

  static serves(fields: readonly FieldPacket[]): boolean {
    return fields.every(isPlainText);
  }

  constructor(columns: readonly Column[]) {
    const kinds = columns.map(({ type }) => type?.kind ?? 'other');
    this.#dates = columns.map(({ type }) => type !== undefined && isDate(type));
    this.#decoders = columns.map(({ type }, at) => {
      if (kinds[at] === 'float') return Number;
      return WRITTEN_ALIKE.includes(kinds[at]) ? undefined : (decoderOf(type, () => {}) as (cell: string) => unknown);
    });
  }

  get full(): boolean {
    return this.#length >= BLOCK_BYTES;
  }

  /** Leaves to the driver the end of the result, and a row with a huge cell or with what may be a zero date. */
  add({ buffer, offset, end }: Packet): boolean {
    const needed = this.#length + 3 * (end - offset);
    if (end - offset > 16 * BLOCK_BYTES) return false;
    if (needed > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], 2 * needed);
    const bytes = this.#bytes;
    const dates = this.#dates;
    let from = offset;
    let at = this.#length;
    for (let column = 0; column < dates.length; column++) {
      let size = buffer[from++];
      if (size === NULL_CELL) {
        bytes[at++] = BACKSLASH;
        bytes[at++] = N;
        size = 0;
      } else if (size === LONG_CELL) {
        size = buffer.readUInt16LE(from);
        from += 2;
      } else if (size > LONG_CELL || (dates[column] && buffer[from] === ZERO)) {
        return false;
      }
      for (const stop = from + size; from < stop; from++) {
        const code = buffer[from];
        if (ESCAPES[code] === 0) {
          bytes[at++] = code;
        } else {
          bytes[at++] = BACKSLASH;
          bytes[at++] = ESCAPES[code];
        }
      }
      bytes[at++] = TAB;
    }
    bytes[at - 1] = LINE_FEED;
    this.#length = at;
    this.#count++;
    return true;
  }

  /** The rows since the last call, if there are any. */
  take(): TextBlock | undefined {
    if (this.#count === 0) return undefined;
    const written = this.#bytes.subarray(0, this.#length);
    // The server can hold half a surrogate pair, which the driver would decode as U+FFFD.
    const bytes = Buffer.from(isUtf8(written) ? written : written.toString());
    const block = { count: this.#count, pieces: [bytes], decoders: this.#decoders };
    this.#length = 0;
    this.#count = 0;
    return block;
  }
}

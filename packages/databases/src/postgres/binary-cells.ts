// Values in PostgreSQL's binary format, which the server loads in a fifth less time than text. A cell is its length
// in four bytes, and then its bytes. These functions run for every cell of a load, so they are written out plainly.
import { codeAt } from '@rowpipe/core';
import { type Cell, isoDayOf, plainDecimalScale, twoDigits } from '../coercion/index.ts';
import { type ByteRows, cellText } from '../sql/index.ts';

/** Gives false, and writes nothing, for a cell that it has no binary form for. */
export type CellWriter = (out: ByteRows, cell: NonNullable<Cell>) => boolean;

const [SPACE, PLUS, MINUS, POINT, ZERO, COLON, T, Z] = Buffer.from(' +-.0:TZ');
const NEGATIVE = 0x4000;
const POWERS_OF_TEN = [1, 10, 100, 1000];
const TWO_32 = 2 ** 32;
/** From 1 March of the year 0 to the server's day 0, 1 January 2000. */
const EPOCH_DAYS = 730_425;

/** Adds a cell of a fixed length, and gives the place of its first byte. It may replace `out.view`. */
function fixed(out: ByteRows, length: number): number {
  out.reserve(4 + length);
  const at = out.size + 4;
  out.view.setInt32(at - 4, length);
  out.size = at + length;
  return at;
}

/** `prefix` is sent before the text, as jsonb's version is. */
export function writeText(out: ByteRows, text: string, prefix = ''): boolean {
  const start = fixed(out, 0);
  if (prefix) out.appendText(prefix);
  if (!out.appendText(text)) {
    out.size = start - 4;
    return false;
  }
  out.view.setInt32(start - 4, out.size - start);
  return true;
}

/** `number` is a safe integer. */
export function writeInteger(out: ByteRows, number: number, length: number): true {
  const at = fixed(out, length);
  if (length === 2) {
    out.view.setInt16(at, number);
  } else {
    if (length === 8) out.view.setInt32(at, Math.floor(number / TWO_32));
    out.view.setInt32(at + length - 4, number);
  }
  return true;
}

function writeBigint(out: ByteRows, number: bigint): true {
  const at = fixed(out, 8);
  out.view.setBigInt64(at, number);
  return true;
}

/**
 * A plain decimal with `scale` digits after its point, as the number of its groups, the power of the first, the sign,
 * the scale, and then groups of four digits counted from the point.
 */
export function writeDecimal(out: ByteRows, text: string, scale: number): boolean {
  const end = text.length;
  if (scale < 0 || end > 1000) return false;
  const first = codeAt(text, 0) === MINUS ? 1 : 0;
  const point = scale > 0 ? end - scale - 1 : end;
  const wholeGroups = (point - first + 3) >> 2;
  const groups = wholeGroups + ((scale + 3) >> 2);
  let at = fixed(out, 8 + groups * 2);
  const { view } = out;
  view.setInt32(at, (groups << 16) | (wholeGroups - 1));
  view.setInt32(at + 4, ((first * NEGATIVE) << 16) | scale);
  at += 8;
  let group = 0;
  let missing = ((point - first - 1) & 3) + 1;
  for (let index = first; index < end; index++) {
    if (index === point) continue;
    group = group * 10 + codeAt(text, index) - ZERO;
    if (--missing > 0 && index < end - 1) continue;
    view.setInt16(at, group * POWERS_OF_TEN[missing]);
    at += 2;
    group = 0;
    missing = 4;
  }
  return true;
}

/** The days from the server's day 0 to YYYYMMDD. It counts years from March, so that the leap day comes last. */
function daysOf(day: number): number {
  const months = (day / 100) | 0;
  const month = months % 100;
  const year = ((months / 100) | 0) - (month < 3 ? 1 : 0);
  const leapDays = (year >> 2) - ((year / 100) | 0) + ((year / 400) | 0);
  const dayOfYear = (((153 * ((month + 9) % 12) + 2) / 5) | 0) + (day % 100) - 1;
  return year * 365 + leapDays + dayOfYear - EPOCH_DAYS;
}

/** Takes `YYYY-MM-DD` alone. */
export function writeDate(out: ByteRows, text: string): boolean {
  const day = text.length === 10 ? isoDayOf(text) : 0;
  return day > 0 && writeInteger(out, daysOf(day), 4);
}

/** The seconds by which the zone at the end of a text is ahead of UTC: `Z`, `+02` or `+02:00`. */
function offsetAt(text: string, at: number): number | undefined {
  const sign = codeAt(text, at);
  const left = text.length - at;
  if (sign === Z && left === 1) return 0;
  const hours = twoDigits(text, at + 1);
  const minutes = left === 3 ? 0 : left === 6 && codeAt(text, at + 3) === COLON ? twoDigits(text, at + 4) : 100;
  if ((sign !== PLUS && sign !== MINUS) || hours > 15 || minutes > 59) return undefined;
  return (sign === MINUS ? -60 : 60) * (hours * 60 + minutes);
}

/** Takes `HH:mm:ss` from `start` on, with at most `precision` further digits, and with a zone only if `zoned`. */
function writeClock(
  out: ByteRows,
  text: string,
  start: number,
  days: number,
  precision: number,
  zoned: boolean,
): boolean {
  const hour = twoDigits(text, start);
  const minute = twoDigits(text, start + 3);
  const second = twoDigits(text, start + 6);
  const colons = codeAt(text, start + 2) === COLON && codeAt(text, start + 5) === COLON;
  if (!colons || hour > 23 || minute > 59 || second > 59) return false;
  let at = start + 8;
  let fraction = 0;
  if (at < text.length && codeAt(text, at) === POINT) {
    const first = ++at;
    for (let place = 100_000; at < text.length; at++, place /= 10) {
      const digit = codeAt(text, at) - ZERO;
      if (digit < 0 || digit > 9) break;
      fraction += digit * place;
    }
    if (at === first || at - first > precision) return false;
  }
  const offset = at === text.length ? (zoned ? undefined : 0) : zoned ? offsetAt(text, at) : undefined;
  if (offset === undefined) return false;
  const seconds = days * 86_400 + hour * 3600 + minute * 60 + second - offset;
  const microseconds = seconds * 1_000_000 + fraction;
  if (Math.abs(seconds) < 9e9) return writeInteger(out, microseconds, 8);
  return writeBigint(out, BigInt(seconds) * 1_000_000n + BigInt(fraction));
}

/** Takes an ISO date and time. */
export function writeTimestamp(out: ByteRows, text: string, precision: number, zoned: boolean): boolean {
  const day = text.length >= 19 ? isoDayOf(text) : 0;
  if (day === 0) return false;
  const separator = codeAt(text, 10);
  // An offset could carry the first or last day into a year that ISO text does not have.
  const nearEnd = zoned && codeAt(text, text.length - 1) !== Z && (day === 1_01_01 || day === 9999_12_31);
  if (nearEnd || (separator !== T && separator !== SPACE)) return false;
  return writeClock(out, text, 11, daysOf(day), precision, zoned);
}

const NIBBLES = new Int16Array(128).fill(-256);
for (const digit of '0123456789abcdefABCDEF') NIBBLES[digit.charCodeAt(0)] = Number.parseInt(digit, 16);

/** Takes the usual form, with its four hyphens. */
export function writeUuid(out: ByteRows, text: string): boolean {
  if (text.length !== 36) return false;
  const at = fixed(out, 16);
  const { bytes } = out;
  for (let byte = 0, from = 0; byte < 16; byte++, from += 2) {
    const hyphenated = byte < 4 || byte > 10 || byte % 2 === 1 || codeAt(text, from++) === MINUS;
    const value = NIBBLES[codeAt(text, from)] * 16 + NIBBLES[codeAt(text, from + 1)];
    if (!hyphenated || !(value >= 0)) {
      out.size = at - 4;
      return false;
    }
    bytes[at + byte] = value;
  }
  return true;
}

export function writeBoolean(out: ByteRows, truth: boolean): true {
  const at = fixed(out, 1);
  out.bytes[at] = truth ? 1 : 0;
  return true;
}

export function writeDouble(out: ByteRows, number: number): true {
  const at = fixed(out, 8);
  out.view.setFloat64(at, number);
  return true;
}

const writeReal: CellWriter = (out, cell) => {
  const number = Number(cell);
  const nearest = Math.fround(number);
  // Halfway between two reals, only the decimal text tells which is meant. The server also refuses what overflows.
  const other = 2 * number - nearest;
  if (Number.isFinite(number) && nearest !== number && (nearest === 0 || Math.fround(other) === other)) return false;
  const at = fixed(out, 4);
  out.view.setFloat32(at, number);
  return true;
};

const writeBytes: CellWriter = (out, cell) => {
  const at = fixed(out, (cell as Uint8Array).length);
  out.bytes.set(cell as Uint8Array, at);
  return true;
};

const INFINITIES: Readonly<Record<string, bigint>> = { infinity: 2n ** 63n - 1n, '-infinity': -(2n ** 63n) };

const timestampWriter =
  (zoned: boolean): CellWriter =>
  (out, cell) =>
    writeTimestamp(out, cell as string, 6, zoned) ||
    (Object.hasOwn(INFINITIES, cell as string) && writeBigint(out, INFINITIES[cell as string]));

const writeDateCell: CellWriter = (out, cell) =>
  writeDate(out, cell as string) ||
  (Object.hasOwn(INFINITIES, cell as string) && writeInteger(out, Number(INFINITIES[cell as string] >> 32n), 4));

export interface BinaryType {
  readonly name: string;
  readonly oid: number;
  readonly write: CellWriter;
}

/** Any cell as its text. Text, JSON and an enum's labels have no other binary form. */
export const TEXT: BinaryType = { name: 'text', oid: 25, write: (out, cell) => writeText(out, cellText(cell)) };

const TYPES: readonly BinaryType[] = [
  { name: 'boolean', oid: 16, write: (out, cell) => writeBoolean(out, cell === '1') },
  { name: 'bytea', oid: 17, write: writeBytes },
  {
    name: 'bigint',
    oid: 20,
    write: (out, cell) =>
      Number.isSafeInteger(Number(cell))
        ? writeInteger(out, Number(cell), 8)
        : writeBigint(out, BigInt(cell as string)),
  },
  { name: 'smallint', oid: 21, write: (out, cell) => writeInteger(out, Number(cell), 2) },
  { name: 'integer', oid: 23, write: (out, cell) => writeInteger(out, Number(cell), 4) },
  { name: 'oid', oid: 26, write: (out, cell) => writeInteger(out, Number(cell), 4) },
  { name: 'real', oid: 700, write: writeReal },
  { name: 'double precision', oid: 701, write: (out, cell) => writeDouble(out, Number(cell)) },
  { name: 'date', oid: 1082, write: writeDateCell },
  { name: 'time without time zone', oid: 1083, write: (out, cell) => writeClock(out, cell as string, 0, 0, 6, false) },
  { name: 'timestamp without time zone', oid: 1114, write: timestampWriter(false) },
  { name: 'timestamp with time zone', oid: 1184, write: timestampWriter(true) },
  {
    name: 'numeric',
    oid: 1700,
    write: (out, cell) => writeDecimal(out, cell as string, plainDecimalScale(cell as string, 1000)),
  },
  { name: 'uuid', oid: 2950, write: (out, cell) => writeUuid(out, cell as string) },
  { name: 'jsonb', oid: 3802, write: (out, cell) => writeText(out, cell as string, '\x01') },
];

/** The types that have a binary form of their own, by the name that the server gives them. */
export const BINARY_TYPES: ReadonlyMap<string | undefined, BinaryType> = new Map(
  TYPES.map((type) => [type.name, type]),
);

// The binary forms of the texts that `plainCells` lets through. Nothing else gets here, so nothing is checked.
import type { ColumnType } from '@rowpipe/core';

/** Writes the value of the text from `start` to `end` at a place, and gives the place after it. */
export type CellWriter = (text: Buffer, start: number, end: number, view: DataView, at: number) => number;

const [MINUS, POINT, ZERO, NINE, ONE, T] = Buffer.from('-.091t');
const NEGATIVE = 0x4000;
/** From 1 March of the year 0 to the server's day 0, 1 January 2000. */
const EPOCH_DAYS = 730_425;

function digits(text: Buffer, start: number, end: number): number {
  let number = 0;
  for (let at = start; at < end; at++) number = number * 10 + (text[at] - ZERO);
  return number;
}

const whole = (text: Buffer, start: number, end: number): number =>
  text[start] === MINUS ? -digits(text, start + 1, end) : digits(text, start, end);

const smallint: CellWriter = (text, start, end, view, at) => {
  view.setInt16(at, whole(text, start, end));
  return at + 2;
};

const integer: CellWriter = (text, start, end, view, at) => {
  view.setInt32(at, whole(text, start, end));
  return at + 4;
};

const bigint: CellWriter = (text, start, end, view, at) => {
  view.setBigInt64(at, BigInt(end - start > 15 ? text.toString('latin1', start, end) : whole(text, start, end)));
  return at + 8;
};

/** The number of groups, the power of the first, the sign, the scale, and then groups of four digits from the point. */
const numeric: CellWriter = (text, start, end, view, at) => {
  const first = text[start] === MINUS ? start + 1 : start;
  let point = first;
  while (point < end && text[point] !== POINT) point++;
  const wholeGroups = (point - first + 3) >> 2;
  let next = at + 8;
  for (let stop = point - (wholeGroups - 1) * 4; stop <= point; stop += 4, next += 2) {
    view.setInt16(next, digits(text, Math.max(first, stop - 4), stop));
  }
  for (let from = point + 1; from < end; from += 4, next += 2) {
    let group = 0;
    for (let one = from; one < from + 4; one++) group = group * 10 + (one < end ? text[one] - ZERO : 0);
    view.setInt16(next, group);
  }
  view.setInt16(at, (next - at - 8) >> 1);
  view.setInt16(at + 2, wholeGroups - 1);
  view.setInt16(at + 4, first > start ? NEGATIVE : 0);
  view.setInt16(at + 6, Math.max(0, end - point - 1));
  return next;
};

const double: CellWriter = (text, start, end, view, at) => {
  view.setFloat64(at, Number(text.toString('latin1', start, end)));
  return at + 8;
};

const boolean: CellWriter = (text, start, _end, view, at) => {
  view.setUint8(at, text[start] === ONE || text[start] === T ? 1 : 0);
  return at + 1;
};

const two = (text: Buffer, at: number): number => (text[at] - ZERO) * 10 + text[at + 1] - ZERO;

/** Counts years from March, so that the leap day comes last. */
function daysAt(text: Buffer, at: number): number {
  const month = two(text, at + 5);
  const year = two(text, at) * 100 + two(text, at + 2) - (month < 3 ? 1 : 0);
  const leapDays = (year >> 2) - Math.floor(year / 100) + Math.floor(year / 400);
  const dayOfYear = Math.floor((153 * ((month + 9) % 12) + 2) / 5) + two(text, at + 8) - 1;
  return year * 365 + leapDays + dayOfYear - EPOCH_DAYS;
}

const date: CellWriter = (text, start, _end, view, at) => {
  view.setInt32(at, daysAt(text, start));
  return at + 4;
};

/** The microseconds of a clock time on a day, less its offset if it has one. */
function microseconds(text: Buffer, start: number, end: number, days: number): bigint {
  let seconds = days * 86_400 + two(text, start) * 3600 + two(text, start + 3) * 60 + two(text, start + 6);
  let fraction = 0;
  let at = start + 8;
  if (at < end && text[at] === POINT) {
    for (let place = 100_000; ++at < end && text[at] >= ZERO && text[at] <= NINE; place /= 10) {
      fraction += (text[at] - ZERO) * place;
    }
  }
  if (at + 3 <= end) {
    const offset = two(text, at + 1) * 3600 + (at + 3 < end ? two(text, at + 4) * 60 : 0);
    seconds += text[at] === MINUS ? offset : -offset;
  }
  return BigInt(seconds) * 1_000_000n + BigInt(fraction);
}

const time: CellWriter = (text, start, end, view, at) => {
  view.setBigInt64(at, microseconds(text, start, end, 0));
  return at + 8;
};

const timestamp: CellWriter = (text, start, end, view, at) => {
  view.setBigInt64(at, microseconds(text, start + 11, end, daysAt(text, start)));
  return at + 8;
};

const nibble = (code: number): number => (code > NINE ? code - 87 : code - ZERO);

const uuid: CellWriter = (text, start, _end, view, at) => {
  for (let byte = 0, from = start; byte < 16; byte++, from += 2) {
    if (text[from] === MINUS) from++;
    view.setUint8(at + byte, (nibble(text[from]) << 4) | nibble(text[from + 1]));
  }
  return at + 16;
};

const WRITERS: Partial<Record<ColumnType['kind'], CellWriter>> = {
  decimal: numeric,
  float: double,
  boolean,
  date,
  time,
  datetime: timestamp,
  instant: timestamp,
  uuid,
};

/** Nothing for text and an enum's labels, whose binary form is their bytes. */
export function cellWriterOf(type: ColumnType): CellWriter | undefined {
  if (type.kind !== 'integer') return WRITERS[type.kind];
  return type.bits === 16 ? smallint : type.bits === 32 ? integer : bigint;
}

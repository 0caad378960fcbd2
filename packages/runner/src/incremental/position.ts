import { compareDecimals, Decimal, invalidOption, narrowInteger, plainDecimal, toText } from '@rowpipe/core';
import { momentOf, utcClock } from '@rowpipe/databases/coercion';

/** A `datetime` has no zone, so it cannot be compared with an `instant`. */
export type PositionKind = 'number' | 'datetime' | 'instant' | 'objectId';

/** A value of the incremental column, ready for comparing. */
export interface Position {
  readonly kind: PositionKind;
  /** As the source gave it, which is how the source is asked for it. */
  readonly value: unknown;
  /** A safe integer, a plain decimal, or for the other kinds a text that sorts as they do. */
  readonly order: number | string;
}

const UNITS_MS: Readonly<Record<string, number>> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const DURATION = /^(\d{1,6}) ?([smhd])$/;

export const isOverlap = (value: unknown): boolean => DURATION.test(String(value)) || /^\d{1,15}$/.test(String(value));

/** Nothing for a value that has no order on which every source agrees, such as text. */
export function positionOf(value: unknown): Position | undefined {
  if (Number.isSafeInteger(value)) return { kind: 'number', value, order: value as number };
  const moment = momentOf(value);
  if (moment) {
    const order = `${utcClock(moment)}.${moment.fraction.padEnd(9, '0')}`;
    return { kind: moment.offset === undefined ? 'datetime' : 'instant', value, order };
  }
  if (Object(value)._bsontype === 'ObjectId') return { kind: 'objectId', value, order: String(value) };
  const numeric = typeof value !== 'object' || value instanceof Decimal;
  const order = numeric ? plainDecimal(String(value)) : undefined;
  return order === undefined ? undefined : { kind: 'number', value, order };
}

/** Orders two positions of one kind. */
export function compare({ kind, order: a }: Position, { order: b }: Position): number {
  if (kind === 'number' && (typeof a === 'string' || typeof b === 'string')) return compareDecimals(`${a}`, `${b}`);
  return a < b ? -1 : a > b ? 1 : 0;
}

function earlierTime(value: unknown, ms: number): unknown {
  if (value instanceof Date) return new Date(value.getTime() - ms);
  const text = value as string;
  const moment = momentOf(text) as NonNullable<ReturnType<typeof momentOf>>;
  const clock = new Date(Date.parse(`${utcClock(moment)}Z`) - ms).toISOString();
  return text.length === 10 ? clock.slice(0, 10) : `${clock.slice(0, 19)}${moment.offset === undefined ? '' : 'Z'}`;
}

/** The position that is `overlap` before another, or a little more, in the same form. */
export function earlier(position: Position, overlap: number | string | undefined): Position {
  if (overlap === undefined) return position;
  const { kind, value, order } = position;
  const [, amount, unit] = DURATION.exec(String(overlap)) ?? [];
  if ((kind === 'number') !== (unit === undefined)) {
    const wanted = kind === 'number' ? 'a number' : 'a time such as 30s, 10m, 2h or 1d';
    throw invalidOption('incremental', `overlap must be ${wanted}, since the position is ${toText(value)}`);
  }
  if (kind === 'number') {
    const [whole, fraction] = `${order}`.split('.');
    const roundedDown = BigInt(whole) - (fraction && whole[0] === '-' ? 1n : 0n);
    return positionOf(narrowInteger(roundedDown - BigInt(overlap))) as Position;
  }
  const ms = Number(amount) * UNITS_MS[unit];
  if (kind !== 'objectId') return positionOf(earlierTime(value, ms)) as Position;
  const seconds = Math.max(0, Number.parseInt(`${order}`.slice(0, 8), 16) - ms / 1000);
  return positionOf(Object(value).constructor.createFromTime(seconds)) as Position;
}

/** Gives a test for times that are still to come. A clock without a zone may be up to 14 hours ahead of UTC. */
export function futureTest(): (position: Position) => boolean {
  const limit = (hours: number): string => new Date(Date.now() + hours * UNITS_MS.h).toISOString();
  const limits: Partial<Record<PositionKind, string>> = { instant: limit(1), datetime: limit(15) };
  return ({ kind, order }) => limits[kind] !== undefined && (order as string) > (limits[kind] as string);
}

import type { TimeZone } from '@rowpipe/text/dates';
import { readTime } from '@rowpipe/text/values';
import { type Coercer, CoercionError, trimming } from './coercer.ts';
import { startsWithIsoDate } from './plain-text.ts';

/** A datetime taken apart. The fraction stays text, since a `Date` holds only milliseconds. */
export interface Moment {
  /** `YYYY-MM-DDTHH:mm:ss` */
  readonly clock: string;
  /** The digits after the point. */
  readonly fraction: string;
  /** Seconds ahead of UTC, if it has a zone. */
  readonly offset: number | undefined;
}

const TIME_PART = /^(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)? ?(Z|[+-]\d\d(?::?\d\d){0,2})?)?$/;
const NOT_A_DATE = new CoercionError('is not a date', 'NOT_A_DATE');
const TOO_PRECISE = new CoercionError('has finer fractions of a second than the column keeps', 'TIME_TOO_PRECISE');

export function momentOf(value: unknown): Moment | undefined {
  const text = value instanceof Date && !Number.isNaN(value.getTime()) ? value.toISOString() : value;
  if (typeof text !== 'string' || !startsWithIsoDate(text)) return undefined;
  const match = TIME_PART.exec(text.slice(10));
  if (!match) return undefined;
  const [, hour = '00', minute = '00', second = '00', fraction = '', zone] = match;
  return {
    clock: `${text.slice(0, 10)}T${hour}:${minute}:${second}`,
    fraction,
    offset: zone ? offsetOf(zone) : undefined,
  };
}

function offsetOf(zone: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = (zone.match(/\d\d/g) ?? []).map(Number);
  return (zone[0] === '-' ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds);
}

const millisecondsOf = (clock: string): number => Date.parse(`${clock}Z`);
const clockAt = (milliseconds: number): string => new Date(milliseconds).toISOString().replace(/\.\d+Z$/, '');

/** The clock in UTC. A moment without a zone is taken to be in UTC already. */
export function utcClock({ clock, offset }: Moment): string {
  return offset ? clockAt(millisecondsOf(clock) - offset * 1000) : clock;
}

export function withFraction(
  clock: string,
  fraction: string,
  precision = Number.POSITIVE_INFINITY,
): string | CoercionError {
  const digits = fraction.replace(/0+$/, '');
  if (digits.length > precision) return TOO_PRECISE;
  return digits ? `${clock}.${digits}` : clock;
}

const slowDate = trimming((value) => {
  const moment = momentOf(value);
  if (!moment) return NOT_A_DATE;
  const midnight = moment.clock.endsWith('T00:00:00') && !/[1-9]/.test(moment.fraction);
  return midnight
    ? moment.clock.slice(0, 10)
    : new CoercionError('has a time of day, which the column does not keep', 'UNEXPECTED_TIME');
});

export const coerceDate: Coercer = (value) =>
  typeof value === 'string' && value.length === 10 && startsWithIsoDate(value) ? value : slowDate(value);

export function timeCoercer(precision: number | undefined): Coercer {
  return trimming((value) => {
    const time = typeof value === 'string' ? (value === '24:00:00' ? value : readTime(value)) : undefined;
    return time
      ? withFraction(time.slice(0, 8), time.slice(9), precision)
      : new CoercionError('is not a time of day', 'NOT_A_TIME');
  });
}

/** What a coercer of datetimes needs to cross between zoned and zoneless values. */
export interface ZoneRules {
  /** UTC by default. */
  readonly zone?: TimeZone;
  /** Called when UTC is assumed for want of a zone. */
  assumed?(): void;
}

/** For a column without a zone, which holds the wall clock. */
export function datetimeCoercer(precision: number | undefined, { zone, assumed }: ZoneRules): Coercer {
  return trimming((value) => {
    const moment = momentOf(value);
    if (!moment) return NOT_A_DATE;
    if (moment.offset === undefined) return withFraction(moment.clock, moment.fraction, precision);
    if (!zone) assumed?.();
    const clock = zone ? zone.datetimeOf(`${utcClock(moment)}Z`) : utcClock(moment);
    return withFraction(clock, moment.fraction, precision);
  });
}

/** Cells are in UTC, and end in `Z`. */
export function instantCoercer(precision: number | undefined, { zone, assumed }: ZoneRules): Coercer {
  return trimming((value) => {
    const moment = momentOf(value);
    if (!moment) return NOT_A_DATE;
    let clock = utcClock(moment);
    if (moment.offset === undefined && zone) {
      const instants = zone.instantsOf(clock);
      if (instants.length !== 1)
        return new CoercionError(
          'is skipped or repeated when the clocks change, so it needs an offset',
          'AMBIGUOUS_TIME',
        );
      clock = instants[0].slice(0, -1);
    } else if (moment.offset === undefined) assumed?.();
    const cell = withFraction(clock, moment.fraction, precision);
    return typeof cell === 'string' ? `${cell}Z` : cell;
  });
}

import { is, type OptionCheck } from '@rowpipe/core';

const MINUTE = 60_000;
const DAY = 86_400_000;
const REMEMBERED = 50_000;
const OFFSET = /(?:Z|[+-]\d\d:\d\d)$/;
const FIXED_ZONE = /^(?:UTC)?([+-](?:0?\d|1[0-5])(?::[0-5]\d)?)$/;

export const isTimeZone: OptionCheck = is.check('a time zone such as "Europe/Berlin", "UTC" or "+02:00"', (value) => {
  if (typeof value !== 'string') return false;
  try {
    return FIXED_ZONE.test(value) || Boolean(new Intl.DateTimeFormat('en-US', { timeZone: value }));
  } catch {
    return false;
  }
});

/** Whether an ISO datetime ends in `Z` or an offset. */
export const hasOffset = (iso: string): boolean => OFFSET.test(iso);

// Whole seconds go through `Date`; the fraction stays text, so that microseconds survive.
const clockOf = (iso: string): number => Date.parse(`${iso.slice(0, 19)}Z`);
const fractionOf = (iso: string): string => iso.slice(19).replace(OFFSET, '');
const isoText = (clock: number, iso: string): string => new Date(clock).toISOString().slice(0, -5) + fractionOf(iso);
const timeOf = (iso: string): number => Date.parse(iso.slice(0, 19) + OFFSET.exec(iso)?.[0]);

/** An ISO datetime with an offset, as the same instant in UTC. */
export function toUtc(iso: string): string {
  return iso.endsWith('Z') ? iso : `${isoText(timeOf(iso), iso)}Z`;
}

export interface TimeZone {
  /** The instants, in UTC, at which the clocks show a datetime: none if they skip it, two if they repeat it. */
  instantsOf(datetime: string): string[];
  /** What the clocks show at an instant, without an offset. */
  datetimeOf(instant: string): string;
  /** The offset at an instant, such as `+02:00`. */
  offsetOf(instant: string): string;
}

/** Converts ISO 8601 text between a zone's clocks and UTC. The name must have passed `isTimeZone`. */
export async function openTimeZone(name: string): Promise<TimeZone> {
  const { Info } = await import('luxon');
  const zone = Info.normalizeZone(name.replace(FIXED_ZONE, 'UTC$1'));
  const exactOffset = (time: number): number => Math.round(zone.offset(time) * MINUTE);
  const midnights = new Map<number, number>();
  const offsetOfDay = (day: number): number => {
    const offset = midnights.get(day) ?? exactOffset(day * DAY);
    if (midnights.size < REMEMBERED) midnights.set(day, offset);
    return offset;
  };
  // Asking the zone is slow, and needed only on a day when the clocks change.
  const offsetAt = (time: number): number => {
    const day = Math.floor(time / DAY);
    return offsetOfDay(day) === offsetOfDay(day + 1) ? offsetOfDay(day) : exactOffset(time);
  };
  return {
    instantsOf: (datetime) => {
      const clock = clockOf(datetime);
      return [...new Set([offsetAt(clock - DAY), offsetAt(clock + DAY)])]
        .filter((offset) => offsetAt(clock - offset) === offset)
        .map((offset) => `${isoText(clock - offset, datetime)}Z`);
    },
    datetimeOf: (instant) => isoText(timeOf(instant) + offsetAt(timeOf(instant)), instant),
    offsetOf: (instant) => zone.formatOffset(timeOf(instant), 'short'),
  };
}

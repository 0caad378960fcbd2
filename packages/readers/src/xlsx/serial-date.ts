import type { NumberFormat } from './number-format.ts';

const DAY = 86_400_000;
/** The serial numbers of 1970-01-01. */
const UNIX_DAY_1900 = 25_569;
const UNIX_DAY_1904 = 24_107;
/** Excel takes 1900 for a leap year. This is its 29 February, and the days before it are off by one. */
const FALSE_LEAP_DAY = 60;
const LAST_UNIX_DAY = 2_932_896;

const two = (number: number): string => (number < 10 ? `0${number}` : `${number}`);

/** `HH:mm:ss`, with as many hours as there are, and milliseconds if there are any. */
function clockText(milliseconds: number): string {
  const seconds = Math.floor(milliseconds / 1000);
  const fraction = milliseconds % 1000;
  const clock = `${two(Math.floor(seconds / 3600))}:${two(Math.floor(seconds / 60) % 60)}:${two(seconds % 60)}`;
  return fraction === 0 ? clock : `${clock}.${String(fraction).padStart(3, '0')}`;
}

function dayText(unixDay: number): string {
  const date = new Date(unixDay * DAY);
  return `${date.getUTCFullYear()}-${two(date.getUTCMonth() + 1)}-${two(date.getUTCDate())}`;
}

/**
 * A count of days as ISO text, to the millisecond, or undefined if it is no day of the calendar. What the
 * format hides is kept: a date that has a time of day comes with it.
 */
export function serialText(serial: number, kind: NumberFormat['kind'], from1904: boolean): string | undefined {
  const total = Math.round(Math.abs(serial) * DAY);
  if (!Number.isSafeInteger(total)) return undefined;
  // Hours that were added up pass 24 under a plain time format too.
  if (kind === 'duration' || (kind === 'time' && serial <= FALSE_LEAP_DAY)) {
    return `${serial < 0 && total > 0 ? '-' : ''}${clockText(total)}`;
  }
  if (serial < 0) return undefined;
  const day = Math.floor(total / DAY);
  const time = total - day * DAY;
  if (!from1904 && day === 0) return time > 0 || kind === 'datetime' ? clockText(time) : undefined;
  if (!from1904 && day === FALSE_LEAP_DAY) return undefined;
  const unixDay = from1904 ? day - UNIX_DAY_1904 : day - UNIX_DAY_1900 + (day < FALSE_LEAP_DAY ? 1 : 0);
  if (unixDay > LAST_UNIX_DAY) return undefined;
  if (kind === 'date' && time === 0) return dayText(unixDay);
  return `${dayText(unixDay)}T${clockText(time)}${kind === 'instant' ? 'Z' : ''}`;
}

const ISO_CELL = /^(?:(\d{4}-\d\d-\d\d)(?:T|$))?(?:T?(\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?)?(Z)?$/;
const ISO_DURATION = /^(-)?P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?$/;

const millisecondsOf = (hours = '0', minutes = '0', seconds = '0'): number =>
  Math.round(((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000);

/** The ISO text that strict workbooks hold, in the form that `serialText` gives. It has a double's noise too. */
export function isoCellText(text: string, kind: NumberFormat['kind']): string {
  const duration = ISO_DURATION.exec(text);
  if (duration) {
    const [, sign = '', days = '0', hours, minutes, seconds] = duration;
    return sign + clockText(Number(days) * DAY + millisecondsOf(hours, minutes, seconds));
  }
  const match = ISO_CELL.exec(text);
  if (!match) return text;
  const [, date, hours, minutes, seconds, zone = kind === 'instant' ? 'Z' : ''] = match;
  const time = millisecondsOf(hours, minutes, seconds);
  if (date === undefined || (kind === 'time' && /^(?:1899-12-3[01]|1904-01-01)$/.test(date))) return clockText(time);
  if (time === 0 && (kind === 'date' || (hours === undefined && kind === 'number'))) return date;
  if (time < DAY) return `${date}T${clockText(time)}${zone}`;
  const midnight = Date.parse(date);
  return time === DAY && !Number.isNaN(midnight) ? `${dayText(midnight / DAY + 1)}T00:00:00${zone}` : text;
}

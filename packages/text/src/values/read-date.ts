import { codeAt } from '@rowpipe/core';
import type { DayMonthOrder } from './locale.ts';
import { readTime } from './read-time.ts';
import { tidy } from './tidy.ts';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAYS = 'sunday monday tuesday wednesday thursday friday saturday'.split(' ');
const DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const LONGEST = 120;
const HYPHEN = 45;
const ZERO = 48;

const DAY_OF_EVERY_YEAR = '(?:0[1-9]|1[0-2])-(?:0[1-9]|1\\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31';
const ISO_TIME = 'T(?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(?:\\.\\d{1,9})?(?:Z|[+-](?:0\\d|1[0-5]):[0-5]\\d)?';
/** Text that is its own result. Only the 29th of February needs the calendar. */
const SURELY_ISO = new RegExp(`^[1-9]\\d{3}-(?:${DAY_OF_EVERY_YEAR})(?:${ISO_TIME})?$`);
/** The usual other form, as in `31.12.2025` or `12/31/2025`. */
const PADDED = /^\d\d([-/.])\d\d\1\d{4}$/;
const WEEKDAY = /^((?:sun|mon|tue|wed|thu|fri|sat)[a-z]*)\.?,? /i;
/** `a` and `b` are the day and the month, in either order. */
const PATTERNS = [
  /^(?<y>\d{4})(?<s>[-/.])(?<m>\d\d?|[a-z]{3,9})\k<s>(?<d>\d\d?)/i,
  /^(?<a>\d\d?)(?<s>[-/]|\. ?)(?<b>\d\d?)\k<s>(?<y>\d{4})/,
  /^(?<y>\d{4})(?<m>\d\d)(?<d>\d\d)/,
  /^(?<d>\d\d?)(?:st|nd|rd|th|\.)?(?: of |[-/ ])?(?<m>[a-z]{3,9})\.?,?[-/ ]?(?<y>\d{4})/i,
  /^(?<m>[a-z]{3,9})\.?[-/ ](?<d>\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(?<y>\d{4})/i,
  /^(?<y>\d{4})[年년] ?(?<m>\d\d?)[月월] ?(?<d>\d\d?)[日일]/,
];
const CLOCK = /^(?:T|,? (?:at )?)(\d.*?) ?(?:(Z|UTC|GMT)|(?:UTC|GMT)?([+-])(\d\d)(?::?([0-5]\d))?(?: \([^()]+\))?)?$/i;

const two = (number: number): string => (number < 10 ? `0${number}` : String(number));

function positionIn(names: readonly string[], name: string): number {
  const start = name.toLowerCase();
  return names.findIndex((full) => full.startsWith(start));
}

function calendarDay(parts: Record<string, string>, order: DayMonthOrder): string | undefined {
  const { y, a, b, d = order === 'dmy' ? a : b, m = order === 'dmy' ? b : a } = parts;
  const [year, day] = [Number(y), Number(d)];
  const month = m.length > 2 ? positionIn(MONTHS, m) + 1 : Number(m);
  return isRealDay(year, month, day) ? `${y}-${two(month)}-${two(day)}` : undefined;
}

function isRealDay(year: number, month: number, day: number): boolean {
  const leap = month === 2 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return year > 0 && month >= 1 && month <= 12 && day >= 1 && day <= DAYS[month - 1] + Number(leap);
}

/** Moves the digits by their codes, which takes a tenth of the time of a match with named groups. */
function paddedDay(text: string, order: DayMonthOrder): string | undefined {
  const code = (at: number): number => codeAt(text, at);
  const pair = (at: number): number => (code(at) - ZERO) * 10 + code(at + 1) - ZERO;
  const day = order === 'dmy' ? 0 : 3;
  const month = 3 - day;
  if (!isRealDay(pair(6) * 100 + pair(8), pair(month), pair(day))) return undefined;
  return String.fromCharCode(
    code(6),
    code(7),
    code(8),
    code(9),
    HYPHEN,
    code(month),
    code(month + 1),
    HYPHEN,
    code(day),
    code(day + 1),
  );
}

function timeAndZone(text: string): string | undefined {
  const match = CLOCK.exec(text);
  if (!match) return undefined;
  const [, clock, utc, sign, hours, minutes = '00'] = match;
  const time = readTime(clock.replace(/^(\d\d)(\d\d)(\d\d)(?!\d)/, '$1:$2:$3'));
  if (time === undefined || Number(hours) > 15) return undefined;
  if (utc) return `${time}Z`;
  return sign ? `${time}${sign}${hours}:${minutes}` : time;
}

/**
 * A day with a four-digit year, as ISO 8601 text, followed by its time and offset if it has them. `order`
 * matters only to formats such as `04/05/2021`: text that reads differently in the two orders is ambiguous.
 */
export function readDate(text: string, order: DayMonthOrder): string | undefined {
  if (SURELY_ISO.test(text)) return text;
  if (PADDED.test(text)) return paddedDay(text, order);
  const tidied = tidy(text);
  if (tidied.length > LONGEST) return undefined;
  const weekday = WEEKDAY.exec(tidied);
  const written = weekday ? tidied.slice(weekday[0].length) : tidied;
  for (const pattern of PATTERNS) {
    const match = pattern.exec(written);
    if (!match?.groups) continue;
    const day = calendarDay(match.groups, order);
    if (day === undefined) return undefined;
    if (weekday && new Date(day).getUTCDay() !== positionIn(WEEKDAYS, weekday[1])) return undefined;
    if (match[0].length === written.length) return day;
    const time = timeAndZone(written.slice(match[0].length));
    return time && `${day}T${time}`;
  }
  return undefined;
}

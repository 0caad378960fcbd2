import { type Awaitable, checkOptions, invalidOption, is, rejectRow, trimDecimal } from '@rowpipe/core';
import {
  dateFormatReader,
  dateFormatWriter,
  hasOffset,
  isTimeZone,
  openTimeZone,
  parseDateFormat,
  type TimeZone,
  toUtc,
} from '@rowpipe/text/dates';
import { dayMonthOrderOf, isLocale, readDate } from '@rowpipe/text/values';
import { type Converter, textOf, unlessBlank } from './converter.ts';

export interface DateOptions {
  /** Such as `dd/MM/yyyy`. Without it, the common formats are read, and `04/05/2021` needs a locale. */
  readonly format?: string;
  /** Settles the order of day and month, and is the language of the names in a format. */
  readonly locale?: string;
}

export interface DatetimeOptions extends DateOptions {
  /** The zone of times that state no offset, such as `Europe/Berlin`. With it, every result is in UTC. */
  readonly timeZone?: string;
}

interface Calendar {
  read(value: unknown): string;
  write(iso: string): string;
  readonly zone: TimeZone | undefined;
}

const ISO = /^\d{4}-\d\d-\d\d(?:$|T)/;
const MIDNIGHT = /^T00:00:00(?:\.0+)?Z?$/;

const clockOf = (iso: string): string => trimDecimal(iso.replace('Z', ''));

function readCommonDate(value: unknown, order: 'dmy' | 'mdy' | undefined): string {
  const text = textOf(value);
  const first = readDate(text, order ?? 'dmy');
  const second = order || first === text || ISO.test(text) ? first : readDate(text, 'mdy');
  const iso = first ?? second;
  if (iso === undefined) throw rejectRow('is not a date', { value, reasonCode: 'NOT_A_DATE' });
  if (second === undefined || second === iso) return iso;
  throw rejectRow("could have the day or the month first; set the converter's format or locale", {
    value,
    code: 'AMBIGUOUS_INPUT',
    reasonCode: 'AMBIGUOUS_DATE',
    facts: { readings: [iso, second] },
  });
}

async function openCalendar({ format, locale, timeZone }: DatetimeOptions): Promise<Calendar> {
  const zone = timeZone === undefined ? undefined : await openTimeZone(timeZone);
  const order = locale === undefined ? undefined : dayMonthOrderOf(locale);
  if (format === undefined) return { zone, read: (value) => readCommonDate(value, order), write: (iso) => iso };
  const read = await dateFormatReader(format, locale);
  // A spreadsheet's or a database's own dates arrive as ISO text, whatever format they are shown in.
  const takesIso = !/^[^dDj]*[yY][^mM]*[dDj]/.test(format);
  return {
    zone,
    write: await dateFormatWriter(format, locale),
    read: (value) => {
      const text = textOf(value);
      let iso = read(text);
      if (value instanceof Date || (iso === undefined && takesIso && ISO.test(text))) iso ??= readDate(text, 'dmy');
      if (iso === undefined)
        throw rejectRow(`is not a date in the format ${format}`, {
          value,
          reasonCode: 'NOT_A_DATE',
          facts: { formats: [format] },
        });
      return iso;
    },
  };
}

type Change = (value: unknown, calendar: Calendar) => string;

/** Only the first value waits, while the date library loads. */
function calendarConverter(
  name: string,
  options: DatetimeOptions,
  forward: Change,
  back: Change,
): Converter<string | null> {
  if (options.format !== undefined && !parseDateFormat(options.format, `convert.${name}`).hasDate) {
    throw invalidOption(`convert.${name}`, `the format "${options.format}" has no year`);
  }
  let calendar: Calendar | undefined;
  const openThen = async (change: Change, value: unknown): Promise<string> => {
    calendar = await openCalendar(options);
    return change(value, calendar);
  };
  const withCalendar = (change: Change): ((value: unknown) => Awaitable<string | null>) =>
    unlessBlank((value) => (calendar ? change(value, calendar) : openThen(change, value)));
  const checkedBack: Change = (value, opened) => {
    const text = back(value, opened);
    const stored = forward(storedIso(value), { ...opened, read: String, zone: undefined });
    if (clockOf(forward(text, opened)) === clockOf(stored)) return text;
    throw rejectRow(`cannot be written as ${options.format ?? 'a date'} without losing part of it`, {
      value,
      reasonCode: 'NOT_REVERSIBLE',
      facts: { format: options.format ?? null },
    });
  };
  return { name, convert: withCalendar(forward), invert: withCalendar(checkedBack) };
}

const storedIso = (value: unknown): string => readCommonDate(value, undefined);

function dayOf(iso: string, value: unknown): string {
  if (iso.length === 10 || MIDNIGHT.test(iso.slice(10))) return iso.slice(0, 10);
  throw rejectRow('has a time of day, which a date would lose', { value, reasonCode: 'UNEXPECTED_TIME' });
}

/** A day, as ISO text such as `2021-04-05`. */
export function date(options: DateOptions = {}): Converter<string | null> {
  checkOptions('convert.date', options, { format: is.name, locale: isLocale });
  const converter = calendarConverter(
    'date',
    options,
    (value, { read }) => dayOf(read(value), value),
    (value, { write }) => write(dayOf(storedIso(value), value)),
  );
  return { ...converter, type: { kind: 'date' } };
}

const withTime = (iso: string): string => (iso.length === 10 ? `${iso}T00:00:00` : iso);

/** A day and time, as ISO text with every digit of its fraction: in UTC if it has an offset or a `timeZone`. */
export function datetime(options: DatetimeOptions = {}): Converter<string | null> {
  checkOptions('convert.datetime', options, { format: is.name, locale: isLocale, timeZone: isTimeZone });
  const { format, timeZone } = options;
  const written = format === undefined ? 'given' : parseDateFormat(format, 'convert.datetime').zone;
  const forward: Change = (value, { read, zone }) => {
    const iso = withTime(read(value));
    if (hasOffset(iso)) return toUtc(iso);
    if (!zone) return iso;
    const [instant, other] = zone.instantsOf(iso);
    if (instant === undefined)
      throw rejectRow(`is a time that the clocks skip in ${timeZone}`, {
        value,
        reasonCode: 'AMBIGUOUS_TIME',
        facts: { readings: [], timeZone },
      });
    if (other === undefined) return instant;
    throw rejectRow(`happens twice in ${timeZone}, so it needs an offset`, {
      value,
      code: 'AMBIGUOUS_INPUT',
      reasonCode: 'AMBIGUOUS_TIME',
      facts: { readings: [instant, other], timeZone },
    });
  };
  const back: Change = (value, { write, zone }) => {
    const iso = withTime(storedIso(value));
    if (!zone && !hasOffset(iso)) return write(iso);
    // A column without a zone holds what `forward` gave it, which is UTC.
    const instant = hasOffset(iso) ? toUtc(iso) : `${iso}Z`;
    if (!zone || written === 'utc') return write(instant);
    const clock = zone.datetimeOf(instant);
    const withOffset = written === 'given' && (format !== undefined || zone.instantsOf(clock).length > 1);
    return write(withOffset ? clock + zone.offsetOf(instant) : clock);
  };
  const converter = calendarConverter('datetime', options, forward, back);
  if (timeZone !== undefined || (format !== undefined && written)) return { ...converter, type: { kind: 'instant' } };
  return format === undefined ? converter : { ...converter, type: { kind: 'datetime' } };
}

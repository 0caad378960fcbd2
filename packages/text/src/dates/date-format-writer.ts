import { localeTag } from '../values/index.ts';
import { luxonPattern, parseDateFormat } from './date-format.ts';

/** Stands in for the fraction, of which Luxon would write only milliseconds. */
const FRACTION = '\ue000';

/**
 * Makes a function that writes valid ISO 8601 text in a format, with the clock time and offset that it has.
 * A fraction is padded to the format's length, and never cut.
 */
export async function dateFormatWriter(format: string, locale?: string): Promise<(iso: string) => string> {
  const { parts } = parseDateFormat(format);
  const { DateTime } = await import('luxon');
  const options = {
    locale: localeTag(locale ?? 'en-US'),
    numberingSystem: 'latn',
    outputCalendar: 'gregory',
    zone: 'utc',
    setZone: true,
  } as const;
  const fraction = parts.find(({ token }) => token?.[0] === 'S');
  const pattern = luxonPattern(parts.map((part) => (part === fraction ? { text: FRACTION } : part)));
  return (iso) => {
    const text = DateTime.fromISO(iso, options).toFormat(pattern);
    if (!fraction?.token) return text;
    const digits = /\.(\d*?)0*(?!\d)/.exec(iso)?.[1] ?? '';
    return text.replace(FRACTION, digits.padEnd(fraction.token.length, '0'));
  };
}

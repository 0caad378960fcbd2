import { invalidOption, is, type OptionCheck } from '@rowpipe/core';

export type DecimalMark = '.' | ',';
export type DayMonthOrder = 'dmy' | 'mdy';

function knownTag(locale: string): string | undefined {
  try {
    return Intl.NumberFormat.supportedLocalesOf(locale.replace(/\..*/, '').replaceAll('_', '-'))[0];
  } catch {
    return undefined;
  }
}

export const isLocale: OptionCheck = is.check(
  'a locale such as "de-DE"',
  (value) => typeof value === 'string' && knownTag(value) !== undefined,
);

/** The BCP 47 tag of `de-DE` or `de_DE.UTF-8`. `Intl` would take the machine's locale for an unknown one. */
export function localeTag(locale: string): string {
  const tag = knownTag(locale);
  if (tag === undefined) throw invalidOption('locale', `"${locale}" is not known`, 'Write one such as de-DE or en-US.');
  return tag;
}

export function decimalMarkOf(locale: string): DecimalMark {
  return new Intl.NumberFormat(localeTag(locale), { numberingSystem: 'latn' }).format(1.5).includes(',') ? ',' : '.';
}

/** Nothing where the year comes first, and for English without a country, which is written both ways. */
export function dayMonthOrderOf(locale: string): DayMonthOrder | undefined {
  const tag = localeTag(locale);
  const { language, region } = new Intl.Locale(tag);
  if (language === 'en' && region === undefined) return undefined;
  const first = new Intl.DateTimeFormat(tag, { calendar: 'gregory' })
    .formatToParts(0)
    .find(({ type }) => type === 'day' || type === 'month' || type === 'year');
  if (first?.type === 'year') return undefined;
  return first?.type === 'day' ? 'dmy' : 'mdy';
}

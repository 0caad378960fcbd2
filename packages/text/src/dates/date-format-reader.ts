import { detach } from '@rowpipe/core';
import type { DateTime } from 'luxon';
import { localeTag } from '../values/index.ts';
import { luxonPattern, parseDateFormat } from './date-format.ts';
import type { Part } from './notations.ts';

const REMEMBERED = 10_000;
const WIDEST_OFFSET = 15 * 60;
const isNumeric = (part: Part | undefined): boolean => /^(?:y+|MM?|dd?|o+|HH?|hh?|mm?|ss?|S+)$/.test(part?.token ?? '');
const isFraction = ({ token }: Part): boolean => token?.[0] === 'S';

/** A day, month or hour between separators may lack its zero, and a fraction may have any length. */
function lenient(part: Part, at: number, parts: readonly Part[]): Part {
  if (isFraction(part)) return { ...part, token: 'u' };
  const apart = !isNumeric(parts[at - 1]) && !isNumeric(parts[at + 1]);
  return apart && /^(?:dd|MM|HH|hh)$/.test(part.token ?? '') ? { ...part, token: part.token?.[0] } : part;
}

/** Luxon keeps only milliseconds, so the fraction is taken from the text: from the same run of digits as in a sample. */
function fractionFinder(parts: readonly Part[], sample: DateTime): (text: string) => string {
  const at = parts.findIndex(isFraction);
  if (at < 0) return () => '';
  const runs = `${sample.toFormat(luxonPattern(parts.slice(0, at)))}0`.match(/\d+/g) ?? [];
  const start = runs[runs.length - 1].length - 1;
  return (text) => `.${text.match(/\d+/g)?.[runs.length - 1]?.slice(start)}`;
}

/**
 * Makes a function that reads text in a format as ISO 8601: a date, a time, or both with any offset, as the
 * format has them. It gives nothing for other text. Names of months are English unless a locale is given.
 */
export async function dateFormatReader(format: string, locale?: string): Promise<(text: string) => string | undefined> {
  const { parts, hasDate, hasTime, zone } = parseDateFormat(format);
  const { DateTime } = await import('luxon');
  // Spelled out, since the application may have changed Luxon's defaults.
  const language = { locale: localeTag(locale ?? 'en-US'), numberingSystem: 'latn' } as const;
  const options = { ...language, zone: 'utc', setZone: true };
  const parser = DateTime.buildFormatParser(luxonPattern(parts.map(lenient)), language);
  const fractionOf = fractionFinder(parts, DateTime.fromMillis(0, options));
  const zero = parts.at(-1)?.token === 'ZZZ' ? '+0000' : '+00:00';
  const endsInOffset = parts.at(-1)?.token?.[0] === 'Z';

  const read = (text: string): string | undefined => {
    const moment = DateTime.fromFormatParser(endsInOffset ? text.replace(/Z$/, zero) : text, parser, options);
    const iso = moment.toISO();
    if (iso === null || moment.year < 1 || moment.year > 9999 || Math.abs(moment.offset) > WIDEST_OFFSET)
      return undefined;
    if (!hasTime) return iso.slice(0, 10);
    const fraction = fractionOf(text);
    if (fraction && fraction.padEnd(4, '0').slice(0, 4) !== iso.slice(19, 23)) return undefined;
    return `${iso.slice(hasDate ? 0 : 11, 19)}${fraction}${zone ? iso.slice(23) : ''}`;
  };
  // Days repeat, and Luxon is slow.
  const known = new Map<string, string>();
  return (text) => {
    let iso = known.get(text);
    if (iso !== undefined) return iso;
    try {
      iso = read(text.trim());
    } catch {
      // Luxon throws for bad text where the application has set `throwOnInvalid`.
      return undefined;
    }
    if (iso !== undefined && !hasTime && known.size < REMEMBERED) known.set(detach(text), iso);
    return iso;
  };
}

import { messageOf, trimDecimal } from '@rowpipe/core';
import { dateFormatReader, dateFormatWriter, hasOffset, parseDateFormat, toUtc } from '@rowpipe/text/dates';
import { dayMonthOrderOf, readDate } from '@rowpipe/text/values';
import { ANY, failure, type RuleKind, type RuleKinds } from './rule.ts';
import { onText } from './text-rules.ts';
import { cellText } from './values.ts';

const DAY = 86_400_000;
const DAYS_FROM_TODAY = new Map([
  ['yesterday', -1],
  ['today', 0],
  ['tomorrow', 1],
]);

const NOT_A_DATE = failure('is not a date', 'NOT_A_DATE');

/** Gives what a text may mean: two dates where nothing settles the order of day and month. */
function dateReader(locale: string | undefined): (text: string) => string[] {
  const order = locale === undefined ? undefined : dayMonthOrderOf(locale);
  return (text) => {
    const first = readDate(text, order ?? 'dmy');
    // ISO text reads as itself in either order.
    const second = order || first === text ? first : readDate(text, 'mdy');
    if (first === undefined) return second === undefined ? [] : [second];
    return second === undefined || second === first ? [first] : [first, second];
  };
}

/** Text that sorts as the moments do. One without an offset is taken as it stands. */
function sortable(iso: string): string {
  if (iso.length === 10 && iso[4] === '-') return `${iso}T00:00:00`;
  return trimDecimal(iso[10] === 'T' && hasOffset(iso) ? toUtc(iso).slice(0, -1) : iso);
}

function relativeDate(word: string): string | undefined {
  if (word === 'now') return new Date().toISOString();
  const days = DAYS_FROM_TODAY.get(word);
  return days === undefined ? undefined : new Date(Date.now() + days * DAY).toISOString().slice(0, 10);
}

function orderRule(words: string, side: 'min' | 'max', exclusive: boolean): RuleKind {
  const passes = (own: string, limit: string): boolean =>
    own === limit ? !exclusive : own > limit === (side === 'min');
  return {
    takes: [1, 1],
    prepare: ({ parameters: [bound], locale, dateFormat, refuse }) => ({
      open: async (run) => {
        const common = dateReader(locale);
        const formatted = dateFormat === undefined ? undefined : await dateFormatReader(dateFormat, locale);
        const datesOf = (value: unknown): string[] => {
          const text = cellText(value) ?? '';
          const iso = formatted?.(text);
          return iso === undefined ? common(text) : [iso];
        };
        const fixed = datesOf(relativeDate(bound) ?? bound);
        if (fixed.length > 1) throw refuse('could have the day or the month first', 'Write it as 2021-04-05.');
        const other = fixed.length === 0 ? run.other(bound) : undefined;
        return (value, subject) => {
          const own = datesOf(value);
          const limits = other ? datesOf(other(subject)) : fixed;
          if (own.length === 0) return subject.failed ? undefined : NOT_A_DATE;
          let passed = 0;
          for (const date of own) for (const limit of limits) if (passes(sortable(date), sortable(limit))) passed++;
          if (passed === own.length * limits.length) return undefined;
          if (passed > 0) {
            const readings = own.length > 1 ? own : limits;
            return failure('could have the day or the month first; add date_format', 'AMBIGUOUS_DATE', { readings });
          }
          const facts = { [side]: limits[0], exclusive, ...(other && { field: bound }) };
          return failure(`must be ${words} ${bound}`, side === 'min' ? 'TOO_EARLY' : 'TOO_LATE', facts);
        };
      },
    }),
  };
}

export const DATE_RULES: RuleKinds = {
  date: {
    takes: [0, 0],
    prepare: ({ locale }) => {
      const order = locale === undefined ? undefined : dayMonthOrderOf(locale);
      return onText(
        (text) => (readDate(text, order ?? 'dmy') ?? readDate(text, order ?? 'mdy')) !== undefined,
        NOT_A_DATE,
      );
    },
  },
  date_format: {
    takes: [1, ANY],
    prepare: ({ parameters, locale, refuse }) => {
      try {
        for (const format of parameters) parseDateFormat(format, 'the format');
      } catch (error) {
        throw refuse(`cannot be used: ${messageOf(error)}`);
      }
      const testOf = async (format: string): Promise<(text: string) => boolean> => {
        const [read, write] = [await dateFormatReader(format, locale), await dateFormatWriter(format, locale)];
        const alike = (text: string): string => text.toLowerCase().replace(/z$/, '+00:00');
        // Reading is lenient about zeros and spaces; the rule, like Laravel's, is not.
        return (text) => {
          const iso = read(text);
          return iso !== undefined && alike(write(iso)) === alike(text);
        };
      };
      return {
        open: async () => {
          const tests = await Promise.all(parameters.map(testOf));
          return onText(
            (text) => tests.some((test) => test(text)),
            failure(`is not a date in the format ${parameters.join(' or ')}`, 'NOT_A_DATE', { formats: parameters }),
          );
        },
      };
    },
  },
  after: orderRule('after', 'min', true),
  after_or_equal: orderRule('on or after', 'min', false),
  before: orderRule('before', 'max', true),
  before_or_equal: orderRule('on or before', 'max', false),
};

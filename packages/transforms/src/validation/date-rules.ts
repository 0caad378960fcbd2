import { messageOf, trimDecimal } from '@rowpipe/core';
import { dateFormatReader, dateFormatWriter, hasOffset, parseDateFormat, toUtc } from '@rowpipe/text/dates';
import { dayMonthOrderOf, readDate } from '@rowpipe/text/values';
import { ANY, type RuleKind, type RuleKinds } from './rule.ts';
import { onText } from './text-rules.ts';
import { cellText } from './values.ts';

const DAY = 86_400_000;
const DAYS_FROM_TODAY = new Map([
  ['yesterday', -1],
  ['today', 0],
  ['tomorrow', 1],
]);

/** Gives what a text may mean: two dates where nothing settles the order of day and month. */
function dateReader(locale: string | undefined): (text: string) => string[] {
  const order = locale === undefined ? undefined : dayMonthOrderOf(locale);
  const orders = order ? [order] : (['dmy', 'mdy'] as const);
  return (text) => [...new Set(orders.flatMap((one) => readDate(text, one) ?? []))];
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

function orderRule(words: string, passes: (own: string, bound: string) => boolean): RuleKind {
  return {
    takes: [1, 1],
    prepare: ({ parameters: [bound], locale, dateFormat, refuse }) => ({
      open: async (run) => {
        const spelled = dateReader(locale);
        const formatted = dateFormat === undefined ? undefined : await dateFormatReader(dateFormat, locale);
        const datesOf = (value: unknown): string[] => {
          const text = cellText(value) ?? '';
          const iso = formatted?.(text);
          return iso === undefined ? spelled(text) : [iso];
        };
        const fixed = datesOf(relativeDate(bound) ?? bound);
        if (fixed.length > 1) throw refuse('could have the day or the month first', 'Write it as 2021-04-05.');
        const other = fixed.length === 0 ? run.other(bound) : undefined;
        return (value, subject) => {
          const [own, bounds] = [datesOf(value), other ? datesOf(other(subject)) : fixed];
          if (own.length === 0) return subject.failed ? undefined : 'is not a date';
          const results = own.flatMap((date) => bounds.map((limit) => passes(sortable(date), sortable(limit))));
          if (results.every(Boolean)) return undefined;
          return results.some(Boolean)
            ? 'could have the day or the month first; add date_format'
            : `must be ${words} ${bound}`;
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
        'is not a date',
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
            `is not a date in the format ${parameters.join(' or ')}`,
          );
        },
      };
    },
  },
  after: orderRule('after', (own, bound) => own > bound),
  after_or_equal: orderRule('on or after', (own, bound) => own >= bound),
  before: orderRule('before', (own, bound) => own < bound),
  before_or_equal: orderRule('on or before', (own, bound) => own <= bound),
};

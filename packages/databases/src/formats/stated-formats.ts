import type { RunContext } from '@rowpipe/core';
import { dateFormatReader, openTimeZone } from '@rowpipe/text/dates';
import { type DayMonthOrder, type DecimalMark, dayMonthOrderOf, decimalMarkOf } from '@rowpipe/text/values';
import type { ZoneRules } from '../coercion/index.ts';

/** A saver's options that say how the source writes numbers, dates and times. */
export interface FormatOptions {
  readonly locale?: string;
  readonly dateFormat?: string;
  readonly timeZone?: string;
}

/** Those options, ready for use. */
export interface StatedFormats {
  readonly mark: DecimalMark | undefined;
  readonly order: DayMonthOrder | undefined;
  /** Gives ISO text. */
  readonly readDate: ((text: string) => string | undefined) | undefined;
  zonesFor(column: string): ZoneRules;
}

export async function statedFormats(
  { locale, dateFormat, timeZone }: FormatOptions,
  context: Pick<RunContext, 'notice'>,
): Promise<StatedFormats> {
  const zone = timeZone === undefined ? undefined : await openTimeZone(timeZone);
  return {
    mark: locale === undefined ? undefined : decimalMarkOf(locale),
    order: locale === undefined ? undefined : dayMonthOrderOf(locale),
    readDate: dateFormat === undefined ? undefined : await dateFormatReader(dateFormat, locale),
    zonesFor(column) {
      let reported = false;
      const assumed = (): void => {
        if (reported) return;
        reported = true;
        const message = `${column}: times without a zone are in UTC; set timeZone for another`;
        context.notice(message, undefined, { code: 'UTC_ASSUMED', facts: { column } });
      };
      return { zone, assumed };
    },
  };
}

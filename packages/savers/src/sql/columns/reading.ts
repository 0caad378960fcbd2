import type { RunContext } from '@rowpipe/core';
import type { ZoneRules } from '@rowpipe/databases/coercion';
import { dateFormatReader, openTimeZone } from '@rowpipe/text/dates';
import { dayMonthOrderOf, decimalMarkOf } from '@rowpipe/text/values';
import type { SqlSaverOptions } from '../sql-saver-options.ts';

/** What the options say about how text is read into typed columns. */
export interface Reading {
  readonly mark: '.' | ',' | undefined;
  readonly order: 'dmy' | 'mdy' | undefined;
  /** Gives ISO text. */
  readonly readDate: ((text: string) => string | undefined) | undefined;
  zonesFor(column: string): ZoneRules;
}

export async function loadReading(
  { locale, dateFormat, timeZone }: SqlSaverOptions,
  context: RunContext,
): Promise<Reading> {
  const zone = timeZone === undefined ? undefined : await openTimeZone(timeZone);
  return {
    mark: locale === undefined ? undefined : decimalMarkOf(locale),
    order: locale === undefined ? undefined : dayMonthOrderOf(locale),
    readDate: dateFormat === undefined ? undefined : await dateFormatReader(dateFormat, locale),
    zonesFor(column) {
      let told = false;
      const assumed = (): void => {
        if (!told) context.notice(`${column}: times without a zone are in UTC; set timeZone for another`);
        told = true;
      };
      return { zone, assumed };
    },
  };
}

import { invalidOption, is, type OptionChecks } from '@rowpipe/core';
import { parseDateFormat } from '@rowpipe/text/dates';
import { isLocale } from '@rowpipe/text/values';

/** How the source writes numbers and dates in text. Without these, a saver infers that from the values. */
export interface TextFormatOptions {
  /** Settles the decimal mark of numbers, and the order of day and month, in text: `de-DE`, for example. */
  readonly locale?: string;
  /** The format of dates in text, such as `dd/MM/yyyy`. */
  readonly dateFormat?: string;
}

export const TEXT_FORMAT_OPTIONS: OptionChecks<TextFormatOptions> = { locale: isLocale, dateFormat: is.name };

export function checkDateFormat(owner: string, { dateFormat }: TextFormatOptions): void {
  if (dateFormat === undefined || parseDateFormat(dateFormat, owner).hasDate) return;
  throw invalidOption(owner, 'dateFormat must have a year, a month and a day');
}

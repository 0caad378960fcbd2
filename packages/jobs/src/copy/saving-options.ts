import { listOf } from '@rowpipe/core';
import type { Format, FormatOptions } from '../formats/index.ts';

export const optionsAmong = (options: FormatOptions, names: readonly string[]): FormatOptions =>
  Object.fromEntries(Object.entries(options).filter(([name]) => names.includes(name)));

/** The reader's options that say where a table starts and ends. A rejects file has a header and rows, and no more. */
export const FRAME_OPTIONS = ['header', 'headerOffset', 'columns', 'footerRows', 'endAt'];

/** The options with which a format's saver writes a file that its reader, with these options, reads back as it was. */
export function savingOptions({ saverOptions = [] }: Format, reading: FormatOptions): FormatOptions {
  const { comment, trim, quote } = reading;
  const tokens = listOf(reading.nullTokens) as readonly string[];
  const nullToken = tokens.find((token) => typeof comment !== 'string' || !token.startsWith(comment));
  // Only a quoted cell is safe from being taken for a comment or a null, and from losing its spaces.
  const misread = comment !== undefined || trim === true || tokens.some((token) => token !== nullToken);
  return optionsAmong({ ...reading, nullToken, quoteAll: (misread && quote !== false) || undefined }, saverOptions);
}

/** The reader's options that a rejects file is written for. */
export const REJECTS_READING = [
  'delimiter',
  'quote',
  'escape',
  'lineEnd',
  'escapeFormulas',
  'comment',
  'trim',
  'nullTokens',
  'encoding',
  'path',
  'sheet',
];

/** `savingOptions` for a rejects file, which must take every row. */
export function rejectsOptions(format: Format, reading: FormatOptions): FormatOptions {
  const { encoding: _encoding, sheet, ...saving } = savingOptions(format, optionsAmong(reading, REJECTS_READING));
  const isDelimited = format.saverOptions?.includes('delimiter') && format.saverOptions.includes('bom');
  // In CSV a byte-order mark overrides the reader's encoding, which may lack a character of `_error`.
  const encoding = isDelimited
    ? { bom: reading.encoding === undefined ? undefined : true }
    : { encoding: reading.encoding };
  return optionsAmong(
    { ...saving, ...encoding, sheet: typeof sheet === 'string' ? sheet : undefined },
    format.saverOptions ?? [],
  );
}

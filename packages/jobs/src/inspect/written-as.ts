import type { Notice } from '@rowpipe/core';
import { asciiOf, type FormatOptions, fileNameOf, type Peeked } from '../formats/index.ts';
import type { Dialect, Inspection } from './inspection.ts';

/**
 * A file's encoding and dialect. A reader gives a notice for whatever it detects that is not the usual, so these
 * are what it really read with, also where the first accent comes late in the file.
 */
export function writtenAs(
  format: string,
  { name, head }: Pick<Peeked, 'name' | 'head'>,
  options: FormatOptions,
  notices: readonly Notice[],
): Pick<Inspection, 'encoding' | 'dialect'> {
  if (format === 'xlsx') return {};
  const noticed = (pattern: RegExp): string | undefined =>
    notices.map(({ message }) => pattern.exec(message)?.[1]).find((found) => found !== undefined);
  const setting = <Name extends keyof Dialect>(option: Name, words = `the ${option} was`): Dialect[Name] => {
    const shown = noticed(new RegExp(`^${words} taken to be ("(?:[^"\\\\]|\\\\.)*"|false)`));
    return shown === undefined ? (options[option] as Dialect[Name]) : JSON.parse(shown);
  };

  const start = asciiOf(head);
  const declared = format === 'xml' ? /^<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/.exec(start)?.[1] : undefined;
  const encoding = noticed(/^the text was read as ([^;,]+)/) ?? String(options.encoding ?? declared ?? 'UTF-8');
  if (format !== 'csv' && format !== 'tsv') {
    const path = setting('path', 'the records were');
    return { encoding, dialect: path === undefined ? undefined : { path } };
  }
  const tabbed = format === 'tsv' || /\.(tsv|tab)$/i.test(fileNameOf(name) ?? '');
  const dialect = {
    delimiter: setting('delimiter') ?? (tabbed ? '\t' : ','),
    quote: setting('quote') ?? '"',
    escape: setting('escape'),
    lineEnd: setting('lineEnd') ?? /\r\n?|\n/.exec(start.replace(/"[^"]*"/g, ''))?.[0],
  };
  return { encoding, dialect };
}

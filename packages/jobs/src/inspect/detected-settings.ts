import type { Notice } from '@rowpipe/core';
import { asciiOf } from '@rowpipe/readers/kinds';
import { type FormatOptions, fileNameOf, type Peeked } from '../formats/index.ts';
import type { Dialect, Inspection } from './inspection.ts';

type Settings = Dialect & Pick<Inspection, 'encoding'>;

const DETECTED_BY: Record<keyof Settings, string> = {
  encoding: 'ENCODING_DETECTED',
  path: 'PATH_DETECTED',
  delimiter: 'DIALECT_DETECTED',
  quote: 'DIALECT_DETECTED',
  escape: 'DIALECT_DETECTED',
  lineEnd: 'DIALECT_DETECTED',
};

/**
 * The encoding and dialect that a file was read with. A reader reports each unusual setting that it detects in the
 * facts of a notice, even late in the file. Any other setting is the user's option or the default.
 */
export function detectedSettings(
  format: string,
  { name, head }: Pick<Peeked, 'name' | 'head'>,
  options: FormatOptions,
  notices: readonly Notice[],
): Pick<Inspection, 'encoding' | 'dialect'> {
  if (['xlsx', 'xls', 'ods', 'excel-xml', 'html-table', 'parquet'].includes(format)) return {};
  const setting = <Name extends keyof Settings>(name: Name): Settings[Name] => {
    const detection = notices.find(({ code, facts }) => code === DETECTED_BY[name] && facts?.[name] !== undefined);
    return ((detection?.facts ?? options)[name] ?? undefined) as Settings[Name];
  };

  const start = asciiOf(head);
  const declared = format === 'xml' ? /^<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/.exec(start)?.[1] : undefined;
  const encoding = setting('encoding') ?? declared ?? 'UTF-8';
  if (format !== 'csv' && format !== 'tsv') {
    const path = setting('path');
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

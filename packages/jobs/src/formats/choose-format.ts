import { type FileKind, isWholePage, looksBinary } from '@rowpipe/readers/kinds';
import type { FormatOptions } from './format.ts';
import type { Peeked } from './peek.ts';
import { SQLITE_FILE, sniffFormat } from './sniff-format.ts';

/** The kinds of file that are read as one format, whatever their name says. */
const FORMAT_OF: Partial<Record<FileKind, string>> = {
  xlsx: 'xlsx',
  xls: 'xls',
  ods: 'ods',
  'excel-xml': 'excel-xml',
  html: 'html-table',
  parquet: 'parquet',
  sqlite: SQLITE_FILE,
};

/** The formats whose readers know a file of theirs by its first bytes. */
const SIGNED = Object.values(FORMAT_OF);

/**
 * The built-in format that a file's bytes show. `named` is what its name says, which counts where the bytes do not
 * contradict it. A file that no format reads goes to one whose reader refuses it by its kind.
 */
export function chooseFormat(
  named: string | undefined,
  { kind, head }: Pick<Peeked, 'kind' | 'head'>,
  options: FormatOptions,
): string {
  const mayBeXml = (named ?? 'xml') === 'xml' && (kind === 'html' || kind === 'excel-xml');
  // With a path, the user wants its elements. And an XML file may have a root named `table`.
  if (mayBeXml && (options.path !== undefined || (named && kind === 'html' && !isWholePage(head)))) return 'xml';
  const shown = kind && FORMAT_OF[kind];
  if (shown) return shown;
  if (named === undefined) return sniffFormat(head);
  if (SIGNED.includes(named)) {
    const isUtf16 = /^(?:\xff\xfe|\xfe\xff)/.test(head.toString('latin1', 0, 2));
    const isText = kind ? kind === 'xml' || kind === 'json' : isUtf16 || (head.length > 0 && !looksBinary(head));
    return isText ? sniffFormat(head) : named;
  }
  const isDescribed = ['header', 'columns', 'delimiter'].some((name) => options[name] !== undefined);
  return named === 'csv' && (kind === 'xml' || (kind === 'json' && !isDescribed)) ? sniffFormat(head) : named;
}
